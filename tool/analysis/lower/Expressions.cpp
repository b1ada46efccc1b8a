// Lowers expressions, other than calls and the making and ending of objects.
#include "analysis/lower/Lowering.h"
#include "clang/AST/Attr.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

bool isZero(const Expr& expression) {
  const auto* literal = dyn_cast<IntegerLiteral>(expression.IgnoreParenImpCasts());
  return literal && literal->getValue().isZero();
}

/// The expression that this one only wraps, or null.
const Expr* wrapped(const Expr& expression) {
  if (const Expr* inner = expression.IgnoreParens(); inner != &expression) return inner;
  if (const auto* full = dyn_cast<FullExpr>(&expression)) return full->getSubExpr();
  if (const auto* argument = dyn_cast<CXXDefaultArgExpr>(&expression)) return argument->getExpr();
  if (const auto* initialiser = dyn_cast<CXXDefaultInitExpr>(&expression)) return initialiser->getExpr();
  if (const auto* constant = dyn_cast<SubstNonTypeTemplateParmExpr>(&expression)) return constant->getReplacement();
  if (const auto* comparison = dyn_cast<CXXRewrittenBinaryOperator>(&expression)) return comparison->getSemanticForm();
  const auto* list = dyn_cast<InitListExpr>(&expression);
  return list && list->isTransparent() ? list->getInit(0) : nullptr;
}

}  // namespace

Var Lowering::emit(const Expr* expression, Var into) {
  if (!expression) return 0;
  const SourceLocation here = expression->getExprLoc();
  const llvm::SaveAndRestore outer(out_.location, here.isValid() ? here : out_.location);
  const Expr* inner = wrapped(*expression);
  return inner ? emit(inner, into) : dispatch(*expression, into);
}

std::pair<Var, Var> Lowering::emitInAnyOrder(const Expr* first, const Expr* second) {
  std::pair<Var, Var> values;
  out_.unordered([&] { values.first = emit(first); }, [&] { values.second = emit(second); });
  return values;
}

Var Lowering::dispatch(const Expr& e, Var into) {
  if (usesErrno(e)) return 0;
  if (const auto* conversion = dyn_cast<CastExpr>(&e)) return convert(*conversion, into);
  if (const auto* operation = dyn_cast<BinaryOperator>(&e)) return binary(*operation, into);
  if (const auto* invocation = dyn_cast<CallExpr>(&e)) return call(*invocation, into);
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&e)) return construct(*construction, into);
  if (const auto* choice = dyn_cast<AbstractConditionalOperator>(&e)) return conditional(*choice, into);

  switch (e.getStmtClass()) {
    case Stmt::IntegerLiteralClass:
    case Stmt::FloatingLiteralClass:
    case Stmt::CharacterLiteralClass:
    case Stmt::CXXBoolLiteralExprClass:
    case Stmt::CXXScalarValueInitExprClass:
    case Stmt::SizeOfPackExprClass: return constantOf(e);
    case Stmt::CXXNullPtrLiteralExprClass:
    case Stmt::GNUNullExprClass: return out_.integer(0);
    case Stmt::ImaginaryLiteralClass:
    case Stmt::CXXNoexceptExprClass:
    case Stmt::TypeTraitExprClass:
    case Stmt::ArrayTypeTraitExprClass:
    case Stmt::ConceptSpecializationExprClass:
    case Stmt::RequiresExprClass:
    case Stmt::ArrayInitIndexExprClass:
    case Stmt::AddrLabelExprClass: return 0;
    case Stmt::StringLiteralClass:
    case Stmt::PredefinedExprClass:
    case Stmt::SourceLocExprClass: return out_.addressOf({Object::Constant});
    case Stmt::OffsetOfExprClass:
    case Stmt::ShuffleVectorExprClass:
    case Stmt::ConvertVectorExprClass:
    case Stmt::CXXPseudoDestructorExprClass:
      for (const Stmt* child : e.children()) statement(child);
      return 0;
    case Stmt::UnaryExprOrTypeTraitExprClass: {
      const auto& size = cast<UnaryExprOrTypeTraitExpr>(e);
      if (size.isArgumentType()) evaluateBounds(size.getArgumentType());
      if (!size.isArgumentType() && size.getTypeOfArgument()->isVariableArrayType()) emit(size.getArgumentExpr());
      return size.getKind() == UETT_SizeOf ? sizeOf(size.getTypeOfArgument()) : 0;
    }
    case Stmt::DeclRefExprClass:
      return isa<EnumConstantDecl>(cast<DeclRefExpr>(e).getDecl()) ? constantOf(e)
                                                                   : named(*cast<DeclRefExpr>(e).getDecl());
    case Stmt::CXXThisExprClass: return self_;
    case Stmt::MemberExprClass: return memberAccess(cast<MemberExpr>(e));
    case Stmt::UnaryOperatorClass: return unary(cast<UnaryOperator>(e), into);
    case Stmt::ArraySubscriptExprClass: return subscript(cast<ArraySubscriptExpr>(e));
    case Stmt::InitListExprClass: {
      const auto& list = cast<InitListExpr>(e);
      return initialiserList(e, list.inits(), list.getArrayFiller(), list.getInitializedFieldInUnion(), into);
    }
    case Stmt::CXXParenListInitExprClass: {
      const auto& list = cast<CXXParenListInitExpr>(e);
      return initialiserList(e, list.getInitExprs(), list.getArrayFiller(), list.getInitializedFieldInUnion(), into);
    }
    default: return dispatchRare(e, into);
  }
}

