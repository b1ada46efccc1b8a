#include "driver/project/Askers.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <map>

#include "driver/Database.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/ThreadPool.h"
#include "llvm/Support/xxhash.h"
#include "support/Archive.h"
#include "support/Compat.h"
#include "support/Files.h"

namespace memoize {
namespace {

namespace fs = llvm::sys::fs;
using llvm::StringRef;

struct Answer {
  std::map<std::string, std::uint64_t> stamps;
  std::vector<Request> requests;
};

auto fieldsOf(Answer& v) { return std::tie(v.stamps, v.requests); }

std::uint64_t stampOf(const std::string& path) {
  fs::file_status status;
  if (fs::status(path, status)) return 0;
  return llvm::xxh3_64bits(serialise(status.getSize(), status.getLastModificationTime().time_since_epoch().count()));
}

/// Tells from the text of a unit and of the headers that it seems to include whether it may have something to memoize.
/// A unit that it passes over in error gets no guards in others, and its functions are turned off.
class TextSearch {
 public:
  TextSearch(const Selection& selection, Answer& answer) : answer_(answer) {
    for (const StringRef name : selection.functions) words_.push_back(name.substr(name.rfind(':') + 1).str());
  }

  bool mayAsk(const Source& source) {
    std::vector<std::string> folders;
    std::vector<std::string> pending = {absolutePath(source.file, source.directory)};
    bool found = false;
    for (const auto& [position, flag] : llvm::enumerate(source.flags)) {
      const StringRef next = position + 1 < source.flags.size() ? StringRef(source.flags[position + 1]) : "";
      const auto valueOf = [&, word = StringRef(flag)](StringRef option) {
        return word == option ? next : word.starts_with(option) ? word.substr(option.size()) : "";
      };
      for (const StringRef folder : {valueOf("-I"), valueOf("-iquote")}) {
        if (!folder.empty()) folders.push_back(absolutePath(folder, source.directory));
      }
      if (!valueOf("-include").empty()) pending.push_back(absolutePath(valueOf("-include"), source.directory));
      found |= valueOf("-D").contains("memoize");
    }
    for (llvm::StringSet<> seen; !pending.empty() && !found;) {
      const std::string path = std::move(pending.back());
      pending.pop_back();
      if (!seen.insert(path).second) continue;
      const File& file = fileAt(path);
      found = file.mentionsIt;
      for (const std::string& name : file.includes) {
        const std::string beside = absolutePath(name, llvm::sys::path::parent_path(path));
        const auto folder =
            llvm::find_if(folders, [&](const std::string& one) { return exists(absolutePath(name, one)); });
        if (exists(beside)) pending.push_back(realPath(beside, "/"));
        if (folder != folders.end()) pending.push_back(realPath(name, *folder));
      }
    }
    return found;
  }

 private:
  struct File {
    bool mentionsIt = false;
    std::vector<std::string> includes;
  };

  bool exists(const std::string& path) {
    const auto [entry, added] = exists_.try_emplace(path);
    if (added) entry->second = fs::is_regular_file(path);
    return entry->second;
  }

  const File& fileAt(const std::string& path) {
    const auto [entry, added] = files_.try_emplace(path);
    File& file = entry->second;
    if (!added) return file;
    answer_.stamps[path] = stampOf(path);
    const std::string text = llvm::expectedToOptional(readFile(path)).value_or("");
    file.mentionsIt = llvm::any_of(words_, [&](const std::string& word) { return StringRef(text).contains(word); });
    for (StringRef line : llvm::split(text, '\n')) {
      line = line.ltrim();
      if (!line.consume_front("#")) continue;
      line = line.ltrim();
      if (!line.consume_front("include")) continue;
      file.includes.push_back(line.ltrim().substr(1).take_until([](char c) { return c == '"' || c == '>'; }).str());
    }
    return file;
  }

