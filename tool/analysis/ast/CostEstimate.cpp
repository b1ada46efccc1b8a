#include "analysis/ast/CostEstimate.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/Builtins.h"
#include "marks/Declarations.h"

namespace memoize {

using namespace clang;

namespace {

constexpr double kOperation = 0.4, kDivision = 4, kUnseenCall = 20, kContainerStep = 10, kLibraryAlgorithm = 5000;
constexpr double kUsualTrips = 32, kRecursiveSteps = 16, kTreeSteps = 1e5, kMost = 1e10;
constexpr double kInlineHit = 10, kGeneralHit = 60, kBulkPart = 30;

/// The bound of `i < 10` or its like, taken to start from 0.
double tripsOf(const Stmt& loop, const ASTContext& unit) {
  const auto constant = [&](const Expr* value) -> std::optional<double> {
    Expr::EvalResult result;
    if (!value || value->isValueDependent() || !value->EvaluateAsInt(result, unit)) return std::nullopt;
    return result.Val.getInt().roundToDouble(result.Val.getInt().isSigned());
  };
  if (const auto* once = dyn_cast<DoStmt>(&loop); once && constant(once->getCond()) == 0) return 1;
  const auto* counted = dyn_cast<ForStmt>(&loop);
  const auto* test = dyn_cast_if_present<BinaryOperator>(
      counted && counted->getCond() ? counted->getCond()->IgnoreImpCasts() : nullptr);
  const std::optional<double> bound =
      test && (test->getOpcode() == BO_LT || test->getOpcode() == BO_LE) ? constant(test->getRHS()) : std::nullopt;
  return bound && *bound > 0 ? *bound : kUsualTrips;
}

}  // namespace

CostEstimate CostEstimator::of(const FunctionDecl& function) { return ofCallee(&function).estimate; }

CostEstimator::Work CostEstimator::ofCallee(const FunctionDecl* callee) {
  const FunctionDecl* definition = nullptr;
  if (!callee || !callee->hasBody(definition) || !definition->getBody()) {
    const bool isFree =
        callee &&
        (callee->isTrivial() || callee->isNoReturn() || callee->getBuiltinID() == Builtin::BI__builtin_expect ||
         llvm::is_contained({"fabs", "abs", "fmin", "fmax", "floor", "ceil", "sqrt", "move", "forward"},
                            callee->getNameAsString()));
    return {{isFree ? kOperation : kUnseenCall}};
  }
  if (const auto [known, added] = known_.try_emplace(definition); !added) return known->second.value_or(Work{{}, 1});
  Work work = of(definition->getBody(), definition->getASTContext());
  CostEstimate& estimate = work.estimate;
  if (isLibrary(*definition)) {
    // Most of a library's code is for cases that seldom arise.
    const bool isStep = isa<CXXMethodDecl>(definition) && StringRef(qualifiedName(*definition)).starts_with("std::");
    estimate = {std::min(estimate.nanoseconds, isStep ? kContainerStep : kLibraryAlgorithm),
                isStep ? 0 : std::min(estimate.loops, 1U)};
  } else if (work.selfCalls > 0) {
    estimate.recurses = true;
    estimate.branches = work.selfCalls > 1;
    estimate.nanoseconds *= estimate.branches ? kTreeSteps : kRecursiveSteps;
  }
  estimate.nanoseconds = std::min(estimate.nanoseconds, kMost);
  return *(known_[definition] = Work{estimate});
}

CostEstimator::Work CostEstimator::of(const Stmt* statement, const ASTContext& unit) {
  Work work;
  if (!statement || isa<LambdaExpr, UnaryExprOrTypeTraitExpr, CXXThrowExpr>(statement)) return work;
  const auto add = [&](const Work& part) {
    work.estimate.nanoseconds += part.estimate.nanoseconds;
    work.estimate.loops = std::max(work.estimate.loops, part.estimate.loops);
    work.selfCalls += part.selfCalls;
  };
  // Of a choice, or of a block with early returns, only one way runs.
  const auto addLarger = [&](Work one, const Work& other) {
    one.estimate.nanoseconds = std::max(one.estimate.nanoseconds, other.estimate.nanoseconds);
    one.estimate.loops = std::max(one.estimate.loops, other.estimate.loops);
    one.selfCalls = std::max(one.selfCalls, other.selfCalls);
    add(one);
  };
  if (const auto* choice = dyn_cast<ConditionalOperator>(statement)) {
    add(of(choice->getCond(), unit));
    addLarger(of(choice->getTrueExpr(), unit), of(choice->getFalseExpr(), unit));
    return work;
  }
  if (const auto* choice = dyn_cast<IfStmt>(statement)) {
    add(of(choice->getCond(), unit));
    addLarger(of(choice->getThen(), unit), of(choice->getElse(), unit));
    return work;
  }
  if (const auto* block = dyn_cast<CompoundStmt>(statement)) {
    for (const Stmt* step : llvm::reverse(block->body())) {
      const auto* guard = dyn_cast<IfStmt>(step);
      const Stmt* last = guard && !guard->getElse() ? guard->getThen() : nullptr;
      if (const auto* inner = dyn_cast_if_present<CompoundStmt>(last)) last = inner->body_back();
      isa_and_present<ReturnStmt>(last) ? addLarger(std::exchange(work, {}), of(step, unit)) : add(of(step, unit));
    }
    return work;
  }
  for (const Stmt* child : statement->children()) add(of(child, unit));
  if (const auto* call = dyn_cast<CallExpr>(statement)) {
    add(ofCallee(call->getDirectCallee()));
  } else if (const auto* construction = dyn_cast<CXXConstructExpr>(statement)) {
    add(ofCallee(construction->getConstructor()));
  } else if (const auto* operation = dyn_cast<BinaryOperator>(statement)) {
    add({{llvm::is_contained({BO_Div, BO_Rem, BO_DivAssign, BO_RemAssign}, operation->getOpcode()) ? kDivision
                                                                                                   : kOperation}});
  } else if (isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(statement)) {
    const double trips = tripsOf(*statement, unit);
    work.estimate.nanoseconds *= trips;
    work.selfCalls *= std::min(trips, 2.0);
    work.estimate.loops += trips > 1 ? 1 : 0;
  }
  return work;
}

double hitPriceOf(const Plan& plan) {
  const auto bulky = llvm::count_if(plan.parts, [](const Part& part) {
    const bool isOne = part.form == Part::Object || (part.form == Part::Elements && part.count.is(1));
    return (part.form < Part::Closure || part.form == Part::Contents) && !(isOne && part.size > 0);
  });
  return bulky == 0 ? kInlineHit : kGeneralHit + kBulkPart * static_cast<double>(bulky);
}

}  // namespace memoize
