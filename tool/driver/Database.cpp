#include "driver/Database.h"

#include <optional>

#include "llvm/Support/CommandLine.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/StringSaver.h"
#include "support/Files.h"
#include "support/Json.h"

namespace memoize {
namespace {

namespace json = llvm::json;

struct Entry {
  std::string directory;
  std::string file;
  Arguments words;
};

Arguments splitCommand(llvm::StringRef command) {
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(command, saver, words);
  return {words.begin(), words.end()};
}

bool fromJSON(const json::Value& value, Entry& entry, json::Path path) {
  json::ObjectMapper fields(value, path);
  std::string command;
  if (!fields || !fields.map("directory", entry.directory) || !fields.map("file", entry.file) ||
      !fields.mapOptional("arguments", entry.words) || !fields.mapOptional("command", command)) {
    return false;
  }
  if (entry.words.empty()) entry.words = splitCommand(command);
  if (entry.words.empty()) path.report("expected 'arguments' or 'command'");
  return !entry.words.empty();
}

llvm::Expected<std::vector<Entry>> parseEntries(llvm::StringRef path, const std::string& contents) {
  std::string converted;
  const bool isUtf16 = llvm::hasUTF16ByteOrderMark({contents.data(), contents.size()}) &&
                       llvm::convertUTF16ToUTF8String(llvm::ArrayRef(contents.data(), contents.size()), converted);
  llvm::StringRef text = isUtf16 ? converted : contents;
  text.consume_front("\xEF\xBB\xBF");
  if (llvm::Error error = checkEncoding(path, isUtf16 && text.contains('\0') ? contents : text)) return error;

  if (const std::string problem = JsonShape(text).problem(); !problem.empty())
    return llvm::createStringError("'" + path + "' " + problem);
  auto entries = json::parse<std::vector<Entry>>(text, "entries");
  if (entries) return entries;
  return llvm::createStringError("'" + path + "' is not a compilation database: " + toString(entries.takeError()));
}

/// The input of the command that the entry is about, unless it is in another language.
std::optional<Unit> unitOf(const CompilerCommand& command, const Entry& entry) {
  const std::string wanted = realPath(entry.file, command.directory);
  for (const Unit& unit : command.units) {
    if (realPath(unit.file, command.directory) == wanted) return unit;
  }
  return std::nullopt;
}

}  // namespace

std::string databasePath(llvm::StringRef location) {
  const bool namesFile = llvm::sys::fs::is_regular_file(location) || location.ends_with(".json");
  return namesFile ? location.str() : absolutePath("compile_commands.json", location);
}

std::string databaseDirectory(llvm::StringRef location) {
  return llvm::sys::path::parent_path(realPath(databasePath(location), ".")).str();
}

std::string cacheDirectoryFor(llvm::StringRef location) {
  return location.empty() ? "" : absolutePath(".memoize", databaseDirectory(location));
}

llvm::Expected<std::vector<Source>> readDatabase(llvm::StringRef location, llvm::ArrayRef<std::string> extraFlags,
                                                 Translator& translator) {
  const std::string path = databasePath(location);
  auto contents = readFile(path);
  if (!contents) {
    return llvm::createStringError(toString(contents.takeError()) +
                                   "; CMake writes it when given -DCMAKE_EXPORT_COMPILE_COMMANDS=ON");
  }
  auto entries = parseEntries(path, *contents);
  if (!entries) return entries.takeError();

  const std::string home = databaseDirectory(location);
  std::vector<Source> sources;
  for (Entry& entry : *entries) {
    llvm::append_range(entry.words, extraFlags);
    // Some generators leave the file out of the command. If it is there, that spelling comes first and is taken.
    entry.words.push_back(entry.file);
    auto command = parseCompilerCommand(entry.words, absolutePath(entry.directory, home));
    if (!command) return command.takeError();
    const std::optional<Unit> unit = unitOf(*command, entry);
    if (!unit) continue;
    Source& source = sources.emplace_back(translator.translate(*command, *unit));
    if (command->goal != CompilerCommand::Goal::Compile || command->output.empty()) continue;
    source.command.assign(entry.words.begin(), entry.words.end() - 1);
    source.object = realPath(command->output, command->directory);
  }
  return sources;
}

}  // namespace memoize
