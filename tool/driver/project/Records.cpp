#include "driver/project/Records.h"

#include <cstdlib>

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include "support/Archive.h"
#include "support/Files.h"

namespace memoize {

static auto fieldsOf(Stamp& v) { return std::tie(v.path, v.isOfText, v.value); }
static auto fieldsOf(Reliance& v) {
  return std::tie(v.symbol.name, v.symbol.word, v.symbol.isOfLibrary, v.isOnSummary, v.digest);
}
static auto fieldsOf(Finding& v) { return std::tie(v.bytes, v.reliances); }
static auto fieldsOf(Exports& v) { return std::tie(v.parsed, v.symbols, v.userFiles, v.digest); }
static auto fieldsOf(UnitRecord& v) { return std::tie(v.stamps, v.exports, v.findings); }

namespace {

namespace fs = llvm::sys::fs;

constexpr std::size_t kChecksumDigits = 16;

std::string hashOf(llvm::StringRef bytes) { return llvm::utohexstr(llvm::xxh3_64bits(bytes), true, kChecksumDigits); }

std::uint64_t statusNow(const std::string& path) {
  fs::file_status status;
  if (fs::status(path, status)) return 0;
  if (!fs::is_regular_file(status)) return 1;
  return Stamp::ofStatus({}, status.getSize(), llvm::sys::toTimeT(status.getLastModificationTime())).value;
}

/// Another build of the tool may come to other verdicts, and may lay records out otherwise.
std::string checksumOf(llvm::StringRef payload) {
  static const std::uint64_t kTool = statusNow(fs::getMainExecutable("", reinterpret_cast<void*>(&statusNow)));
  return hashOf(serialise(kTool, llvm::xxh3_64bits(payload)));
}

}  // namespace

Stamp Stamp::ofText(std::string path, llvm::StringRef text) { return {std::move(path), true, llvm::xxh3_64bits(text)}; }

Stamp Stamp::ofStatus(std::string path, std::uint64_t size, std::int64_t modified) {
  return {std::move(path), false, llvm::xxh3_64bits(serialise(size, modified))};
}

Records::Records(llvm::ArrayRef<Source> sources, std::string directory)
    : sources_(sources), directory_(std::move(directory)) {}

const Exports* Records::exportsOf(std::size_t unit) {
  const std::scoped_lock lock(mutex_);
  const UnitRecord& record = recordOf(unit);
  return record.exports ? &*record.exports : nullptr;
}

std::optional<Finding> Records::findingOf(std::size_t unit, const std::string& key) {
  const std::scoped_lock lock(mutex_);
  const UnitRecord& record = recordOf(unit);
  const auto found = record.findings.find(key);
  return found == record.findings.end() ? std::nullopt : std::optional(found->second);
}

void Records::addParse(std::size_t unit, std::set<Stamp> stamps, std::optional<Exports> exports) {
  const std::scoped_lock lock(mutex_);
  UnitRecord& record = recordOf(unit);
  if (exports && !record.exports) {
    exports->digest = llvm::xxh3_64bits(pathFor(unit) + serialise(stamps));
    record.exports = std::move(exports);
    changed_.insert(unit);
  }
  record.stamps.merge(stamps);
}

void Records::addFinding(std::size_t unit, const std::string& key, Finding finding) {
  const std::scoped_lock lock(mutex_);
  recordOf(unit).findings[key] = std::move(finding);
  changed_.insert(unit);
}

Stamp Records::statusOf(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  return {path, false, valueNow(path, false)};
}

void Records::save() {
  if (!areSaved()) return;
  std::vector<FileText> files;
  {
    const std::scoped_lock lock(mutex_);
    for (const std::size_t unit : std::exchange(changed_, {})) {
      const std::string payload = serialise(records_[unit]);
      files.push_back({pathFor(unit), checksumOf(payload) + payload});
    }
  }
  const std::string ignore = absolutePath(".gitignore", directory_);
  if (!files.empty() && !fs::exists(ignore)) files.push_back({ignore, "*\n"});
  llvm::consumeError(writeFiles(files, /*isScratch=*/true));
}

UnitRecord& Records::recordOf(std::size_t unit) {
  const auto [entry, added] = records_.try_emplace(unit);
  if (!added || !areSaved()) return entry->second;
  const std::string bytes = llvm::expectedToOptional(readFile(pathFor(unit))).value_or("");
  const llvm::StringRef payload = llvm::StringRef(bytes).substr(kChecksumDigits);
  std::optional<UnitRecord> saved;
  if (bytes.starts_with(checksumOf(payload))) saved = deserialise<UnitRecord>(payload);
  const auto holds = [&](const Stamp& stamp) { return valueNow(stamp.path, stamp.isOfText) == stamp.value; };
  if (saved && llvm::all_of(saved->stamps, holds)) entry->second = std::move(*saved);
  return entry->second;
}

std::string Records::pathFor(std::size_t unit) const {
  const Source& source = sources_[unit];
  std::string key = serialise(source.directory, source.file, source.flags, source.preprocessor, source.compilerHeaders);
  for (const char* variable : {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"}) {
    key += serialise(llvm::StringRef(std::getenv(variable)).str());
  }
  return absolutePath(hashOf(key), directory_);
}

std::uint64_t Records::valueNow(const std::string& path, bool isOfText) {
  const auto [entry, added] = (isOfText ? texts_ : statuses_).try_emplace(path, 0);
  if (!added) return entry->second;
  if (!isOfText) return entry->second = statusNow(path);
  const std::optional<std::string> text = llvm::expectedToOptional(readFile(path));
  return entry->second = text ? Stamp::ofText({}, *text).value : 0;
}

}  // namespace memoize
