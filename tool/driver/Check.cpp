#include "driver/Check.h"

#include "analysis/Planner.h"
#include "analysis/ast/CostEstimate.h"
#include "analysis/ast/Types.h"
#include "analysis/forms/Outlines.h"
#include "analysis/program/WholeProgram.h"
#include "clang/AST/ASTLambda.h"
#include "clang/Basic/SourceManager.h"
#include "diagnostics/Forms.h"
#include "diagnostics/Guards.h"
#include "diagnostics/Obstacles.h"
#include "diagnostics/Plans.h"
#include "driver/Diagnostics.h"
#include "driver/Patches.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Path.h"
#include "rewrite/Rewrite.h"
#include "support/Names.h"

namespace memoize {
namespace {

using clang::FunctionDecl;

/// When a function of another unit is known by its summary, and not by its definition.
enum class UseSummaries : std::uint8_t { Always, ForSeveralDefinitions, Never };

class Filter final : public OtherUnits {
 public:
  Filter(OtherUnits& others, UseSummaries use) : others_(others), use_(use) {}

  const AstUnit* definerOf(const Symbol& symbol) override { return others_.definerOf(symbol); }
  std::vector<const AstUnit*> definersOf(const Symbol& symbol) override { return others_.definersOf(symbol); }
  std::optional<std::string> summaryOf(const Symbol& function) override {
    if (use_ == UseSummaries::Never || (use_ != UseSummaries::Always && definerOf(function))) return std::nullopt;
    return others_.summaryOf(function);
  }

 private:
  OtherUnits& others_;
  const UseSummaries use_;
};

class Run {
 public:
  /// Unless `isLast`, a refusal of a marked function has the whole check repeated from definitions.
  Run(const ParsedUnit& parsed, Linker& linker, Linker& definitions, bool isLast, const Selection& selection,
      bool color, Outcome& outcome)
      : parsed_(parsed),
        unit_(*parsed.unit()),
        sources_(unit_.ast->getSourceManager()),
        selection_(selection),
        color_(color),
        outcome_(outcome),
        linker_(linker),
        definitions_(definitions),
        isLast_(isLast),
        planner_(unit_, linker, definitions),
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
      if (!planner_.hasCode(*mark.function) && !selection_.isForCompiler) continue;
      for (const clang::CharSourceRange text : mark.text) {
        removeMark(fileAt(text.getBegin()), sources_.getFileOffset(text.getBegin()),
                   sources_.getFileOffset(text.getEnd()));
      }
    }
    bool isLeftUnchanged = false;
    const bool isPrecompiled = selection_.isForCompiler && unit_.ast->getLangOpts().IsHeaderFile;
    for (const clang::NamedDecl* declaration : unit_.declarations.written) {
      const auto* function = dyn_cast<FunctionDecl>(declaration);
      if (isPrecompiled || !function || !function->doesThisDeclarationHaveABody() || function->isImplicit()) continue;
      const bool isNamed = isSelected(*function, explains() ? selection_.explained : selection_.functions);
      if (explains() && !isNamed) continue;
      if (!planner_.hasCode(*function) || planner_.isGenerated(*function)) continue;
      const Mark* mark = marks.lookup(function);
      if (!mark && !isNamed && !(selection_.all && isCandidate(*function))) continue;
      if (selection_.isForCompiler && isTooOld(unit_.ast->getLangOpts())) {
        isLeftUnchanged = true;
      } else {
        take(mark ? *mark : Mark{.function = function, .clauses = {}, .isRequested = isNamed});
      }
    }
    if (isLeftUnchanged) {
      const llvm::StringRef file = sources_.getFilename(sources_.getLocForStartOfFile(sources_.getMainFileID()));
      outcome_.diagnostics +=
          file.str() + ": note: nothing is memoized: " + describe(FormObstacle{FormObstacle::OldStandard}) + "\n";
    }
    if (outcome_.failed) return;
    for (auto& [entry, file] : files_) outcome_.files.push_back(std::move(file));
  }

  [[nodiscard]] bool isInDoubt() const { return planner_.isInDoubt(); }

 private:
  [[nodiscard]] bool explains() const { return !selection_.explained.empty(); }

