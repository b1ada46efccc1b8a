#include "marks/Declarations.h"

#include "clang/AST/ASTLambda.h"
#include "clang/AST/RecursiveASTVisitor.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {
namespace {

using namespace clang;

class Collector : public RecursiveASTVisitor<Collector> {
 public:
  Collector(const SourceManager& sources, Declarations& found) : sources_(sources), found_(found) {}

  static bool shouldVisitTemplateInstantiations() { return true; }
  static bool shouldWalkTypesOfTypeLocs() { return false; }

  bool TraverseDecl(Decl* declaration) {
    if (declaration && declaration->getLocation().isValid() && sources_.isInSystemHeader(declaration->getLocation())) {
      return true;
    }
    return RecursiveASTVisitor::TraverseDecl(declaration);
  }

  bool VisitNamedDecl(NamedDecl* declaration) {
    if (!seen_.insert(declaration).second) return true;
    if (!isInstantiated(*declaration) && !isa<TemplateDecl>(declaration) && !declaration->isTemplateParameter()) {
      found_.written.push_back(declaration);
    }
    if (auto* function = dyn_cast<FunctionDecl>(declaration)) {
      if (function->doesThisDeclarationHaveABody() && function->getBody()) found_.definitions.push_back(function);
    } else if (auto* variable = dyn_cast<VarDecl>(declaration)) {
      if (variable->hasGlobalStorage() && !variable->isTemplated()) found_.globals.push_back(variable);
      if (const FunctionDecl* lambda = lambdaOf(*variable)) found_.lambdaVariables.try_emplace(lambda, variable);
    }
    return true;
  }

  bool VisitLambdaExpr(LambdaExpr* lambda) {
    VisitNamedDecl(lambda->getCallOperator());
    if (const FunctionTemplateDecl* generic = lambda->getDependentCallOperator()) {
      for (FunctionDecl* instance : generic->specializations()) {
        if (seen_.contains(instance)) continue;
        VisitNamedDecl(instance);
        TraverseStmt(instance->getBody());
      }
    }
    return true;
  }

 private:
  static bool isInstantiated(const Decl& declaration) {
    if (const auto* function = dyn_cast<FunctionDecl>(&declaration)) {
      if (function->isTemplateInstantiation()) return true;
    } else if (const auto* record = dyn_cast<CXXRecordDecl>(&declaration)) {
      if (isTemplateInstantiation(record->getTemplateSpecializationKind())) return true;
    }
    const DeclContext* parent = declaration.getLexicalDeclContext();
    return !parent->isFileContext() && isInstantiated(*cast<Decl>(parent));
  }

  const SourceManager& sources_;
  Declarations& found_;
  llvm::DenseSet<const Decl*> seen_;
};

using LambdaVariables = decltype(Declarations::lambdaVariables);

std::string nameWith(const NamedDecl& declaration, const LambdaVariables& lambdaVariables) {
  std::string name = declaration.getNameAsString();
  if (const auto* method = dyn_cast<CXXMethodDecl>(&declaration)) {
    if (isa<CXXConstructorDecl>(method)) name = method->getParent()->getName();
    if (isa<CXXDestructorDecl>(method)) name = "~" + method->getParent()->getName().str();
    if (isLambdaCallOperator(method)) {
      if (const VarDecl* variable = lambdaVariables.lookup(&patternOf(*method))) {
        return nameWith(*variable, lambdaVariables);
      }
      name = "(lambda)";
    }
  }
  for (const DeclContext* parent = declaration.getDeclContext(); parent; parent = parent->getParent()) {
    const auto* named = dyn_cast<NamedDecl>(parent);
    if (named && named->getDeclName() && !parent->isInlineNamespace()) {
      return nameWith(*named, lambdaVariables) + "::" + name;
    }
  }
  return name;
}

}  // namespace

Declarations findDeclarations(ASTContext& unit) {
  Declarations found;
  Collector(unit.getSourceManager(), found).TraverseAST(unit);
  return found;
}

std::string Declarations::nameOf(const NamedDecl& declaration) const { return nameWith(declaration, lambdaVariables); }

std::string qualifiedName(const NamedDecl& declaration) { return nameWith(declaration, LambdaVariables()); }

const FunctionDecl* lambdaOf(const VarDecl& variable) {
  const Expr* value = isa<ParmVarDecl>(variable) ? nullptr : variable.getInit();
  const auto* lambda = value ? dyn_cast<LambdaExpr>(value->IgnoreUnlessSpelledInSource()) : nullptr;
  return lambda ? lambda->getCallOperator() : nullptr;
}

const FunctionDecl& patternOf(const FunctionDecl& function) {
  const FunctionDecl* pattern = function.getTemplateInstantiationPattern();
  // NOLINTBEGIN(bugprone-return-const-ref-from-parameter): declarations are never temporaries.
  if (!pattern || pattern == &function) return function;
  const FunctionDecl* definition = pattern->getDefinition();
  return definition == &function ? function : patternOf(definition ? *definition : *pattern);
  // NOLINTEND(bugprone-return-const-ref-from-parameter)
}

}  // namespace memoize
