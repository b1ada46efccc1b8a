// Lowers the calls for which the library table, or the compiler, stands in for a body.
#include "analysis/lower/Lowering.h"
#include "analysis/lower/Models.h"
#include "clang/Basic/Builtins.h"

namespace memoize {

using namespace clang;

namespace {

bool isPureBuiltin(const FunctionDecl& function) {
  const Builtin::Context& builtins = function.getASTContext().BuiltinInfo;
  const unsigned id = function.getBuiltinID();
  if (id == 0 || builtins.isPredefinedLibFunction(id) || holdsAddress(function.getReturnType())) return false;
  return (builtins.isConst(id) || builtins.isConstWithoutErrnoAndExceptions(id) ||
          builtins.isConstWithoutExceptions(id)) &&
         llvm::none_of(function.parameters(), [](const ParmVarDecl* p) { return p->getType()->isPointerType(); });
}

/// lgamma also leaves the sign of its result in a global, which only matters to a program that looks.
bool setsSignThatIsRead(const FunctionDecl& function) {
  if (!function.getIdentifier() || !function.getName().contains("lgamma") || function.getName().ends_with("_r")) {
    return false;
  }
  const ASTContext& unit = function.getASTContext();
  const auto sign = unit.Idents.find("signgam");
  if (sign == unit.Idents.end()) return false;
  bool isRead = false;
  const std::function<void(const DeclContext&)> search = [&](const DeclContext& scope) {
    for (const Decl* declaration : scope.decls()) {
      if (const auto* block = dyn_cast<LinkageSpecDecl>(declaration)) search(*block);
      const auto* variable = dyn_cast<VarDecl>(declaration);
      isRead |= variable && variable->getIdentifier() == sign->second && variable->isReferenced();
    }
  };
  search(*unit.getTranslationUnitDecl());
  return isRead;
}

}  // namespace

/// Builtins and the simpler library functions are lowered where they are called, with their arguments in view.
std::optional<Var> Lowering::callKnown(const CallExpr& call, const FunctionDecl& callee) {
  if (call.isUnevaluatedBuiltinCall(unit_)) return 0;
  const LibraryEntry* entry = program_.libraryEntryOf(callee);
  if (entry && entry->model == LibraryEntry::Exit) {
    for (const Expr* argument : call.arguments()) {
      if (program_.followsExits()) emit(argument);
    }
    exit();
    return 0;
  }
  if (isa<CXXMethodDecl>(callee)) return std::nullopt;
  if (entry ? entry->model != LibraryEntry::Listed && entry->model != LibraryEntry::Copy : !isPureBuiltin(callee)) {
    return std::nullopt;
  }
  if (entry && entry->arguments.size() > call.getNumArgs() + 1) return std::nullopt;
  if (setsSignThatIsRead(callee)) out_.effect(Effect::SetsSigngam, callee.getNameAsString());

  std::vector<ModelArgument> given;
  for (const Expr* argument : call.arguments()) {
    const Expr* value = beforeErasure(argument);
    const QualType type = value->isGLValue() ? unit_.getLValueReferenceType(value->getType()) : value->getType();
    given.push_back({emit(value), type, value});
  }
  return entry ? modelListedCall(out_, *entry, given) : 0;
}

}  // namespace memoize