Var Lowering::dispatchRare(const Expr& e, Var into) {
  switch (e.getStmtClass()) {
    case Stmt::ImplicitValueInitExprClass:
      if (!isAggregate(e.getType())) return 0;
      out_.write(into = orLocal(into), e.getType(), 0);
      return into;
    case Stmt::ArrayInitLoopExprClass: {
      const auto& loop = cast<ArrayInitLoopExpr>(e);
      const Var source = emit(loop.getCommonExpr()->getSourceExpr());
      opaque_[loop.getCommonExpr()] = source;
      initialise(out_.part(into = orLocal(into)), loop.getSubExpr()->getType(), loop.getSubExpr());
      return into;
    }
    case Stmt::OpaqueValueExprClass: {
      const auto& opaque = cast<OpaqueValueExpr>(e);
      if (opaque_.contains(&opaque)) return opaque_.lookup(&opaque);
      if (opaque.getSourceExpr()) return emit(opaque.getSourceExpr(), into);
      break;
    }
    case Stmt::CompoundLiteralExprClass: {
      const Var literal = out_.local();
      initialise(literal, e.getType(), cast<CompoundLiteralExpr>(e).getInitializer());
      return e.isGLValue() || isAggregate(e.getType()) ? literal : out_.read(literal, e.getType());
    }
    case Stmt::MaterializeTemporaryExprClass: {
      const auto& temporary = cast<MaterializeTemporaryExpr>(e);
      const Var address = out_.local();
      initialise(address, temporary.getSubExpr()->getType(), temporary.getSubExpr());
      if (temporary.getExtendingDecl()) destroy(address, e.getType());
      return address;
    }
    case Stmt::CXXBindTemporaryExprClass: {
      const Var address = emit(cast<CXXBindTemporaryExpr>(e).getSubExpr(), into);
      destroy(address, e.getType());
      return address;
    }
    case Stmt::CXXStdInitializerListExprClass: {
      const Var elements = out_.firstElement(emit(cast<CXXStdInitializerListExpr>(e).getSubExpr()));
      into = orLocal(into);
      for (const PointerCell& cell : pointerCells(unit_, e.getType())) {
        out_.write(out_.member(into, cell.offset), unit_.VoidPtrTy, elements);
      }
      return into;
    }
    case Stmt::CXXInheritedCtorInitExprClass: {
      std::vector<Var> given = parameters_;
      given[kThisSlot] = into;
      out_.call(program_.idOf(*cast<CXXInheritedCtorInitExpr>(e).getConstructor()), given);
      return into;
    }
    case Stmt::StmtExprClass: {
      const CompoundStmt* block = cast<StmtExpr>(e).getSubStmt();
      const ValueStmt* last = nullptr;
      for (const Stmt* part : block->body()) last = isa<NullStmt>(part) ? last : dyn_cast<ValueStmt>(part);
      const Expr* value = last ? last->getExprStmt() : nullptr;
      for (const Stmt* part : block->body()) {
        if (!value || part != last) statement(part);
      }
      return emit(value, into);
    }
    case Stmt::VAArgExprClass: {
      out_.access(emit(cast<VAArgExpr>(e).getSubExpr()), AccessKind::Read, 1);
      if (!pointerCells(unit_, e.getType()).empty()) out_.effect(Effect::VariadicPointer);
      return isAggregate(e.getType()) ? orLocal(into) : 0;
    }
    case Stmt::CXXTypeidExprClass: {
      const auto& query = cast<CXXTypeidExpr>(e);
      if (query.isPotentiallyEvaluated()) {
        out_.access(emit(query.getExprOperand()), AccessKind::Address);
        mayThrowHere();
      }
      return out_.addressOf({Object::Constant});
    }
    case Stmt::LambdaExprClass: return closure(cast<LambdaExpr>(e), into);
    case Stmt::CXXNewExprClass: return allocate(cast<CXXNewExpr>(e));
    case Stmt::CXXDeleteExprClass: deallocate(cast<CXXDeleteExpr>(e)); return 0;
    case Stmt::CXXThrowExprClass: raise(cast<CXXThrowExpr>(e)); return 0;
    case Stmt::AtomicExprClass: return atomic(cast<AtomicExpr>(e));
    default: break;
  }
  out_.effect(Effect::NotUnderstood, e.getStmtClassName());
  for (const Stmt* child : e.children()) out_.access(emit(dyn_cast_if_present<Expr>(child)), AccessKind::Address);
  return out_.addressOf({Object::Unknown});
}

