#include "analysis/models/Builder.h"

namespace memoize {

using clang::QualType;

namespace {

std::uint32_t capped(std::int64_t size) {
  return static_cast<std::uint32_t>(std::min<std::int64_t>(size, std::numeric_limits<std::int32_t>::max()));
}

bool changesNothing(const Step& step) {
  if (const auto* access = step.as<Body::Access>()) return access->kind == AccessKind::Read;
  return step.as<Body::Compute>() || step.as<Body::Move>() || step.as<Body::Load>() || step.as<Body::Compare>();
}

}  // namespace

NumberType numberTypeOf(const clang::ASTContext& unit, QualType type) {
  const bool isReal =
      type->isSpecificBuiltinType(clang::BuiltinType::Double) || type->isSpecificBuiltinType(clang::BuiltinType::Float);
  if (isReal) return {NumberType::Real, static_cast<std::uint8_t>(unit.getTypeSize(type))};
  if (!type->isIntegralOrEnumerationType() || unit.getIntWidth(type) > 64) return {};
  return {type->isSignedIntegerOrEnumerationType() ? NumberType::Signed : NumberType::Unsigned,
          static_cast<std::uint8_t>(unit.getIntWidth(type))};
}

Var Builder::newVariable() {
  sorts_.push_back(Sort::Any);
  return body_.variables++;
}

Var Builder::addressOf(Object object) {
  return body_.addresses.emplace_back(Body::AddressOf{newVariable(), object}).to;
}

Var Builder::local() {
  const Var address = allocate();
  body_.addresses.back().isOnStack = true;
  sorts_[address] = Sort::PrivateAddress;
  return address;
}

Var Builder::constant(std::variant<std::int64_t, double> value) {
  if (!followsNumbers_) return 0;
  Var& variable = constants_[value];
  if (variable == 0) {
    body_.constants.push_back({variable = newVariable(), value});
    sorts_[variable] = Sort::Constant;
  }
  return variable;
}

Var Builder::compute(Body::Compute computation) {
  if (!followsNumbers_ || (computation.left == 0 && computation.right == 0)) return 0;
  computation.to = newVariable();
  add(computation);
  return computation.to;
}

Var Builder::compute(Body::Compute::Operator op, Var left, Var right) {
  return compute({.op = op, .left = left, .right = right, .type = {NumberType::Signed, 64}});
}

Var Builder::move(Body::Move move) {
  if (move.from == 0) return 0;
  move.to = newVariable();
  if (is(move.from, Sort::PrivateAddress) && !(move.offset.flags & Offset::Punned))
    sorts_[move.to] = Sort::PrivateAddress;
  add(move);
  return move.to;
}

Var Builder::offset(Var address, Offset by) {
  return by.bytes == 0 && by.flags == 0 ? address : move({0, address, by});
}

Var Builder::index(Var address, Var bytes, bool isSubscript) {
  return move({0, address, {0, Offset::Indexed}, bytes, 0, isSubscript});
}

Var Builder::part(Var object) { return followsNumbers_ ? move({0, object, {}, 0}) : object; }

Var Builder::member(Var object, std::int64_t offset, std::int64_t size) {
  const auto narrow = static_cast<std::int32_t>(offset);
  return move({0,
               object,
               {narrow == offset ? narrow : Offset::kAnywhere, Offset::InField},
               std::nullopt,
               size > 0 ? integer(size) : 0});
}

Var Builder::firstElement(Var array, Var size) { return move({0, array, {0, Offset::InArray}, std::nullopt, size}); }

void Builder::flow(Var to, Var from) {
  if (from != 0) add(Body::Move{to, from, {}});
}

Var Builder::select(Var condition, Var left, Var right) {
  if (left == right) return left;
  const Var to = newVariable();
  add(Body::Select{to, condition, left, right});
  return to;
}

Var Builder::load(Var address, QualType pointee) {
  if (address == 0) return 0;
  const Var to = newVariable();
  add(Body::Load{to, address, program.idOf(pointee)});
  return to;
}

void Builder::store(Var address, Var value) {
  if (address != 0 && value != 0 && !isConstant(address)) add(Body::Store{address, value});
}

void Builder::access(Body::Access access) {
  const bool touchesBytes = access.kind == AccessKind::Read || access.kind == AccessKind::Write;
  access.isPrivate = touchesBytes && is(access.at, Sort::PrivateAddress);
  access.site = site();
  if (access.at == 0 || (touchesBytes && access.size == 0) || (access.isPrivate && !followsNumbers_)) return;
  add(access);
  if (threads.isSynchronised && touchesBytes && !access.isPrivate)
    this->access(access.at, AccessKind::Synchronised, access.size);
}

void Builder::access(Var address, AccessKind kind, std::int64_t size, bool number) {
  access({.at = address, .kind = kind, .number = number, .size = capped(size)});
}

void Builder::accessElements(Var address, Var length, AccessKind kind, std::int64_t size, bool number) {
  const Var first = index(address, length == 0 ? 0 : integer(0));
  access({.at = first, .kind = kind, .number = number, .size = capped(size), .length = length});
}

void Builder::checkPlain(Var address, QualType type) {
  const clang::RecordDecl* record = type->getAsRecordDecl();
  if (type->isAtomicType()) effect(Effect::AtomicObject);
  // A volatile local only keeps the optimiser away.
  if ((type.isVolatileQualified() || (record && record->hasVolatileMember())) && !is(address, Sort::PrivateAddress)) {
    effect(Effect::Volatile);
  }
}

Body::Access Builder::scalarAccess(Var address, AccessKind kind, QualType type, bool isBitField) {
  checkPlain(address, type);
  return {.at = address,
          .kind = kind,
          .number = !holdsAddress(type) && (kind == AccessKind::Read || !isAggregate(type)),
          .size = isBitField ? 1 : capped(dataSize(unit, type)),
          .type = isBitField || !followsNumbers_ ? NumberType{} : numberTypeOf(unit, type),
          .isPartial = isBitField};
}

Var Builder::read(Var address, QualType type, bool isBitField) {
  Body::Access read = scalarAccess(address, AccessKind::Read, type, isBitField);
  if (read.type.kind != NumberType::None) read.value = newVariable();
  access(read);
  return holdsAddress(type) ? load(address, type->getPointeeType()) : read.value;
}

void Builder::write(Var address, QualType type, Var value, bool isBitField) {
  Body::Access write = scalarAccess(address, AccessKind::Write, type, isBitField);
  if (write.type.kind != NumberType::None) write.value = value;
  access(write);
  if (holdsAddress(type)) store(address, value);
}

void Builder::copyPointers(Var to, Var from, QualType type, llvm::function_ref<void()> writeBytes) {
  const auto cells = pointerCells(unit, type);
  llvm::SmallVector<Var> pointers;
  for (const PointerCell& cell : cells) pointers.push_back(load(member(from, cell.offset), cell.pointee));
  writeBytes();
  for (const auto& [cell, pointer] : llvm::zip(cells, pointers)) store(member(to, cell.offset), pointer);
}

void Builder::copy(Var to, Var from, QualType type) {
  checkPlain(from, type);
  access(from, AccessKind::Read, dataSize(unit, type));
  copyPointers(to, from, type, [&] { access(to, AccessKind::Write, dataSize(unit, type)); });
}

void Builder::compare(Var left, Var right, bool inLibrary) {
  if (left != 0 && right != 0) add(Body::Compare{left, right, inLibrary, site()});
}

void Builder::escape(Var address, bool onlyContents) {
  if (followsNumbers_ && address != 0) add(Body::Escape{address, onlyContents});
}

Var Builder::call(Body::Call call) {
  const Var result = call.result = newVariable();
  call.site = site();
  call.threads = threads;
  add(std::move(call));
  return result;
}

Var Builder::call(FunctionId function, std::vector<Var> arguments) {
  return call({.function = function, .arguments = std::move(arguments), .site = {}, .description = {}});
}

void Builder::callLater(FunctionId function, std::vector<Var> arguments) {
  call({.function = function, .arguments = std::move(arguments), .site = {}, .description = {}, .isDeferred = true});
}

Var Builder::callThrough(Var pointer, std::vector<Var> arguments) {
  return call({.through = pointer, .indirect = true, .arguments = std::move(arguments), .site = {}, .description = {}});
}

Var Builder::callVirtual(FunctionId method, std::vector<Var> arguments) {
  const Var table = load(arguments[kThisSlot], unit.NullPtrTy);
  return call({.function = method,
               .through = table,
               .indirect = true,
               .arguments = std::move(arguments),
               .site = {},
               .description = {}});
}

void Builder::effect(Effect::Kind kind, std::string subject) { add(Body::Perform{{kind, std::move(subject)}, site()}); }

Block Builder::nested(llvm::function_ref<void()> write) {
  Block outer = std::exchange(body_.steps, {});
  write();
  return std::exchange(body_.steps, std::move(outer));
}

void Builder::branch(Var condition, llvm::function_ref<void()> then, llvm::function_ref<void()> otherwise) {
  Body::If step{condition, then ? nested(then) : Block(), {}};
  if (otherwise) step.otherwise = nested(otherwise);
  add(std::move(step));
}

void Builder::choice(Var condition, llvm::function_ref<void()> then, llvm::function_ref<void()> otherwise) {
  branch(condition, then, otherwise);
  std::get<Body::If>(body_.steps.back().operation).isChoice = true;
}

void Builder::unordered(std::size_t count, llvm::function_ref<void(std::size_t)> operand) {
  Block& steps = body_.steps;
  const auto first = std::ssize(steps);
  llvm::SmallVector<std::ptrdiff_t> ends;
  for (std::size_t i = 0; i < count; ++i) {
    operand(i);
    if (std::ssize(steps) > (ends.empty() ? first : ends.back())) ends.push_back(std::ssize(steps));
  }
  if (!followsNumbers_ || ends.size() < 2 || std::all_of(steps.begin() + first, steps.end(), changesNothing)) return;
  Body::Unordered all;
  auto next = std::make_move_iterator(steps.begin() + first);
  for (const std::ptrdiff_t end : ends) {
    const auto last = std::make_move_iterator(steps.begin() + end);
    all.operands.emplace_back(std::exchange(next, last), last);
  }
  steps.erase(steps.begin() + first, steps.end());
  add(std::move(all));
}

void Builder::unordered(llvm::function_ref<void()> first, llvm::function_ref<void()> second) {
  unordered(2, [&](std::size_t position) { position == 0 ? first() : second(); });
}

}  // namespace memoize
