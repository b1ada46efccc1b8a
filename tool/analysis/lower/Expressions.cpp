// Lowers expressions, other than calls and the making and ending of objects.
#include "analysis/lower/Lowering.h"
#include "clang/AST/Attr.h"
#include "llvm/Support/SaveAndRestore.h"

namespace memoize {

using namespace clang;

namespace {

bool isErrno(const Expr& expression) {
  const auto* dereference = dyn_cast<UnaryOperator>(expression.IgnoreParens());
  const auto* call = dereference ? dyn_cast<CallExpr>(dereference->getSubExpr()->IgnoreParens()) : nullptr;
  const FunctionDecl* callee = call ? call->getDirectCallee() : nullptr;
  return callee && callee->getIdentifier() && callee->getName() == "__errno_location";
}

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

Var Lowering::dispatch(const Expr& e, Var into) {
  if (const auto* conversion = dyn_cast<CastExpr>(&e)) return convert(*conversion, into);
  if (const auto* operation = dyn_cast<BinaryOperator>(&e)) return binary(*operation, into);
  if (const auto* invocation = dyn_cast<CallExpr>(&e)) return call(*invocation, into);
  if (const auto* construction = dyn_cast<CXXConstructExpr>(&e)) return construct(*construction, into);
  if (const auto* choice = dyn_cast<AbstractConditionalOperator>(&e)) return conditional(*choice, into);

  switch (e.getStmtClass()) {
    case Stmt::IntegerLiteralClass:
    case Stmt::FloatingLiteralClass:
    case Stmt::ImaginaryLiteralClass:
    case Stmt::CharacterLiteralClass:
    case Stmt::CXXBoolLiteralExprClass:
    case Stmt::CXXNullPtrLiteralExprClass:
    case Stmt::GNUNullExprClass:
    case Stmt::CXXScalarValueInitExprClass:
    case Stmt::CXXNoexceptExprClass:
    case Stmt::TypeTraitExprClass:
    case Stmt::ArrayTypeTraitExprClass:
    case Stmt::SizeOfPackExprClass:
    case Stmt::ConceptSpecializationExprClass:
    case Stmt::RequiresExprClass:
    case Stmt::ArrayInitIndexExprClass:
    case Stmt::AddrLabelExprClass: return 0;
    case Stmt::StringLiteralClass:
    case Stmt::PredefinedExprClass:
    case Stmt::SourceLocExprClass: return out_.take({Object::Constant});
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
      return 0;
    }
    case Stmt::DeclRefExprClass: return named(*cast<DeclRefExpr>(e).getDecl());
    case Stmt::CXXThisExprClass: return self_;
    case Stmt::MemberExprClass: return memberAccess(cast<MemberExpr>(e));
    case Stmt::UnaryOperatorClass: return unary(cast<UnaryOperator>(e), into);
    case Stmt::ArraySubscriptExprClass: {
      const auto& element = cast<ArraySubscriptExpr>(e);
      const Var array = emit(element.getBase());
      emit(element.getIdx());
      if (!element.getBase()->getType()->isVectorType()) return isZero(*element.getIdx()) ? array : out_.index(array);
      out_.read(array, element.getBase()->getType());  // Writing one lane keeps the others.
      return array;
    }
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
      initialise(into = orLocal(into), loop.getSubExpr()->getType(), loop.getSubExpr());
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
      const Var elements = out_.shift(emit(cast<CXXStdInitializerListExpr>(e).getSubExpr()), {0, Shift::InArray});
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
      emit(cast<VAArgExpr>(e).getSubExpr());
      if (!pointerCells(unit_, e.getType()).empty()) out_.fault("it takes a pointer from a variable argument list");
      return isAggregate(e.getType()) ? orLocal(into) : 0;
    }
    case Stmt::CXXTypeidExprClass: {
      const auto& query = cast<CXXTypeidExpr>(e);
      if (query.isPotentiallyEvaluated()) out_.access(emit(query.getExprOperand()), AccessKind::Address);
      return out_.take({Object::Constant});
    }
    case Stmt::LambdaExprClass: return closure(cast<LambdaExpr>(e), into);
    case Stmt::CXXNewExprClass: return allocate(cast<CXXNewExpr>(e));
    case Stmt::CXXDeleteExprClass: deallocate(cast<CXXDeleteExpr>(e)); return 0;
    case Stmt::CXXThrowExprClass: raise(cast<CXXThrowExpr>(e)); return 0;
    case Stmt::AtomicExprClass: return atomic(cast<AtomicExpr>(e));
    default: break;
  }
  out_.fault("it uses a construct that is not understood (" + std::string(e.getStmtClassName()) + ")");
  for (const Stmt* child : e.children()) out_.access(emit(dyn_cast_if_present<Expr>(child)), AccessKind::Address);
  return out_.take({Object::Unknown});
}

