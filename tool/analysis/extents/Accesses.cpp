// Executes the steps that make addresses and use memory.
#include "analysis/extents/Interpreter.h"
#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

bool isConstant(const Span& span) { return span.start.constant() && span.end.constant(); }

/// An empty span stands for all bytes.
bool mayOverlap(const std::optional<Span>& span, std::int64_t start, std::int64_t size) {
  return !span || !isConstant(*span) || (span->start.constantTerm() < start + size && start < span->end.constantTerm());
}

bool isInArray(const Address& address) { return address.region && address.region->kind != Region::Member; }

std::optional<Span> spanAt(const Address& address, const Polynomial& length) {
  return address.offset ? std::optional(Span{*address.offset, *address.offset + length}) : std::nullopt;
}

/// The bytes that code which is given the address can reach. Empty for all of the object.
std::optional<Span> reachableFrom(const Address& address) {
  const bool isBounded = address.region && address.region->kind == Region::MemberArray;
  return isBounded ? std::optional(address.region->span) : std::nullopt;
}

}  // namespace

ObjectId Interpreter::addObject(Memory::Kind kind, Location location) {
  memory_.push_back({kind});
  found_.objects.push_back(std::move(location));
  return static_cast<ObjectId>(memory_.size() - 1);
}

ObjectId Interpreter::objectAt(const Location& location, Memory::Kind kind) {
  const auto known = llvm::find_if(callers_, [&](ObjectId object) { return found_.objects[object] == location; });
  return known != callers_.end() ? *known : callers_.emplace_back(addObject(kind, location));
}

void Interpreter::execute(const Body::Move& move) {
  const auto* from = std::get_if<Address>(&valueOf(move.from));
  if (!from) return set(move.to, {});
  Address to = *from;
  const auto* distance = move.distance ? std::get_if<Polynomial>(&valueOf(*move.distance)) : nullptr;
  if (distance) found_.symbols.noteUse({*distance});
  if (move.offset.bytes == Offset::kAnywhere || (move.distance && !distance)) to.offset.reset();
  if (to.offset) to.offset = *to.offset + move.offset.bytes + (distance ? *distance : 0);
  if (to.offset && !to.offset->isSmall()) to.offset.reset();
  if (move.distance)
    to.isSubscripted =
        move.isSubscript && (from->isSubscripted || (from->region && from->offset == from->region->span.start));

  // The outermost array stays the region.
  if ((move.offset.flags & (Offset::InField | Offset::InArray)) && !isInArray(to) && environment_.widensAccesses()) {
    const auto* size = std::get_if<Polynomial>(&valueOf(move.size));
    const bool isMember = to.region.has_value() || isGlobal(to.object);
    to.region.reset();
    if (const std::optional<Span> span = size ? spanAt(to, *size) : std::nullopt) {
      const bool isArray = move.offset.flags & Offset::InArray;
      to.region = {!isArray ? Region::Member : isMember ? Region::MemberArray : Region::Row, *span};
      if (to.region->kind == Region::Row && isRecording_) found_.rowSizes.emplace(to.object, *size);
    }
  } else if (move.offset.bytes != 0 && !isInArray(to)) {
    to.region.reset();
  }
  set(move.to, std::move(to));
}

void Interpreter::execute(const Body::Load& load) {
  constexpr std::int64_t kPointerSize = sizeof(void*);
  const auto* from = std::get_if<Address>(&valueOf(load.from));
  set(load.to, {});
  if (!from || from->object == kHeap) return;
  const Memory& memory = memory_[from->object];
  const std::optional<std::int64_t> offset =
      from->offset && !isInArray(*from) ? from->offset->constant() : std::nullopt;
  if (memory.isCallers()) {
    const std::optional<Location> location = offset ? unchangedAt(*from, kPointerSize) : std::nullopt;
    if (location) noteUse({from->object, spanAt(*from, kPointerSize), false, memory.kind == Memory::Copy});
    return location ? set(load.to, Address{objectAt(location->target())}) : escape(*from, true);
  }
  if (!offset || memory.hasEscaped) return escape(*from, true);
  const State::Cells& cells = state_.locals[from->object];
  const auto cell = cells.find(*offset);
  if (cell == cells.end() || cell->second.type.kind != NumberType::None) return;
  noteUse({from->object, spanAt(*from, kPointerSize), false, true});
  set(load.to, cell->second.value);
}

void Interpreter::execute(const Body::Store& store) {
  const auto* to = std::get_if<Address>(&valueOf(store.to));
  const Value& value = valueOf(store.from);
  if (!to || memory_[to->object].kind != Memory::Stack || memory_[to->object].hasEscaped || isInArray(*to) ||
      !to->offset || !to->offset->constant()) {
    return escape(value);
  }
  forget(to->object, spanAt(*to, sizeof(void*)), false);
  noteUse({to->object, spanAt(*to, sizeof(void*)), true, true});
  if (std::holds_alternative<Address>(value))
    state_.locals[to->object][to->offset->constantTerm()] = {sizeof(void*), {}, value};
}

