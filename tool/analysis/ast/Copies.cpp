#include "analysis/ast/Copies.h"

#include "analysis/ast/Types.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace memoize {

using namespace clang;

namespace {

/// `T(U&&)` takes an rvalue in preference to a copy constructor.
bool hasForwardingConstructor(const CXXRecordDecl& record) {
  return llvm::any_of(record.decls(), [](const Decl* member) {
    const auto* generic = dyn_cast<FunctionTemplateDecl>(member);
    const auto* constructor = generic ? dyn_cast<CXXConstructorDecl>(generic->getTemplatedDecl()) : nullptr;
    if (!constructor || constructor->getNumParams() == 0 || constructor->getMinRequiredArguments() > 1) return false;
    const QualType type = constructor->getParamDecl(0)->getType().getNonPackExpansionType();
    return type->isRValueReferenceType() && type->getPointeeType()->isTemplateTypeParmType();
  });
}

/// The object that `value` merely passes on.
const Expr* sourceOf(const Expr* value) {
  value = value->IgnoreImplicit()->IgnoreParens();
  const Expr* inner = nullptr;
  if (const auto* copy = dyn_cast<CXXConstructExpr>(value)) {
    if (copy->getConstructor()->isCopyOrMoveConstructor()) inner = copy->getArg(0);
  } else if (const auto* list = dyn_cast<InitListExpr>(value)) {
    if (list->getNumInits() == 1 && (list->getType()->isScalarType() || list->isTransparent()))
      inner = list->getInit(0);
  } else if (const auto* call = dyn_cast<CallExpr>(value)) {
    const FunctionDecl* callee = call->getDirectCallee();
    const bool passes = callee && callee->isInStdNamespace() && callee->getIdentifier() &&
                        ((callee->getName() == "move" && call->getNumArgs() == 1) || callee->getName() == "exchange");
    if (passes) inner = call->getArg(0);
  }
  return inner ? sourceOf(inner) : value;
}

class Copy {
 public:
  explicit Copy(const CXXConstructorDecl& definition) : constructor_(definition) {}

  bool isFaithful() {
    for (const CXXCtorInitializer* initialiser : constructor_.inits()) {
      const FieldDecl* field = initialiser->getMember();
      if (field && fieldOfOther(initialiser->getInit()) == field) copied_.insert(field);
      const bool isEmptyBase =
          initialiser->isBaseInitializer() && initialiser->getBaseClass()->getAsCXXRecordDecl()->isEmpty();
      if (!field && !isEmptyBase && !(initialiser->isBaseInitializer() && isOther(initialiser->getInit())))
        return false;
    }
    const auto* body = dyn_cast<CompoundStmt>(constructor_.getBody());
    return body && llvm::all_of(body->body(), [&](const Stmt* step) { return isAssignment(*step); }) &&
           llvm::all_of(constructor_.getParent()->fields(),
                        [&](const FieldDecl* field) { return copied_.contains(field) || field->isUnnamedBitField(); });
  }

 private:
  bool isOther(const Expr* value) const {
    const auto* use = dyn_cast<DeclRefExpr>(sourceOf(value));
    return use && use->getDecl() == constructor_.getParamDecl(0);
  }

  const ValueDecl* fieldOfOther(const Expr* value) const {
    const auto* member = dyn_cast<MemberExpr>(sourceOf(value));
    return member && isOther(member->getBase()) ? member->getMemberDecl() : nullptr;
  }

  /// `x = other.x`, or a reset of `other.x` once it is copied.
  bool isAssignment(const Stmt& step) {
    const auto* whole = dyn_cast<Expr>(&step);
    const auto* builtin = whole ? dyn_cast<BinaryOperator>(whole->IgnoreImplicit()) : nullptr;
    const auto* overloaded = whole ? dyn_cast<CXXOperatorCallExpr>(whole->IgnoreImplicit()) : nullptr;
    if (!(builtin && builtin->getOpcode() == BO_Assign) && !(overloaded && overloaded->getOperator() == OO_Equal)) {
      return isa<NullStmt>(step);
    }
    const Expr* target = builtin ? builtin->getLHS() : overloaded->getArg(0);
    const Expr* value = builtin ? builtin->getRHS() : overloaded->getArg(1);
    if (const ValueDecl* reset = fieldOfOther(target)) {
      wasReset_ = true;
      return constructor_.isMoveConstructor() && copied_.contains(reset);
    }
    const auto* member = dyn_cast<MemberExpr>(target->IgnoreParens());
    const CXXRecordDecl* record = target->getType()->getAsCXXRecordDecl();
    if (wasReset_ || !member || !isa<CXXThisExpr>(member->getBase()) ||
        fieldOfOther(value) != member->getMemberDecl() ||
        (record && !isLibrary(*record) && declaresAssignment(*record))) {
      return false;
    }
    copied_.insert(member->getMemberDecl());
    return true;
  }

  const CXXConstructorDecl& constructor_;
  llvm::SmallPtrSet<const ValueDecl*, 8> copied_;
  bool wasReset_ = false;
};

}  // namespace

bool canBeMoved(const CXXRecordDecl& record) {
  const CXXConstructorDecl* move = nullptr;
  const CXXConstructorDecl* copy = nullptr;
  for (const CXXConstructorDecl* constructor : record.ctors()) {
    unsigned qualifiers = 0;
    // Overload resolution passes over a defaulted move constructor that is deleted.
    if (constructor->isMoveConstructor() && !(constructor->isDeleted() && constructor->isDefaulted()))
      move = constructor;
    if (constructor->isCopyConstructor(qualifiers) && (qualifiers & Qualifiers::Const)) copy = constructor;
  }
  if (!move && record.hasSimpleMoveConstructor()) return true;
  if (!move && hasForwardingConstructor(record)) return false;
  const CXXConstructorDecl* chosen = move ? move : copy;
  if (!chosen) return record.hasSimpleCopyConstructor() && record.hasCopyConstructorWithConstParam();
  return !chosen->isDeleted() && !chosen->isExplicit() && chosen->getAccess() == AS_public;
}

bool copiesEveryField(const CXXRecordDecl& record) {
  bool isFaithful = true;
  forEachSubobject(record, [&](const CXXRecordDecl& part, std::int64_t /*offset*/) {
    for (const CXXConstructorDecl* constructor : part.ctors()) {
      if (!constructor->isCopyOrMoveConstructor() || !constructor->isUserProvided() || isLibrary(part)) continue;
      const FunctionDecl* definition = nullptr;
      if (constructor->hasBody(definition) && definition->getBody()) {
        isFaithful &= definition->isDefaulted() || Copy(cast<CXXConstructorDecl>(*definition)).isFaithful();
      } else {
        isFaithful = false;
      }
    }
  });
  return isFaithful;
}

bool declaresAssignment(const CXXRecordDecl& record) {
  bool found = false;
  forEachSubobject(record, [&](const CXXRecordDecl& part, std::int64_t /*offset*/) {
    found |= llvm::any_of(part.decls(), [](const Decl* member) {
      const FunctionDecl* function = member->getAsFunction();
      return function && function->getOverloadedOperator() == OO_Equal && function->isUserProvided();
    });
  });
  return found;
}

}  // namespace memoize