void Lowering::initialise(Var address, QualType type, const Expr* value, bool isBitField) {
  if (!value) return;
  if (!isAggregate(type)) return out_.write(address, type, emit(value), isBitField);
  const Var built = emit(value, address);
  if (built != address) out_.copy(address, built, type);
}

Var Lowering::named(const ValueDecl& declaration) {
  if (const FieldDecl* capture = captures_.lookup(&declaration)) {
    const Var address = field(closure_, *capture);
    return capture->getType()->isReferenceType() ? out_.load(address, capture->getType()->getPointeeType()) : address;
  }
  if (const auto* declared = dyn_cast<VarDecl>(&declaration)) return variable(*declared);
  if (const auto* binding = dyn_cast<BindingDecl>(&declaration)) return emit(binding->getBinding());
  if (const auto* function = dyn_cast<FunctionDecl>(&declaration)) {
    const auto* method = dyn_cast<CXXMethodDecl>(function);
    return out_.addressOf(method && method->isVirtual() ? Object{Object::Unknown}
                                                        : Object{Object::Function, program_.idOf(*function)});
  }
  if (isa<EnumConstantDecl, FieldDecl, IndirectFieldDecl>(declaration)) return 0;
  return out_.addressOf({pointerCells(unit_, declaration.getType()).empty() ? Object::Constant : Object::Unknown});
}

Var Lowering::variable(const VarDecl& variable) {
  if (const auto known = variables_.find(&variable); known != variables_.end()) return known->second;
  const QualType type = variable.getType();
  const bool isBorrowed = variable.getParentFunctionOrMethod() != dyn_cast<DeclContext>(&owner_) &&
                          !isa<CapturedDecl>(variable.getDeclContext());
  Var address = 0;
  if (variable.hasGlobalStorage()) {
    if (variable.hasAttr<AliasAttr>() || variable.getStorageClass() == SC_Register) {
      out_.effect(Effect::Alias, variable.getNameAsString());
    }
    address = out_.addressOf({Object::Global, program_.idOf(variable)});
    if (type->isReferenceType()) address = out_.load(address, type->getPointeeType());
  } else if (variable.isUsableInConstantExpressions(unit_) && type->isReferenceType()) {
    address = emit(variable.getInit());
  } else {
    variables_[&variable] = address = out_.local();
    // A lambda may use a constant of the function around it without capturing it.
    if (closure_ != 0 && variable.isUsableInConstantExpressions(unit_)) initialise(address, type, variable.getInit());
  }
  // The steps of a first use may be cut out, so each use then has its own.
  if (isForGuards() && (variable.hasGlobalStorage() || (isBorrowed && variable.isUsableInConstantExpressions(unit_)))) {
    variables_.erase(&variable);
    return address;
  }
  return variables_[&variable] = address;
}

