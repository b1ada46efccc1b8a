#include "analysis/models/Models.h"

#include "clang/AST/Expr.h"
#include "clang/Basic/SourceManager.h"

namespace memoize {

using namespace clang;

namespace {

std::int64_t constantOf(const Builder& builder, const ModelArgument& argument) {
  Expr::EvalResult result;
  const bool known = argument.expression && argument.expression->EvaluateAsInt(result, builder.unit);
  return known ? result.Val.getInt().tryExtValue().value_or(0) : 0;
}

bool readsSigngam(const ASTContext& unit) {
  const auto name = unit.Idents.find("signgam");
  if (name == unit.Idents.end()) return false;
  return llvm::any_of(unit.getTranslationUnitDecl()->lookup(name->second),
                      [](const NamedDecl* variable) { return variable->isReferenced(); });
}

void modelTrait(Builder& builder, const FunctionDecl& function, const LibraryEntry& entry) {
  if (entry.trait == LibraryEntry::MayThrow && !isNoexceptExceptionSpec(function.getExceptionSpecType()))
    builder.mayNotReturn();
  if (entry.trait != LibraryEntry::SetsSigngam) return;
  builder.setsSigngam();
  // The intercept finds the readers in other files when the program runs.
  if (readsSigngam(builder.unit)) builder.effect(Effect::SetsSigngam, function.getNameAsString());
}

class ListedCall {
 public:
  ListedCall(Builder& builder, const LibraryEntry& entry, ArrayRef<ModelArgument> arguments)
      : out_(builder), entry_(entry), arguments_(arguments) {
    if (const std::size_t count = entry.arguments.find('n'); count < arguments.size()) {
      bytes_ = constantOf(builder, arguments[count]);
      length_ = arguments[count].value;
    }
  }

  Var run() {
    if (entry_.model == LibraryEntry::Copy) {
      copy(arguments_[0], arguments_[1]);
      return result();
    }
    const std::size_t format = std::min(entry_.arguments.find_first_of("FS"), arguments_.size());
    for (unsigned i = 0; i < format; ++i) {
      if (holdsAddress(arguments_[i].type)) use(entry_.use(i), i);
    }
    if (format < arguments_.size())
      modelFormat(out_, entry_.use(format) == 'S', arguments_[format], arguments_.drop_front(format + 1));
    return result();
  }

 private:
  void elements(const ModelArgument& argument, AccessKind kind, std::uint8_t flags = 0, bool number = false) {
    const Var at = out_.offset(argument.value, {0, flags});
    if (bytes_ > 0) return out_.access(at, kind, bytes_, number);
    out_.accessElements(at, length_, kind, std::max<std::int64_t>(dataSize(out_.unit, pointee(argument)), 1), number);
  }

  [[nodiscard]] QualType pointee(const ModelArgument& argument) const {
    return holdsAddress(argument.type) ? argument.type->getPointeeType() : QualType(out_.unit.VoidTy);
  }

  [[nodiscard]] std::uint8_t asBytes(const ModelArgument& argument) const {
    if (pointee(argument)->isCharType() || pointee(argument)->isVoidType()) return 0;
    return pointerCells(out_.unit, pointee(argument)).empty() ? Offset::Raw : Offset::Raw | Offset::Punned;
  }

  void use(char letter, unsigned position) {
    const ModelArgument& argument = arguments_[position];
    switch (letter) {
      case 's': return readString(out_, argument.value);
      case 'r':
        return elements(argument, AccessKind::Read, entry_.arguments.contains('c') ? 0 : asBytes(argument), true);
      case 'm': elements(argument, AccessKind::Read); [[fallthrough]];
      case 'w': return elements(argument, AccessKind::Write);
      case 'o': return out_.write(argument.value, pointee(argument), 0);
      case 'O': return out_.branch(0, [&] { out_.write(argument.value, pointee(argument), 0); });
      case 'f': return out_.access(argument.value, AccessKind::Free);

      case 'e': return out_.write(argument.value, out_.unit.VoidPtrTy, out_.index(arguments_[0].value));
      case 'h': return out_.branch(0, [&] { out_.write(argument.value, out_.unit.VoidPtrTy, out_.allocate()); });
      case 'c':
        reorderPointers(arguments_[0], constantOf(out_, arguments_[position - 1]));
        return callBack(argument.value, out_.index(arguments_[0].value), out_.index(arguments_[0].value));
      case 'b': return callBack(argument.value, arguments_[0].value, out_.index(arguments_[1].value));
      default: return;
    }
  }

