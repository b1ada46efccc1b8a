// Keeps the runtime's floating-point arithmetic apart from the program's.
//
// Arithmetic that may round must be inside a FloatScope, or it would raise the program's flags and set off its traps.
// A scope costs about 10 ns, so an ordinary hit has none and uses only integers and exact operations.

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

}  // namespace memoize::runtime
