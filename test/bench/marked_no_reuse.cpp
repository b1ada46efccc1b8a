// What a mark costs when no key ever recurs. Goes through memoize-rewrite.

#include <sys/mman.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <span>

#include "target.h"
#include "tradeoff.h"

namespace {

// Out of line, as a function of another file is.
[[memoize]] [[gnu::noinline]] uint64_t markedMedium(uint64_t x) { return mix(x, 30); }
[[memoize]] [[gnu::noinline]] uint64_t markedTiny(uint64_t x) { return mix(x, 1); }
[[gnu::noinline]] uint64_t plainMedium(uint64_t x) { return mix(x, 30); }
[[gnu::noinline]] uint64_t plainTiny(uint64_t x) { return mix(x, 1); }

using Subject = uint64_t(uint64_t);

template <Subject* Function>
double nanosecondsOver(uint64_t first, uint64_t count, uint64_t& sum) {
  const auto start = std::chrono::steady_clock::now();
  uint64_t total = 0;
  for (uint64_t key = first; key < first + count; ++key) total += Function(key);
  sum += total;
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

struct Times {
  double ours = 0, peer = 0;  // for each call
};

// The two take turns in short slices, so that a slow moment hits both.
template <Subject* Marked, Subject* Plain>
Times trial(uint64_t calls) {
  const uint64_t slice = calls / 50;
  Times times;
  uint64_t sums[2] = {};
  for (uint64_t first = 0; first < calls; first += slice) {
    times.ours += nanosecondsOver<Marked>(first, slice, sums[0]) / static_cast<double>(calls);
    times.peer += nanosecondsOver<Plain>(first, slice, sums[1]) / static_cast<double>(calls);
  }
  if (sums[0] != sums[1]) std::abort();
  return times;
}

// Each trial is a process of its own, so that it pays for finding out that there is no reuse.
template <Subject* Marked, Subject* Plain>
Times medianTrial(uint64_t calls) {
  constexpr size_t kTrials = 9;
  void* const shared =
      mmap(nullptr, kTrials * sizeof(Times), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) std::abort();
  const std::span all(static_cast<Times*>(shared), kTrials);
  for (Times& times : all) inChild([&] { times = trial<Marked, Plain>(calls); });
  std::ranges::sort(all, {}, [](const Times& times) { return times.ours / times.peer; });
  return all[kTrials / 2];
}

std::string both(Times times) { return std::to_string(times.ours) + " / " + std::to_string(times.peer) + " ns"; }

}  // namespace

void measureNoReuse() {
  const Times medium = medianTrial<markedMedium, plainMedium>(5'000'000);
  printTarget("no reuse, a function of about 50 ns / plain", medium.ours / medium.peer, Bound::AtMost, 1.05,
              both(medium));
  const Times tiny = medianTrial<markedTiny, plainTiny>(50'000'000);
  printTarget("no reuse, a function of about 2 ns: nanoseconds added", tiny.ours - tiny.peer, Bound::AtMost, 1,
              both(tiny));
}
