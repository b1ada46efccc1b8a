// Fingerprints of the keys that were probed while their functions were turned off, to see when reuse begins.
//
// One fixed table serves all functions. Each way of a bucket takes an eighth as many keys as the one before, and so
// keeps them eight times as long. Of keys that were probed n probes ago, about kMemory / n are therefore still there,
// up to two million probes. It is thread-safe; a race loses a fingerprint.

#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <optional>

#include "policy/cost.h"

namespace memoize::runtime {

// A probe that met a key that an earlier one had met.
struct Sighting {
  uint32_t age = 0;   // in probes of that function
  uint64_t cost = 0;  // the lesser of the two times, since an interruption can only add
  bool is_first = false;
};

class Ghosts {
 public:
  static constexpr double kMemory = 2048;
  static constexpr double kKeys = 4 * kMemory;  // about as many as are there after a long time

  // `probe` counts the function's probes.
  std::optional<Sighting> visit(uint64_t hash, uint32_t probe, uint64_t cost) {
    auto& bucket = buckets_[hash % buckets_.size()];
    Ghost ghost{static_cast<uint32_t>(hash >> 32) | 1, probe & kStampMask, classOfCost(cost) & 63, 0, 0};
    for (std::atomic<Ghost>& way : bucket) {
      const Ghost old = way.load(std::memory_order_relaxed);
      if (old.fingerprint != ghost.fingerprint) continue;
      ghost.sighted = 1;
      way.store(ghost, std::memory_order_relaxed);
      return Sighting{(probe - old.stamp) & kStampMask, std::min(cost, costOfClass(old.cost_class)), !old.sighted};
    }
    bucket[std::min(static_cast<size_t>(std::countr_zero(probe)) / 3, kWays - 1)].store(ghost,
                                                                                        std::memory_order_relaxed);
    return std::nullopt;
  }

 private:
  static constexpr size_t kWays = 4;
  static constexpr uint32_t kStampMask = (1 << 24) - 1;

  struct alignas(8) Ghost {
    uint32_t fingerprint;
    uint32_t stamp : 24, cost_class : 6, sighted : 1, unused : 1;
  };

  std::array<std::array<std::atomic<Ghost>, kWays>, 4096> buckets_{};
};

}  // namespace memoize::runtime
