#include "support/clock.h"

#include <algorithm>

#include "support/float_scope.h"
#include "support/system.h"

namespace memoize::runtime {
namespace {

#ifdef __x86_64__
// The time-stamp counter, because on some virtual machines the system's clock is a system call.
uint64_t ticks() {
  __builtin_ia32_lfence();
  const uint64_t count = __builtin_ia32_rdtsc();
  __builtin_ia32_lfence();
  return count;
}

uint64_t tick_length = 0;  // in units of 2^-32 ns

struct Instant {
  uint64_t ticks, nanoseconds;
};

// The tightest of a few tries, in case one is interrupted.
Instant readBoth() {
  Instant best{};
  uint64_t tightest = UINT64_MAX;
  for (int attempt = 0; attempt < 4; ++attempt) {
    const uint64_t before = ticks();
    const uint64_t nanoseconds = readClock();
    const uint64_t gap = ticks() - before;
    if (gap < tightest) best = {before + gap / 2, nanoseconds};
    tightest = std::min(tightest, gap);
  }
  return best;
}

void measureTicks() {
  const FloatScope float_scope;
  constexpr uint64_t kSpan = 10'000;
  const Instant first = readBoth();
  Instant last = first;
  while (last.nanoseconds < first.nanoseconds + kSpan) last = readBoth();
  const double length =
      static_cast<double>(last.nanoseconds - first.nanoseconds) / static_cast<double>(last.ticks - first.ticks);
  tick_length = static_cast<uint64_t>(std::clamp(length, 0.05, 50.0) * 0x1p32);
}

uint64_t timeOf(uint64_t count) { return static_cast<uint64_t>(static_cast<__uint128_t>(count) * tick_length >> 32); }
uint64_t read() { return timeOf(ticks()); }
uint64_t glance() { return timeOf(__builtin_ia32_rdtsc()); }
#else
void measureTicks() {}
uint64_t read() { return readClock(); }
uint64_t glance() { return readClock(); }
#endif

}  // namespace

[[gnu::noinline]] uint64_t Clock::now() { return read(); }

uint64_t Clock::roughly() { return glance(); }

void Clock::calibrate() {
  measureTicks();
  // Batches see through the clock's granularity, and the least of them through interruptions.
  constexpr unsigned kBatches = 8;
  constexpr unsigned kReadings = 16;
  uint64_t least = UINT64_MAX;
  for (unsigned batch = 0; batch < kBatches; ++batch) {
    const uint64_t first = now();
    uint64_t last = first;
    for (unsigned i = 0; i < kReadings; ++i) last = now();
    least = std::min(least, (last - first) / kReadings);
  }
  reading_cost_ = least;

  constexpr unsigned kProducts = 512;
  constexpr unsigned kCyclesEach = 3;
  least = UINT64_MAX;
  for (unsigned batch = 0; batch < kBatches / 2; ++batch) {
    const uint64_t start = now();
    uint64_t product = start;
    for (unsigned i = 0; i < kProducts; ++i) {
      product *= product;
      __asm__ volatile("" : "+r"(product));
    }
    least = std::min(least, between(start, now()));
  }
  cycle_ = std::clamp<uint64_t>(least * kPicoseconds / kProducts / kCyclesEach, 150, 1000);
}

}  // namespace memoize::runtime