void Interpreter::execute(const Body::Escape& escape) { this->escape(valueOf(escape.address), escape.onlyContents); }

void Interpreter::execute(const Body::Access& access) {
  const bool reads = access.kind == AccessKind::Read;
  if (access.kind == AccessKind::Address || access.kind == AccessKind::Alignment) escape(valueOf(access.at));
  if (!reads && access.kind != AccessKind::Write) return;
  Value result;
  if (const auto* at = std::get_if<Address>(&valueOf(access.at)); at && at->object != kHeap) {
    const auto* length = std::get_if<Polynomial>(&valueOf(access.length));
    std::optional<Span> span;
    if (length || access.length == 0) span = spanAt(*at, length ? *length : access.size);
    if (length) found_.symbols.noteUse({*length});
    if (memory_[at->object].kind == Memory::Stack) {
      result = accessLocal(access, *at, span);
    } else {
      if (isRecording_) recordAccess(access, *at, span);
      if (reads && access.value != 0) result = readCallers(access, *at);
      if (!reads) change(at->object, span ? span : reachableFrom(*at));
    }
    // Of the caller's own memory, only what no output covers is ever known.
    const bool isKnown =
        memory_[at->object].kind != Memory::External && (reads ? result : valueOf(access.value)).index() != 0;
    noteUse({at->object, span ? span : reachableFrom(*at), !reads, isKnown});
  }
  if (reads) set(access.value, std::move(result));
}

Value Interpreter::accessLocal(const Body::Access& access, const Address& at, const std::optional<Span>& span) {
  const bool isOneNumber = access.type.kind != NumberType::None && span && isConstant(*span) && !isInArray(at);
  if (access.kind == AccessKind::Read) {
    const State::Cells& cells = state_.locals[at.object];
    const auto cell =
        isOneNumber && !memory_[at.object].hasEscaped ? cells.find(span->start.constantTerm()) : cells.end();
    if (cell == cells.end() || cell->second.type != access.type) return {};
    if (const auto* number = std::get_if<Polynomial>(&cell->second.value)) found_.symbols.noteRead(*number);
    return cell->second.value;
  }
  const auto isSeenByHandler = [&](const Scope& scope) {
    return scope.kind == Scope::Try && scope.atStart.locals.contains(at.object);
  };
  if (llvm::any_of(scopes_, isSeenByHandler)) escape(Address{at.object});
  forget(at.object, span && isConstant(*span) ? span : reachableFrom(at),
         span && isConstant(*span) && !access.isPartial);
  const Value& value = valueOf(access.value);
  if (!isOneNumber || value.index() == 0 || std::holds_alternative<Address>(value)) return {};
  if (const auto* number = std::get_if<Polynomial>(&value); number && !number->symbol())
    found_.symbols.noteUse({*number});
  if (!memory_[at.object].hasEscaped)
    state_.locals[at.object][span->start.constantTerm()] = {access.size, access.type, value};
  return {};
}

/// Drops the cells in the span, or all. An address that may still be there escapes.
void Interpreter::forget(ObjectId local, const std::optional<Span>& span, bool isOverwritten) {
  std::vector<Value> lost;
  std::erase_if(state_.locals[local], [&](const auto& entry) {
    const auto& [offset, cell] = entry;
    if (!mayOverlap(span, offset, cell.size)) return false;
    if (std::holds_alternative<Address>(cell.value) && !(isOverwritten && covers(*span, {offset, offset + cell.size})))
      lost.push_back(cell.value);
    return true;
  });
  for (const Value& value : lost) escape(value);
}

Value Interpreter::readCallers(const Body::Access& access, const Address& at) {
  const std::optional<Location> location = isInArray(at) ? std::nullopt : unchangedAt(at, access.size);
  if (std::optional<Input> input = location ? environment_.numberAt(*location, access.type) : std::nullopt)
    return inputOf(std::move(*input), access.type);
  return access.type.bits == 8 && at.offset && !at.region ? Character{at.object, *at.offset} : Value();
}

/// Empty unless the bytes are the caller's, and the function has not changed its own copy of them.
std::optional<Location> Interpreter::unchangedAt(const Address& at, std::int64_t size) const {
  const Memory& memory = memory_[at.object];
  if (!memory.isCallers() || !at.offset || !at.offset->constant()) return std::nullopt;
  const std::int64_t offset = at.offset->constantTerm();
  if (llvm::any_of(memory.changed, [&](const auto& span) { return mayOverlap(span, offset, size); })) return {};
  return found_.objects[at.object].plus(offset);
}

void Interpreter::change(ObjectId object, const std::optional<Span>& span) {
  Memory& memory = memory_[object];
  memory.isWritten = true;
  const std::optional<Span> known = span && isConstant(*span) ? span : std::nullopt;
  if (memory.kind != Memory::Copy || llvm::is_contained(memory.changed, known)) return;
  memory.changed.push_back(known);
  losses_.push_back(object);
}