  /// Sorting pieces of `size` bytes moves pointers from one field to another, unless each piece is a whole element.
  void reorderPointers(const ModelArgument& array, std::int64_t size) {
    const QualType element = out_.unit.getBaseElementType(pointee(array));
    if (pointerCells(out_.unit, element).empty() || size == out_.unit.getTypeSizeInChars(element).getQuantity()) return;
    const Var anywhere = out_.offset(array.value, {Offset::kAnywhere, 0});
    out_.store(anywhere, out_.load(anywhere, out_.unit.VoidTy));
  }

  /// Any number of times, which may be none.
  void callBack(Var function, Var left, Var right) {
    Body::Loop loop;
    loop.body = out_.nested([&] { out_.callThrough(function, {0, 0, left, right}); });
    out_.add(std::move(loop));
  }

  void copy(const ModelArgument& to, const ModelArgument& from) {
    const QualType toType = out_.unit.getBaseElementType(pointee(to));
    const QualType fromType = out_.unit.getBaseElementType(pointee(from));
    const auto isUntyped = [](QualType type) { return type->isCharType() || type->isIncompleteType(); };
    if (isUntyped(toType) || isUntyped(fromType)) {
      const Offset anywhere{Offset::kAnywhere, 0};
      const auto mayHold = [&](QualType type) { return isUntyped(type) || !pointerCells(out_.unit, type).empty(); };
      const bool isText = toType->isCharType() && fromType->isCharType() && inLibrary();
      const Var held =
          !isText && mayHold(fromType) ? out_.load(out_.offset(from.value, anywhere), out_.unit.VoidTy) : 0;
      const bool becomesNumbers = toType->isCharType() || !mayHold(toType);
      elements(from, AccessKind::Read, becomesNumbers ? asBytes(from) : 0, becomesNumbers);
      elements(to, AccessKind::Write, mayHold(fromType) ? 0 : asBytes(to), !mayHold(fromType));
      if (held != 0) out_.store(out_.offset(to.value, anywhere), held);
    } else if (out_.unit.hasSameUnqualifiedType(toType, fromType) || (holdsAddress(toType) && holdsAddress(fromType))) {
      elements(from, AccessKind::Read);
      out_.copyPointers(to.value, from.value, toType, [&] { elements(to, AccessKind::Write); });
    } else {
      elements(from, AccessKind::Read, asBytes(from), true);
      elements(to, AccessKind::Write, asBytes(to), true);
    }
  }

  [[nodiscard]] bool inLibrary() const { return out_.unit.getSourceManager().isInSystemHeader(out_.location); }

  Var result() {
    switch (entry_.result) {
      case '0': return arguments_[0].value;
      case 'i': return out_.index(arguments_[0].value);
      case 'j': return out_.index(arguments_[1].value);
      case 'l': return out_.compute(Body::Compute::StringLength, arguments_[0].value);
      case 'k': return out_.addressOf({Object::Constant});
      case 's': return out_.allocate({Allocation::MallocString});
      case 'r': return out_.join(arguments_[0].value, out_.allocate());
      case 'e':
      case 't': return out_.allocate();
      case 'h': {
        const bool isOne = arguments_.size() == 1 || constantOf(out_, arguments_.front()) == 1;
        return out_.allocate({Allocation::Malloc, isOne ? constantOf(out_, arguments_.back()) : 0});
      }
      default: return 0;
    }
  }

  Builder& out_;
  const LibraryEntry& entry_;
  ArrayRef<ModelArgument> arguments_;
  std::int64_t bytes_ = 0;  ///< If the length is a constant.
  Var length_ = 0;
};

/// The body of a function of which only the signature and a model are known.
class ModelledBody {
 public:
  ModelledBody(Builder& builder, const FunctionDecl& function) : out_(builder), function_(function) {
    const ASTContext& unit = builder.unit;
    const auto* method = dyn_cast<CXXMethodDecl>(&function);
    if (method && method->isImplicitObjectMemberFunction()) {
      self_.push_back(
          {out_.parameter(kThisSlot), unit.getLValueReferenceType(method->getFunctionObjectParameterType())});
    }
    unsigned slot = kFirstArgument;
    for (const ParmVarDecl* parameter : function.parameters())
      arguments_.push_back({out_.parameter(slot++), parameter->getType()});
    if (function.isVariadic() || !function.hasPrototype()) {
      arguments_.push_back({out_.parameter(slot), unit.getPointerType(unit.CharTy.withConst())});
    }
  }

  void run(const LibraryEntry* entry) {
    isUnseen_ = !entry;
    isImpure_ = entry && entry->model == LibraryEntry::Impure;
    switch (entry ? entry->model : LibraryEntry::Impure) {
      case LibraryEntry::Listed:
      case LibraryEntry::Copy: return listed(*entry);
      case LibraryEntry::Relink: return links(true);
      case LibraryEntry::Walk: return links(false);
      case LibraryEntry::Order: return out_.compare(pointerIn(arguments_[0]), pointerIn(arguments_[1]), false);
      case LibraryEntry::Throw: return out_.mayNotReturn();
      case LibraryEntry::Stream: isStream_ = true; [[fallthrough]];
      case LibraryEntry::Signature:
      case LibraryEntry::Impure: return signature();
      default: return;
    }
  }

