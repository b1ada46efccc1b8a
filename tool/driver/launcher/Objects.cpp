#include "driver/launcher/Objects.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/Database.h"
#include "driver/launcher/Launcher.h"
#include "driver/process/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include "support/Archive.h"
#include "support/Compat.h"
#include "support/Files.h"
#include "support/Main.h"

namespace memoize {
namespace {

namespace fs = llvm::sys::fs;

struct Recipe {
  std::string directory;
  Arguments arguments;  ///< Of the launcher.
  std::string object;   ///< A real path.
  std::vector<std::string> filesUsed;
  std::uint64_t ofObject = 0, ofFiles = 0;
  bool lacksGuards = false;  ///< It is stale as it is, though to link it does no harm.
};
auto fieldsOf(Recipe& v) {
  return std::tie(v.directory, v.arguments, v.object, v.filesUsed, v.ofObject, v.ofFiles, v.lacksGuards);
}

std::string folderOf(const LauncherOptions& options) {
  return absolutePath("objects", cacheDirectoryFor(options.database));
}

std::string contentsOf(llvm::StringRef path) { return llvm::expectedToOptional(readFile(path)).value_or(""); }

std::uint64_t hashOfFiles(llvm::ArrayRef<std::string> paths) {
  std::vector<std::uint64_t> hashes;
  for (const std::string& path : paths) hashes.push_back(llvm::xxh3_64bits(contentsOf(path)));
  return llvm::xxh3_64bits(serialise(hashes));
}

/// The files that a link names, and the archives that its -L and -l may stand for.
std::set<std::string> inputsOf(const CompilerCommand& command) {
  std::set<std::string> inputs;
  std::vector<llvm::StringRef> folders, libraries;
  for (std::size_t i = 1; i < command.words.size(); ++i) {
    llvm::StringRef word = command.words[i];
    auto* list = word.consume_front("-L") ? &folders : word.consume_front("-l") ? &libraries : nullptr;
    if (list) list->push_back(word.empty() && i + 1 < command.words.size() ? command.words[++i] : word);
    if (!list && !word.starts_with('-')) inputs.insert(realPath(word, command.directory));
  }
  for (const llvm::StringRef folder : folders) {
    for (const llvm::StringRef name : libraries)
      inputs.insert(realPath((folder + "/lib" + name + ".a").str(), command.directory));
  }
  return inputs;
}

llvm::Error remake(const Recipe& recipe, const std::set<std::string>& inputs) {
  const auto holdsIt = [&](llvm::StringRef input) {
    return input.ends_with(".a") && llvm::StringRef(contentsOf(input)).contains(contentsOf(recipe.object));
  };
  if (inputs.contains(recipe.object)) {
    Arguments words = {fs::getMainExecutable("", reinterpret_cast<void*>(&remake))};
    llvm::append_range(words, recipe.arguments);
    if (llvm::expectedToOptional(captureOutput(words, recipe.directory))) return llvm::Error::success();
  } else if (llvm::none_of(inputs, holdsIt)) {
    return llvm::Error::success();
  }
  if (recipe.lacksGuards) return llvm::Error::success();
  return llvm::createStringError("'" + recipe.object +
                                 "' has the fingerprint of a callee whose file has changed since: " +
                                 "remove it and build again, or have the build follow -MD's depfiles");
}

Arguments launcherArguments(const LauncherOptions& options, const std::string& database, const Arguments& words) {
  Arguments arguments = {"-p", database};
  if (options.selection.all) arguments.emplace_back("--all");
  for (const std::string& name : options.selection.functions) arguments.push_back("--function=" + name);
  llvm::append_range(arguments, words);
  return arguments;
}

void save(const Recipe& recipe, const LauncherOptions& options) {
  const FileText file = {absolutePath(llvm::utohexstr(llvm::xxh3_64bits(recipe.object), true), folderOf(options)),
                         serialise(recipe)};
  llvm::consumeError(writeFiles(file, /*isScratch=*/true));
}

/// Whether the object is newer than its source, and yet was built without the request.
bool isUpToDateWithout(const Source& source, const Request& request) {
  fs::file_status object, text;
  if (fs::status(source.object, object) || fs::status(request.unit, text) ||
      object.getLastModificationTime() < text.getLastModificationTime())
    return false;
  const std::string bytes = contentsOf(source.object);
  return !llvm::all_of(request.symbols,
                       [&](const std::string& symbol) { return llvm::StringRef(bytes).contains(symbol); });
}

}  // namespace

void outdateObjectsWithoutGuards(const LauncherOptions& options, const CompilerCommand& command,
                                 llvm::ArrayRef<Outcome> outcomes, const Installation& installation) {
  std::multimap<std::string, const Request*> wanted;  // By unit.
  for (const Outcome& outcome : outcomes) {
    for (const Request& request : outcome.requests) {
      if (!request.marked.empty()) wanted.emplace(request.unit, &request);
    }
  }
  for (const Unit& unit : command.units) wanted.erase(realPath(unit.file, command.directory));
  if (options.database.empty() || wanted.empty()) return;
  Translator translator(installation.includeDirectory);
  for (const Source& source :
       llvm::expectedToOptional(readDatabase(options.database, {}, translator)).value_or(std::vector<Source>())) {
    for (const auto& [unit, request] : llvm::make_range(wanted.equal_range(realPath(source.file, source.directory)))) {
      if (!isUpToDateWithout(source, *request)) continue;
      const std::array<timespec, 2> longAgo = {{{1, 0}, {1, 0}}};
      utimensat(AT_FDCWD, source.object.c_str(), longAgo.data(), 0);
      const Arguments arguments =
          launcherArguments(options, realPath(databasePath(options.database), "."), source.command);
      save({source.directory, arguments, source.object, {}, hashOfFiles(source.object), 0, true}, options);
      noteStream(kLauncherName) << "'" << request->marked << "' is turned off until '"
                                << relativePath(unit, command.directory) << "' is compiled again with " << kLauncherName
                                << ", which adds its guards\n";
    }
  }
}

void rememberObjects(const LauncherOptions& options, const CompilerCommand& command, llvm::ArrayRef<Outcome> outcomes) {
  if (options.database.empty() || command.goal != CompilerCommand::Goal::Compile) return;
  Recipe recipe = {command.directory, launcherArguments(options, options.database, command.words), {}, {}};
  for (const auto& [unit, outcome] : llvm::zip(command.units, outcomes)) {
    if (!outcome.hasFingerprints || outcome.filesUsed.empty()) continue;
    recipe.object = realPath(command.output.empty() ? llvm::sys::path::stem(unit.file).str() + ".o" : command.output,
                             command.directory);
    if (!fs::is_regular_file(recipe.object)) continue;
    recipe.filesUsed = outcome.filesUsed;
    recipe.ofObject = hashOfFiles(recipe.object);
    recipe.ofFiles = hashOfFiles(recipe.filesUsed);
    save(recipe, options);
  }
}

llvm::Error remakeStaleObjects(const LauncherOptions& options, const CompilerCommand& command) {
  if (options.database.empty() || command.goal != CompilerCommand::Goal::Link) return llvm::Error::success();
  const int lock = open(folderOf(options).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (lock < 0) return llvm::Error::success();
  const auto unlock = compat::onExit([lock] { close(lock); });
  flock(lock, LOCK_EX);  // Another link may be remaking one.

  const std::set<std::string> inputs = inputsOf(command);
  std::error_code ended;
  for (fs::directory_iterator file(folderOf(options), ended), end; !ended && file != end; file.increment(ended)) {
    const std::optional<Recipe> recipe = deserialise<Recipe>(contentsOf(file->path()));
    if (!recipe || recipe->ofFiles == hashOfFiles(recipe->filesUsed) || recipe->ofObject != hashOfFiles(recipe->object))
      continue;
    if (llvm::Error error = remake(*recipe, inputs)) return error;
  }
  return llvm::Error::success();
}

}  // namespace memoize
