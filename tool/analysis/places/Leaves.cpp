// Makes places of the objects that are stored whole, or says why it cannot.
#include "analysis/places/PlaceFinder.h"
#include "analysis/places/Witnesses.h"

namespace memoize {

using namespace clang;
using llvm::Error;

namespace {

/// The size of what is read, if that is always one number at the start, as in `*(const int*)p`.
std::optional<std::int64_t> sizeOfOneNumber(const Accesses& accesses) {
  const auto isSame = [&](const Access& access) {
    return access.kind == Access::Read && access.number && access.offset.bytes == 0 &&
           access.size == accesses[0].size && !(access.offset.flags & (Offset::Indexed | Offset::InArray));
  };
  return llvm::all_of(accesses, isSame) && accesses[0].size <= 8 ? std::optional(accesses[0].size) : std::nullopt;
}

/// Also true of a smart pointer to such a class, or a container of those.
bool isPolymorphic(const Shapes& shapes, QualType type) {
  const QualType element = shapes.elementOf(type);
  if (element.getCanonicalType() != type.getCanonicalType()) return isPolymorphic(shapes, element);
  const CXXRecordDecl* record = type->getAsCXXRecordDecl();
  return record && record->hasDefinition() && record->isPolymorphic();
}

}  // namespace

Error PlaceFinder::checkAddresses(const Cursor& cursor, const Accesses& accesses) {
  if (cursor.isIgnored) return Error::success();
  const bool isFixed = cursor.root == Cursor::Global && cursor.isConstant;

  for (const Access& access : accesses) {
    const bool isShared = access.kind == Access::Synchronised && (access.isBeneath || !cursor.isOwnCopy);
    if (isShared && !access.trusted && !isFixed) return refusal(PlaceObstacle::Shared, cursor, access);
    if (access.kind != Access::Address && access.kind != Access::Capacity) continue;
    // A pure callee does not depend on where an object lies, but it may well depend on its dynamic type.
    if (isFixed || (access.trusted && cursor.isChannel) ||
        (access.isVouched && (isForeign(cursor.type) || !isPolymorphic(shapes_, cursor.type))) ||
        trust_.excuses(cursor, access))
      continue;
    if (access.kind == Access::Address) return refusal(PlaceObstacle::Address, cursor, access);
    if (access.kind == Access::Capacity) return refusal(PlaceObstacle::Capacity, cursor, access);
  }
  return Error::success();
}

/// A key holds the elements of a view, and neither what follows them nor where they lie.
Error PlaceFinder::checkViews(const Cursor& cursor, const Accesses& accesses) {
  for (const Access& access : accesses) {
    if (!access.isBeneath || access.isVouched || !(access.offset.flags & (Offset::Unbounded | Offset::Placed)))
      continue;
    if (isForeign(cursor.type) || !shapes_.holdsView(cursor.type)) break;
    if (access.offset.flags & Offset::Unbounded) {
      return refusal(PlaceObstacle::PastView, cursor, access);
    }
    if (!shapes_.isView(cursor.type)) {
      return refusal(PlaceObstacle::ViewPositions, cursor, access);
    }
  }
  return Error::success();
}

/// Refuses what a function does to an object, other than to read it or to write it as an output.
Error PlaceFinder::checkEffects(const Cursor& cursor, const Clause* clause, const Accesses& own,
                                const Accesses& accesses) {
  const bool canWrite = cursor.root == Cursor::Parameter || (clause && clause->kind != Clause::In);
  const Access* call = find(accesses, Access::Call);
  const Access* write = find(accesses, [&](const Access& t) { return t.changes() && !(call && t.isOpen); });
  if (write && !canWrite) return cannotReplay(cursor, *write, accesses);
  if (call) return refusal(PlaceObstacle::UnknownTarget, cursor, *call);
  if (Error error = checkAddresses(cursor, accesses)) return error;
  if (Error error = checkViews(cursor, accesses)) return error;
  // A string frees its buffer unless that lies within it, and the summary does not know "unless".
  const auto frees = [](const Access& t) { return t.kind == Access::Free && !(t.offset.flags & Offset::InArray); };
  if (const Access* release = find(own, frees)) return refusal(PlaceObstacle::Freed, cursor, *release);
  const Access* made = find(accesses, Access::Lifetime);
  return made ? refusal(PlaceObstacle::Lifetime, cursor, *made) : Error::success();
}

Error PlaceFinder::keyPointer(const Cursor& target, const Access& access, Part::Form form) {
  if (target.expression.empty()) return trust_.excuses(target, access) ? Error::success() : cannotName(target, access);
  const Part part{.form = form,
                  .expression = target.isPointee ? target.pointer : target.expression.apply(Expression::AddressOf),
                  .guards = target.guards};
  Path holder = target.path;
  if (target.isPointee) holder.steps.pop_back();
  Place place{.part = part,
              .path = holder,
              .name = target.name,
              .type = {},
              .links = target.links,
              .pointees = target.pointees};
  if (target.isBehindPointer() && !place.pointees.empty()) place.pointees.pop_back();
  std::erase_if(place.links, [&](const Link& link) { return link.pointer == part.expression; });
  places_.push_back(std::move(place));
  return Error::success();
}

Error PlaceFinder::function(const Cursor& cursor, const Accesses& accesses) {
  const Access* call = find(accesses, Access::Call);
  if (!call) return Error::success();
  const bool isTrusted =
      clauseFor(cursor, [](const Clause& clause) { return clause.kind == Clause::Trust; }) != nullptr;
  const Access* doubtful =
      isTrusted ? nullptr : find(accesses, [](const Access& t) { return t.kind == Access::Call && !t.trusted; });
  if (doubtful) {
    Obstacle found = obstacle(PlaceObstacle::UnknownTarget, cursor, *doubtful);
    found.advice.push_back({Advice::TrustTargets, cursor.name});
    return refuse(std::move(found));
  }
  return cursor.isIgnored ? Error::success() : keyPointer(cursor, *call, Part::Address);
}

/// An object that is stored as one value, or with `indexed` an array of them.
Error PlaceFinder::leaf(const Cursor& cursor, const Accesses& own, const Access* indexed) {
  if (cursor.type->isFunctionType()) return function(cursor, own);
  if (counterClauseFor(cursor)) return counter(cursor, own);
  const Clause* clause = memoryClauseFor(cursor);
  const bool isForeignType = isForeign(cursor.type);
  const bool holdsPointers = !isForeignType && !shapes_.isPlain(cursor.type) && !cursor.type->isVoidType();
  Accesses loads, beneath;
  llvm::copy_if(own, std::back_inserter(loads),
                [&](const Access& t) { return t.kind == Access::Load && (holdsPointers || !t.isAnywhere()); });
  const std::vector<NodeId> owned = cursor.isClosed ? std::vector<NodeId>() : nodesBeneath(loads, accesses_);
  for (const NodeId node : owned) {
    for (const Access& access : accesses_[node]) beneath.emplace_back(access).loaded = node;
  }
  // An open call may write the elements of a span, even of one that is const.
  if (const Access* open = find(own, [](const Access& t) { return t.isOpen; });
      open && shapes_.libraryName(cursor.type) == "std::span" && !shapes_.elementOf(cursor.type).isConstQualified()) {
    beneath.emplace_back(*open).kind = Access::Write;
  }
  for (Access& access : beneath) access.isBeneath = true;
  Accesses accesses = own;
  if (cursor.isOwnCopy) std::erase_if(accesses, changes);
  if (cursor.isOwnCopy && shapes_.ownsAll(cursor.type)) std::erase_if(beneath, changes);
  const auto isLifetime = [](const Access& access) { return access.kind == Access::Lifetime; };
  if (cursor.isOwnCopy) std::erase_if(accesses, isLifetime);
  if (find(beneath, isLifetime) && !isForeignType && shapes_.ownsAll(cursor.type)) std::erase_if(beneath, isLifetime);
  llvm::append_range(accesses, beneath);
  std::erase_if(accesses, [](const Access& access) { return access.kind == Access::Load; });
  const bool mayChange = !clause && !cursor.type.isConstQualified() && find(accesses, changes);
  const bool isState = trust_.dropVouched(cursor, clause, accesses);
  const bool isPrivate = cursor.isIgnored || (isState && accesses.empty());
  for (const NodeId node : owned)
    provenance_[node].push_back({isPrivate ? Provenance::Private : Provenance::Owned, cursor.name});

  const auto unlessExcused = [&](Error error) -> Error {
    if (!error) return error;
    if (clause || accesses.empty() ||
        !llvm::all_of(accesses, [&](const Access& access) { return trust_.excuses(cursor, access); }))
      return error;
    llvm::consumeError(std::move(error));
    return Error::success();
  };
  if (Error error = checkEffects(cursor, clause, own, accesses)) return unlessExcused(std::move(error));
  const Access* write = find(accesses, changes);
  const bool isGenericParameter = subject_.function.isTemplateInstantiation() && cursor.root == Cursor::Parameter &&
                                  cursor.path.steps.empty() && !cursor.isIgnored &&
                                  !shapes_.obstacle(cursor.type, Use::Input);
  if (accesses.empty() && !clause && !isGenericParameter) return Error::success();
  const bool isFollowed = !beneath.empty() || find(accesses, [](const Access& access) { return access.isOpen; });
  if (cursor.isConstant && !write && (!isFollowed || shapes_.isDeeplyConst(cursor.type))) return Error::success();

  const Access first = accesses.empty() ? Access{Access::Read, {}, 1, false, nullptr}
                       : write          ? *write
                                        : accesses.front();
  const std::size_t before = places_.size();
  Error error = add(cursor, accesses, first, indexed, clause);
  if (places_.size() > before) places_[before].hasSkippedWrite = mayChange && !write;
  return unlessExcused(std::move(error));
}

Error PlaceFinder::add(const Cursor& cursor, const Accesses& accesses, const Access& first, const Access* indexed,
                       const Clause* clause) {
  if (cursor.expression.empty() || isForeign(cursor.type)) return cannotName(cursor, first);
  const auto witness = [](const Access* access) { return access ? access->witness : nullptr; };
  const Access* write = find(accesses, changes);
  Place place{
      .part = {.form = cursor.isPointee ? Part::Elements : Part::Object,
               .expression = cursor.isPointee ? cursor.pointer : cursor.expression,
               .count = cursor.isPointee ? Expression::integer(1) : Expression(),
               .guards = cursor.guards,
               .isOwnCopy = cursor.isOwnCopy},
      .path = cursor.path,
      .location = cursor.location,
      .name = cursor.name,
      .type = cursor.type,
      .links = cursor.links,
      .pointees = cursor.pointees,
      .clause = clause,
      .read = witness(find(accesses, Access::Read)),
      .written = witness(write),
      .needsCount = clause && (!clause->extent.empty() || (indexed && indexed->trusted)) ? nullptr : witness(indexed)};
  const QualType element = unit_.getBaseElementType(cursor.type);
  const std::int64_t unit = element->isRecordType() ? 1 : dataSize(unit_, element);
  place.writtenInPieces = find(accesses, [&](const Access& t) {
    return t.changes() && !t.trusted && ((t.offset.flags & Offset::Raw) || t.size % unit != 0);
  });

  if (!cursor.count.empty()) {
    place.part.count = cursor.count;
    place.needsCount = nullptr;
  }
  const CXXRecordDecl* record = cursor.type->getAsCXXRecordDecl();
  if (cursor.type->isVoidType()) {
    place.part.form = Part::Bytes;
    place.type = unit_.UnsignedCharTy;
    place.writtenInPieces = false;
    if (const std::optional<std::int64_t> size = place.needsCount ? sizeOfOneNumber(accesses) : std::nullopt) {
      place.part.count = Expression::integer(*size);
      place.needsCount = nullptr;
    }
  } else if (write && shapes_.libraryName(cursor.type) == "std::span" &&
             (cursor.isOwnCopy || cursor.type.isConstQualified())) {
    place.part = {.form = Part::Elements,
                  .expression = cursor.expression.method("data"),
                  .count = cursor.expression.method("size"),
                  .guards = cursor.guards};
    place.path = cursor.path.then(nullptr);
    place.location = {};
    place.type = shapes_.elementOf(cursor.type);
    place.read = witness(find(accesses, [](const Access& t) { return t.kind == Access::Read && t.isBeneath; }));
  } else if (record && record->isLambda() && !write && !cursor.isPointee && record->isTriviallyCopyable() &&
             pointerCells(unit_, cursor.type).empty()) {
    place.part.form = Part::Closure;
    place.type = {};
    places_.push_back(std::move(place));
    return Error::success();
  } else if (write && (cursor.isOwnCopy || unit_.getBaseElementType(cursor.type).isConstQualified())) {
    return refusal(cursor.isOwnCopy ? PlaceObstacle::WritesCopy : PlaceObstacle::WritesConstant, cursor, *write);
  }
  if (Error error = checkStorable(cursor, place, accesses, first)) return error;
  places_.push_back(std::move(place));
  const Access* alignment = find(accesses, Access::Alignment);
  return alignment && !shapes_.mentions(cursor.type, "Eigen::") ? keyAlignment(cursor, *alignment) : Error::success();
}

Error PlaceFinder::checkStorable(const Cursor& cursor, const Place& place, const Accesses& accesses,
                                 const Access& first) {
  const bool isOutput = place.written || (place.clause && place.clause->kind != Clause::In);
  std::optional<TypeObstacle> why = shapes_.obstacle(place.type, isOutput ? Use::Output : Use::Input);
  const bool hidesPointers = (cursor.type->isVoidType() || shapes_.isPlain(cursor.type)) &&
                             find(accesses, [](const Access& t) { return t.isBeneath; });
  if (!why && hidesPointers) why = TypeObstacle{TypeObstacle::HiddenPointers};
  if (!why && cursor.isOwnCopy && shapes_.mentions(place.type, "std::unique_ptr"))
    why = TypeObstacle{TypeObstacle::TakesOwnership};
  if (!why && !shapes_.isDense(place.type) && shapes_.isPlain(place.type) && !place.type->isUnionType() &&
      find(accesses,
           [](const Access& t) { return t.kind == Access::Read && t.number && (t.offset.flags & Offset::Raw); })) {
    why = TypeObstacle{TypeObstacle::PaddingIsRead};
  }
  if (!why) return Error::success();
  Obstacle found =
      isOutput ? obstacle(PlaceObstacle::CannotBeStored, cursor, first, why) : cannotKey(cursor, first, why);
  if (const auto advice = isOutput && first.trusted ? trust_.adviceToExcuse(cursor, first) : std::nullopt)
    found.advice.push_back(*advice);
  if (place.type->getAsCXXRecordDecl() && !isLibrary(*place.type->getAsCXXRecordDecl()))
    found.advice.push_back({Advice::Codec});
  return refuse(std::move(found));
}

/// Vectorised sums add in an order that depends on where the data starts.
Error PlaceFinder::keyAlignment(Cursor cursor, const Access& access) {
  const StringRef library = shapes_.libraryName(cursor.type);
  if (!shapes_.isPlain(cursor.type)) {
    if (library != "std::vector" || cursor.isPointee || !shapes_.isPlain(shapes_.elementOf(cursor.type))) {
      return refusal(PlaceObstacle::Alignment, cursor, access);
    }
    cursor.isPointee = true;
    cursor.pointer = cursor.expression.method("data");
    cursor.path = cursor.path.then(nullptr);
  }
  return keyPointer(cursor, access, Part::Alignment);
}

Obstacle PlaceFinder::obstacle(PlaceObstacle::Kind kind, const Cursor& cursor, const Access& access,
                               std::optional<TypeObstacle> type) const {
  return {
      PlaceObstacle{kind, cursor.placeName(), std::move(type), subject_.function.getNameAsString(), cursor.variesByRun},
      chainOf(subject_.program, access.witness)};
}

Error PlaceFinder::refusal(PlaceObstacle::Kind kind, const Cursor& cursor, const Access& access) {
  return refuse(obstacle(kind, cursor, access));
}

/// To replay a write is always safe, so that is offered before a promise that it may be skipped.
Error PlaceFinder::cannotReplay(const Cursor& cursor, const Access& write, const Accesses& accesses) {
  Obstacle found = obstacle(PlaceObstacle::Written, cursor, write);
  const auto* variable = dyn_cast_if_present<VarDecl>(cursor.path.root);
  const bool canReplay = !cursor.expression.empty() && cursor.name != "this" && !cursor.name.starts_with('*') &&
                         !cursor.isChannel && !(variable && (variable->isStaticLocal() || isLibrary(*variable))) &&
                         !isForeign(cursor.type) && !unit_.getBaseElementType(cursor.type).isConstQualified() &&
                         !shapes_.obstacle(cursor.type, Use::Output);
  const bool isArray =
      cursor.isPointee && find(accesses, [](const Access& t) { return t.offset.flags & Offset::Indexed; });
  // A replayed counter is part of the key, and so would never let a call hit.
  const bool canCount =
      cursor.name != "this" && !cursor.name.starts_with('*') && isOnlyAddedTo(cursor.type, accesses, unit_) &&
      (!cursor.expression.empty() || (variable && cursor.path.steps.empty() && !isThreadLocal(*variable)));
  if (canCount) found.advice.push_back({Advice::Count, cursor.name});
  if (canReplay && !canCount) found.advice.push_back({isArray ? Advice::ReplayElements : Advice::Replay, cursor.name});
  if (const auto advice =
          write.trusted ? trust_.adviceToExcuse(cursor, write) : trust_.adviceToSkip(cursor, write, accesses))
    found.advice.push_back(*advice);
  return refuse(std::move(found));
}

/// Without a type that is in the way, the object is not visible.
Obstacle PlaceFinder::cannotKey(const Cursor& cursor, const Access& access, std::optional<TypeObstacle> type) const {
  const PlaceObstacle::Kind kind = type                    ? PlaceObstacle::CannotBeKeyed
                                   : cursor.variesByThread ? PlaceObstacle::VariesByThread
                                                           : PlaceObstacle::NotVisible;
  Obstacle found = obstacle(kind, cursor, access, std::move(type));
  if (const auto advice = trust_.adviceToExcuse(cursor, access)) found.advice.push_back(*advice);
  return found;
}

Error PlaceFinder::cannotName(const Cursor& cursor, const Access& access) {
  return refuse(
      cannotKey(cursor, access,
                cursor.root == Cursor::Global ? std::nullopt : std::optional(TypeObstacle{TypeObstacle::Private})));
}

}  // namespace memoize
