// Sampled means of how long the steps of a call take.
//
// A sample's weight is the number of calls that it stands for, so that the first calls, which are all timed, do not
// outweigh the later ones, which are timed at random.

#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "support/clock.h"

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
  uint64_t wholeNanoseconds() const {
    return total_.load(std::memory_order_relaxed) / std::max<uint64_t>(weight_.load(std::memory_order_relaxed), 1);
  }
  void reset() { total_ = weight_ = 0; }

 private:
  std::atomic<uint64_t> total_{0};
  std::atomic<uint64_t> weight_{0};
};

// Runs only for a call that is sampled.
struct Stopwatch {
  void start(unsigned sample_weight) {
    weight = sample_weight;
    if (weight) started = Clock::now();
  }
  // Must be running. Returns the time that it added to the mean.
  // A time above `rare` stands for itself alone: it is an interruption, or the growth of a table.
  uint64_t stop(Mean& mean, uint64_t now = Clock::now(), uint64_t rare = UINT64_MAX) const {
    const uint64_t elapsed = Clock::between(started, now);
    mean.add(elapsed, elapsed > rare ? 1 : weight);
    return elapsed;
  }
  bool running() const { return weight != 0; }

  uint64_t started = 0;
  unsigned weight = 0;
};

}  // namespace memoize::runtime
