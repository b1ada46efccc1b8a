// Makes states and counters of the globals that no plain part serves.

#include "analysis/ast/Spots.h"
#include "analysis/ast/Types.h"
#include "analysis/places/PlaceFinder.h"

namespace memoize {

using namespace clang;

/// The places and the obstacles from these positions on are those of the global `root`.
void PlaceFinder::trySupply(const Root& root, std::size_t firstPlace, std::size_t firstObstacle) {
  const llvm::MutableArrayRef<Place> places = llvm::MutableArrayRef(places_).drop_front(firstPlace);
  const auto isOfKinds = [&](std::initializer_list<PlaceObstacle::Kind> kinds) {
    return llvm::all_of(llvm::drop_begin(obstacles_, firstObstacle), [&](const Obstacle& obstacle) {
      const auto* cause = std::get_if<PlaceObstacle>(&obstacle.cause);
      return cause && llvm::is_contained(kinds, cause->kind);
    });
  };
  if (obstacles_.size() == firstObstacle) {
    const std::optional<Supply> supply =
        isWorthVersion(root, places) ? supplyVersion(subject_, root, accesses_) : std::nullopt;
    if (!supply) return;
    // Counts may still rest on them.
    for (Place& place : places) place.isInVersion = true;
    return add(root, *supply);
  }
  if (!subject_.isGuarded || !isOfKinds({PlaceObstacle::NotVisible, PlaceObstacle::CannotBeKeyed})) return;
  const std::optional<Supply> supply =
      counterClauseFor(root.cursor) ? supplyCounter(subject_, root) : supplyForKey(subject_, root, accesses_);
  if (!supply) return;
  places_.resize(firstPlace);
  obstacles_.erase(obstacles_.begin() + static_cast<std::ptrdiff_t>(firstObstacle), obstacles_.end());
  for (const NodeId node : nodesBeneath(root.accesses, accesses_))
    provenance_[node] = {{Provenance::Owned, root.cursor.name}};
  add(root, *supply);
}

bool PlaceFinder::isWorthVersion(const Root& root, ArrayRef<Place> places) const {
  // Version 1 of saved results has the contents in its keys, and a function in a header serves many files' statics.
  if ((subject_.mark.outlivesProcess() && !subject_.isGuarded) || !isInMainFile(*subject_.mark.function)) return false;
  if (cast<VarDecl>(root.cursor.path.root)->isStaticLocal() || llvm::any_of(places, std::mem_fn(&Place::clause)))
    return false;
  std::int64_t bytes = 0;
  for (const Place& place : places) {
    if (place.type.isNull()) continue;
    if (place.needsCount || !shapes_.isPlain(place.type)) return true;
    bytes += dataSize(unit_, place.type);
  }
  return bytes > kLargestWithoutVersion;
}

void PlaceFinder::add(const Root& root, const Supply& supply) {
  found_.states.push_back(supply.state);
  found_.awaitsStartup |= supply.awaitsStartup;
  if (supply.publisher != kNoFunction) found_.publishers.push_back(supply.publisher);
  for (const Part& part : supply.parts)
    places_.push_back({.part = part, .path = root.cursor.path, .name = root.cursor.name, .type = {}});
  if (supply.counter) addCounter(*supply.counter, {supply.counter->variable.operands[0]}, false);
}

const Clause* PlaceFinder::counterClauseFor(const Cursor& cursor) const {
  return cursor.isOwnCopy ? nullptr
                          : clauseFor(cursor, [](const Clause& clause) { return clause.kind == Clause::Counter; });
}

llvm::Error PlaceFinder::counter(const Cursor& cursor, const Accesses& accesses) {
  if (accesses.empty()) return llvm::Error::success();
  if (!isOnlyAddedTo(cursor.type, accesses, unit_)) {
    const Access* other = find(accesses, [](const Access& access) { return !(access.offset.flags & Offset::Added); });
    return refusal(PlaceObstacle::NotCounter, cursor, other ? *other : accesses.front());
  }
  if (cursor.expression.empty()) return cannotName(cursor, accesses.front());
  std::vector<Expression> pointers = cursor.guards;
  if (cursor.isBehindPointer()) pointers.push_back(cursor.pointer);
  for (const Pointee& pointee : cursor.pointees)
    found_.links.push_back({pointee.link.pointer, pointee.link.guards, true});
  const auto* variable = dyn_cast_if_present<VarDecl>(cursor.path.root);
  addCounter({cursor.expression, cursor.name}, std::move(pointers),
             variable && isThreadLocal(*variable) && cursor.pointees.empty());
  return llvm::Error::success();
}

void PlaceFinder::addCounter(const CounterPart& counter, std::vector<Expression> pointers, bool isOfThread) {
  found_.counters.push_back(counter);
  llvm::append_range(found_.preconditions, pointers);
  // What another thread adds meanwhile would be taken for the call's.
  if (!isOfThread) found_.preconditions.push_back({Expression::IsAlone});
}

}  // namespace memoize
