#include "driver/rewriter/Program.h"

#include <algorithm>
#include <set>

#include "driver/Database.h"
#include "support/Files.h"

namespace memoize {
namespace {

using llvm::StringRef;

llvm::Error checkSource(StringRef path) {
  auto text = readFile(path);
  return text ? checkEncoding(path, *text) : text.takeError();
}

llvm::Expected<Source> sourceFor(const std::string& file, const RewriterOptions& options, StringRef directory,
                                 Translator& translator) {
  Arguments words = {"gcc"};
  llvm::append_range(words, options.compilerFlags);
  words.push_back(file);
  auto command = parseCompilerCommand(words, directory);
  if (!command) return command.takeError();
  if (command->units.empty() || command->units.back().file != file) {
    return llvm::createStringError("cannot tell whether '" + file + "' is C or C++: add '-- -x c' or '-- -x c++'");
  }
  Unit unit = command->units.back();
  const Unit asCxxHeader = {file, "c++-header"};
  if (unit.isHeader() && standardFor(*command, unit).empty() && !standardFor(*command, asCxxHeader).empty()) {
    unit = asCxxHeader;
  }
  return translator.translate(*command, unit);
}

llvm::Expected<Program> programOfFiles(const RewriterOptions& options, StringRef directory, Translator& translator) {
  Program program;
  std::set<std::string> seen;
  for (const std::string& file : options.files) {
    if (!seen.insert(realPath(file, directory)).second) continue;
    auto source = sourceFor(file, options, directory, translator);
    if (!source) return source.takeError();
    program.sources.push_back(std::move(*source));
  }
  program.targetCount = program.sources.size();
  return program;
}

llvm::Expected<Program> programOfDatabase(const RewriterOptions& options, StringRef directory, Translator& translator) {
  auto sources = readDatabase(options.database, options.compilerFlags, translator);
  if (!sources) return sources.takeError();
  const std::string database = "the compilation database in '" + options.database + "'";
  if (sources->empty()) return llvm::createStringError(database + " has no C or C++ file");

  const auto identity = [](const Source& source) { return realPath(source.file, source.directory); };
  std::set<std::string> known;
  for (const Source& source : *sources) known.insert(identity(source));
  std::set<std::string> wanted;
  for (const std::string& file : options.files) {
    const std::string& path = *wanted.insert(realPath(file, directory)).first;
    if (!known.contains(path)) {
      return llvm::createStringError(database + " has no entry for '" + file +
                                     "': name a source that it lists, or give the flags after '--' instead of -p");
    }
  }
  const auto others = std::ranges::stable_partition(
      *sources, [&](const Source& source) { return wanted.empty() || wanted.contains(identity(source)); });
  const std::size_t targetCount = sources->size() - others.size();
  return Program{std::move(*sources), targetCount};
}

}  // namespace

llvm::Expected<Program> loadProgram(const RewriterOptions& options, const Installation& installation,
                                    StringRef workingDirectory) {
  Translator translator(installation.includeDirectory);
  for (const std::string& file : options.files) {
    if (llvm::Error error = checkSource(file)) return error;
  }
  auto program = (options.database.empty() ? programOfFiles : programOfDatabase)(options, workingDirectory, translator);
  if (program && options.files.empty()) {
    for (const Source& source : program->targets()) {
      if (llvm::Error error = checkSource(absolutePath(source.file, source.directory))) return error;
    }
  }
  return program;
}

}  // namespace memoize
