// Lowers comparisons of addresses, and tells those that a library makes for itself from those that it makes for the
// user.
//
// A library compares positions in one sequence, and looks for self-assignment or overlap. None of that shows in a
// result. It also compares the user's pointers, as elements of a container or as the two ends of a range, and that
// does.
#include "analysis/lower/Lowering.h"

namespace memoize {

using namespace clang;

namespace {

bool hasFact(LibraryEntry::Model fact, const NamedDecl* declaration) {
  return declaration && declaration->getIdentifier() && findFact(fact, declaration->getName());
}

bool isInInternals(const Decl& declaration) {
  const NamespaceDecl* outermost = nullptr;
  for (const DeclContext* scope = declaration.getDeclContext(); scope; scope = scope->getParent()) {
    if (const auto* space = dyn_cast<NamespaceDecl>(scope)) outermost = space;
  }
  return hasFact(LibraryEntry::Internals, outermost) || namespaceEntryOf(declaration);
}

bool isComparison(const NamedDecl& function) {
  const OverloadedOperatorKind kind = function.getDeclName().getCXXOverloadedOperator();
  return llvm::is_contained(
      {OO_EqualEqual, OO_ExclaimEqual, OO_Less, OO_LessEqual, OO_Greater, OO_GreaterEqual, OO_Spaceship}, kind);
}

/// Whether a pointer in the library function `owner` is one of the library's own. The user's elements reach a
/// comparison through an iterator, a reference, a public member or an accessor, and so have none of these forms.
bool isPosition(const Expr& pointer, const NamedDecl& owner) {
  const Expr* plain = pointer.IgnoreParenCasts();
  if (isa<CXXThisExpr>(plain)) return !isComparison(owner);
  if (!isInInternals(owner)) return false;
  if (const auto* use = dyn_cast<DeclRefExpr>(plain)) return !use->getDecl()->getType()->isReferenceType();
  if (const auto* member = dyn_cast<MemberExpr>(plain)) {
    const ValueDecl& field = *member->getMemberDecl();
    return !field.getType()->isReferenceType() && (field.getName().starts_with("_") || field.getAccess() != AS_public);
  }
  if (const auto* call = dyn_cast<CallExpr>(plain)) return hasFact(LibraryEntry::Position, call->getDirectCallee());
  if (const auto* unary = dyn_cast<UnaryOperator>(plain)) return unary->getOpcode() != UO_Deref;
  return isa<BinaryOperator>(plain);
}

bool isStorage(const Expr& pointer) {
  const auto* call = dyn_cast<CXXMemberCallExpr>(pointer.IgnoreParenImpCasts());
  return call && hasFact(LibraryEntry::Storage, call->getMethodDecl());
}

/// What an iterator or a pointer was taken from: `v` for `v.begin() + 1`. Null if that does not show.
const Expr* sequenceOf(const Expr& iterator, int depth = 0) {
  constexpr int kDeepest = 8;
  const Expr* plain = iterator.IgnoreUnlessSpelledInSource()->IgnoreParenImpCasts();
  const Expr* origin = nullptr;
  if (const auto* sum = dyn_cast<BinaryOperator>(plain); sum && sum->isAdditiveOp()) {
    origin = sum->getLHS();
  } else if (const auto* member = dyn_cast<CXXMemberCallExpr>(plain)) {
    const bool isOfLibrary = member->getMethodDecl() && isLibrary(*member->getMethodDecl());
    return isOfLibrary ? member->getImplicitObjectArgument()->IgnoreParenImpCasts() : nullptr;
  } else if (const auto* call = dyn_cast<CallExpr>(plain)) {
    const FunctionDecl* callee = call->getDirectCallee();
    if (!callee || !isLibrary(*callee) || call->getNumArgs() == 0) return nullptr;
    if (hasFact(LibraryEntry::Position, callee)) return call->getArg(0)->IgnoreParenImpCasts();
    const ASTContext& unit = callee->getASTContext();
    if (unit.hasSameUnqualifiedType(call->getArg(0)->getType(), call->getType())) origin = call->getArg(0);
  } else if (const auto* use = dyn_cast<DeclRefExpr>(plain)) {
    const auto* variable = dyn_cast<VarDecl>(use->getDecl());
    if (!plain->getType()->isRecordType()) return plain;
    if (variable && !isa<ParmVarDecl>(variable)) origin = variable->getInit();
  }
  return origin && depth < kDeepest ? sequenceOf(*origin, depth + 1) : nullptr;
}

bool isIterator(QualType type, const ASTContext& unit) {
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  return record ? !record->lookup(&unit.Idents.get("iterator_category")).empty() : type->isPointerType();
}

bool areSpelledAlike(const Expr& left, const Expr& right, const ASTContext& unit) {
  llvm::FoldingSetNodeID profiles[2];
  left.Profile(profiles[0], unit, true);
  right.Profile(profiles[1], unit, true);
  return profiles[0] == profiles[1];
}

/// Whether arguments `position` and `position + 1` are two places in one sequence.
bool takesEnds(const FunctionDecl& callee, unsigned position) {
  if (callee.isOverloadedOperator()) return isComparison(callee) || callee.getOverloadedOperator() == OO_Minus;
  if (position + 1 >= callee.getNumParams()) return false;
  const auto name = [&](unsigned i) { return callee.getParamDecl(i)->getName().ltrim('_'); };
  return name(position + 1).starts_with("last") || name(position + 1).starts_with("end") ||
         name(position + 1).starts_with("middle") || name(position + 1) == "nth";
}

}  // namespace

void Lowering::compare(const BinaryOperator& operation, Var left, Var right) {
  if (!inLibrary_) {
    out_.compare(left, right, false);
    if (isStorage(*operation.getLHS()) && isStorage(*operation.getRHS()))
      out_.access(out_.offset(left, {0, Offset::Placed}), AccessKind::Read, 1);
    return;
  }
  if (findFact(LibraryEntry::Overlap, qualifiedName(owner_))) return;
  const bool isOwn = isVectorLibrary_ || (operation.getOpcode() == BO_Sub && isInInternals(owner_)) ||
                     isPosition(*operation.getLHS(), owner_) || isPosition(*operation.getRHS(), owner_);
  out_.compare(left, right, isOwn);
}

/// The library takes the two ends of a range to lie in one sequence. Where the user takes them from different objects,
/// as in `std::distance(v.data(), &x)`, the result depends on where those lie.
void Lowering::compareEnds(const FunctionDecl& callee, ArrayRef<const Expr*> values, ArrayRef<Var> given) {
  if (inLibrary_ || values.size() < 2 || !isLibrary(callee)) return;
  for (unsigned i = 0; i + 1 < values.size() && kFirstArgument + i + 1 < given.size(); ++i) {
    const QualType type = values[i]->getType();
    if (!takesEnds(callee, i) || !unit_.hasSameUnqualifiedType(type, values[i + 1]->getType())) continue;
    const auto cells = pointerCells(unit_, type);
    if (cells.size() != 1 || !isIterator(type, unit_)) continue;
    const Expr* first = sequenceOf(*values[i]);
    const Expr* second = sequenceOf(*values[i + 1]);
    // Iterators of different containers may not be compared, so those of unknown origin belong together.
    if (first && second ? areSpelledAlike(*first, *second, unit_) : !type->isPointerType()) continue;
    const auto pointer = [&](unsigned position) {
      const Var argument = given[kFirstArgument + position];
      if (type->isPointerType() && values[position]->isPRValue()) return argument;
      return out_.load(out_.member(argument, cells[0].offset), cells[0].pointee);
    };
    out_.compare(pointer(i), pointer(i + 1), false);
  }
}

}  // namespace memoize
