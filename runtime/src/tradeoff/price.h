// A running estimate of how long one of our own steps takes, for decisions. Unlike the mean in the statistics it
// follows changes and is not thrown by an interruption. Thread-safe, though samples at the same instant may be lost.

#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace memoize::runtime {

class Price {
 public:
  // `bytes` is how many the step handled, which bounds what it can really have taken.
  void sample(uint64_t nanoseconds, size_t bytes) {
    constexpr unsigned kMemory = 8;
    const auto believed = static_cast<int64_t>(std::min<uint64_t>(nanoseconds, 400 + 16 * uint64_t{bytes})) * kScale;
    const unsigned samples = std::min(samples_.load(std::memory_order_relaxed) + 1, kMemory);
    samples_.store(samples, std::memory_order_relaxed);
    const int64_t before = estimate_.load(std::memory_order_relaxed);
    estimate_.store(before + (believed - before) / samples, std::memory_order_relaxed);
  }

  // 0 without a sample.
  double nanoseconds() const { return static_cast<double>(estimate_.load(std::memory_order_relaxed)) / kScale; }
  uint64_t wholeNanoseconds() const {
    return static_cast<uint64_t>(estimate_.load(std::memory_order_relaxed)) / kScale;
  }

 private:
  static constexpr int64_t kScale = 256;  // fixed point, because hits are sampled outside any FloatScope

  std::atomic<int64_t> estimate_{0};
  std::atomic<unsigned> samples_{0};
};

}  // namespace memoize::runtime
