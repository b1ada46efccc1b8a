// Lowers the uses of errno. A function may read what its own calls left there, but not what its caller did.
#include "analysis/lower/Endings.h"
#include "analysis/lower/Lowering.h"

namespace memoize {

using namespace clang;

namespace {

bool isErrno(const Expr& expression) {
  const auto* dereference = dyn_cast<UnaryOperator>(expression.IgnoreParens());
  if (!dereference || dereference->getOpcode() != UO_Deref) return false;
  const auto* call = dyn_cast<CallExpr>(dereference->getSubExpr()->IgnoreParens());
  const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
  const LibraryEntry* entry = callee && callee->getIdentifier() ? findInLibrary(callee->getName()) : nullptr;
  return entry && entry->result == 'e';
}

/// `errno = 0`
bool clears(const Stmt* statement) {
  const auto* expression = dyn_cast_if_present<Expr>(statement);
  const auto* operation = expression ? dyn_cast<BinaryOperator>(expression->IgnoreParenCasts()) : nullptr;
  if (!operation) return false;
  if (operation->isCommaOp()) return clears(operation->getLHS()) || clears(operation->getRHS());
  const auto* value = dyn_cast<IntegerLiteral>(operation->getRHS()->IgnoreParenImpCasts());
  return operation->getOpcode() == BO_Assign && isErrno(*operation->getLHS()) && value && value->getValue().isZero();
}

/// Whether `read` lies in `scope`, after a statement that clears errno and that no way to it avoids.
bool isClearedBefore(const Expr& read, const Stmt* scope) {
  bool isCleared = false;
  walk(scope, [&](const Stmt& part) {
    const auto* comma = dyn_cast<BinaryOperator>(&part);
    if (!isa<CompoundStmt>(part) && !(comma && comma->isCommaOp())) return true;
    bool isClear = false;
    for (const Stmt* step : part.children()) {
      // A label after the read can only lead back to it within a loop, so the whole step counts.
      isClear = isClear && !hasEntry(step);
      walk(isClear ? step : nullptr, [&](const Stmt& inner) { return !(isCleared |= &inner == &read); });
      while (const auto* label = dyn_cast<SwitchCase>(step)) step = label->getSubStmt();
      isClear |= clears(step);
    }
    return !isCleared;
  });
  return isCleared;
}

}  // namespace

/// Returns false unless the expression is a read of errno or an assignment to it.
bool Lowering::usesErrno(const Expr& expression) {
  if (inLibrary_) return false;
  if (const auto* load = dyn_cast<ImplicitCastExpr>(&expression)) {
    if (load->getCastKind() != CK_LValueToRValue || !isErrno(*load->getSubExpr())) return false;
    if (!isClearedBefore(expression, owner_.getBody())) out_.effect(Effect::ReadsErrno);
    return true;
  }
  const auto* assignment = dyn_cast<BinaryOperator>(&expression);
  if (!assignment || !assignment->isAssignmentOp() || !isErrno(*assignment->getLHS())) return false;
  if (!clears(assignment)) out_.effect(Effect::SetsErrno);
  emit(assignment->getRHS());
  return true;
}

}  // namespace memoize
