// Lowers calls, and the making and ending of objects.
#include "analysis/lower/Lowering.h"

namespace memoize {

using namespace clang;

namespace {

bool dispatchesVirtually(const CallExpr& call, const CXXMethodDecl& method, const Expr& object) {
  const auto* member = dyn_cast<MemberExpr>(call.getCallee()->IgnoreParens());
  return method.isVirtual() && !(member && member->hasQualifier()) &&
         method.getDevirtualizedMethod(&object, false) != &method;
}

/// `%hhn` writes through a pointer to `signed char`.
bool isPointerToOtherThanText(QualType type) {
  if (!type->isPointerType()) return false;
  return !type->getPointeeType()->isCharType() || type->getPointeeType()->isSpecificBuiltinType(BuiltinType::SChar);
}

}  // namespace

Var Lowering::call(const CallExpr& call, Var into) {
  const FunctionDecl* callee = call.getDirectCallee();
  if (const std::optional<Var> result = callee ? callKnown(call, *callee) : std::nullopt) {
    return isAggregate(call.getType()) && call.isPRValue() ? orLocal(into) : *result;
  }
  ArrayRef<const Expr*> values(call.getArgs(), call.getNumArgs());
  const auto* method = dyn_cast_if_present<CXXMethodDecl>(callee);
  const Expr* object = nullptr;
  const Expr* target = nullptr;
  if (const auto* onMember = dyn_cast<CXXMemberCallExpr>(&call)) {
    object = onMember->getImplicitObjectArgument();
    if (const auto* selection = dyn_cast<BinaryOperator>(call.getCallee()->IgnoreParens()))
      target = selection->getRHS();
  } else if (isa<CXXOperatorCallExpr>(call) && method && !method->isExplicitObjectMemberFunction()) {
    object = values.front();
    values = values.drop_front();
  } else {
    target = call.getCallee();
  }
  if (callee && !call.isGLValue()) noteArgumentsOnlyRead(*callee, values);
  const bool isTrivial = method && method->isTrivial() && method->isImplicitObjectMemberFunction();
  const Var slot = !isTrivial && isAggregate(call.getType()) && call.isPRValue() ? orLocal(into) : 0;
  const std::size_t declared = callee && callee->hasPrototype() ? callee->getNumParams() : values.size();
  Var pointer = 0;
  Var self = 0;
  std::vector<Var> given;
  out_.unordered([&] { std::tie(pointer, self) = emitInAnyOrder(target, object); },
                 [&] { given = arguments(slot, 0, values, declared); });
  given[kThisSlot] = self;
  if (method && !inLibrary_ && values.empty() && method->getParent()->isInStdNamespace() &&
      findFact(LibraryEntry::Capacity, qualifiedName(*method))) {
    out_.access(self, AccessKind::Capacity);
  }
  if (isa_and_present<CXXDestructorDecl>(method)) startOrEndLifetime(self, method->getFunctionObjectParameterType());

  if (isTrivial) {
    if (!values.empty()) out_.copy(self, given[kFirstArgument], method->getFunctionObjectParameterType());
    return self;
  }

  Var result = 0;
  if (!callee) {
    result = out_.callThrough(pointer, std::move(given));
  } else if (method && object && dispatchesVirtually(call, *method, *object)) {
    result = out_.callVirtual(program_.idOf(*method), std::move(given));
  } else {
    result = callDescribed(call, *callee, values, std::move(given));
  }
  if (callee && callee->isNoReturn()) out_.jump(Body::Jump::Throw);
  if (slot != 0) return slot;
  if (call.isGLValue() || holdsAddress(call.getType())) return result;
  if (const Var size = method && object ? sizeFrom(*method, *object, self) : 0) return size;
  if (const Var constant = callee && callee->isConstexpr() ? constantOf(call) : 0) return constant;
  return convertNumber(result, call.getType(), call.getType());
}

/// Arguments beyond the `declared` ones share one slot.
std::vector<Var> Lowering::arguments(Var result, Var self, ArrayRef<const Expr*> values, std::size_t declared) {
  std::vector<Var> given = {result, self};
  out_.unordered(values.size(), [&](std::size_t position) {
    const Expr* value = values[position];
    Var argument = 0;
    if (value->isPRValue() && isAggregate(value->getType())) {
      initialise(argument = out_.local(), value->getType(), value);
    } else {
      argument = emit(value);
    }
    if (given.size() >= kFirstArgument + declared && isPointerToOtherThanText(value->getType()))
      out_.access(argument, AccessKind::Address);
    if (given.size() > kFirstArgument + declared) {
      given.back() = out_.join(given.back(), argument);
    } else {
      given.push_back(argument);
    }
  });
  return given;
}

Var Lowering::construct(const CXXConstructExpr& construction, Var into) {
  into = orLocal(into);
  const CXXConstructorDecl& constructor = *construction.getConstructor();
  if (construction.requiresZeroInitialization()) out_.write(into, construction.getType(), 0);
  const ArrayRef<const Expr*> values(construction.getArgs(), construction.getNumArgs());
  // A defaulted copy of a union has no member initialisers to follow.
  if (constructor.isTrivial() || (constructor.isDefaulted() && constructor.getParent()->isUnion() && !values.empty())) {
    if (!values.empty()) out_.copy(into, emit(values.front()), construction.getType());
  } else {
    callDescribed(construction, constructor, values, arguments(0, into, values, constructor.getNumParams()));
  }
  return into;
}

void Lowering::destroy(Var address, QualType type) {
  const CXXRecordDecl* record = unit_.getBaseElementType(type)->getAsCXXRecordDecl();
  if (!record || !record->hasDefinition() || record->hasTrivialDestructor()) return;
  if (const CXXDestructorDecl* destructor = record->getDestructor())
    out_.callLater(program_.idOf(*destructor), {0, address});
}

void Lowering::startOrEndLifetime(Var address, QualType type) {
  if (!type.isTriviallyCopyableType(unit_)) out_.access(address, AccessKind::Lifetime, dataSize(unit_, type));
}

Var Lowering::allocate(const CXXNewExpr& allocation) {
  emit(allocation.getArraySize().value_or(nullptr));
  std::vector<Var> given = {0, 0, 0};
  for (const Expr* argument : allocation.placement_arguments()) given.push_back(emit(beforeErasure(argument)));

  const FunctionDecl& allocator = *allocation.getOperatorNew();
  const QualType type = allocation.getAllocatedType();
  Var address = 0;
  if (allocator.isReservedGlobalPlacementOperator()) {
    address = given.back();
    startOrEndLifetime(address, type);
  } else if (!allocator.isReplaceableGlobalAllocationFunction()) {
    address = out_.call(program_.idOf(allocator), std::move(given));
  } else if (allocation.isArray()) {
    address = out_.allocate();
  } else {
    address = out_.allocate({Allocation::New, unit_.getTypeSizeInChars(type).getQuantity()});
  }
  if (const Expr* value = allocation.getInitializer()) {
    initialise(allocation.isArray() ? out_.index(address) : address, allocation.isArray() ? value->getType() : type,
               value);
  }
  return address;
}

void Lowering::deallocate(const CXXDeleteExpr& deallocation) {
  const Var address = emit(deallocation.getArgument());
  const QualType type = deallocation.getDestroyedType();
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  const CXXDestructorDecl* destructor = record && record->hasDefinition() ? record->getDestructor() : nullptr;
  if (destructor && destructor->isVirtual() && !deallocation.isArrayForm()) {
    out_.callVirtual(program_.idOf(*destructor), {0, address});
  } else {
    destroy(address, type);
  }
  out_.access(address, AccessKind::Free);
  const FunctionDecl* deallocator = deallocation.getOperatorDelete();
  if (!deallocator->isReplaceableGlobalAllocationFunction()) out_.call(program_.idOf(*deallocator), {0, 0, address});
}

void Lowering::raise(const CXXThrowExpr& raise) {
  // A library rethrows only to clean up.
  if (raise.getSubExpr() || !inLibrary_) out_.mayNotReturn();
  if (const Expr* value = raise.getSubExpr()) {
    // Built apart and then copied, so that exceptions of different types do not meet in each other's constructors.
    const Var exception = out_.local();
    initialise(exception, value->getType(), value);
    destroy(exception, value->getType());
    // A handler may see any base of it, at any offset.
    const Offset anywhere{Offset::kAnywhere, 0};
    out_.store(out_.offset(out_.addressOf({Object::Thrown}), anywhere),
               out_.load(out_.offset(exception, anywhere), unit_.VoidTy));
  } else if (handlerDepth_ == 0 && !inLibrary_) {
    out_.mustNotBeCaught();  // Whoever catches it learns of an exception that is in no key.
  }
  out_.jump(Body::Jump::Throw);
}

void Lowering::mayThrowHere() {
  out_.mayNotReturn();
  out_.branch(0, [&] { out_.jump(Body::Jump::Throw); });
}

bool Lowering::isSentinel(const FieldDecl& field) {
  if (!inLibrary_ || field.getType()->isArithmeticType() || !field.getName().starts_with("_M_")) return false;
  return findFact(LibraryEntry::Sentinel, qualifiedName(field)) != nullptr;
}

}  // namespace memoize