Var Lowering::field(Var object, const FieldDecl& field) {
  const bool isBounded = out_.followsNumbers() && !isFlexibleArray(field);
  const Var address = out_.member(object, offsetOf(field), isBounded ? dataSize(unit_, field.getType()) : 0);
  // Kept inside its container, a sentinel would be taken for a node, and the container's neighbours for its value.
  if (isSentinel(field)) return out_.read(address, unit_.getPointerType(field.getType()));
  const RecordDecl* record = field.getParent();
  const bool puns = !inLibrary_ && record->isUnion() && !holdsAddress(field.getType()) &&
                    !pointerCells(unit_, typeOf(*record)).empty();
  if (!puns) return address;
  if (isAggregate(field.getType())) out_.effect(Effect::MixedUnion);
  return out_.offset(address, {0, Offset::Raw | Offset::Punned});
}

Var Lowering::base(Var object, const CXXRecordDecl& derived, const CXXBaseSpecifier& base, int direction) {
  if (base.isVirtual()) return out_.offset(object, {Offset::kAnywhere, 0});
  const std::int64_t offset = direction * offsetOfBase(derived, *base.getType()->getAsCXXRecordDecl());
  return out_.offset(object, {static_cast<std::int32_t>(offset), 0});
}

Var Lowering::subscript(const ArraySubscriptExpr& element) {
  const Expr& base = *element.getBase();
  const auto [array, position] = emitInAnyOrder(&base, element.getIdx());
  if (base.getType()->isVectorType()) {
    out_.read(array, base.getType());  // Writing one lane keeps the others.
    return out_.part(array);
  }
  if (isZero(*element.getIdx())) return array;
  return out_.index(array, bytesIn(position, element.getIdx()->getType(), element.getType()),
                    base.IgnoreParenImpCasts()->getType()->isArrayType());
}

Var Lowering::decay(const Expr& array) {
  const Var address = emit(&array);
  const auto* member = dyn_cast<MemberExpr>(array.IgnoreParens());
  const auto* field = member ? dyn_cast<FieldDecl>(member->getMemberDecl()) : nullptr;
  return out_.firstElement(address, field && isFlexibleArray(*field) ? 0 : sizeOf(array.getType()));
}

Var Lowering::memberAccess(const MemberExpr& access) {
  const Var object = emit(access.getBase());
  const auto* member = dyn_cast<FieldDecl>(access.getMemberDecl());
  if (!member) return named(*access.getMemberDecl());
  const Var address = field(object, *member);
  if (member->getType()->isReferenceType()) return out_.load(address, member->getType()->getPointeeType());
  return access.isGLValue() || isAggregate(access.getType()) ? address : readFrom(access, address);
}

Var Lowering::readFrom(const Expr& source, Var address) {
  const auto* use = dyn_cast<DeclRefExpr>(&source);
  // A reference is a constant too, but what it is bound to need not be.
  if (use && use->isNonOdrUse() == NOUR_Constant && !holdsAddress(source.getType()) &&
      (!use->getDecl()->getType()->isReferenceType() || source.isEvaluatable(unit_))) {
    return constantOf(source);
  }
  const Var value = out_.read(address, source.getType(), source.refersToBitField());
  const Var constant = use && source.getType().isConstQualified() && value != 0 ? constantOf(source) : 0;
  return constant != 0 ? constant : value;
}

