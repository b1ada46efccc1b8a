// Not through <fenv.h>, which would need the math library. Out of line, so that no arithmetic is moved across them.

#include "support/float_scope.h"

namespace memoize::runtime {
namespace {

// The state is the flags and the modes together.
#if defined(__SSE2_MATH__)
constexpr uint64_t kFlags = 0x3F, kDefaultModes = 0x1F80;

uint64_t readState() {
  uint32_t state = 0;
  __asm__ volatile("stmxcsr %0" : "=m"(state) : : "memory");
  return state;
}

void writeState(uint64_t state) {
  const auto narrow = static_cast<uint32_t>(state);
  __asm__ volatile("ldmxcsr %0" : : "m"(narrow) : "memory");
}
#elif defined(__aarch64__)
constexpr uint64_t kFlags = 0xFFFFFFFF, kDefaultModes = 0;

uint64_t readState() {
  uint64_t flags = 0;
  uint64_t modes = 0;
  __asm__ volatile("mrs %0, fpsr; mrs %1, fpcr" : "=r"(flags), "=r"(modes) : : "memory");
  return modes << 32 | flags;
}

void writeState(uint64_t state) {
  __asm__ volatile("msr fpsr, %0; msr fpcr, %1" : : "r"(state & kFlags), "r"(state >> 32) : "memory");
}
#else
constexpr uint64_t kFlags = 0, kDefaultModes = 0;
uint64_t readState() { return 0; }
void writeState(uint64_t /*state*/) {}
#endif

}  // namespace

[[gnu::noinline]] FloatScope::FloatScope() : saved_(readState()) {
  if ((saved_ & ~kFlags) != kDefaultModes) writeState((saved_ & kFlags) | kDefaultModes);
}

[[gnu::noinline]] FloatScope::~FloatScope() { writeState(saved_); }

}  // namespace memoize::runtime
