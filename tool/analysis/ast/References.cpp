#include "analysis/ast/References.h"

#include "analysis/ast/Types.h"
#include "clang/AST/RecursiveASTVisitor.h"
#include "clang/Basic/CharInfo.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

/// The outermost object that `part` is an element or a field of, without following any pointer or reference.
const Expr* wholeOf(const Expr* part) {
  part = part->IgnoreParens();
  if (const auto* element = dyn_cast<ArraySubscriptExpr>(part)) {
    const auto* decay = dyn_cast<ImplicitCastExpr>(element->getBase());
    if (decay && decay->getCastKind() == CK_ArrayToPointerDecay) return wholeOf(decay->getSubExpr());
  } else if (const auto* access = dyn_cast<MemberExpr>(part); access && !access->isArrow()) {
    const auto* field = dyn_cast<FieldDecl>(access->getMemberDecl());
    if (field && !field->getType()->isReferenceType() && !field->getParent()->isUnion())
      return wholeOf(access->getBase());
  }
  return part;
}

class Finder : public RecursiveASTVisitor<Finder> {
 public:
  Finder(const Decl& scope, References& found)
      : sources_(scope.getASTContext().getSourceManager()),
        found_(found),
        sawUserGlobal_(!isa<TranslationUnitDecl>(scope)) {}

  static bool shouldVisitTemplateInstantiations() { return true; }
  static bool shouldWalkTypesOfTypeLocs() { return false; }

  bool TraverseDecl(Decl* declaration) {
    if (!declaration) return true;
    // A system header can name only what the user has declared before it.
    const bool isInSystem =
        declaration->getLocation().isValid() && sources_.isInSystemHeader(declaration->getLocation());
    if (isInSystem && !sawUserGlobal_) return true;
    auto* variable = dyn_cast<VarDecl>(declaration);
    sawUserGlobal_ |= variable && variable->hasGlobalStorage();
    const llvm::SaveAndRestore owner(owner_, ownerWithin(*declaration));
    const llvm::SaveAndRestore inDefault(inDefault_, isa<ParmVarDecl, FieldDecl>(declaration));
    return RecursiveASTVisitor::TraverseDecl(declaration);
  }

  bool TraverseLambdaExpr(LambdaExpr* lambda) {
    for (Expr* capture : lambda->capture_inits()) TraverseStmt(capture);
    FunctionTemplateDecl* generic = lambda->getDependentCallOperator();
    traverseCallOperator(*lambda->getCallOperator());
    if (!generic) return true;
    for (FunctionDecl* instance : generic->specializations()) traverseCallOperator(*instance);
    return true;
  }

  bool TraverseTemplateArgumentLoc(const TemplateArgumentLoc& argument) {
    const llvm::SaveAndRestore<const ValueDecl*> owner(owner_, nullptr);
    return RecursiveASTVisitor::TraverseTemplateArgumentLoc(argument);
  }

  /// A clause such as `copyin` or `lastprivate` writes its operands with no expression to show for it.
  bool VisitOMPExecutableDirective(OMPExecutableDirective* directive) {
    const llvm::SaveAndRestore<const ValueDecl*> owner(owner_, nullptr);
    for (OMPClause* clause : directive->clauses()) {
      if (isa<OMPSharedClause, OMPFirstprivateClause>(clause)) continue;
      for (Stmt* operand : clause->children()) TraverseStmt(operand);
    }
    return true;
  }

  /// The instantiations belong to the primary template, which may be in a system header.
  bool VisitClassTemplatePartialSpecializationDecl(ClassTemplatePartialSpecializationDecl* partial) {
    if (sources_.isInSystemHeader(partial->getLocation())) return true;
    for (ClassTemplateSpecializationDecl* instance : partial->getSpecializedTemplate()->specializations()) {
      if (declaresSameEntity(instance->getTemplateInstantiationPattern(), partial)) TraverseDecl(instance);
    }
    return true;
  }

  bool VisitImplicitCastExpr(ImplicitCastExpr* cast) {
    if (cast->getCastKind() != CK_LValueToRValue) return true;
    if (cast->getType()->isArithmeticType()) reads_[wholeOf(cast->getSubExpr())] = VariableReference::NumberRead;
    if (cast->getType()->isPointerType()) reads_[cast->getSubExpr()->IgnoreParens()] = VariableReference::PointerRead;
    return true;
  }

  bool VisitDeclRefExpr(DeclRefExpr* use) {
    if (use->isNonOdrUse() != NOUR_Unevaluated) note(*use, *use->getDecl());
    return true;
  }
  bool VisitMemberExpr(MemberExpr* use) {
    if (use->isNonOdrUse() != NOUR_Unevaluated) note(*use, *use->getMemberDecl());
    return true;
  }

