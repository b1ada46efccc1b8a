#include "analysis/forms/BodyForm.h"

#include "analysis/ast/Types.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/RecursiveASTVisitor.h"
#include "llvm/Support/SaveAndRestore.h"
#include "marks/Declarations.h"

namespace memoize {

using namespace clang;

namespace {

struct NameSearch : OwnNames {
  void search(const Stmt* statement, bool isNested, bool inAssertion) {
    walk(statement, [&](const Stmt& part) {
      if (const auto* name = dyn_cast<PredefinedExpr>(&part)) {
        const StringLiteral* value = name->getFunctionName();
        if (!isNested)
          values[PredefinedExpr::getIdentKindName(name->getIdentKind()).str()] = value ? value->getBytes() : "";
        reachesResult |= !isNested && !inAssertion;
        inNestedFunction |= isNested;
        cannotBeKept |= isNested && !inAssertion && name->getIdentKind() == PredefinedIdentKind::PrettyFunction;
      } else if (const auto* location = dyn_cast<SourceLocExpr>(&part)) {
        cannotBeKept |=
            !inAssertion && llvm::is_contained({SourceLocIdentKind::Function, SourceLocIdentKind::SourceLocStruct},
                                               location->getIdentKind());
      } else if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(&part)) {
        search(argument->getExpr(), isNested, inAssertion);
      } else if (const auto* lambda = dyn_cast<LambdaExpr>(&part); lambda && &part != statement) {
        search(lambda->getBody(), true, inAssertion);
        return false;
      } else if (const auto* declarations = dyn_cast<DeclStmt>(&part)) {
        for (const Decl* local : declarations->decls()) {
          const auto* record = dyn_cast<CXXRecordDecl>(local);
          if (!record || !record->isThisDeclarationADefinition()) continue;
          for (const CXXMethodDecl* method : record->methods()) search(method->getBody(), true, false);
        }
      } else if (const auto* call = dyn_cast<CallExpr>(&part); call && !inAssertion && endsProgram(*call)) {
        search(call, isNested, true);
        return false;
      }
      return true;
    });
  }

  static bool endsProgram(const CallExpr& call) {
    const LibraryEntry* entry =
        call.getDirectCallee() ? findInLibrary(qualifiedName(*call.getDirectCallee())) : nullptr;
    return entry && entry->model == LibraryEntry::Exit;
  }
};

const ParmVarDecl* ownParameter(const DeclRefExpr& use, const FunctionDecl& function) {
  const auto* parameter = dyn_cast<ParmVarDecl>(use.getDecl());
  return parameter && llvm::is_contained(function.parameters(), parameter) ? parameter : nullptr;
}

class ConstantSearch : public RecursiveASTVisitor<ConstantSearch> {
 public:
  ConstantSearch(const FunctionDecl& function, bool countsConst) : function_(function), countsConst_(countsConst) {}

  bool TraverseDecl(Decl* declaration) {
    const auto* variable = dyn_cast_if_present<VarDecl>(declaration);
    const bool isConstant =
        variable && (variable->isConstexpr() ||
                     (countsConst_ && variable->isUsableInConstantExpressions(function_.getASTContext())));
    const llvm::SaveAndRestore scope(inConstant_,
                                     inConstant_ || isConstant || isa_and_present<StaticAssertDecl>(declaration));
    return RecursiveASTVisitor::TraverseDecl(declaration);
  }

  bool TraverseTemplateArgumentLoc(const TemplateArgumentLoc& argument) {
    const llvm::SaveAndRestore scope(inConstant_, true);
    return RecursiveASTVisitor::TraverseTemplateArgumentLoc(argument);
  }

  bool VisitConstantArrayTypeLoc(ConstantArrayTypeLoc array) { return search(array.getSizeExpr()); }
  bool VisitIfStmt(IfStmt* branch) { return !branch->isConstexpr() || search(branch->getCond()); }
  bool VisitCaseStmt(CaseStmt* label) { return search(label->getLHS()); }

  bool VisitDeclRefExpr(DeclRefExpr* use) {
    if (inConstant_ && use->isNonOdrUse() != NOUR_Unevaluated) found = ownParameter(*use, function_);
    return found == nullptr;
  }

  const ParmVarDecl* found = nullptr;

 private:
  bool search(Expr* constant) {
    const llvm::SaveAndRestore scope(inConstant_, true);
    return TraverseStmt(constant);
  }

  const FunctionDecl& function_;
  const bool countsConst_;
  bool inConstant_ = false;
};

}  // namespace

OwnNames ownNamesIn(const Stmt& body) {
  NameSearch names;
  names.search(&body, false, false);
  return names;
}

