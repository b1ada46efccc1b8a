#include "call/overlap.h"

namespace memoize::runtime {

bool Overlap::search() {
  const std::span<Range> outputs = outputs_.all();
  if (outputs.size() > 1) std::ranges::sort(outputs, {}, &Range::begin);
  // A part may overlap itself, as a short string does its own object. Such ranges are merged.
  size_t last = 0;
  for (const Range& range : outputs.subspan(1)) {
    if (range.begin >= outputs[last].end)
      outputs[++last] = range;
    else if (range.part == outputs[last].part)
      outputs[last].end = std::max(outputs[last].end, range.end);
    else
      return true;
  }
  const std::span<Range> disjoint = outputs.first(last + 1);
  return std::ranges::any_of(inputs_.all(), [disjoint](const Range& input) {
    const auto output = std::ranges::upper_bound(disjoint, input.begin, {}, &Range::end);
    return output != disjoint.end() && output->begin < input.end;
  });
}

}  // namespace memoize::runtime