Var Lowering::convert(const CastExpr& cast, Var into) {
  const Expr& operand = *cast.getSubExpr();
  const QualType from = operand.getType();
  const QualType to = cast.getType();
  if (isa<ExplicitCastExpr>(cast)) evaluateBounds(to);
  switch (cast.getCastKind()) {
    case CK_NoOp:
    case CK_ConstructorConversion:
    case CK_UserDefinedConversion: return emit(&operand, into);
    case CK_LValueToRValue:
      noteOnlyRead(operand);
      if (!isAggregate(to)) return readFrom(operand, emit(&operand));
      out_.copy(into = orLocal(into), emit(&operand), from);
      return into;
    case CK_ArrayToPointerDecay: return decay(operand);
    case CK_DerivedToBase:
    case CK_UncheckedDerivedToBase:
    case CK_BaseToDerived: return alongBases(cast, emit(&operand));
    case CK_Dynamic: {
      const Var object = emit(&operand);
      out_.access(object, AccessKind::Address);
      if (cast.isGLValue()) mayThrowHere();
      return out_.offset(object, {Offset::kAnywhere, 0});
    }
    case CK_BitCast:
      return holdsAddress(to) ? reinterpret(emit(&operand), from->getPointeeType(), to->getPointeeType())
                              : (emit(&operand), 0);
    case CK_LValueBitCast: return reinterpret(emit(&operand), from, to);
    case CK_LValueToRValueBitCast:
      if (!pointerCells(unit_, from).empty() || !pointerCells(unit_, to).empty()) out_.effect(Effect::PointerBits);
      out_.access(out_.offset(emit(&operand), {0, Offset::Raw}), AccessKind::Read, dataSize(unit_, from), true);
      if (!isAggregate(to)) return 0;
      out_.write(into = orLocal(into), to, 0);
      return into;
    case CK_ToUnion: initialise(into = orLocal(into), from, &operand); return into;
    case CK_IntegralToPointer: return toPointer(operand);
    case CK_PointerToIntegral: return toInteger(emit(&operand));
    case CK_BaseToDerivedMemberPointer:
    case CK_DerivedToBaseMemberPointer:
    case CK_ReinterpretMemberPointer: return emit(&operand) == 0 ? 0 : out_.addressOf({Object::Unknown});
    case CK_NullToPointer: emit(&operand); return out_.integer(0);
    default: {
      const Var value = emit(&operand);
      if (holdsAddress(to)) return value;
      return out_.isConstant(value) ? constantOf(cast) : convertNumber(value, from, to);
    }
  }
}

Var Lowering::alongBases(const CastExpr& cast, Var address) {
  const bool isDown = cast.getCastKind() == CK_BaseToDerived;
  const QualType type = isDown ? cast.getType() : cast.getSubExpr()->getType();
  const CXXRecordDecl* derived = type->isPointerType() ? type->getPointeeCXXRecordDecl() : type->getAsCXXRecordDecl();
  for (const CXXBaseSpecifier* step : cast.path()) {
    address = base(address, *derived, *step, isDown ? -1 : 1);
    derived = step->getType()->getAsCXXRecordDecl();
  }
  return address;
}

Var Lowering::reinterpret(Var address, QualType from, QualType to) {
  if (from.isNull() || from->isVoidType() || from->isFunctionType() || unit_.hasSameUnqualifiedType(from, to))
    return address;
  if (from->isCharType() && (to->isCharType() || to->isVoidType())) return address;
  // Libraries are taken at their word that they cast storage back to what it holds.
  if (inLibrary_) return out_.offset(address, {0, Offset::Raw});
  if (!pointerCells(unit_, from).empty()) return out_.offset(address, {0, Offset::Raw | Offset::Punned});
  const bool makesPointer = !unit_.getBaseElementType(from)->isCharType() && holdsAddress(to);
  if (makesPointer) out_.escape(address);
  return makesPointer ? out_.addressOf({Object::Unknown}) : out_.offset(address, {0, Offset::Raw});
}

Var Lowering::toPointer(const Expr& integer) {
  const llvm::SaveAndRestore outer(roundTrip_, std::optional<Var>(0));
  emit(&integer);
  const Var origin = roundTrip_.value_or(0);
  return origin != 0 ? out_.index(out_.offset(origin, {0, Offset::Raw})) : out_.addressOf({Object::Unknown});
}

Var Lowering::toInteger(Var address) {
  if (roundTrip_) roundTrip_ = out_.join(*roundTrip_, address);
  if (!roundTrip_ && !inLibrary_ && address != 0 && !out_.isConstant(address)) out_.effect(Effect::AddressToInteger);
  out_.access(address, isVectorLibrary_ ? AccessKind::Alignment : AccessKind::Address);
  return 0;
}

