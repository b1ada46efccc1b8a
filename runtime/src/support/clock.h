// A clock in nanoseconds that is cheap enough to time every miss.

#pragma once

#include <cstdint>

namespace memoize::runtime {

class Clock {
 public:
  // Takes about 20 microseconds. Call it once, before all else.
  static void calibrate();

  // Waits for the instructions before it, and holds back those after. May step back a little between processors.
  static uint64_t now();

  // The same without the waiting, and so only to within some nanoseconds.
  static uint64_t roughly();

  // The time from one reading to the next with nothing between them.
  static uint64_t readingCost() { return reading_cost_; }

  // How long the processor takes for so many cycles.
  static double cycles(double count) { return count * static_cast<double>(cycle_) / kPicoseconds; }
  static uint64_t wholeCycles(uint64_t count) { return count * cycle_ / kPicoseconds; }

  // The time between two readings without the cost of reading, and at least 1.
  static uint64_t between(uint64_t start, uint64_t end) {
    const auto elapsed = static_cast<int64_t>(end - start - reading_cost_);
    return elapsed > 0 ? static_cast<uint64_t>(elapsed) : 1;
  }

 private:
  static constexpr uint64_t kPicoseconds = 1000;  // in a nanosecond

  static inline uint64_t reading_cost_ = 0;
  static inline uint64_t cycle_ = 0;  // in picoseconds
};

}  // namespace memoize::runtime