 private:
  static constexpr int kDeepest = 3;

  void listed(const LibraryEntry& entry) {
    // Without a prototype, there is no telling which argument is which.
    if (!function_.hasPrototype() && entry.arguments != "-") {
      out_.effect(Effect::UnlistedCallee, qualifiedName(function_));
      return signature();
    }
    if (isAggregate(function_.getReturnType())) out_.write(out_.parameter(kResultSlot), function_.getReturnType(), 0);
    out_.returns(ListedCall(out_, entry, arguments_).run());
  }

  Var pointerIn(const ModelArgument& argument) {
    return argument.type->isReferenceType() ? out_.read(argument.value, argument.type->getPointeeType())
                                            : argument.value;
  }

  void links(bool writes) {
    const Var nodes = out_.newVariable();
    QualType nodeType;
    for (const ModelArgument& argument : llvm::concat<ModelArgument>(self_, arguments_)) {
      if (!holdsAddress(argument.type)) continue;
      out_.flow(nodes, argument.value);
      nodeType = argument.type->getPointeeType();
    }
    for (const PointerCell& cell : pointerCells(out_.unit, nodeType)) {
      const Var link = out_.member(nodes, cell.offset);
      out_.flow(nodes, out_.read(link, out_.unit.getPointerType(cell.pointee)));
      if (writes) out_.write(link, out_.unit.VoidPtrTy, nodes);
    }
    out_.returns(nodes);
  }

  void signature() {
    for (const ModelArgument& argument : llvm::concat<ModelArgument>(self_, arguments_)) {
      if (isAggregate(argument.type)) {
        touch(argument.value, argument.type, true, 0);
      } else if (argument.type->isFunctionPointerType()) {
        if (isStream_ && !self_.empty()) out_.callThrough(argument.value, {0, 0, self_[0].value});  // A manipulator.
        if (isUnseen_ || isImpure_) callbacks_.push_back({argument.value, argument.type->getPointeeType()});
      } else if (isStream_ && argument.type->isVoidPointerType()) {
        out_.effect(Effect::FormatsPointer);
      } else if (isStream_ && argument.type->isReferenceType() && argument.type->getPointeeType()->isPointerType()) {
        out_.write(argument.value, out_.unit.VoidPtrTy, out_.addressOf({Object::Unknown}));  // It is read from text.
      } else if (holdsAddress(argument.type)) {
        const QualType pointee = argument.type->getPointeeType();
        // Of those with effects, such as pthread_mutex_lock, none takes an array of structs.
        const bool mayBeArray = argument.type->isPointerType() && !(isImpure_ && pointee->isRecordType());
        const Var at = mayBeArray ? out_.index(argument.value) : argument.value;
        touch(at, pointee, !out_.unit.getBaseElementType(pointee).isConstQualified(), 0);
      }
    }
    for (const ModelArgument& callback : callbacks_) callBack(callback);
    const QualType result = function_.getReturnType();
    if (holdsAddress(result)) out_.returns(anyOf(result->getPointeeType()));
    if (!isAggregate(result)) return;
    const Var slot = out_.parameter(kResultSlot);
    out_.write(slot, result, 0);
    const bool isView = result.isTriviallyCopyableType(out_.unit);
    for (const PointerCell& cell : pointerCells(out_.unit, result)) {
      out_.store(out_.member(slot, cell.offset), isView ? anyOf(cell.pointee) : out_.allocate());
    }
  }

  void touch(Var address, QualType type, bool writes, int depth, bool isBehindVoid = false) {
    if (type->isFunctionType()) return;
    touched_.push_back({address, type});
    if (!isBehindVoid) handed_.push_back({address, type});
    const std::int64_t size = isStreamClass(type) ? 1 : dataSize(out_.unit, type);
    // A library copies characters as numbers, even if they are the bytes of a pointer.
    const bool isNumber = !isUnseen_ && depth == 0 && type->isCharType();
    out_.access(address, AccessKind::Read, size, isNumber);
    if (writes) out_.access(address, AccessKind::Write, size, isNumber);
    if (depth == kDeepest || isStreamClass(type)) return;
    if (isUnseen_) callVirtuals(address, type, writes);
    // The object behind a `void*` may hold pointers anywhere.
    if (isUnseen_ && type->isVoidType() && !isBehindVoid) {
      const Var held = out_.load(out_.offset(address, {Offset::kAnywhere, 0}), type);
      touch(out_.index(held), type, writes, depth + 1, true);
    }
    for (const PointerCell& cell : pointerCells(out_.unit, type)) {
      const bool isCallback = cell.pointee->isFunctionType();
      if ((isCallback && !isUnseen_) || (depth > 0 && out_.unit.hasSameUnqualifiedType(cell.pointee, type))) continue;
      const Var pointer = out_.member(address, cell.offset);
      const Var target = out_.load(pointer, cell.pointee);
      if (isCallback) {
        callbacks_.push_back({target, cell.pointee});
        continue;
      }
      touch(out_.index(target), cell.pointee, writes && !cell.pointee.isConstQualified(), depth + 1);
      if (!writes) continue;
      // One block stands for all that the function may allocate. With one for each pointer, loads would multiply.
      if (replacement_ == 0) replacement_ = out_.allocate();
      out_.store(pointer, replacement_);
    }
  }