  bool isSelected(const FunctionDecl& function, const std::vector<std::string>& names) {
    if (names.empty()) return false;
    const std::string qualified = unit_.declarations.nameOf(function);
    bool found = false;
    for (const std::string& name : names) {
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

  void take(const Mark& mark) {
    const FunctionDecl& function = *mark.function;
    const clang::SourceLocation place = sources_.getExpansionLoc(function.getLocation());
    Verdict verdict{unit_.declarations.nameOf(function),
                    sources_.getFilename(place).str(),
                    sources_.getExpansionLineNumber(place),
                    true,
                    {},
                    mark.isRequested};
    if (selection_.describes) verdict.candidate = candidateOf(function);
    const Planner::Options options{mark.isRequested || selection_.listsObstacles, isLast_ || !mark.isRequested};
    if (llvm::Expected<Plan> plan = planner_.planFor(mark, options)) {
      llvm::append_range(outcome_.requests, requestsOf(*plan, mark, definitions_));
      if (mark.isRequested && !explains()) noteCaches(*plan, mark);
      if (explains()) verdict.explanation = describe(*plan);
      verdict.candidate.signature = plan->signature;
      verdict.candidate.hitCost = hitPriceOf(*plan);
      verdict.candidate.offset = plan->outline.start.offset;
      verdict.candidate.hasOutput = plan->result.kind != Result::None ||
                                    llvm::any_of(plan->parts, [](const Part& part) { return part.role != Part::In; });
      const clang::SourceLocation body = function.getBody()->getBeginLoc();
      const auto isMacro = [&](std::string_view name, std::size_t offset) {
        return parsed_.isMacroAt(name, sources_.getComposedLoc(sources_.getFileID(body), offset));
      };
      addIntercept(fileAt(body), *plan, {usesOurNamespace_, isMacro});
      addHeadersAround(body, sources_, outcome_.headersChanged);
      outcome_.hasFingerprints |= !plan->fingerprints.empty();
    } else {
      for (const Obstacle& obstacle : obstaclesOf(plan.takeError())) addObstacle(obstacle, mark, verdict);
      verdict.memoizable = false;
      verdict.reason = verdict.obstacles.front().message;
      verdict.candidate.advice = verdict.obstacles.front().advice;
    }
    if (selection_.dumpsAnalysis) verdict.explanation += planner_.dump(function);
    outcome_.verdicts.push_back(std::move(verdict));
  }

  void addObstacle(const Obstacle& obstacle, const Mark& mark, Verdict& verdict) {
    Problem problem = describe(obstacle);
    const Site own = problem.site.unit ? problem.site : siteOf(*mark.function);
    const auto [file, line] = positionOf(obstacle.chain.empty() ? own : obstacle.chain.back().site);
    verdict.obstacles.push_back({kindOf(obstacle), problem.message, file, line, adviceIn(problem)});
    if (explains()) verdict.explanation += formatAsItem(problem, verdict.obstacles.size());
    if (explains() || !mark.isRequested) return;
    if (!problem.site.unit) problem.message = "cannot memoize " + quoted(verdict.name) + ": " + problem.message;
    problem.site = own;
    report(problem, mark.slot);
  }

  Candidate candidateOf(const FunctionDecl& function) {
    const FunctionDecl& code = planner_.codeOf(function);
    const CostEstimate estimate = estimator_.of(code);
    const auto mayBeOutput = [](const clang::ParmVarDecl* parameter) {
      return holdsAddress(parameter->getType()) && !parameter->getType()->getPointeeType().isConstQualified();
    };
    const auto* method = dyn_cast<clang::CXXMethodDecl>(&code);
    return {.symbol = function.isTemplated() ? "" : linker_.symbolOf(function),
            .signature = {},
            .callCost = estimate.nanoseconds,
            .loops = estimate.loops,
            .recurses = estimate.recurses,
            .branches = estimate.branches,
            .hasOutput = !code.getReturnType()->isVoidType() || llvm::any_of(code.parameters(), mayBeOutput) ||
                         (method && method->isInstance() && !method->isConst()),
            .isMarked = linker_.markOf(function) != nullptr,
            .advice = {}};
  }

  static std::string adviceIn(const Problem& problem) {
    if (!problem.clause.empty()) return "add " + quoted(problem.clause) + " " + problem.when;
    const auto advice = llvm::find_if(problem.notes, [](const Problem::Note& note) { return !note.site.unit; });
    return advice == problem.notes.end() ? "" : advice->text;
  }

  void noteCaches(const Plan& plan, const Mark& mark) {
    std::set<std::string> noted;
    for (const EffectGuard& guard : plan.guards) {
      if (!guard.cache || !noted.insert(guard.cache->function).second) continue;
      Problem problem = describeCache(guard, plan.name);
      problem.site = siteOf(*mark.function);
      problem.message = quoted(plan.name) + " may seldom hit: " + problem.message;
      outcome_.diagnostics += format(problem, mark.slot, color_, /*isError=*/false);
    }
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
      file.original = parsed_.originalOf(id);
    }
    return file;
  }

  const ParsedUnit& parsed_;
  const AstUnit& unit_;
  const clang::SourceManager& sources_;
  const Selection& selection_;
  const bool color_;
  Outcome& outcome_;
  Linker& linker_;
  Linker& definitions_;
  const bool isLast_;
  Planner planner_;
  CostEstimator estimator_;
  const bool usesOurNamespace_;
  llvm::MapVector<const clang::FileEntry*, EditedFile> files_;
};

}  // namespace

Outcome check(const ParsedUnit& parsed, OtherUnits& others, const Selection& selection, bool color) {
  Outcome start;
  start.parsed = parsed.unit() != nullptr;
  start.failed = !start.parsed;
  start.filesRead = parsed.includes().userFilesAsNamed;
  if (!start.parsed) start.diagnostics = parsed.errors();
  if (!start.parsed || (parsed.unit()->scan.marks.empty() && !selection.takesUnmarked())) return start;

  Outcome outcome;
  for (const UseSummaries use : {UseSummaries::Always, UseSummaries::ForSeveralDefinitions, UseSummaries::Never}) {
    // A summary leaves out the constants that a callee reads, even those that differ from run to run.
    if (use == UseSummaries::Always && llvm::any_of(parsed.unit()->marks.marks, std::mem_fn(&Mark::outlivesProcess)))
      continue;
    // Nor does it have the chain of calls that an explanation shows.
    if (use == UseSummaries::Always && !selection.explained.empty()) continue;
    Filter filter(others, use);
    Linker linker(*parsed.unit(), filter);
    Filter forGuards(others, std::max(use, UseSummaries::ForSeveralDefinitions));
    Linker definitions(*parsed.unit(), forGuards);
    Run run(parsed, linker, definitions, use != UseSummaries::Always, selection, color, outcome = start);
    run.run();
    // A summary cannot show the way to an effect, and may refuse what a clause or a guard allows.
    const bool mayKnowBetter = use == UseSummaries::Always && outcome.failed;
    if (!mayKnowBetter && !run.isInDoubt()) break;
  }
  return outcome;
}

}  // namespace memoize