Var Lowering::unary(const UnaryOperator& operation, Var into) {
  const Expr& operand = *operation.getSubExpr();
  if (operation.isIncrementDecrementOp()) return increment(operation);
  const Var value = emit(&operand, into);
  switch (operation.getOpcode()) {
    case UO_Real:
    case UO_Imag:
      if (operand.isGLValue()) out_.read(value, operand.getType());  // Writing one part keeps the other.
      return operation.isGLValue() ? out_.part(value) : 0;
    case UO_AddrOf:
    case UO_Deref:
    case UO_Plus: return value;
    case UO_LNot: return out_.compute(Body::Compute::Not, value);
    default:
      if (out_.isConstant(value)) return constantOf(operation);
      return operation.getOpcode() == UO_Minus
                 ? arithmetic(BO_Sub, out_.integer(0), value, operand.getType(), operand.getType())
                 : 0;
  }
}

Var Lowering::binary(const BinaryOperator& operation, Var into) {
  if (operation.getOpcode() == BO_Assign) return assign(operation);
  if (const auto* compound = dyn_cast<CompoundAssignOperator>(&operation)) return compoundAssign(*compound);
  if (operation.isLogicalOp()) return logical(operation);
  if (operation.isCommaOp()) {
    const bool isDiscarded = discarded_ == &operation;
    discard(operation.getLHS());
    if (isDiscarded) discarded_ = operation.getRHS()->IgnoreParenCasts();
    return emit(operation.getRHS(), into);
  }
  const auto [left, right] = emitInAnyOrder(operation.getLHS(), operation.getRHS());
  if (operation.isPtrMemOp()) return out_.offset(left, {Offset::kAnywhere, Offset::InField});
  if (!operation.getType()->isPointerType() && holdsAddress(operation.getLHS()->getType()))
    compare(operation, left, right);
  if (isAggregate(operation.getType())) {
    out_.write(into = orLocal(into), operation.getType(), 0);
    return into;
  }
  if (out_.isConstant(left) && out_.isConstant(right)) return constantOf(operation);
  return arithmetic(operation.getOpcode(), left, right, operation.getLHS()->getType(), operation.getRHS()->getType());
}

Var Lowering::logical(const BinaryOperator& operation) {
  const bool isOr = operation.getOpcode() == BO_LOr;
  const Var left = out_.compute(Body::Compute::IsTrue, emit(operation.getLHS()));
  if (fold(*operation.getLHS(), {operation.getRHS()}) == isOr) return out_.integer(isOr ? 1 : 0);
  Var right = 0;
  const auto lowerRight = [&] {
    point(Body::Point::Operand, static_cast<const Stmt*>(operation.getRHS()));
    right = emit(operation.getRHS());
  };
  isOr ? out_.choice(left, {}, lowerRight) : out_.choice(left, lowerRight);
  return out_.compute(isOr ? Body::Compute::Or : Body::Compute::And, left, right);
}

Var Lowering::assign(const BinaryOperator& assignment) {
  const Expr& target = *assignment.getLHS();
  Var value = 0;
  Var address = 0;
  std::tie(value, address) = emitInAnyOrder(assignment.getRHS(), &target);
  const auto write = [&] { out_.write(address, target.getType(), value, target.refersToBitField()); };
  isAggregate(target.getType()) ? out_.copyPointers(address, value, target.getType(), write) : write();
  if (assignment.isGLValue()) return address;
  return target.refersToBitField() ? 0 : value;
}

Var Lowering::addressForUpdate(const Expr& target, bool onlyAdds) {
  const Var address = emit(&target);
  return onlyAdds && target.getType()->isIntegerType() ? out_.added(address) : address;
}

Var Lowering::increment(const UnaryOperator& operation) {
  const Expr& target = *operation.getSubExpr();
  const QualType type = target.getType();
  const Var address = addressForUpdate(target, discarded_ == &operation);
  const Var before = readFrom(target, out_.updated(address));
  const Var after = arithmetic(operation.isIncrementOp() ? BO_Add : BO_Sub, before, out_.integer(1), type, unit_.IntTy);
  out_.write(address, type, after, target.refersToBitField());
  if (operation.isGLValue()) return out_.updated(address);
  return operation.isPrefix() ? after : before;
}

