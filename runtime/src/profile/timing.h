// Sampled means of how long the steps of a call take.
//
// A sample's weight is the number of calls that it stands for, so that the first calls, which are all timed, do not
// outweigh the later ones, which are timed at random.

#pragma once

#include <atomic>
#include <cstdint>

namespace memoize::runtime {

enum class Step { Hit, Miss, Compute, Store };
inline constexpr unsigned kSteps = 4;

// Thread-safe.
class Mean {
 public:
  void add(uint64_t nanoseconds, unsigned weight) {
    total_.fetch_add(nanoseconds * weight, std::memory_order_relaxed);
    weight_.fetch_add(weight, std::memory_order_relaxed);
  }
  double nanoseconds() const {
    const uint64_t weight = weight_.load(std::memory_order_relaxed);
    return weight ? static_cast<double>(total_.load(std::memory_order_relaxed)) / static_cast<double>(weight) : 0;
  }
  void reset() { total_ = weight_ = 0; }

 private:
  std::atomic<uint64_t> total_{0};
  std::atomic<uint64_t> weight_{0};
};

// Does nothing while its weight is 0.
class Stopwatch {
 public:
  // Measures what reading the clock costs, which is taken off every sample. Call it once, before any start.
  static void calibrate();

  void start(unsigned weight) {
    weight_ = weight;
    if (weight_) started_ = now();
  }
  void stop(Mean& mean) const {
    if (weight_) mean.add(elapsed(), weight_);
  }
  // Stops, and starts on the next step.
  void lap(Mean& mean) {
    stop(mean);
    start(weight_);
  }
  bool running() const { return weight_ != 0; }

 private:
  static uint64_t now();
  uint64_t elapsed() const;

  uint64_t started_ = 0;
  unsigned weight_ = 0;
};

}  // namespace memoize::runtime
