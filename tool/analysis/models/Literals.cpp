#include "analysis/models/Literals.h"

#include "analysis/ast/Types.h"
#include "clang/AST/RecursiveASTVisitor.h"
#include "clang/Basic/Builtins.h"
#include "llvm/ADT/SetOperations.h"
#include "llvm/ADT/SetVector.h"

namespace memoize {

using namespace clang;

namespace {

/// The calls of one function in the user's code.
class CallFinder : public RecursiveASTVisitor<CallFinder> {
 public:
  explicit CallFinder(const FunctionDecl& function) : function_(function) { TraverseAST(function.getASTContext()); }

  /// Whether the function is used for nothing but these calls.
  [[nodiscard]] bool isComplete() const { return llvm::set_is_subset(uses_, callees_); }

  // NOLINTBEGIN(readability-identifier-naming): the base class calls these.
  static bool shouldVisitTemplateInstantiations() { return true; }
  static bool shouldVisitImplicitCode() { return true; }

  bool TraverseDecl(Decl* declaration) {
    const bool isSkipped = !declaration || (!isa<TranslationUnitDecl>(declaration) && isLibrary(*declaration));
    return isSkipped || RecursiveASTVisitor::TraverseDecl(declaration);
  }

  bool VisitCallExpr(const CallExpr* call) {
    if (!declaresSameEntity(call->getDirectCallee(), &function_) || isa<CXXOperatorCallExpr>(call)) return true;
    callees_.insert(call->getCallee()->IgnoreParenImpCasts());
    if (!call->isInstantiationDependent()) calls.insert(call);
    return true;
  }

  bool VisitDeclRefExpr(const DeclRefExpr* use) {
    if (declaresSameEntity(use->getDecl(), &function_)) uses_.insert(use);
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

  llvm::SetVector<const CallExpr*> calls;

 private:
  const FunctionDecl& function_;
  llvm::DenseSet<const Expr*> uses_, callees_;
};

/// Whether `owner` does nothing with the variable but take its value.
bool isOnlyLoaded(const VarDecl& variable, const FunctionDecl& owner) {
  const auto isUse = [&](const Stmt* part) {
    return isa<DeclRefExpr>(part) && cast<DeclRefExpr>(part)->getDecl() == &variable;
  };
  bool onlyLoaded = true;
  walk(owner.getBody(), [&](const Stmt& part) {
    onlyLoaded &= !isUse(&part);
    const auto* call = dyn_cast<CallExpr>(&part);
    if (call && call->getBuiltinCallee() == Builtin::BI__builtin_va_start) return false;
    const auto* load = dyn_cast<ImplicitCastExpr>(&part);
    return !(load && load->getCastKind() == CK_LValueToRValue && isUse(load->getSubExpr()->IgnoreParens()));
  });
  return onlyLoaded;
}

class LiteralFinder {
 public:
  bool add(const Expr& string) {
    const Expr* plain = string.IgnoreParenCasts();
    if (const auto* literal = dyn_cast<StringLiteral>(plain)) {
      found.push_back(literal->getBytes());
      return literal->getCharByteWidth() == 1;
    }
    if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(plain)) return add(*argument->getExpr());
    if (const auto* choice = dyn_cast<ConditionalOperator>(plain))
      return add(*choice->getTrueExpr()) && add(*choice->getFalseExpr());
    const auto* use = dyn_cast<DeclRefExpr>(plain);
    const auto* variable = use ? dyn_cast<VarDecl>(use->getDecl()) : nullptr;
    return variable && (!seen_.insert(variable).second || add(*variable));
  }

  std::vector<StringRef> found;

 private:
  bool add(const VarDecl& variable) {
    const QualType type = variable.getType();
    const auto* owner = dyn_cast_if_present<FunctionDecl>(variable.getParentFunctionOrMethod());
    const bool isFixed = type.isConstant(variable.getASTContext()) ||
                         (type->isPointerType() && variable.hasLocalStorage() && owner &&
                          !isa<CXXConstructorDecl>(owner) && isOnlyLoaded(variable, *owner));
    if (!isFixed || variable.isWeak()) return false;
    if (const auto* parameter = dyn_cast<ParmVarDecl>(&variable)) return owner && addArguments(*parameter, *owner);
    return variable.getAnyInitializer() && add(*variable.getAnyInitializer());
  }

  /// Each unit that calls an inline function or a template is analysed with its own copy of it.
  bool addArguments(const ParmVarDecl& parameter, const FunctionDecl& owner) {
    const bool isCopied = owner.getASTContext().getLangOpts().CPlusPlus &&
                          (owner.isInlined() || owner.getTemplateSpecializationKind() == TSK_ImplicitInstantiation);
    const auto* method = dyn_cast<CXXMethodDecl>(&owner);
    const bool isCalledUnseen = method && (method->isVirtual() || !method->getIdentifier());
    if ((owner.isExternallyVisible() && !isCopied) || isCalledUnseen || isLibrary(owner)) return false;
    const CallFinder finder(owner);
    const unsigned position = parameter.getFunctionScopeIndex();
    return finder.isComplete() && !finder.calls.empty() && llvm::all_of(finder.calls, [&](const CallExpr* call) {
             return position < call->getNumArgs() && add(*call->getArg(position));
           });
  }

  llvm::DenseSet<const VarDecl*> seen_;
};

}  // namespace

std::optional<std::vector<StringRef>> literalsOf(const Expr& string) {
  LiteralFinder finder;
  if (!finder.add(string)) return std::nullopt;
  return std::move(finder.found);
}

}  // namespace memoize
