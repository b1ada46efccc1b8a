#include "analysis/extents/Extent.h"

#include "analysis/extents/State.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

namespace memoize {

Extent::Extent(const Footprint& footprint, const Location& location, std::optional<Polynomial> size, bool isArray)
    : footprint_(footprint),
      location_(location),
      size_(std::move(size)),
      isArray_(isArray),
      object_(footprint.isComplete ? footprint.objectAt(location) : std::nullopt),
      // Any callee may use a global.
      isUnderstood_(object_ && size_ && location.root.kind != Object::Global &&
                    llvm::none_of(footprint.escapes, [&](const auto& escape) { return isLostBy(escape); })) {
  const auto gather = [&](const auto& all, auto& own) {
    for (const auto& use : all) {
      if (use.object != object_ || (use.span && isApart(fromStart(*use.span)))) continue;
      own.push_back(use);
      if (use.span) own.back().span = fromStart(*use.span);
    }
  };
  gather(footprint.bounds, bounds_);
  gather(footprint.evidence, evidence_);
  consolidate(evidence_);
}

/// Whether the bytes belong to other members of the same object.
bool Extent::isApart(const Span& span) const {
  const bool isBefore = span.end.constant().value_or(1) <= 0 && (!isArray_ || location_.offset > 0);
  return isBefore || (!isArray_ && size_ && (span.start - *size_).constant().value_or(-1) >= 0);
}

bool Extent::isLostBy(const Footprint::Escape& escape) const {
  const Location& lost = footprint_.objects[escape.object];
  if (!isReachedThrough(location_, lost)) return false;
  if (lost.loads.size() == location_.loads.size())
    return !escape.onlyContents && !(escape.staysInMember && isApart(fromStart(*escape.member)));
  const std::int64_t pointer = location_.loads[lost.loads.size()];
  return !escape.member || covers(*escape.member, {pointer, pointer + 1});
}

std::optional<Span> Extent::elementsOf(const std::optional<Span>& bytes) const {
  if (!bytes || !size_ || !footprint_.symbols.isInput(bytes->start) || !footprint_.symbols.isInput(bytes->end))
    return std::nullopt;
  const auto divide = [&](const Polynomial& value, bool roundsUp) -> std::optional<Polynomial> {
    const std::int64_t size = size_->constant().value_or(0);
    if (size <= 0) return value.dividedBy(*size_);
    const std::int64_t rest = value.constantTerm();
    const std::optional<Polynomial> whole = (value - rest).dividedBy(size);
    if (!whole) return std::nullopt;
    return *whole + (roundsUp ? llvm::divideCeilSigned(rest, size) : llvm::divideFloorSigned(rest, size));
  };
  const std::optional<Polynomial> start = divide(bytes->start, false);
  const std::optional<Polynomial> end = divide(bytes->end, true);
  return start && end ? std::optional(Span{*start, *end}) : std::nullopt;
}

std::optional<Span> Extent::bytesOf(const std::optional<Span>& elements) const {
  return elements && size_ ? std::optional(Span{elements->start * *size_, elements->end * *size_}) : std::nullopt;
}

Guards Extent::relevant(const Guards& guards) const {
  const auto withoutNullTests = [&](const Condition& leaf) {
    if (leaf.kind != Condition::NonNull) return leaf;
    const Location& tested = footprint_.objects[leaf.id];
    return tested.root.kind == Object::Unknown || isReachedThrough(location_, tested) ? Condition::constant(true)
                                                                                      : leaf;
  };
  Guards left;
  for (const Guard& guard : guards) {
    Condition condition = guard.condition.map(withoutNullTests);
    if (condition.kind == Condition::True) continue;
    const Guard::Origin origin = condition == guard.condition ? guard.origin : Guard::Other;
    left.push_back({std::move(condition), origin});
  }
  std::ranges::stable_partition(left, [](const Guard& guard) { return guard.origin != Guard::Loop; });
  return left;
}

bool Extent::staysInFirstElement() const {
  return isUnderstood_ &&
         llvm::all_of(bounds_, [&](const Bound& bound) { return bound.span && covers(Span{0, *size_}, *bound.span); });
}

bool Extent::isCertainlyThere() const {
  return llvm::any_of(evidence_,
                      [&](const Evidence& one) { return isAtLeast(one.span->end, 1) && relevant(one.guards).empty(); });
}

bool Extent::readsFirst() const {
  const auto isApartFrom = [](const Bound& a, const Bound& b) {
    return a.span && b.span && (isAtLeast(a.span->start, b.span->end) || isAtLeast(b.span->start, a.span->end));
  };
  std::vector<const Bound*> writes;
  for (const Bound& bound : bounds_) {
    if (bound.writes) writes.push_back(&bound);
    const auto isApart = [&](const Bound* write) { return isApartFrom(*write, bound); };
    if (bound.readsOldUnless && llvm::all_of(writes, isApart)) return isUnderstood_;
  }
  return false;
}

bool Extent::isCoveredBy(const std::vector<Span>& written, const std::optional<Span>& elements) const {
  const std::optional<Span> bytes = bytesOf(elements);
  return bytes && covers(written, {bytes->start + location_.offset, bytes->end + location_.offset});
}

bool Extent::mayReadOld(const std::optional<Span>& elements) const {
  return !isUnderstood_ || llvm::any_of(bounds_, [&](const Bound& bound) {
    return bound.readsOldUnless && !isCoveredBy(*bound.readsOldUnless, elements);
  });
}

bool Extent::writesAll(const std::optional<Span>& elements) const {
  const auto hides = [&](ObjectId null) { return isReachedThrough(location_, footprint_.objects[null]); };
  return isUnderstood_ && (!footprint_.returns || llvm::any_of(footprint_.absent, hides) ||
                           isCoveredBy(spansOf(footprint_.written, *object_), elements));
}

}  // namespace memoize