Var Lowering::compoundAssign(const CompoundAssignOperator& operation) {
  const Expr& target = *operation.getLHS();
  const QualType type = target.getType();
  const QualType wide = operation.getComputationLHSType();
  Var right = 0;
  Var address = 0;
  Var before = 0;
  const bool adds = discarded_ == &operation && wide->isIntegerType() &&
                    (operation.getOpcode() == BO_AddAssign || operation.getOpcode() == BO_SubAssign);
  out_.unordered([&] { right = emit(operation.getRHS()); },
                 [&] { before = readFrom(target, out_.updated(address = addressForUpdate(target, adds))); });
  const BinaryOperatorKind kind = BinaryOperator::getOpForCompoundAssignment(operation.getOpcode());
  const QualType rightType = operation.getRHS()->getType();
  const Var after =
      type->isPointerType()
          ? arithmetic(kind, before, right, type, rightType)
          : convertNumber(arithmetic(kind, convertNumber(before, type, wide), right, wide, rightType), wide, type);
  out_.write(address, type, after, target.refersToBitField());
  return operation.isGLValue() ? address : after;
}

Var Lowering::conditional(const AbstractConditionalOperator& choice, Var into) {
  if (const auto* elided = dyn_cast<BinaryConditionalOperator>(&choice)) {
    const Var common = emit(elided->getCommon());
    opaque_[elided->getOpaqueValue()] = common;
  }
  const std::optional<bool> taken = fold(*choice.getCond(), {choice.getTrueExpr(), choice.getFalseExpr()});
  if (taken) return emit(*taken ? choice.getTrueExpr() : choice.getFalseExpr(), into);
  const Var condition = emit(choice.getCond());
  const bool isInPlace = !choice.isGLValue() && isAggregate(choice.getType());
  if (isInPlace) into = orLocal(into);
  Var values[2] = {};
  const auto arm = [&](const Expr* value, Var& result) {
    point(Body::Point::Operand, static_cast<const Stmt*>(value));
    if (isInPlace) return initialise(into, choice.getType(), value);
    result = emit(value);
  };
  out_.choice(condition, [&] { arm(choice.getTrueExpr(), values[0]); }, [&] { arm(choice.getFalseExpr(), values[1]); });
  return isInPlace ? into : out_.select(condition, values[0], values[1]);
}

Var Lowering::initialiserList(const Expr& list, ArrayRef<const Expr*> values, const Expr* filler,
                              const FieldDecl* unionMember, Var into) {
  const QualType type = list.getType();
  if (!isAggregate(type)) {
    Var value = 0;
    for (const Expr* part : values) value = out_.join(value, emit(part));
    return values.size() == 1 || holdsAddress(type) ? value : 0;
  }
  into = orLocal(into);
  out_.write(into, type, 0);
  if (const ArrayType* array = unit_.getAsArrayType(type)) {
    const Var element = out_.part(out_.firstElement(into, sizeOf(type)));
    for (const Expr* value : values) initialise(element, array->getElementType(), value);
    initialise(element, array->getElementType(), filler);
    return into;
  }
  forEachMember(*type->getAsRecordDecl(), [&](QualType member, std::int64_t offset, const FieldDecl* field) {
    if (values.empty() || (type->isUnionType() && field != unionMember)) return;
    const Expr* value = values.front();
    values = values.drop_front();
    const llvm::SaveAndRestore outer(self_, isa_and_present<CXXDefaultInitExpr>(value) ? into : self_);
    const Var address = field ? this->field(into, *field) : out_.offset(into, {static_cast<std::int32_t>(offset), 0});
    initialise(address, member, value, field && field->isBitField());
  });
  return into;
}

Var Lowering::atomic(const AtomicExpr& operation) {
  if (!inLibrary_ || !findFact(LibraryEntry::Counter, qualifiedName(owner_))) out_.effect(Effect::AtomicOperation);
  const bool onlyLoads = operation.getOpAsString().contains("load");
  for (const Stmt* child : operation.children()) {
    const Var operand = emit(cast<Expr>(child));
    out_.access(onlyLoads ? operand : out_.updated(operand), AccessKind::Read, 1);
    if (!onlyLoads || child != operation.getPtr()) out_.access(operand, AccessKind::Write, 1);
  }
  return holdsAddress(operation.getType()) ? out_.addressOf({Object::Unknown}) : 0;
}

Var Lowering::closure(const LambdaExpr& lambda, Var into) {
  into = orLocal(into);
  for (const auto& [capture, value] : llvm::zip(lambda.getLambdaClass()->fields(), lambda.capture_inits())) {
    initialise(field(into, *capture), capture->getType(), value);
  }
  return into;
}

}  // namespace memoize
