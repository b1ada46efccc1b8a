#include "analysis/lower/Endings.h"

#include "clang/AST/ExprCXX.h"

namespace memoize {

using namespace clang;

namespace {

bool mayJump(const Stmt* statement) {
  return contains<ReturnStmt, BreakStmt, ContinueStmt, GotoStmt, IndirectGotoStmt, LabelStmt, SwitchCase, CXXThrowExpr>(
      statement);
}

bool alwaysEnds(const Stmt* statement, IsEnd isEnd, int depth) {
  constexpr int kDeepest = 3;
  if (const auto* block = dyn_cast_if_present<CompoundStmt>(statement)) {
    return alwaysEnds(block->body_back(), isEnd, depth) && !mayJump(block);
  }
  const auto* expression = dyn_cast_if_present<Expr>(statement);
  if (!expression) return false;
  expression = expression->IgnoreImplicit()->IgnoreParenCasts();
  if (const std::optional<bool> known = isEnd(*expression)) return *known;
  const auto* call = dyn_cast<CallExpr>(expression);
  const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
  const auto* method = dyn_cast_if_present<CXXMethodDecl>(callee);
  return callee && depth < kDeepest && !(method && method->isVirtual()) &&
         alwaysEnds(callee->getBody(), isEnd, depth + 1);
}

}  // namespace

bool alwaysEnds(const Stmt* statement, IsEnd isEnd) { return alwaysEnds(statement, isEnd, 0); }

bool hasEntry(const Stmt* statement) {
  bool found = contains<LabelStmt>(statement);
  walk(statement, [&](const Stmt& part) {
    found |= isa<SwitchCase>(part);
    return !isa<SwitchStmt>(part);
  });
  return found;
}

ArrayRef<const Stmt*> stepsThatMayEscape(ArrayRef<const Stmt*> steps) {
  while (!steps.empty() && !mayJump(steps.back())) steps = steps.drop_back();
  return steps;
}

}  // namespace memoize
