#include "profile/timing.h"

#include <algorithm>
#include <ctime>

namespace memoize::runtime {
namespace {

uint64_t clock_cost = 0;

}  // namespace

uint64_t Stopwatch::now() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + static_cast<uint64_t>(time.tv_nsec);
}

void Stopwatch::calibrate() {
  // Batches see through the clock's granularity, and the least of them through interruptions.
  constexpr unsigned kBatches = 8;
  constexpr unsigned kReadings = 32;
  uint64_t least = UINT64_MAX;
  for (unsigned batch = 0; batch < kBatches; ++batch) {
    const uint64_t first = now();
    uint64_t last = first;
    for (unsigned i = 0; i < kReadings; ++i) last = now();
    least = std::min(least, (last - first) / kReadings);
  }
  clock_cost = least;
}

// At least 1, so that a mean of 0 says that there was no sample.
uint64_t Stopwatch::elapsed() const { return std::max(now() - started_, clock_cost + 1) - clock_cost; }

}  // namespace memoize::runtime