void Lowering::initialise(Var address, QualType type, const Expr* value) {
  if (!value) return;
  if (!isAggregate(type)) return out_.write(address, type, emit(value));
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
    return out_.take(method && method->isVirtual() ? Object{Object::Unknown}
                                                   : Object{Object::Function, program_.idOf(*function)});
  }
  if (isa<EnumConstantDecl, FieldDecl, IndirectFieldDecl>(declaration)) return 0;
  return out_.take({pointerCells(unit_, declaration.getType()).empty() ? Object::Constant : Object::Unknown});
}

Var Lowering::variable(const VarDecl& variable) {
  if (const auto known = variables_.find(&variable); known != variables_.end()) return known->second;
  const QualType type = variable.getType();
  Var address = 0;
  if (variable.hasGlobalStorage()) {
    if (variable.hasAttr<AliasAttr>() || variable.getStorageClass() == SC_Register) {
      out_.fault("it uses " + quoted(variable.getName()) + ", which is another name for something else");
    }
    address = out_.take({Object::Global, program_.idOf(variable)});
    if (type->isReferenceType()) address = out_.load(address, type->getPointeeType());
  } else if (variable.isUsableInConstantExpressions(unit_) && type->isReferenceType()) {
    address = emit(variable.getInit());
  } else {
    variables_[&variable] = address = out_.local();
    // A lambda may use a constant of the function around it without capturing it.
    if (closure_ != 0 && variable.isUsableInConstantExpressions(unit_)) initialise(address, type, variable.getInit());
  }
  return variables_[&variable] = address;
}

Var Lowering::field(Var object, const FieldDecl& field) {
  const Var address = out_.member(object, offsetOf(field));
  // Kept inside its container, a sentinel would be taken for a node, and the container's neighbours for its value.
  if (isSentinel(field)) return out_.read(address, unit_.getPointerType(field.getType()));
  const RecordDecl* record = field.getParent();
  const bool puns = !inLibrary_ && record->isUnion() && !holdsAddress(field.getType()) &&
                    !pointerCells(unit_, typeOf(*record)).empty();
  if (!puns) return address;
  if (isAggregate(field.getType())) out_.fault("it uses a union that mixes pointers with other data");
  return out_.shift(address, {0, Shift::Raw | Shift::Punned});
}

Var Lowering::base(Var object, const CXXRecordDecl& derived, const CXXBaseSpecifier& base, int direction) {
  if (base.isVirtual()) return out_.shift(object, {Shift::kAnywhere, 0});
  const std::int64_t offset = direction * offsetOfBase(derived, *base.getType()->getAsCXXRecordDecl());
  return out_.shift(object, {static_cast<std::int32_t>(offset), 0});
}

Var Lowering::memberAccess(const MemberExpr& access) {
  const Var object = emit(access.getBase());
  const auto* member = dyn_cast<FieldDecl>(access.getMemberDecl());
  if (!member) return named(*access.getMemberDecl());
  const Var address = field(object, *member);
  if (member->getType()->isReferenceType()) return out_.load(address, member->getType()->getPointeeType());
  return access.isGLValue() || isAggregate(access.getType()) ? address : readFrom(access, address);
}

QualType Lowering::accessType(const Expr& target) const {
  // Touching the first byte of a bit-field is enough to find it again.
  return target.refersToBitField() ? unit_.getQualifiedType(QualType(unit_.CharTy), target.getType().getQualifiers())
                                   : target.getType();
}

