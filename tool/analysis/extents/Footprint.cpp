#include "analysis/extents/Footprint.h"

#include "llvm/ADT/STLExtras.h"

namespace memoize {
namespace {

/// The work is quadratic, and evidence that is left as it is only proves less.
constexpr std::size_t kMostConsolidated = 256;

bool includes(const Guards& all, const Guards& some) {
  return llvm::all_of(some, [&](const Guard& guard) { return llvm::is_contained(all, guard); });
}

/// Drops a guard of `evidence` if `other` shows as much where that guard fails.
bool resolve(Evidence& evidence, const Evidence& other) {
  const auto isOwn = [&](const Guard& guard) { return llvm::is_contained(evidence.guards, guard); };
  const auto pivot = llvm::find_if_not(other.guards, isOwn);
  if (pivot == other.guards.end() || !std::all_of(std::next(pivot), other.guards.end(), isOwn)) return false;
  const auto opposite = llvm::find_if(
      evidence.guards, [&](const Guard& guard) { return guard.condition.isOppositeOf(pivot->condition); });
  if (opposite == evidence.guards.end() || llvm::is_contained(other.guards, *opposite) ||
      !isAtLeast(other.span->end, evidence.span->end)) {
    return false;
  }
  evidence.guards.erase(opposite);
  evidence.isDense &= other.isDense && isAtLeast(evidence.span->start, other.span->start);
  return true;
}

/// Extends `evidence` by what `other` adds at either end.
bool extend(Evidence& evidence, const Evidence& other) {
  if (!evidence.isDense || !other.isDense || !includes(evidence.guards, other.guards)) return false;
  Span& span = *evidence.span;
  const Span& more = *other.span;
  if (more.start == more.end || !(more.length().isNonNegative() || span.length().isNonNegative())) return false;
  const auto isJustPast = [](const Polynomial& large, const Polynomial& small) {
    return (large - small).constant().value_or(0) > 0;
  };
  if ((more.start == span.end && more.length().isNonNegative()) ||
      (isAtLeast(span.end, more.start) && isJustPast(more.end, span.end))) {
    span.end = more.end;
  } else if (isAtLeast(more.end, span.start) && isJustPast(span.start, more.start)) {
    span.start = more.start;
  } else {
    return false;
  }
  return true;
}

}  // namespace

std::optional<ObjectId> Footprint::objectAt(const Location& location) const {
  const auto found = llvm::find(objects, location.start());
  if (found == objects.end() || location.root.kind == Object::Unknown) return std::nullopt;
  return static_cast<ObjectId>(found - objects.begin());
}

bool isReachedThrough(const Location& inner, const Location& outer) {
  return inner.root == outer.root && inner.root.kind != Object::Unknown && outer.loads.size() <= inner.loads.size() &&
         std::equal(outer.loads.begin(), outer.loads.end(), inner.loads.begin());
}

void consolidate(std::vector<Evidence>& evidence, std::size_t first) {
  constexpr int kMostRounds = 8;
  const auto all = llvm::MutableArrayRef(evidence).drop_front(first).take_front(kMostConsolidated);
  bool grew = true;
  for (int round = 0; round < kMostRounds && std::exchange(grew, false); ++round) {
    for (Evidence& one : llvm::reverse(all)) {
      for (const Evidence& other : llvm::reverse(all)) {
        if (&one == &other || one.object != other.object || !(resolve(one, other) || extend(one, other))) continue;
        one.assumed.insert(other.assumed.begin(), other.assumed.end());
        grew = true;
      }
    }
  }
}

}  // namespace memoize