  Answer& answer_;
  std::vector<std::string> words_ = {"memoize"};
  std::map<std::string, File> files_;
  llvm::StringMap<bool> exists_;
};

void workOut(const std::vector<Source>& sources, const Engine::Settings& settings, Answer& answer) {
  TextSearch search(settings.selection, answer);
  std::map<std::string, unsigned> commands;  // By real path.
  std::vector<std::size_t> askers;
  for (const auto& [index, source] : llvm::enumerate(sources)) {
    ++commands[realPath(source.file, source.directory)];
    // The search also takes the stamps, before any file is parsed.
    if (search.mayAsk(source) || settings.selection.all) askers.push_back(index);
  }
  if (askers.empty() || sources.size() == 1) return;

  std::vector<Outcome> outcomes(askers.size());
  Engine engine(sources, settings);
  llvm::DefaultThreadPool pool;
  for (const auto& [index, outcome] : llvm::zip(askers, outcomes)) {
    pool.async([&engine, index = index, &outcome = outcome] {
      outcome = engine.run(index);
      outcome.files.clear();
    });
  }
  pool.wait();
  for (const auto& [index, outcome] : llvm::zip(askers, outcomes)) {
    const Source& source = sources[index];
    for (const std::string& file : llvm::concat<const std::string>(outcome.filesRead, outcome.filesUsed)) {
      const std::string path = absolutePath(file, source.directory);
      if (!answer.stamps.contains(path)) answer.stamps[path] = stampOf(path);
    }
    // Each object of a file that is compiled twice would define the states.
    for (Request& request : outcome.requests) {
      if (request.unit != realPath(source.file, source.directory) && commands[request.unit] == 1)
        answer.requests.push_back(std::move(request));
    }
  }
}

std::optional<Answer> recall(const std::string& path) {
  const std::optional<std::string> bytes = llvm::expectedToOptional(readFile(path));
  const auto saved = bytes ? deserialise<std::pair<std::uint64_t, std::string>>(*bytes) : std::nullopt;
  if (!saved || saved->first != llvm::xxh3_64bits(saved->second)) return std::nullopt;
  std::optional<Answer> answer = deserialise<Answer>(saved->second);
  const auto holds = [](const auto& stamp) { return stampOf(stamp.first) == stamp.second; };
  return answer && llvm::all_of(answer->stamps, holds) ? answer : std::nullopt;
}

}  // namespace

std::vector<Request> requestsInProject(const std::string& database, llvm::ArrayRef<std::string> extraFlags,
                                       Engine::Settings settings, const Installation& installation) {
  const std::string& folder = settings.cacheDirectory;
  const std::string tool = fs::getMainExecutable("", reinterpret_cast<void*>(&stampOf));
  const std::string question = serialise(settings.selection.all, settings.selection.functions, extraFlags.vec(),
                                         realPath(databasePath(database), "."), stampOf(tool));
  const std::string path = absolutePath("requests-" + llvm::utohexstr(llvm::xxh3_64bits(question), true), folder);
  if (std::optional<Answer> known = recall(path)) return std::move(known->requests);

  Answer answer;
  answer.stamps[realPath(databasePath(database), ".")] = stampOf(databasePath(database));
  if (answer.stamps.begin()->second == 0) return {};
  std::ignore = fs::create_directories(folder);
  const int lock = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  const auto unlock = compat::onExit([lock] { close(lock); });
  flock(lock, LOCK_EX);  // Without it the work is only done twice.
  if (std::optional<Answer> known = recall(path)) return std::move(known->requests);

  Translator translator(installation.includeDirectory);
  const auto sources = llvm::expectedToOptional(readDatabase(database, extraFlags, translator));
  settings.listsFilesUsed = true;
  if (sources) workOut(*sources, settings, answer);
  const std::string bytes = serialise(answer);
  llvm::consumeError(
      writeFiles({{path, serialise(llvm::xxh3_64bits(bytes), bytes)}, {absolutePath(".gitignore", folder), "*\n"}},
                 /*isScratch=*/true));
  return std::move(answer.requests);
}

}  // namespace memoize
