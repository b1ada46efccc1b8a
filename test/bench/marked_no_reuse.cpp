// What a mark costs when no key ever recurs. Goes through memoize-rewrite.

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <utility>

#include "target.h"
#include "tradeoff.h"

namespace {

// Each trial has a function of its own, so that it pays for finding out that there is no reuse.
template <unsigned Rounds, int Trial>
[[memoize]] [[gnu::noinline]] uint64_t marked(uint64_t x) {
  return mix(x + Trial, Rounds);
}

template <unsigned Rounds, int Trial>
[[gnu::noinline]] uint64_t plain(uint64_t x) {
  return mix(x + Trial, Rounds);
}

template <uint64_t (*Function)(uint64_t)>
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
template <unsigned Rounds, int Trial>
Times trial(uint64_t calls) {
  const uint64_t slice = calls / 50;
  Times times;
  uint64_t sums[2] = {};
  for (uint64_t first = 0; first < calls; first += slice) {
    times.ours += nanosecondsOver<marked<Rounds, Trial>>(first, slice, sums[0]) / static_cast<double>(calls);
    times.peer += nanosecondsOver<plain<Rounds, Trial>>(first, slice, sums[1]) / static_cast<double>(calls);
  }
  if (sums[0] != sums[1]) std::abort();
  return times;
}

template <unsigned Rounds, int... Trials>
Times medianTrial(uint64_t calls, std::integer_sequence<int, Trials...>) {
  Times all[] = {trial<Rounds, Trials>(calls)...};
  std::ranges::sort(all, {}, [](const Times& times) { return times.ours / times.peer; });
  return all[sizeof...(Trials) / 2];
}

std::string both(Times times) { return std::to_string(times.ours) + " / " + std::to_string(times.peer) + " ns"; }

}  // namespace

void measureNoReuse() {
  constexpr std::make_integer_sequence<int, 7> kTrials;
  const Times medium = medianTrial<40>(5'000'000, kTrials);
  printTarget("no reuse, a function of about 50 ns / plain", medium.ours / medium.peer, Bound::AtMost, 1.05,
              both(medium));
  const Times tiny = medianTrial<1>(50'000'000, kTrials);
  printTarget("no reuse, a function of about 2 ns: nanoseconds added", tiny.ours - tiny.peer, Bound::AtMost, 1,
              both(tiny));
}
