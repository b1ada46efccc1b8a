#include "driver/Engine.h"

#include <map>

#include "analysis/Planner.h"
#include "analysis/Types.h"
#include "analysis/WholeProgram.h"
#include "clang/AST/ASTLambda.h"
#include "clang/Basic/SourceManager.h"
#include "driver/Diagnostics.h"
#include "driver/Parse.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/thread.h"
#include "rewrite/Rewrite.h"

namespace memoize {
namespace {

using clang::FunctionDecl;

/// Parsing and lowering recurse as deeply as expressions nest.
constexpr unsigned kStackBytes = 512U << 20;
/// So many parsed units stay in memory between runs, in case the next unit calls into them too.
constexpr std::size_t kMostUnitsKept = 16;

bool usesOurNamespace(const AstUnit& unit) {
  const bool includesRuntime = unit.ast->Idents.find("memoize_table") != unit.ast->Idents.end();
  return unit.ast->getLangOpts().CPlusPlus &&
         llvm::any_of(unit.declarations.written, [&](const clang::NamedDecl* declaration) {
           return declaration->getIdentifier() && declaration->getName() == "memoize" &&
                  !(includesRuntime && isa<clang::NamespaceDecl>(declaration));
         });
}

/// Checks and rewrites one parsed unit.
class Run {
 public:
  Run(const ParsedUnit& parsed, Linker& linker, const Selection& selection, bool color, Outcome& outcome)
      : parsed_(parsed),
        unit_(*parsed.unit()),
        sources_(unit_.ast->getSourceManager()),
        selection_(selection),
        color_(color),
        outcome_(outcome),
        planner_(unit_, linker),
        usesOurNamespace_(usesOurNamespace(unit_)) {}

  void run() {
    for (const Problem& problem : unit_.marks.problems) report(problem, {});
    llvm::DenseMap<const FunctionDecl*, const Mark*> marks;
    for (const Mark& mark : unit_.marks.marks) {
      if (llvm::Error error = planner_.check(mark)) {
        report(problemOf(std::move(error)), {});
        continue;
      }
      marks[mark.function] = &mark;
      if (!planner_.hasCode(*mark.function) && !selection_.removesEveryMark) continue;
      for (const clang::CharSourceRange text : mark.text) {
        removeMark(fileAt(text.getBegin()), sources_.getFileOffset(text.getBegin()),
                   sources_.getFileOffset(text.getEnd()));
      }
    }
    for (const clang::NamedDecl* declaration : unit_.declarations.written) {
      const auto* function = dyn_cast<FunctionDecl>(declaration);
      if (!function || !function->doesThisDeclarationHaveABody() || function->isImplicit()) continue;
      const bool isNamed = isSelected(*function);
      if (!planner_.hasCode(*function) || planner_.isGenerated(*function)) continue;
      if (const Mark* mark = marks.lookup(function)) {
        take(*mark, true);
      } else if (isNamed || (selection_.all && isCandidate(*function))) {
        take({function, {}}, isNamed);
      }
    }
    if (outcome_.failed) return;
    for (auto& [entry, file] : files_) outcome_.files.push_back(std::move(file));
  }

 private:
  bool isSelected(const FunctionDecl& function) {
    if (selection_.functions.empty()) return false;
    const std::string qualified = unit_.declarations.nameOf(function);
    bool found = false;
    for (const std::string& name : selection_.functions) {
      if (!nameCovers(name, qualified)) continue;
      found = true;
      if (!llvm::is_contained(outcome_.namesFound, name)) outcome_.namesFound.push_back(name);
    }
    return found;
  }

  /// Lambdas are taken only on request: most are comparators and small steps of the function around them.
  static bool isCandidate(const FunctionDecl& function) {
    const bool isRuntime = llvm::StringRef(qualifiedName(function)).starts_with("memoize");
    return !isLibrary(function) && !isRuntime && !clang::isLambdaCallOperator(&function) && !function.isDefaulted() &&
           !isa<clang::CXXConstructorDecl, clang::CXXDestructorDecl>(function) && !function.isMain();
  }

