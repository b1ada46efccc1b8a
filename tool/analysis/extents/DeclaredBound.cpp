#include "analysis/extents/DeclaredBound.h"

#include "analysis/ast/Types.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

namespace memoize {

using namespace clang;

namespace {

using Variables = llvm::SetVector<const ValueDecl*>;

void addVariables(const Stmt* statement, Variables& variables) {
  walk(statement, [&](const Stmt& part) {
    if (const auto* use = dyn_cast<DeclRefExpr>(&part)) variables.insert(use->getDecl());
    return !isa<ArraySubscriptExpr>(part);
  });
}

const Expr* conditionOfLoop(const Stmt& statement) {
  if (const auto* counted = dyn_cast<ForStmt>(&statement)) return counted->getCond();
  if (const auto* loop = dyn_cast<WhileStmt>(&statement)) return loop->getCond();
  return isa<DoStmt>(statement) ? cast<DoStmt>(statement).getCond() : nullptr;
}

std::optional<std::string> spelledBound(const ParmVarDecl& parameter) {
  const ASTContext& unit = parameter.getASTContext();
  if (const ConstantArrayType* array = unit.getAsConstantArrayType(parameter.getOriginalType())) {
    return array->getSize().ugt(1) ? std::optional(std::to_string(array->getSize().getZExtValue())) : std::nullopt;
  }
  const VariableArrayType* array = unit.getAsVariableArrayType(parameter.getOriginalType());
  if (!array || !array->getSizeExpr() || array->getSizeExpr()->HasSideEffects(unit)) return std::nullopt;
  std::string text;
  llvm::raw_string_ostream out(text);
  array->getSizeExpr()->printPretty(out, nullptr, sourcePolicy(unit));
  return text;
}

}  // namespace

std::optional<std::string> declaredBound(const FunctionDecl& function, const ParmVarDecl& parameter,
                                         const Naming& naming) {
  std::optional<std::string> bound = spelledBound(parameter);
  if (!bound) return std::nullopt;
  const ASTContext& unit = parameter.getASTContext();
  const ConstantArrayType* fixed = unit.getAsConstantArrayType(parameter.getOriginalType());

  bool leaves = false;
  Variables subscripts;
  walk(function.getBody(), [&](const Stmt& part) {
    const auto* element = dyn_cast<ArraySubscriptExpr>(&part);
    const auto* base = element ? dyn_cast<DeclRefExpr>(element->getBase()->IgnoreParenImpCasts()) : nullptr;
    if (!base || base->getDecl() != &parameter) return true;
    if (Expr::EvalResult index; element->getIdx()->EvaluateAsInt(index, unit)) {
      leaves |= index.Val.getInt().isNegative() || (fixed && index.Val.getInt().uge(fixed->getZExtSize()));
    }
    addVariables(element->getIdx(), subscripts);
    return true;
  });
  if (leaves) return std::nullopt;

  Variables limits;
  walk(function.getBody(), [&](const Stmt& part) {
    Variables tested;
    addVariables(conditionOfLoop(part), tested);
    if (llvm::any_of(tested, [&](const ValueDecl* one) { return subscripts.contains(one); })) limits.set_union(tested);
    return true;
  });
  std::vector<std::string> conditions;
  for (const ParmVarDecl* other : function.parameters()) {
    if (!limits.contains(other) || !other->getType()->isIntegerType() || other->getName() == *bound) continue;
    conditions.push_back(naming.cast("long long", other->getName()) +
                         " <= " + naming.cast("long long", "(" + *bound + ")"));
  }
  if (conditions.empty()) return bound;
  return "(" + llvm::join(conditions, " && ") + " ? " + naming.cast("long long", "(" + *bound + ")") + " : -1)";
}

}  // namespace memoize
