// Lowers the calls for which the library table, or the compiler, stands in for a body.
#include "analysis/lower/Lowering.h"
#include "analysis/models/Models.h"
#include "clang/Basic/Builtins.h"

namespace memoize {

using namespace clang;

namespace {

/// A builtin that computes a number from numbers. Some have no prototype, so the call shows what they are given.
bool isPureBuiltin(const CallExpr& call, const FunctionDecl& function) {
  const Builtin::Context& builtins = function.getASTContext().BuiltinInfo;
  const unsigned id = function.getBuiltinID();
  if (id == 0 || builtins.isPredefinedLibFunction(id) || holdsAddress(call.getType())) return false;
  const auto isAddress = [](const Expr* value) { return value->isGLValue() || holdsAddress(value->getType()); };
  return (builtins.isConst(id) || builtins.isConstWithoutErrnoAndExceptions(id) ||
          builtins.isConstWithoutExceptions(id)) &&
         llvm::none_of(call.arguments(), isAddress);
}

/// Whether the model needs no body of its own: it has no trait, and its result is a scalar.
bool isLoweredInPlace(const CallExpr& call, const LibraryEntry& entry) {
  return (entry.model == LibraryEntry::Listed || entry.model == LibraryEntry::Copy) &&
         entry.trait == LibraryEntry::Plain && !(call.isPRValue() && isAggregate(call.getType())) &&
         entry.arguments.size() <= call.getNumArgs() + 1;
}

/// Only C functions are known not to.
bool mayThrow(const Expr* expression) {
  bool found = false;
  walk(expression, [&](const Stmt& part) {
    const auto* call = dyn_cast<CallExpr>(&part);
    const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
    found |= call && !(callee && callee->isExternC() && isLibrary(*callee));
    return true;
  });
  return found;
}

}  // namespace

/// Builtins and the simpler library functions are lowered where they are called, with their arguments in view.
std::optional<Var> Lowering::callKnown(const CallExpr& call, const FunctionDecl& callee) {
  if (call.isUnevaluatedBuiltinCall(unit_) || callee.getBuiltinID() == Builtin::BI__builtin_assume) return 0;
  if (!inLibrary_ && namespaceEntryOf(callee) && findFact(LibraryEntry::Setting, qualifiedName(callee)))
    out_.effect(Effect::HiddenState, qualifiedName(callee));
  const LibraryEntry* entry = program_.libraryEntryOf(callee);
  if (entry && entry->model == LibraryEntry::Exit) {
    for (const Expr* argument : call.arguments()) {
      if (program_.followsExits()) {
        emit(argument);
      } else if (unit_.getLangOpts().CXXExceptions && !inLibrary_ && mayThrow(argument)) {
        out_.mustNotBeCaught();
      }
    }
    exit();
    return 0;
  }
  if (isa<CXXMethodDecl>(callee)) return std::nullopt;
  if (entry ? !isLoweredInPlace(call, *entry) : !isPureBuiltin(call, callee)) return std::nullopt;
  // The uses of errno that are understood never come here.
  if (entry && entry->result == 'e' && !inLibrary_) out_.effect(Effect::ReadsErrno);

  std::vector<ModelArgument> given;
  out_.unordered(call.getNumArgs(), [&](std::size_t position) {
    const Expr* value = beforeErasure(call.getArg(position));
    const QualType type = value->isGLValue() ? unit_.getLValueReferenceType(value->getType()) : value->getType();
    given.push_back({emit(value), type, value});
  });
  return entry ? modelListedCall(out_, *entry, given) : 0;
}

}  // namespace memoize
