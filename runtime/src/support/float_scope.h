// Keeps the runtime's floating-point arithmetic apart from the program's.
//
// Arithmetic that may round must be inside a FloatScope, or it would raise the program's flags and set off its traps.
// A scope costs about 10 ns, so an ordinary hit has none and uses only integers and the exact operations below.

#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace memoize::runtime {

// Within it, rounding is to nearest and nothing traps. At its end the program's flags and modes are as they were.
class FloatScope {
 public:
  FloatScope();
  FloatScope(const FloatScope&) = delete;
  ~FloatScope();

 private:
  uint64_t saved_;
};

// Drops the low bits that a float cannot hold. The number must be below 2^63.
inline float toFloatExactly(uint64_t number) {
  constexpr int kDigits = 24;
  const int excess = std::max(static_cast<int>(std::bit_width(number)) - kDigits, 0);
  return static_cast<float>(static_cast<int64_t>(number >> excess << excess));
}

// The sum, rounded down, of two numbers that are each 0 or positive and normal.
inline double addExactly(double a, double b) {
  constexpr unsigned kFractionBits = 52;
  constexpr uint64_t kOne = uint64_t{1} << kFractionBits;
  const uint64_t large = std::max(std::bit_cast<uint64_t>(a), std::bit_cast<uint64_t>(b));
  const uint64_t small = std::min(std::bit_cast<uint64_t>(a), std::bit_cast<uint64_t>(b));
  const uint64_t gap = large / kOne - small / kOne;
  if (small == 0 || gap > kFractionBits) return std::bit_cast<double>(large);
  const uint64_t fraction = large % kOne + ((kOne + small % kOne) >> gap);
  return std::bit_cast<double>(large / kOne * kOne + (fraction < kOne ? fraction : (kOne + fraction) / 2));
}

}  // namespace memoize::runtime