/// A span that holds the access. It is the array around it where that is as much as can be said, or need be.
std::optional<Span> Interpreter::reachOf(const Address& at, const std::optional<Span>& exact) {
  if (!isInArray(at)) return exact;
  const Span& array = at.region->span;
  const bool staysInside = at.region->kind == Region::MemberArray || at.isSubscripted;
  const std::optional<Polynomial> end =
      exact ? extreme(exact->end - array.start, loops_, Extreme::Greatest) : std::nullopt;
  const std::optional<Polynomial> start =
      exact ? extreme(exact->start - array.start, loops_, Extreme::Least) : std::nullopt;
  if (!end || !start) return staysInside ? array : exact;

  const Polynomial room = array.length() - *end;
  const std::optional<Polynomial> rows = end->dividedBy(array.length());
  // Within a member array or a subscript, a test that is not understood may keep the access inside.
  const bool isCertain = llvm::none_of(state_.guards, [&](const Guard& guard) {
    return guard.origin != Guard::Loop && !guard.condition.allLeaves([&](const Condition& leaf) {
      return leaf.kind != Condition::Opaque && found_.symbols.isInput(leaf.left) && found_.symbols.isInput(leaf.right);
    });
  });
  const bool runsOn = room.constant() ? room.constantTerm() < 0 : rows.has_value();
  if (runsOn || start->constant().value_or(0) < 0) return staysInside && !isCertain ? array : exact;
  if (at.region->kind == Region::MemberArray || (require(room, true, at.object) && require(*start, true, at.object)))
    return array;
  return staysInside ? array : exact;
}

void Interpreter::recordAccess(const Body::Access& access, const Address& at, const std::optional<Span>& exact) {
  const std::optional<Span> reach = reachOf(at, exact);
  Usage use{at.object, reach, state_.guards};
  if (reach) addSymbols(use.assumed, reach->start);
  if (reach) addSymbols(use.assumed, reach->end);
  const bool writes = access.kind == AccessKind::Write;
  Bound bound{use, access.site, writes};
  if (std::vector<Span> written = spansOf(state_.written, at.object);
      !writes && !(reach && covers(written, *reach, loops_)))
    bound.readsOldUnless = std::move(written);
  found_.bounds.push_back(std::move(bound));

  const bool isWhole = exact && !access.isPartial;
  if (reach) found_.evidence.push_back({use, isWhole && reach == exact});
  if (isWhole && reach != exact) {
    use.span = exact;
    addSymbols(use.assumed, exact->start);
    addSymbols(use.assumed, exact->end);
    found_.evidence.push_back({std::move(use), true});
  }
  // Saved results depend on the roles of outputs, and in those the elements of an inner array never add up to it.
  if (writes && isWhole && !isInArray(at)) state_.addWritten({at.object, *exact, at.region.has_value()});
}

void Interpreter::escape(const Value& value, bool onlyContents) {
  const auto* pointer = std::get_if<Address>(&value);
  if (!pointer || pointer->object == kHeap) return;
  const Address address = *pointer;  // The value may be in a cell that is dropped.
  Memory& memory = memory_[address.object];
  if (!onlyContents) noteUse({address.object, reachableFrom(address), true, false});
  if (memory.isCallers()) {
    const bool isInMember = address.region && address.region->kind != Region::Row && isConstant(address.region->span);
    Footprint::Escape escape{address.object, onlyContents,
                             isInMember ? std::optional(address.region->span) : std::nullopt,
                             isInMember && address.region->kind == Region::MemberArray};
    if (!llvm::is_contained(found_.escapes, escape)) found_.escapes.push_back(std::move(escape));
    if (!onlyContents) change(address.object, reachableFrom(address));
    return;
  }
  if (!onlyContents && !std::exchange(memory.hasEscaped, true)) losses_.push_back(address.object);
  const auto cells = state_.locals.find(address.object);
  if (cells == state_.locals.end()) return;
  std::vector<Value> held;
  std::erase_if(cells->second, [&](const auto& entry) {
    const bool isAddress = std::holds_alternative<Address>(entry.second.value);
    if (isAddress) held.push_back(entry.second.value);
    return isAddress;
  });
  for (const Value& one : held) escape(one);
}

void Interpreter::noteUse(Use use) {
  if (operands_.empty() || !(use.changes || use.isKnown)) return;
  if (use.span && !isConstant(*use.span)) use.span.reset();
  if (!llvm::is_contained(operands_.back(), use)) operands_.back().push_back(std::move(use));
}

bool Interpreter::dependsOnOrder(const Use& first, const Use& second) {
  if (first.object != second.object || !((first.isKnown && second.changes) || (first.changes && second.isKnown)))
    return false;
  return !second.span ||
         mayOverlap(first.span, second.span->start.constantTerm(), second.span->length().constantTerm());
}

}  // namespace memoize
