// Lowers calls, and the making and ending of objects.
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

bool dispatchesVirtually(const CallExpr& call, const CXXMethodDecl& method, const Expr& object) {
  const auto* member = dyn_cast<MemberExpr>(call.getCallee()->IgnoreParens());
  return method.isVirtual() && !(member && member->hasQualifier()) &&
         method.getDevirtualizedMethod(&object, false) != &method;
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
  Var pointer = 0;
  if (const auto* onMember = dyn_cast<CXXMemberCallExpr>(&call)) {
    object = onMember->getImplicitObjectArgument();
    if (const auto* selection = dyn_cast<BinaryOperator>(call.getCallee()->IgnoreParens())) {
      pointer = emit(selection->getRHS());
    }
  } else if (isa<CXXOperatorCallExpr>(call) && method && !method->isExplicitObjectMemberFunction()) {
    object = values.front();
    values = values.drop_front();
  } else {
    pointer = emit(call.getCallee());
  }
  const Var self = emit(object);
  if (method && !inLibrary_ && values.empty() && method->getParent()->isInStdNamespace()) {
    const LibraryEntry* entry = findInLibrary(qualifiedName(*method));
    if (entry && entry->model == LibraryEntry::Capacity) out_.access(self, AccessKind::Capacity);
  }

  if (method && method->isTrivial() && method->isImplicitObjectMemberFunction()) {
    const QualType type = method->getFunctionObjectParameterType();
    if (!values.empty()) out_.copy(self, emit(values.front()), type);
    return self;
  }
  const Var slot = isAggregate(call.getType()) && call.isPRValue() ? orLocal(into) : 0;
  std::vector<Var> given =
      arguments(slot, self, values, callee && callee->hasPrototype() ? callee->getNumParams() : values.size());
  Var result = 0;
  if (!callee) {
    result = out_.callThrough(pointer, std::move(given));
  } else if (method && object && dispatchesVirtually(call, *method, *object)) {
    result = out_.callVirtual(program_.idOf(*method), std::move(given));
  } else {
    result = out_.call(program_.idOf(*callee), std::move(given));
  }
  if (slot != 0) return slot;
  return call.isGLValue() || holdsAddress(call.getType()) ? result : 0;
}

/// Builtins and the simpler library functions are lowered where they are called, with their arguments in view.
std::optional<Var> Lowering::callKnown(const CallExpr& call, const FunctionDecl& callee) {
  if (call.isUnevaluatedBuiltinCall(unit_)) return 0;
  const LibraryEntry* entry = program_.libraryEntryOf(callee);
  if (entry && entry->model == LibraryEntry::Exit) {
    for (const Expr* argument : call.arguments()) {
      if (program_.followsExits()) emit(argument);
    }
    return 0;
  }
  if (isa<CXXMethodDecl>(callee)) return std::nullopt;
  if (entry ? entry->model != LibraryEntry::Listed && entry->model != LibraryEntry::Copy : !isPureBuiltin(callee)) {
    return std::nullopt;
  }
  if (entry && entry->arguments.size() > call.getNumArgs() + 1) return std::nullopt;
  if (setsSignThatIsRead(callee)) out_.fault("it calls " + quoted(callee.getName()) + ", which writes 'signgam'");

  std::vector<ModelArgument> given;
  for (const Expr* argument : call.arguments()) {
    const Expr* value = beforeErasure(argument);
    const QualType type = value->isGLValue() ? unit_.getLValueReferenceType(value->getType()) : value->getType();
    given.push_back({emit(value), type, value});
  }
  return entry ? modelListedCall(out_, *entry, given) : 0;
}

/// Arguments beyond the `declared` ones share one slot.
std::vector<Var> Lowering::arguments(Var result, Var self, ArrayRef<const Expr*> values, std::size_t declared) {
  std::vector<Var> given = {result, self};
  for (const Expr* value : values) {
    Var argument = 0;
    if (value->isPRValue() && isAggregate(value->getType())) {
      initialise(argument = out_.local(), value->getType(), value);
    } else {
      argument = emit(value);
    }
    const bool isOtherPointer = value->getType()->isPointerType() && !value->getType()->getPointeeType()->isCharType();
    if (given.size() >= kFirstArgument + declared && isOtherPointer) out_.access(argument, AccessKind::Address);
    if (given.size() > kFirstArgument + declared) {
      given.back() = out_.join(given.back(), argument);
    } else {
      given.push_back(argument);
    }
  }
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
    out_.call(program_.idOf(constructor), arguments(0, into, values, constructor.getNumParams()));
  }
  return into;
}

void Lowering::destroy(Var address, QualType type) {
  const CXXRecordDecl* record = unit_.getBaseElementType(type)->getAsCXXRecordDecl();
  if (!record || !record->hasDefinition() || record->hasTrivialDestructor()) return;
  if (const CXXDestructorDecl* destructor = record->getDestructor())
    out_.call(program_.idOf(*destructor), {0, address});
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
  if (const Expr* value = raise.getSubExpr()) {
    // Built apart and then copied, so that exceptions of different types do not meet in each other's constructors.
    const Var exception = out_.local();
    initialise(exception, value->getType(), value);
    destroy(exception, value->getType());
    // A handler may see any base of it, at any offset.
    const Shift anywhere{Shift::kAnywhere, 0};
    out_.store(out_.shift(out_.take({Object::Thrown}), anywhere),
               out_.load(out_.shift(exception, anywhere), unit_.VoidTy));
  } else if (handlerDepth_ == 0 && !inLibrary_) {
    out_.mustNotBeCaught();  // Whoever catches it learns of an exception that is in no key.
  }
}

bool Lowering::isSentinel(const FieldDecl& field) {
  if (!inLibrary_ || field.getType()->isArithmeticType() || !field.getName().starts_with("_M_")) return false;
  const LibraryEntry* entry = findInLibrary(qualifiedName(field));
  return entry && entry->model == LibraryEntry::Sentinel;
}

}  // namespace memoize
