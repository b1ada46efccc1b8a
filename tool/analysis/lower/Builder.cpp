#include "analysis/lower/Builder.h"

namespace memoize {

using clang::QualType;

Var Builder::newVariable() { return body_.variables++; }

Var Builder::take(Object object) {
  const Var to = newVariable();
  body_.takes.push_back({to, object, {}});
  return to;
}

Var Builder::markPrivate(Var address) {
  private_.resize(body_.variables);
  private_[address] = true;
  return address;
}

Var Builder::shift(Var address, Shift by) {
  if (address == 0 || (by.offset == 0 && by.flags == 0)) return address;
  const Var to = newVariable();
  body_.moves.push_back({to, address, by});
  return isPrivate(address) && !(by.flags & Shift::Punned) ? markPrivate(to) : to;
}

Var Builder::member(Var object, std::int64_t offset) {
  const auto narrow = static_cast<std::int32_t>(offset);
  return shift(object, {narrow == offset ? narrow : Shift::kAnywhere, Shift::InField});
}

void Builder::flow(Var to, Var from) {
  if (from != 0) body_.moves.push_back({to, from, {}});
}

Var Builder::join(Var left, Var right) {
  if (left == 0 || right == 0 || left == right) return left == 0 ? right : left;
  const Var to = newVariable();
  flow(to, left);
  flow(to, right);
  return to;
}

Var Builder::load(Var address, QualType pointee) {
  if (address == 0) return 0;
  const Var to = newVariable();
  body_.loads.push_back({to, address, program.idOf(pointee)});
  return to;
}

void Builder::store(Var address, Var value) {
  if (address != 0 && value != 0) body_.stores.push_back({address, value});
}

void Builder::access(Var address, AccessKind kind, std::int64_t size, bool number) {
  const bool touchesBytes = kind == AccessKind::Read || kind == AccessKind::Write;
  if (address == 0 || (touchesBytes && (size == 0 || (isPrivate(address))))) return;
  const auto capped =
      static_cast<std::uint32_t>(std::min<std::int64_t>(size, std::numeric_limits<std::int32_t>::max()));
  body_.accesses.push_back({address, kind, number, capped, site()});
}

void Builder::checkPlain(Var address, QualType type) {
  const clang::RecordDecl* record = type->getAsRecordDecl();
  if (type->isAtomicType()) fault("it uses an atomic object");
  // A volatile local only keeps the optimiser away.
  if ((type.isVolatileQualified() || (record && record->hasVolatileMember())) && !isPrivate(address)) {
    fault("it uses a volatile object");
  }
}

Var Builder::read(Var address, QualType type) {
  checkPlain(address, type);
  access(address, AccessKind::Read, dataSize(unit, type), !holdsAddress(type));
  return holdsAddress(type) ? load(address, type->getPointeeType()) : 0;
}

void Builder::write(Var address, QualType type, Var value) {
  checkPlain(address, type);
  access(address, AccessKind::Write, dataSize(unit, type), !holdsAddress(type) && !isAggregate(type));
  if (holdsAddress(type)) store(address, value);
}

void Builder::copyPointers(Var to, Var from, QualType type) {
  for (const PointerCell& cell : pointerCells(unit, type)) {
    store(member(to, cell.offset), load(member(from, cell.offset), cell.pointee));
  }
}

void Builder::copy(Var to, Var from, QualType type) {
  checkPlain(from, type);
  access(from, AccessKind::Read, dataSize(unit, type));
  access(to, AccessKind::Write, dataSize(unit, type));
  copyPointers(to, from, type);
}

void Builder::compare(Var left, Var right, bool inLibrary) {
  if (left != 0 && right != 0) body_.compares.push_back({left, right, inLibrary, site()});
}

Var Builder::add(Body::Call call) {
  call.result = newVariable();
  call.site = site();
  return body_.calls.emplace_back(std::move(call)).result;
}

Var Builder::call(FunctionId function, std::vector<Var> arguments) {
  return add({.function = function, .arguments = std::move(arguments), .site = {}});
}

Var Builder::callThrough(Var pointer, std::vector<Var> arguments) {
  return add({.through = pointer, .indirect = true, .arguments = std::move(arguments), .site = {}});
}

Var Builder::callVirtual(FunctionId method, std::vector<Var> arguments) {
  const Var table = load(arguments[kThisSlot], unit.NullPtrTy);
  return add({.function = method, .through = table, .indirect = true, .arguments = std::move(arguments), .site = {}});
}

void Builder::fault(std::string reason) {
  if (body_.faults.empty()) body_.faults.push_back({std::move(reason), site()});
}

void Builder::returns(Var value) {
  if (value == 0) return;
  if (body_.returned == 0) body_.returned = newVariable();
  flow(body_.returned, value);
}

}  // namespace memoize
