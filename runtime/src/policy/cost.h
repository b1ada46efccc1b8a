// What a result cost to compute, in nanoseconds, squeezed into a class: each is about 1.41 times the one before.

#pragma once

#include <memoize/detail/group.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace memoize::runtime {

constexpr uint64_t costOfClass(size_t cost_class) {
  return (uint64_t{cost_class % 2 != 0 ? 362U : 256U} << cost_class / 2) >> 7;
}

inline constexpr uint64_t kDearestCost = costOfClass(MEMOIZE_COST_CLASSES - 1);

// The nearest class.
constexpr unsigned classOfCost(uint64_t cost) {
  const uint64_t scaled = std::clamp<uint64_t>(cost, 2, kDearestCost) * 152;  // by a quarter of an octave, and by 128
  const unsigned octave = static_cast<unsigned>(std::bit_width(scaled)) - 9;
  return 2 * octave + (scaled >> octave >= 362 ? 1 : 0);
}

// What it costs to have evicted a result that is wanted again: the miss and the store too. This also keeps the noise in
// the times of very cheap results from deciding their order.
constexpr uint64_t wholeLossOf(uint64_t cost) { return cost + 64; }
constexpr double lossOf(uint64_t cost) { return static_cast<double>(wholeLossOf(cost)); }

}  // namespace memoize::runtime