  /// As a thread runs its task, or an integrator its integrand. Only those calls count whose target a caller knows.
  void callVirtuals(Var address, QualType type, bool writes) {
    const CXXRecordDecl* record = type->getAsCXXRecordDecl();
    if (!record || !record->hasDefinition() || !record->isPolymorphic()) return;
    forEachSubobject(*record, [&](const CXXRecordDecl& part, std::int64_t offset) {
      for (const CXXMethodDecl* method : part.methods()) {
        if (!method->isVirtual() || isa<CXXDestructorDecl>(method) || !(writes || method->isConst())) continue;
        out_.callVirtual(out_.program.idOf(*method), {0, out_.offset(address, {static_cast<std::int32_t>(offset), 0})});
      }
    });
  }

  /// Passes the function what the caller gave in the same types, as an integrator does with its `void*` of parameters.
  void callBack(const ModelArgument& callback) {
    const auto* prototype = callback.type->getAs<FunctionProtoType>();
    std::vector<Var> given = {0, 0};
    for (const QualType parameter : prototype ? prototype->param_types() : ArrayRef<QualType>()) {
      Var& value = given.emplace_back(0);
      for (const ModelArgument& one : handed_) {
        if (holdsAddress(parameter) && out_.unit.hasSameUnqualifiedType(parameter->getPointeeType(), one.type))
          value = out_.join(value, one.value);
      }
    }
    out_.callThrough(callback.value, std::move(given));
  }

  /// Only the library looks inside a stream, so it counts as one byte that holds no pointers.
  [[nodiscard]] bool isStreamClass(QualType type) const {
    const QualType file = out_.unit.getFILEType();
    if (!file.isNull() && out_.unit.hasSameUnqualifiedType(type, file)) return true;
    const CXXRecordDecl* record = type->getAsCXXRecordDecl();
    return record && record->hasDefinition() && record->isDynamicClass() && record->isInStdNamespace();
  }

  /// New memory, or something of that type that the function was given.
  Var anyOf(QualType pointee) {
    if (pointee->isFunctionType()) return out_.addressOf({Object::Unknown});
    Var result = out_.allocate();
    for (const ModelArgument& given : touched_) {
      if (pointee->isVoidType() || given.type->isVoidType() || out_.unit.hasSameUnqualifiedType(pointee, given.type) ||
          (isStreamClass(pointee) && isStreamClass(given.type))) {
        result = out_.join(result, given.value);
      }
    }
    return result;
  }

  Builder& out_;
  const FunctionDecl& function_;
  std::vector<ModelArgument> self_, arguments_, touched_, handed_, callbacks_;
  Var replacement_ = 0;
  bool isUnseen_ = false;
  bool isStream_ = false;
  bool isImpure_ = false;
};

}  // namespace

void readString(Builder& builder, Var string) {
  const Var length =
      builder.compute(Body::Compute::Add, builder.compute(Body::Compute::StringLength, string), builder.integer(1));
  builder.accessElements(builder.offset(string, {0, Offset::Unbounded}), length, AccessKind::Read, 1, true);
}

Var modelListedCall(Builder& builder, const LibraryEntry& entry, ArrayRef<ModelArgument> arguments) {
  return ListedCall(builder, entry, arguments).run();
}

void modelBody(Builder& builder, const FunctionDecl& function, const LibraryEntry* entry) {
  if (!entry || entry->model == LibraryEntry::Impure) {
    const bool isOfLibrary = isLibrary(function) || function.getBuiltinID() != 0;
    const Effect::Kind unknown = isOfLibrary ? Effect::UnlistedCallee : Effect::UnseenCallee;
    builder.effect(entry ? entry->effect : unknown, qualifiedName(function));
  }
  if (entry) modelTrait(builder, function, *entry);
  ModelledBody(builder, function).run(entry);
}

}  // namespace memoize