  bool VisitAliasAttr(AliasAttr* alias) { return noteWords(alias->getAliasee()); }
  bool VisitWeakRefAttr(WeakRefAttr* alias) { return noteWords(alias->getAliasee()); }
  bool VisitAsmLabelAttr(AsmLabelAttr* label) { return noteWords(label->getLabel()); }
  bool VisitStringLiteral(StringLiteral* text) { return !inAssembly_ || noteWords(text->getBytes()); }
  bool TraverseGCCAsmStmt(GCCAsmStmt* assembly) {
    const llvm::SaveAndRestore inside(inAssembly_, true);
    return RecursiveASTVisitor::TraverseGCCAsmStmt(assembly);
  }
  bool TraverseFileScopeAsmDecl(FileScopeAsmDecl* assembly) {
    const llvm::SaveAndRestore inside(inAssembly_, true);
    return RecursiveASTVisitor::TraverseFileScopeAsmDecl(assembly);
  }

 private:
  [[nodiscard]] const ValueDecl* ownerWithin(const Decl& declaration) const {
    if (const auto* function = dyn_cast<FunctionDecl>(&declaration)) return function;
    if (isa<CapturedDecl, BindingDecl>(declaration)) return owner_;
    const auto* variable = dyn_cast<VarDecl>(&declaration);
    if (!variable || isa<ParmVarDecl>(variable)) return nullptr;
    return variable->hasGlobalStorage() ? variable : owner_;
  }

  void traverseCallOperator(FunctionDecl& function) {
    if (!lambdas_.insert(&function).second) return;
    for (ParmVarDecl* parameter : function.parameters()) TraverseDecl(parameter);
    const llvm::SaveAndRestore<const ValueDecl*> owner(owner_, &function);
    const llvm::SaveAndRestore inDefault(inDefault_, false);
    TraverseStmt(function.getBody());
  }

  void note(const Expr& use, ValueDecl& named) {
    if (const auto* binding = dyn_cast<BindingDecl>(&named)) {
      if (binding->getDecomposedDecl()) note(use, *binding->getDecomposedDecl());
      return;
    }
    auto* variable = dyn_cast<VarDecl>(&named);
    if (!variable) return;
    if (!variable->hasGlobalStorage()) return noteLocal(*variable);
    const auto read = reads_.find(&use);
    const VariableReference reference{read == reads_.end() || inDefault_ ? VariableReference::Other : read->second,
                                      owner_};
    std::vector<VariableReference>& known = found_.byVariable[variable->getCanonicalDecl()];
    if (known.empty() || known.back() != reference) known.push_back(reference);
  }

  /// A lambda, a local class or a template argument can use a local constant without capturing it, and so repeats
  /// the references in its initialiser.
  void noteLocal(VarDecl& local) {
    const bool isReference = local.getType()->isReferenceType();
    if (isa<ParmVarDecl>(local) || local.getType()->isArithmeticType() || !(isReference || local.isConstexpr())) return;
    if (owner_ == dyn_cast_if_present<FunctionDecl>(local.getParentFunctionOrMethod()) && owner_) return;
    const llvm::SaveAndRestore owner(owner_, isReference ? owner_ : nullptr);
    if (repeated_.insert({&local, owner_}).second) TraverseStmt(local.getInit());
  }

  bool noteWords(StringRef text) {
    const auto isInWord = [](char c) { return isAsciiIdentifierContinue(c); };
    while (!(text = text.drop_until(isInWord)).empty()) {
      found_.symbols.insert(text.take_while(isInWord));
      text = text.drop_while(isInWord);
    }
    return true;
  }

  const SourceManager& sources_;
  References& found_;
  llvm::DenseMap<const Expr*, VariableReference::Form> reads_;
  llvm::DenseSet<const FunctionDecl*> lambdas_;
  llvm::DenseSet<std::pair<const VarDecl*, const ValueDecl*>> repeated_;
  const ValueDecl* owner_ = nullptr;
  bool inDefault_ = false;  ///< In a default argument or a member initialiser.
  bool inAssembly_ = false;
  bool sawUserGlobal_;
};

}  // namespace

References findReferences(const Decl& scope) {
  References found;
  Finder(scope, found).TraverseDecl(const_cast<Decl*>(&scope));
  return found;
}

bool dependsOnCall(const Expr* value) {
  llvm::DenseSet<const DeclContext*> inside;
  bool found = false;
  walk(value, [&](const Stmt& part) {
    if (const auto* lambda = dyn_cast<LambdaExpr>(&part)) inside.insert(lambda->getCallOperator());
    const auto* use = dyn_cast<DeclRefExpr>(&part);
    const ValueDecl* named = use && !use->isNonOdrUse() ? use->getDecl() : nullptr;
    const VarDecl* variable = named ? named->getPotentiallyDecomposedVarDecl() : nullptr;
    found |= isa<CXXThisExpr>(part) ||
             (variable && !variable->hasGlobalStorage() && !inside.contains(variable->getDeclContext()));
    return !found;
  });
  return found;
}

}  // namespace memoize