  void take(const Mark& mark, bool requested) {
    const FunctionDecl& function = *mark.function;
    const clang::SourceLocation place = sources_.getExpansionLoc(function.getLocation());
    Verdict verdict{unit_.declarations.nameOf(function),
                    sources_.getFilename(place).str(),
                    sources_.getExpansionLineNumber(place),
                    true,
                    {},
                    requested};
    if (llvm::Expected<Plan> plan = planner_.planFor(mark)) {
      const clang::SourceLocation body = function.getBody()->getBeginLoc();
      const auto isMacro = [&](std::string_view name, std::size_t offset) {
        return parsed_.isMacroAt(name, sources_.getComposedLoc(sources_.getFileID(body), offset));
      };
      addIntercept(fileAt(body), *plan, {usesOurNamespace_, isMacro});
    } else {
      Problem problem = problemOf(plan.takeError());
      verdict.memoizable = false;
      verdict.reason = problem.message;
      if (!problem.site.unit) {
        problem.site = siteOf(function);
        problem.message = "cannot memoize " + quoted(verdict.name) + ": " + problem.message;
      }
      if (requested) report(problem, mark.slot);
    }
    outcome_.verdicts.push_back(std::move(verdict));
  }

  void report(const Problem& problem, const ClauseSlot& slot) {
    outcome_.failed = true;
    outcome_.diagnostics += format(problem, slot, color_);
  }

  EditedFile& fileAt(clang::SourceLocation location) {
    const clang::FileID id = sources_.getFileID(location);
    const clang::FileEntryRef entry = *sources_.getFileEntryRefForID(id);
    EditedFile& file = files_[&entry.getFileEntry()];
    if (file.realPath.empty()) {
      file.realPath = sources_.getFileManager().getCanonicalName(entry);
      file.spelledPath = sources_.getPresumedLoc(sources_.getLocForStartOfFile(id), false).getFilename();
      file.original = sources_.getBufferData(id);
    }
    return file;
  }

  const ParsedUnit& parsed_;
  const AstUnit& unit_;
  const clang::SourceManager& sources_;
  const Selection& selection_;
  const bool color_;
  Outcome& outcome_;
  Planner planner_;
  const bool usesOurNamespace_;
  llvm::MapVector<const clang::FileEntry*, EditedFile> files_;
};

}  // namespace

class Engine::State {
 public:
  State(std::vector<Source> program, Selection selection, bool color)
      : program_(std::move(program)), selection_(std::move(selection)), color_(color) {}

  Outcome run(std::size_t index) {
    if (units_.size() > kMostUnitsKept) units_.clear();
    const ParsedUnit& parsed = parse(index);
    Outcome outcome;
    outcome.parsed = parsed.unit() != nullptr;
    outcome.failed = !outcome.parsed;
    if (!outcome.parsed) outcome.diagnostics = parsed.errors();
    if (!outcome.parsed || (parsed.unit()->scan.marks.empty() && !selection_.all && selection_.functions.empty()))
      return outcome;

    Linker linker(*parsed.unit(), [&](llvm::StringRef word) { return unitsWith(word, index); });
    Run(parsed, linker, selection_, color_, outcome).run();
    for (const auto& [position, other] : units_) {
      if (llvm::is_contained(linker.unitsUsed(), other->unit()))
        llvm::append_range(outcome.filesUsed, other->userFiles());
    }
    return outcome;
  }

 private:
  const ParsedUnit& parse(std::size_t index) {
    std::unique_ptr<ParsedUnit>& parsed = units_[index];
    if (!parsed) parsed = std::make_unique<ParsedUnit>(program_[index], color_);
    return *parsed;
  }

  std::vector<const AstUnit*> unitsWith(llvm::StringRef word, std::size_t home) {
    std::vector<const AstUnit*> found;
    for (std::size_t index = 0; index < program_.size(); ++index) {
      if (index == home || !textOf(index).contains(word)) continue;
      if (const AstUnit* unit = parse(index).unit()) found.push_back(unit);
    }
    return found;
  }

  llvm::StringRef textOf(std::size_t index) {
    const auto [entry, added] = texts_.try_emplace(index);
    if (added) {
      llvm::SmallString<256> path(program_[index].file);
      llvm::sys::fs::make_absolute(program_[index].directory, path);
      if (auto buffer = llvm::MemoryBuffer::getFile(path)) entry->second = std::move(*buffer);
    }
    return entry->second ? entry->second->getBuffer() : "";
  }

  const std::vector<Source> program_;
  const Selection selection_;
  const bool color_;
  std::map<std::size_t, std::unique_ptr<ParsedUnit>> units_;
  std::map<std::size_t, std::unique_ptr<llvm::MemoryBuffer>> texts_;
};

Engine::Engine(std::vector<Source> program, Selection selection, bool colorDiagnostics)
    : state_(std::make_unique<State>(std::move(program), std::move(selection), colorDiagnostics)) {}

Engine::~Engine() = default;

Outcome Engine::run(std::size_t index) {
  Outcome outcome;
  llvm::thread(std::optional(kStackBytes), [&] { outcome = state_->run(index); }).join();
  return outcome;
}

}  // namespace memoize
