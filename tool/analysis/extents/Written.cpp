#include "analysis/extents/Written.h"

namespace memoize {

Written Written::everything() {
  Written all;
  all.isEverything_ = true;
  return all;
}

void Written::add(const Span& span) {
  if (llvm::is_contained(spans_, span)) return;
  spans_.push_back(span);
  for (std::size_t i = 0; i + 1 < spans_.size(); ++i) {
    const Span other = spans_[i];
    if (other.end() != span.start && span.end() != other.start) continue;
    spans_.pop_back();
    spans_.erase(spans_.begin() + static_cast<std::ptrdiff_t>(i));
    return add({other.end() == span.start ? other.start : span.start, other.length + span.length});
  }
}

void Written::addLoop(const Written& round, const Counter& counter) {
  for (const Span& span : round.spans_) {
    const auto start = span.start.split(counter.symbol);
    if (!start || start->first != span.length || llvm::is_contained(span.length.symbols(), counter.symbol)) continue;
    add({start->second + span.length * counter.low, span.length * (counter.high - counter.low)});
  }
}

void Written::intersect(const Written& other) {
  if (other.isEverything_) return;
  if (isEverything_) {
    *this = other;
    return;
  }
  std::vector<Span> common;
  for (const Span& span : llvm::concat<const Span>(spans_, other.spans_)) {
    if (covers(span, {}) && other.covers(span, {}) && !llvm::is_contained(common, span)) common.push_back(span);
  }
  spans_ = std::move(common);
}

bool Written::covers(const Span& span, llvm::ArrayRef<Counter> loops) const {
  // Only differences that are constant or bounded by the loops count, for a symbol may be negative here.
  const auto isAtLeastZero = [&](const Polynomial& difference) {
    const std::optional<Polynomial> least = extreme(difference, loops, false);
    return least && least->constant().value_or(-1) >= 0;
  };
  return isEverything_ || llvm::any_of(spans_, [&](const Span& known) {
           return isAtLeastZero(span.start - known.start) && isAtLeastZero(known.end() - span.end());
         });
}

}  // namespace memoize
