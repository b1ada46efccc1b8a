#include "analysis/extents/State.h"

#include "llvm/ADT/STLExtras.h"

namespace memoize {

void State::addWritten(Written more) {
  for (auto known = written.begin(); known != written.end(); ++known) {
    if (known->object != more.object) continue;
    if (known->span == more.span) return;
    const bool isAfter = known->span.end == more.span.start;
    if (known->isMember || more.isMember || !(isAfter || more.span.end == known->span.start)) continue;
    more.span = isAfter ? Span{known->span.start, more.span.end} : Span{more.span.start, known->span.end};
    written.erase(known);
    return addWritten(std::move(more));
  }
  written.push_back(std::move(more));
}

bool covers(llvm::ArrayRef<Span> spans, const Span& span, llvm::ArrayRef<Counter> loops) {
  const auto isAtLeastZero = [&](const Polynomial& difference) {
    const std::optional<Polynomial> least = extreme(difference, loops, Extreme::Least);
    return least && least->constant().value_or(-1) >= 0;
  };
  return llvm::any_of(spans, [&](const Span& known) {
    return isAtLeastZero(span.start - known.start) && isAtLeastZero(known.end - span.end);
  });
}

std::vector<Span> spansOf(llvm::ArrayRef<Written> written, ObjectId object) {
  std::vector<Span> spans;
  for (const Written& one : written) {
    if (one.object == object) spans.push_back(one.span);
  }
  return spans;
}

}  // namespace memoize