Var Lowering::readFrom(const Expr& source, Var address) {
  if (!inLibrary_ && !errnoCleared_ && isErrno(source)) out_.fault("it reads 'errno' without clearing it first");
  const auto* use = dyn_cast<DeclRefExpr>(&source);
  if (use && use->isNonOdrUse() == NOUR_Constant && !holdsAddress(source.getType())) return 0;
  return out_.read(address, accessType(source));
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
      if (!isAggregate(to)) return readFrom(operand, emit(&operand));
      out_.copy(into = orLocal(into), emit(&operand), from);
      return into;
    case CK_ArrayToPointerDecay: return out_.shift(emit(&operand), {0, Shift::InArray});
    case CK_DerivedToBase:
    case CK_UncheckedDerivedToBase:
    case CK_BaseToDerived: return alongBases(cast, emit(&operand));
    case CK_Dynamic: {
      const Var object = emit(&operand);
      out_.access(object, AccessKind::Address);
      return out_.shift(object, {Shift::kAnywhere, 0});
    }
    case CK_BitCast:
      return holdsAddress(to) ? reinterpret(emit(&operand), from->getPointeeType(), to->getPointeeType())
                              : emit(&operand);
    case CK_LValueBitCast: return reinterpret(emit(&operand), from, to);
    case CK_LValueToRValueBitCast:
      if (!pointerCells(unit_, from).empty() || !pointerCells(unit_, to).empty())
        out_.fault("it uses the bits of a pointer");
      out_.access(out_.shift(emit(&operand), {0, Shift::Raw}), AccessKind::Read, dataSize(unit_, from), true);
      if (!isAggregate(to)) return 0;
      out_.write(into = orLocal(into), to, 0);
      return into;
    case CK_ToUnion: initialise(into = orLocal(into), from, &operand); return into;
    case CK_IntegralToPointer: return toPointer(operand);
    case CK_PointerToIntegral: return toInteger(emit(&operand));
    case CK_BaseToDerivedMemberPointer:
    case CK_DerivedToBaseMemberPointer:
    case CK_ReinterpretMemberPointer: return emit(&operand) == 0 ? 0 : out_.take({Object::Unknown});
    default: {
      const Var value = emit(&operand);
      return holdsAddress(to) ? value : 0;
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
  if (inLibrary_) return out_.shift(address, {0, Shift::Raw});
  if (!pointerCells(unit_, from).empty()) return out_.shift(address, {0, Shift::Raw | Shift::Punned});
  const bool makesPointer = !unit_.getBaseElementType(from)->isCharType() && holdsAddress(to);
  return makesPointer ? out_.take({Object::Unknown}) : out_.shift(address, {0, Shift::Raw});
}

Var Lowering::toPointer(const Expr& integer) {
  const llvm::SaveAndRestore outer(roundTrip_, std::optional<Var>(0));
  emit(&integer);
  const Var origin = roundTrip_.value_or(0);
  return origin != 0 ? out_.index(out_.shift(origin, {0, Shift::Raw})) : out_.take({Object::Unknown});
}

Var Lowering::toInteger(Var address) {
  if (roundTrip_) roundTrip_ = out_.join(*roundTrip_, address);
  if (!roundTrip_ && !inLibrary_ && address != 0) out_.fault("it converts an address to an integer");
  out_.access(address, isVectorLibrary_ ? AccessKind::Alignment : AccessKind::Address);
  return 0;
}

Var Lowering::unary(const UnaryOperator& operation, Var into) {
  const Expr& operand = *operation.getSubExpr();
  if (operation.isIncrementDecrementOp()) return update(operation, operand);
  const Var value = emit(&operand, into);
  switch (operation.getOpcode()) {
    case UO_Real:
    case UO_Imag:
      if (operand.isGLValue()) out_.read(value, operand.getType());  // Writing one part keeps the other.
      return operation.isGLValue() ? value : 0;
    case UO_AddrOf:
    case UO_Deref:
    case UO_Plus: return value;
    default: return 0;
  }
}

Var Lowering::binary(const BinaryOperator& operation, Var into) {
  if (operation.getOpcode() == BO_Assign) return assign(operation);
  if (operation.isCompoundAssignmentOp()) {
    emit(operation.getRHS());
    return update(operation, *operation.getLHS());
  }
  const Var left = emit(operation.getLHS());
  if (operation.isCommaOp()) return emit(operation.getRHS(), into);
  if (operation.isLogicalOp() && fold(*operation.getLHS(), {operation.getRHS()}) == (operation.getOpcode() == BO_LOr)) {
    return 0;
  }
  const Var right = emit(operation.getRHS());
  if (operation.isPtrMemOp()) return out_.shift(left, {Shift::kAnywhere, Shift::InField});
  if (operation.getType()->isPointerType()) {
    return out_.index(operation.getLHS()->getType()->isPointerType() ? left : right);
  }
  if (!operation.isLogicalOp() && holdsAddress(operation.getLHS()->getType())) compare(operation, left, right);
  if (!isAggregate(operation.getType())) return 0;
  out_.write(into = orLocal(into), operation.getType(), 0);
  return into;
}

void Lowering::compare(const BinaryOperator& operation, Var left, Var right) {
  // A string looks for overlap with its argument only to copy in the right order.
  const auto* owner = inLibrary_ ? dyn_cast<CXXRecordDecl>(owner_.getDeclContext()) : nullptr;
  if (owner && owner->isInStdNamespace() && owner->getName() == "basic_string") return;
  out_.compare(left, right, inLibrary_);
  const auto isData = [](const Expr* side) {
    const auto* call = dyn_cast<CXXMemberCallExpr>(side->IgnoreParenImpCasts());
    const CXXMethodDecl* method = call ? call->getMethodDecl() : nullptr;
    return method && method->getIdentifier() && method->getName() == "data";
  };
  if (!inLibrary_ && isData(operation.getLHS()) && isData(operation.getRHS())) {
    out_.access(out_.shift(left, {0, Shift::Placed}), AccessKind::Read, 1);
  }
}

Var Lowering::assign(const BinaryOperator& assignment) {
  const Expr& target = *assignment.getLHS();
  if (!inLibrary_ && isErrno(target)) {
    errnoCleared_ |= isZero(*assignment.getRHS());
    if (!isZero(*assignment.getRHS())) out_.fault("it sets 'errno', which a hit would not");
  }
  const Var value = emit(assignment.getRHS());
  const Var address = emit(&target);
  if (isAggregate(target.getType())) out_.copyPointers(address, value, target.getType());
  out_.write(address, accessType(target), value);
  return assignment.isGLValue() ? address : value;
}

Var Lowering::update(const Expr& operation, const Expr& target) {
  const Var address = emit(&target);
  const Var before = readFrom(target, address);
  const Var after = out_.index(before);
  out_.write(address, accessType(target), after);
  return operation.isGLValue() ? address : out_.join(before, after);
}

Var Lowering::conditional(const AbstractConditionalOperator& choice, Var into) {
  if (const auto* elided = dyn_cast<BinaryConditionalOperator>(&choice)) {
    const Var common = emit(elided->getCommon());
    opaque_[elided->getOpaqueValue()] = common;
  }
  const std::optional<bool> taken = fold(*choice.getCond(), {choice.getTrueExpr(), choice.getFalseExpr()});
  if (taken) return emit(*taken ? choice.getTrueExpr() : choice.getFalseExpr(), into);
  emit(choice.getCond());
  if (choice.isGLValue() || !isAggregate(choice.getType())) {
    const Var first = emit(choice.getTrueExpr());
    return out_.join(first, emit(choice.getFalseExpr()));
  }
  into = orLocal(into);
  for (const Expr* arm : {choice.getTrueExpr(), choice.getFalseExpr()}) initialise(into, choice.getType(), arm);
  return into;
}

Var Lowering::initialiserList(const Expr& list, ArrayRef<const Expr*> values, const Expr* filler,
                              const FieldDecl* unionMember, Var into) {
  const QualType type = list.getType();
  if (!isAggregate(type)) {
    Var value = 0;
    for (const Expr* part : values) value = out_.join(value, emit(part));
    return value;
  }
  into = orLocal(into);
  out_.write(into, type, 0);
  if (const ArrayType* array = unit_.getAsArrayType(type)) {
    const Var element = out_.shift(into, {0, Shift::InArray});
    for (const Expr* value : values) initialise(element, array->getElementType(), value);
    initialise(element, array->getElementType(), filler);
    return into;
  }
  forEachMember(*type->getAsRecordDecl(), [&](QualType member, std::int64_t offset, const FieldDecl* field) {
    if (values.empty() || (type->isUnionType() && field != unionMember)) return;
    const Expr* value = values.front();
    values = values.drop_front();
    const llvm::SaveAndRestore outer(self_, isa_and_present<CXXDefaultInitExpr>(value) ? into : self_);
    const Var address = field ? this->field(into, *field) : out_.shift(into, {static_cast<std::int32_t>(offset), 0});
    initialise(address, field && field->isBitField() ? unit_.CharTy : member, value);
  });
  return into;
}

Var Lowering::atomic(const AtomicExpr& operation) {
  const LibraryEntry* entry = inLibrary_ ? findInLibrary(qualifiedName(owner_)) : nullptr;
  if (!entry || entry->model != LibraryEntry::Counter) out_.fault("it uses an atomic operation");
  for (const Stmt* child : operation.children()) {
    const Var operand = emit(cast<Expr>(child));
    out_.access(operand, AccessKind::Read, 1);
    out_.access(operand, AccessKind::Write, 1);
  }
  return holdsAddress(operation.getType()) ? out_.take({Object::Unknown}) : 0;
}

Var Lowering::closure(const LambdaExpr& lambda, Var into) {
  into = orLocal(into);
  for (const auto& [capture, value] : llvm::zip(lambda.getLambdaClass()->fields(), lambda.capture_inits())) {
    initialise(field(into, *capture), capture->getType(), value);
  }
  return into;
}

}  // namespace memoize
