// A small generator for sampling. Seeded alike in every run, and not thread-safe.

#pragma once

#include <cstdint>

namespace memoize::runtime {

class Random {
 public:
  explicit constexpr Random(uint64_t seed = 1) : state_(seed * 0x2545F4914F6CDD1D) {}

  // In [0, bound).
  uint32_t below(uint32_t bound) { return static_cast<uint32_t>(uint64_t{next()} * bound >> 32); }

  // In [0, 1).
  double chance() { return next() * 0x1p-32; }

 private:
  uint32_t next() {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return static_cast<uint32_t>(state_ >> 32);
  }

  uint64_t state_;
};

}  // namespace memoize::runtime
