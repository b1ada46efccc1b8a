#include "analysis/ast/Growth.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ExprCXX.h"
#include "llvm/ADT/SetOperations.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace memoize {
namespace {

using namespace clang;
using Variables = llvm::SmallPtrSet<const ValueDecl*, 4>;

const ValueDecl* namedBy(const Stmt& part) {
  if (const auto* member = dyn_cast<MemberExpr>(&part)) return member->getMemberDecl();
  const auto* use = dyn_cast<DeclRefExpr>(&part);
  return use ? use->getDecl() : nullptr;
}

/// The fields and the variables of static storage that can change, among those that the code names.
Variables lastingIn(const Stmt* code) {
  Variables found;
  walk(code, [&](const Stmt& part) {
    const ValueDecl* named = namedBy(part);
    const auto* variable = dyn_cast_if_present<VarDecl>(named);
    const bool lasts = isa_and_present<FieldDecl>(named) ||
                       (variable && (variable->hasGlobalStorage() || variable->getType()->isReferenceType()));
    if (lasts && !named->getType().getNonReferenceType().isConstQualified()) found.insert(named);
    return true;
  });
  return found;
}

/// What the statement itself assigns to or increments, or null.
const Expr* targetOf(const Stmt& part) {
  if (const auto* unary = dyn_cast<UnaryOperator>(&part); unary && unary->isIncrementDecrementOp())
    return unary->getSubExpr()->IgnoreParenImpCasts();
  if (const auto* binary = dyn_cast<BinaryOperator>(&part); binary && binary->isAssignmentOp())
    return binary->getLHS()->IgnoreParenImpCasts();
  const auto* call = dyn_cast<CXXOperatorCallExpr>(&part);
  const bool changes =
      call && (call->isAssignmentOp() || call->getOperator() == OO_PlusPlus || call->getOperator() == OO_MinusMinus);
  return changes ? call->getArg(0)->IgnoreParenImpCasts() : nullptr;
}

bool names(const Stmt* code, const ValueDecl* variable) {
  bool found = false;
  walk(code, [&](const Stmt& part) { return !(found |= namedBy(part) == variable); });
  return found;
}

/// `last` and `t`, of `last = t`, `t != last` or `t - last`, if one is static and the other a parameter.
std::pair<const VarDecl*, const VarDecl*> staticAndParameterOf(const BinaryOperator& operation) {
  const auto* left = dyn_cast_if_present<VarDecl>(namedBy(*operation.getLHS()->IgnoreParenCasts()));
  const auto* right = dyn_cast_if_present<VarDecl>(namedBy(*operation.getRHS()->IgnoreParenCasts()));
  if (isa_and_present<ParmVarDecl>(left) && !operation.isAssignmentOp()) std::swap(left, right);
  if (left && left->hasGlobalStorage() && isa_and_present<ParmVarDecl>(right)) return {left, right};
  return {};
}

}  // namespace

bool catchesUp(const Stmt& loop) {
  const auto* counted = dyn_cast<ForStmt>(&loop);
  const auto* repeated = dyn_cast<WhileStmt>(&loop);
  if (!counted && !repeated) return false;
  // `for (size_t i = table.size(); i <= n; ++i) table.push_back(...)`
  if (counted) {
    Variables start = lastingIn(counted->getInit());
    walk(counted->getInit(), [&](const Stmt& part) {
      if (const Expr* target = targetOf(part)) start.erase(namedBy(*target));
      return true;
    });
    if (!llvm::set_intersection(start, lastingIn(counted->getBody())).empty()) return true;
  }
  const Expr* test = counted ? counted->getCond() : repeated->getCond();
  bool countsLocally = false;
  walk(&loop, [&](const Stmt& part) {
    const Expr* target = targetOf(part);
    const auto* variable = dyn_cast_if_present<VarDecl>(target ? namedBy(*target) : nullptr);
    const bool isReset = counted && names(counted->getInit(), variable);
    countsLocally |= variable && (variable->hasLocalStorage() || isReset) && names(test, variable);
    return true;
  });
  return !countsLocally && !lastingIn(test).empty();
}

bool onlyMattersAfter(const Stmt& first, const Stmt& next, const ASTContext& unit) {
  const auto* branch = dyn_cast<IfStmt>(&first);
  const auto* store = dyn_cast<BinaryOperator>(&next);
  if (!branch || branch->getElse() || !branch->getCond() || !store || store->getOpcode() != BO_Assign) return false;
  const auto variableIn = [](const Expr* operand) {
    const auto* use = dyn_cast<DeclRefExpr>(operand->IgnoreParenImpCasts());
    return use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
  };
  const VarDecl* flag = variableIn(store->getLHS());
  Expr::EvalResult stored;
  if (!flag || !flag->hasGlobalStorage() || !flag->getType()->isIntegerType() ||
      flag->getType().isVolatileQualified() || !store->getRHS()->EvaluateAsInt(stored, unit))
    return false;
  const Expr* test = branch->getCond()->IgnoreParenImpCasts();
  if (stored.Val.getInt().isZero()) return variableIn(test) == flag;
  const auto* negation = dyn_cast<UnaryOperator>(test);
  return negation && negation->getOpcode() == UO_LNot && variableIn(negation->getSubExpr()) == flag &&
         flag->getType()->isBooleanType();
}

const VarDecl* lastValueKeptBy(const FunctionDecl& function) {
  std::vector<std::pair<const VarDecl*, const VarDecl*>> kept, compared;
  walk(function.getBody(), [&](const Stmt& part) {
    const auto* operation = dyn_cast<BinaryOperator>(&part);
    if (!operation || !staticAndParameterOf(*operation).first) return true;
    if (operation->getOpcode() == BO_Assign) kept.push_back(staticAndParameterOf(*operation));
    if (operation->isEqualityOp() || operation->getOpcode() == BO_Sub)
      compared.push_back(staticAndParameterOf(*operation));
    return true;
  });
  const auto found = std::ranges::find_first_of(kept, compared);
  return found == kept.end() ? nullptr : found->first;
}

}  // namespace memoize