bool namesItself(const FunctionDecl& function) {
  bool found = false;
  walk(function.getBody(), [&](const Stmt& part) {
    const auto* use = dyn_cast<DeclRefExpr>(&part);
    const auto* member = dyn_cast<MemberExpr>(&part);
    const auto* overloads = dyn_cast<OverloadExpr>(&part);
    found |= declaresSameEntity(use      ? use->getDecl()
                                : member ? member->getMemberDecl()
                                         : nullptr,
                                &function) ||
             (overloads && overloads->getName() == function.getDeclName() && function.getIdentifier());
    return !found;
  });
  return found;
}

bool hasLambdas(const Stmt& body) {
  bool found = false;
  walk(&body, [&](const Stmt& part) { return !(found |= isa<LambdaExpr>(part)); });
  return found;
}

bool isShared(const FunctionDecl& function) {
  return function.isExternallyVisible() &&
         (function.isInlined() || function.isTemplated() || function.isTemplateInstantiation());
}

std::vector<const VarDecl*> staticLocalsOf(const FunctionDecl& function) {
  std::vector<const VarDecl*> found;
  walk(function.getBody(), [&](const Stmt& part) {
    if (const auto* declarations = dyn_cast<DeclStmt>(&part)) {
      for (const Decl* local : declarations->decls()) {
        if (const auto* variable = dyn_cast<VarDecl>(local); variable && variable->isStaticLocal())
          found.push_back(variable);
      }
    }
    return true;
  });
  return found;
}

std::vector<ImplicitMove> implicitMovesIn(const FunctionDecl& instance) {
  std::vector<ImplicitMove> moves;
  walk(instance.getBody(), [&](const Stmt& exit) {
    if (!isa<ReturnStmt, CXXThrowExpr>(exit)) return !isa<LambdaExpr>(exit);
    const Expr* value =
        isa<ReturnStmt>(exit) ? cast<ReturnStmt>(exit).getRetValue() : cast<CXXThrowExpr>(exit).getSubExpr();
    bool slices = false;
    // Only what Clang has put around the name lies on the way to it.
    walk(value, [&](const Stmt& part) {
      const auto* conversion = dyn_cast<ImplicitCastExpr>(&part);
      if (!conversion) return !isa<LambdaExpr, CXXThrowExpr, ExplicitCastExpr, StmtExpr>(part);
      slices |= conversion->getCastKind() == CK_DerivedToBase;
      const auto* use = dyn_cast<DeclRefExpr>(conversion->getSubExpr()->IgnoreParens());
      const ParmVarDecl* parameter = use && conversion->isXValue() ? ownParameter(*use, instance) : nullptr;
      if (!parameter || !use->getType()->isRecordType() || use->getType().isConstQualified()) return true;
      const bool isDisputed = slices || isa<CXXThrowExpr>(exit) || parameter->getType()->isReferenceType();
      const CXXRecordDecl* record = use->getType()->getAsCXXRecordDecl();
      if (!isDisputed || instance.getASTContext().getLangOpts().CPlusPlus20) {
        moves.push_back({use, true});
      } else if (!record->isTriviallyCopyable() || !record->hasSimpleCopyConstructor()) {
        moves.push_back({use, false});
      }
      return false;
    });
    return true;
  });
  return moves;
}

const ParmVarDecl* parameterUsedAsConstant(const FunctionDecl& instance, bool countsConst) {
  const auto isObject = [](const ParmVarDecl* parameter) { return parameter->getType()->isRecordType(); };
  if (llvm::none_of(instance.parameters(), isObject)) return nullptr;
  ConstantSearch search(instance, countsConst);
  search.TraverseStmt(instance.getBody());
  return search.found;
}

const ParmVarDecl* parameterDeducedFrom(const FunctionDecl& instance) {
  const ParmVarDecl* found = nullptr;
  const auto consider = [&](QualType type, const Expr* value) {
    const AutoType* placeholder = type->getContainedAutoType();
    if (!value || !placeholder || !placeholder->isDecltypeAuto()) return;
    const auto* use = dyn_cast<DeclRefExpr>(value->IgnoreUnlessSpelledInSource());
    const ParmVarDecl* parameter = use ? ownParameter(*use, instance) : nullptr;
    if (parameter && !parameter->getType()->isReferenceType()) found = parameter;
  };
  walk(instance.getBody(), [&](const Stmt& part) {
    if (const auto* exit = dyn_cast<ReturnStmt>(&part)) consider(instance.getDeclaredReturnType(), exit->getRetValue());
    if (const auto* declarations = dyn_cast<DeclStmt>(&part)) {
      for (const Decl* local : declarations->decls()) {
        const auto* variable = dyn_cast<VarDecl>(local);
        if (variable && variable->getTypeSourceInfo())
          consider(variable->getTypeSourceInfo()->getType(), variable->getInit());
      }
    }
    return !isa<LambdaExpr>(part);
  });
  return found;
}

}  // namespace memoize
