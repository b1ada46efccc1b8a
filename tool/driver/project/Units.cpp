#include "driver/project/Units.h"

#include "analysis/program/Linker.h"
#include "clang/AST/ASTContext.h"
#include "clang/Basic/SourceManager.h"
#include "driver/parse/Branches.h"
#include "llvm/Support/Program.h"
#include "support/Files.h"

namespace memoize {
namespace {

/// So many stay in memory, in case the next unit calls into them too, and more as long as they are small.
constexpr std::size_t kFewestKept = 8;
constexpr std::size_t kMostBytesKept = 128U << 20;

/// An estimate: the AST, the text, and a flat amount for the preprocessor and the rest of the compiler.
std::size_t bytesOf(const ParsedUnit& parsed) {
  constexpr std::size_t kCompilerBytes = 2U << 20;
  if (!parsed.unit()) return kCompilerBytes;
  const clang::ASTContext& ast = *parsed.unit()->ast;
  return kCompilerBytes + ast.getASTAllocatedMemory() + ast.getSourceManager().getMemoryBufferSizes().malloc_bytes;
}

bool mentionsMark(const ParsedUnit& parsed) {
  return (parsed.unit() && !parsed.unit()->scan.marks.empty()) ||
         llvm::any_of(parsed.filesRead(),
                      [](const FileRead& file) { return !file.realPath.empty() && file.text.contains("memoize"); });
}

Exports exportsIn(const ParsedUnit& parsed) {
  Exports exports;
  exports.parsed = parsed.unit() != nullptr;
  if (exports.parsed) exports.symbols = exportsOf(*parsed.unit());
  for (const FileRead& file : parsed.filesRead()) {
    if (!file.realPath.empty()) exports.userFiles.insert(file.realPath);
  }
  return exports;
}

}  // namespace

std::shared_ptr<const ParsedUnit> Units::parse(std::size_t unit, bool isNeeded) {
  if (std::shared_ptr<const ParsedUnit> kept = alive_[unit].lock()) return kept;
  Project::SharedUnit& shared = project_.sharedOf(unit);
  std::unique_lock lock(shared.firstParseMutex);
  if (!shared.replacements) return parseFirst(unit, isNeeded);
  Replacements replacements = *shared.replacements;
  lock.unlock();
  return keep(unit, std::make_shared<ParsedUnit>(project_.sources()[unit], project_.settings().colorDiagnostics,
                                                 std::move(replacements)));
}

std::shared_ptr<const ParsedUnit> Units::parseFirst(std::size_t unit, bool isNeeded) {
  const Source& source = project_.sources()[unit];
  const Engine::Settings& settings = project_.settings();
  auto parsed = std::make_shared<ParsedUnit>(source, settings.colorDiagnostics);
  std::set<Stamp> stamps = stampsOf(*parsed, source);

  const bool mayDiffer = !source.preprocessor.empty() && dependsOnCompiler(*parsed);
  if (mayDiffer && !isNeeded && parsed->unit() && !mentionsMark(*parsed)) {
    project_.records().addParse(unit, std::move(stamps), std::nullopt);
    return parsed;
  }
  if (mayDiffer) {
    const auto first = std::exchange(parsed, nullptr);
    parsed = followCompiler(first, source, settings.colorDiagnostics, settings.overlayLibrary);
    if (parsed != first) project_.sawOtherBranches = true;
    stamps.merge(stampsOf(*parsed, source));
  }
  // It decides which branches are taken, and is part of fingerprints.
  if (!source.preprocessor.empty()) {
    if (const auto compiler = llvm::sys::findProgramByName(source.preprocessor.front())) {
      stamps.insert(project_.records().statusOf(absolutePath(*compiler, source.directory)));
    }
  }
  project_.records().addParse(unit, std::move(stamps), exportsIn(*parsed));
  if (parsed->unit()) project_.sharedOf(unit).replacements = parsed->replacements();
  return keep(unit, std::move(parsed));
}

std::shared_ptr<const ParsedUnit> Units::keep(std::size_t unit, std::shared_ptr<const ParsedUnit> parsed) {
  alive_[unit] = parsed;
  keptBytes_ += latest_.emplace_back(Kept{parsed, bytesOf(*parsed)}).bytes;
  for (; latest_.size() > kFewestKept && keptBytes_ > kMostBytesKept; latest_.pop_front())
    keptBytes_ -= latest_.front().bytes;
  return parsed;
}

const Exports& Units::exportsOf(std::size_t unit) {
  if (const Exports* known = project_.records().exportsOf(unit)) return *known;
  const std::scoped_lock lock(project_.sharedOf(unit).firstParseMutex);
  if (!project_.records().exportsOf(unit)) parseFirst(unit, true);
  return *project_.records().exportsOf(unit);
}

std::set<Stamp> Units::stampsOf(const ParsedUnit& parsed, const Source& source) {
  std::set<Stamp> stamps;
  if (!project_.records().areSaved()) return stamps;
  std::set<std::string> read;
  for (const FileRead& file : parsed.filesRead()) {
    const bool isInstalled = file.realPath.empty() && file.path.starts_with("/usr/");
    stamps.insert(isInstalled ? Stamp::ofStatus(file.path, file.text.size(), file.modified)
                              : Stamp::ofText(file.path, file.text));
    read.insert(file.path);
  }
  std::set<std::string> candidates = parsed.includes().candidates;
  candidates.insert(source.file);
  for (const std::string& candidate : candidates) {
    const std::string path = absolutePath(candidate, source.directory);
    if (!read.contains(path)) stamps.insert(project_.records().statusOf(path));
  }
  return stamps;
}

}  // namespace memoize
