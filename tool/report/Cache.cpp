#include "report/Cache.h"

#include <unistd.h>

#include <map>

#include "llvm/Support/FormatVariadic.h"
#include "process/settings.h"
#include "store/draft.h"
#include "store/upkeep.h"
#include "support/CommandLine.h"
#include "support/Files.h"
#include "support/Json.h"
#include "support/Main.h"
#include "support/Names.h"
#include "support/TextTable.h"
#include "support/Units.h"

namespace memoize {
namespace {

using llvm::Error;
using runtime::Fault;

constexpr double kDay = 24 * 3600;

struct SavedFile {
  runtime::FileName name;
  std::string path;
  std::uint64_t bytes = 0;
  std::int64_t lastUse = 0;
  Fault fault = Fault::None;
  std::string problem = {};
  runtime::FileHeader header = {};  ///< Zeros after a fault.
};

Error systemError(llvm::StringRef action, llvm::StringRef path, int number) {
  return number == 0 ? Error::success() : fileError(action, path, {number, std::generic_category()});
}

/// Drafts are among them, with nothing read.
llvm::Expected<std::vector<SavedFile>> filesIn(const CacheOptions& options, bool readsAll = false) {
  runtime::List<runtime::FileName> names;
  if (!runtime::listFiles(options.directory.c_str(), nullptr, names))
    return systemError("read", options.directory, errno);
  std::vector<SavedFile> files;
  for (const runtime::FileName& name : names.all()) {
    SavedFile file = {name, runtime::Path(options.directory.c_str(), name).text};
    struct stat status{};
    if (lstat(file.path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    file.bytes = status.st_size;
    file.lastUse = status.st_atime;
    if (runtime::Segment segment; !name.is_draft) {
      file.fault = segment.open(file.path.c_str(), name.identity);
      if (file.fault == Fault::None) file.header = segment.header();
      if (file.fault == Fault::None && readsAll) file.fault = segment.check();
      file.problem = describe(file.fault);
    }
    if (file.fault != Fault::Missing && (options.function.empty() || nameCovers(options.function, file.header.name)))
      files.push_back(std::move(file));
  }
  std::ranges::sort(files, {}, &SavedFile::path);
  return files;
}

std::uint64_t bytesOf(llvm::ArrayRef<SavedFile> files) {
  std::uint64_t bytes = 0;
  for (const SavedFile& file : files) bytes += file.bytes;
  return bytes;
}

std::string counted(std::size_t files) { return std::to_string(files) + (files == 1 ? " file" : " files"); }

/// The files of one fingerprint.
struct Group {
  std::string name, fingerprint;
  std::uint64_t files = 0, entries = 0, bytes = 0, cost = 0;
  std::int64_t lastUse = 0;
};

std::vector<Group> groupsOf(llvm::ArrayRef<SavedFile> files) {
  std::map<std::pair<std::string, std::string>, Group> groups;
  for (const SavedFile& file : files) {
    if (file.name.is_draft) continue;
    const std::string name = file.fault == Fault::None ? file.header.name : "(" + file.problem + ")";
    const std::string fingerprint = llvm::formatv("{0:x-16}{1:x-16}", file.name.identity.high, file.name.identity.low);
    Group& group = groups.try_emplace({name, fingerprint}, name, fingerprint).first->second;
    ++group.files;
    group.entries += file.header.records;
    group.bytes += file.bytes;
    group.cost += file.header.cost;
    group.lastUse = std::max(group.lastUse, file.lastUse);
  }
  const auto values = llvm::make_second_range(groups);
  return {values.begin(), values.end()};
}

std::string showAge(std::int64_t lastUse) {
  const auto seconds = static_cast<double>(std::max<std::int64_t>(runtime::secondsSince1970() - lastUse, 0));
  if (seconds < 3600) return llvm::formatv("{0:f0} min ago", seconds / 60);
  return seconds < 2 * kDay ? llvm::formatv("{0:f0} h ago", seconds / 3600)
                            : llvm::formatv("{0:f0} days ago", seconds / kDay);
}

llvm::Expected<int> list(const CacheOptions& options) {
  auto files = filesIn(options);
  if (!files) return files.takeError();
  const std::vector<Group> groups = groupsOf(*files);
  if (options.json) {
    llvm::json::Array functions;
    for (const Group& group : groups) {
      functions.push_back(llvm::json::Object{{"name", jsonText(group.name)},
                                             {"fingerprint", group.fingerprint},
                                             {"files", group.files},
                                             {"entries", group.entries},
                                             {"bytes", group.bytes},
                                             {"compute_seconds", static_cast<double>(group.cost) / 1e9},
                                             {"last_used", group.lastUse}});
    }
    printJson(llvm::json::Object{{"directory", jsonText(options.directory)}, {"functions", std::move(functions)}});
    return kDone;
  }
  TextTable table({"<function", "<fingerprint", "entries", "size", "to compute", "files", "last used"});
  for (const Group& group : groups) {
    table.add({group.name, group.fingerprint.substr(0, 11), std::to_string(group.entries),
               showBytes(static_cast<double>(group.bytes)), showSeconds(static_cast<double>(group.cost) / 1e9),
               std::to_string(group.files), showAge(group.lastUse)});
  }
  if (!groups.empty()) table.print(llvm::outs());
  const std::string none = "No saved results" + (options.function.empty() ? "" : " of '" + options.function + "'");
  printWrapped(llvm::outs(),
               (groups.empty() ? none : showBytes(static_cast<double>(bytesOf(*files)))) + " in " + options.directory);
  return kDone;
}

llvm::Expected<int> verify(const CacheOptions& options) {
  auto files = filesIn(options, /*readsAll=*/true);
  if (!files) return files.takeError();
  std::erase_if(*files, [](const SavedFile& file) { return file.name.is_draft; });
  std::size_t bad = 0;
  for (const SavedFile& file : *files) {
    if (file.fault == Fault::None) continue;
    ++bad;
    llvm::outs() << printable(file.path) << ": " << file.problem << '\n';
  }
  llvm::outs() << counted(files->size()) << " checked: ";
  llvm::outs() << (bad == 0 ? "all whole"
                            : std::to_string(bad) + " cannot be used in full; 'memoize cache prune' mends damage")
               << '\n';
  return bad == 0 ? kDone : kFailed;
}

Error remove(const SavedFile& file) {
  return systemError("remove", file.path, unlink(file.path.c_str()) == 0 || errno == ENOENT ? 0 : errno);
}

Error prune(const CacheOptions& options, llvm::ArrayRef<SavedFile> files) {
  const char* directory = options.directory.c_str();
  const auto now = static_cast<double>(runtime::secondsSince1970());
  for (const SavedFile& file : files) {
    if (file.name.is_draft) continue;
    const bool isOld =
        options.olderThanDays != 0 && now - static_cast<double>(file.lastUse) > options.olderThanDays * kDay;
    if (Error error = isOld ? remove(file) : systemError("mend", file.path, runtime::mend(directory, file.name)))
      return error;
  }
  const std::uint64_t limit =
      options.limit.value_or(runtime::settings().directory_limit.value_or(runtime::kDefaultDirectoryLimit));
  return systemError("prune", directory, runtime::prune(directory, limit));
}

/// A draft that is being written stays: its program would warn.
Error clear(llvm::ArrayRef<SavedFile> files) {
  for (const SavedFile& file : files) {
    if (file.name.is_draft && file.bytes != 0 && !runtime::isAbandoned(file.path.c_str())) continue;
    if (Error error = remove(file)) return error;
  }
  return Error::success();
}

llvm::Expected<int> shrink(const CacheOptions& options) {
  auto before = filesIn(options);
  if (!before) return before.takeError();
  if (Error error = options.action == "clear" ? clear(*before) : prune(options, *before)) return error;
  auto after = filesIn(options);
  if (!after) return after.takeError();
  llvm::outs() << "Freed "
               << showBytes(std::max(static_cast<double>(bytesOf(*before)) - static_cast<double>(bytesOf(*after)), 0.0))
               << "; " << showBytes(static_cast<double>(bytesOf(*after))) << " left in " << counted(after->size())
               << '\n';
  return kDone;
}

}  // namespace

llvm::Expected<CacheOptions> parseCacheOptions(llvm::ArrayRef<const char*> arguments) {
  CacheOptions options;
  std::vector<std::string> actions;
  llvm::Expected<Reading> reading = readCommandLine(
      {"memoize",
       "memoize cache list | verify | prune | clear [options]",
       "Manages the saved results of 'persist' functions. It touches no other file.\n"
       "  list    show what is saved\n"
       "  verify  check every byte; exit status 1 if a file cannot be used in full\n"
       "  prune   mend damage, and drop the least valuable results beyond the limit\n"
       "  clear   remove the results",
       {{"--dir", "DIR", "Default: MEMOIZE_DIR, or else memoize in the user's cache directory",
         setText(options.directory)},
        {"--function", "NAME", "For list, verify and clear: only this function", setText(options.function)},
        {"--json", nullptr, "For list: print JSON", setTrue(options.json)},
        {"--limit", "SIZE", "For prune. Default: MEMOIZE_DIR_LIMIT, or else 5G",
         setSize("--limit", options.limit, runtime::parseSize)},
        {"--older-than", "DAYS", "For prune: also remove what has not been used for so long",
         setPositive("--older-than", options.olderThanDays)}},
       addText(actions)},
      arguments);
  if (!reading) return reading.takeError();
  options.reply = reading->reply;
  if (!options.reply.empty()) return options;
  if (actions.size() != 1 || !reading->rest.empty() ||
      !llvm::is_contained({"list", "verify", "prune", "clear"}, actions.front()))
    return llvm::createStringError("expected one of list, verify, prune and clear");
  options.action = actions.front();
  const bool prunes = options.action == "prune";
  const char* stray = options.json && options.action != "list" ? "--json"
                      : prunes && !options.function.empty()    ? "--function"
                      : !prunes && options.limit               ? "--limit"
                      : !prunes && options.olderThanDays != 0  ? "--older-than"
                                                               : nullptr;
  if (stray) return llvm::createStringError(options.action + " does not take " + stray);
  if (options.directory.empty()) options.directory = runtime::settings().directory;
  if (options.directory.empty()) return llvm::createStringError("no directory: give --dir, or set MEMOIZE_DIR or HOME");
  return options;
}

llvm::Expected<int> runCache(const CacheOptions& options) {
  return (options.action == "list" ? list : options.action == "verify" ? verify : shrink)(options);
}

}  // namespace memoize
