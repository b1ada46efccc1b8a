// The work that is done again under the default policy and under LRU, in the same budget. Goes through memoize-rewrite.

#include <memoize/control.h>

#include <algorithm>
#include <array>
#include <functional>
#include <random>
#include <vector>

#include "target.h"
#include "tradeoff.h"

namespace {

using Keys = std::vector<uint64_t>;

constexpr size_t kBudget = 1 << 20;
constexpr unsigned kCheap = 100;  // rounds of mix
constexpr uint64_t kDearBit = uint64_t{1} << 63;

unsigned roundsFor(uint64_t key) { return key & kDearBit ? 100 * kCheap : kCheap; }

uint64_t rounds_done = 0;

template <size_t Words>
std::array<uint64_t, Words> compute(uint64_t key) {
  rounds_done += roundsFor(key);
  return {mix(key, roundsFor(key))};
}

template <size_t Words>
[[memoize(always, assume_pure, ignore(rounds_done))]] std::array<uint64_t, Words> byDefault(uint64_t key) {
  return compute<Words>(key);
}

template <size_t Words>
[[memoize(always, assume_pure, ignore(rounds_done), policy(lru))]] std::array<uint64_t, Words> byLru(uint64_t key) {
  return compute<Words>(key);
}

// Leaves out the first computation of each key, which no policy can save.
template <class Function>
double roundsRedone(Function function, Keys keys) {
  memoize_clear(nullptr);
  rounds_done = 0;
  for (const uint64_t key : keys) function(key);
  std::ranges::sort(keys);
  for (auto key = keys.begin(), end = std::unique(key, keys.end()); key != end; ++key) rounds_done -= roundsFor(*key);
  return static_cast<double>(rounds_done);
}

std::function<uint64_t()> zipf(size_t keys, double exponent) {
  std::vector<double> weights(keys);
  for (size_t rank = 0; rank < keys; ++rank) weights[rank] = std::pow(static_cast<double>(rank + 1), -exponent);
  return [ranks = std::discrete_distribution<uint64_t>(weights.begin(), weights.end()),
          random = std::mt19937_64(1)]() mutable { return ranks(random); };
}

struct Workload {
  const char* name;
  double target;
  std::function<uint64_t(uint64_t call)> key;
};

// `fit` is how many entries the budget holds.
std::vector<Workload> workloads(uint64_t fit) {
  constexpr uint64_t kFresh = uint64_t{1} << 40;
  const auto priced = [](uint64_t key) { return mix(key, 2) % 10 == 0 ? key | kDearBit : key; };
  return {
      {"Zipf 0.7", 1.05, [next = zipf(10 * fit, 0.7)](uint64_t) { return next(); }},
      {"Zipf 1.0", 1.05, [next = zipf(10 * fit, 1.0)](uint64_t) { return next(); }},
      {"Zipf 1.3", 1.05, [next = zipf(100 * fit, 1.3)](uint64_t) { return next(); }},
      {"Zipf 1.0 whose favourites change", 1.05,
       [next = zipf(10 * fit, 1.0), fit](uint64_t call) { return next() + call / (20 * fit) * kFresh; }},
      {"a hot set between scans", 1.05,
       [fit](uint64_t call) { return call / (2 * fit) % 2 != 0 ? kFresh + call : mix(call, 3) % (fit / 2); }},
      {"a loop that does not fit", 1.05, [fit](uint64_t call) { return call % (fit * 3 / 2); }},
      {"Zipf 0.7, one key in ten 100 times dearer", 0.5,
       [next = zipf(5 * fit, 0.7), priced](uint64_t) { return priced(next()); }},
      {"uniform, one key in ten 100 times dearer", 0.5,
       [fit, priced](uint64_t call) { return priced(mix(call, 3) % (4 * fit)); }},
  };
}

template <size_t Words>
void compare(const std::string& kind) {
  memoize_clear(nullptr);
  for (uint64_t key = 0; key < kBudget / 8; ++key) byDefault<Words>(key);
  const uint64_t fit = memoize_get_statistics(nullptr).entries;
  for (const Workload& workload : workloads(fit)) {
    Keys keys(std::min<uint64_t>(60 * fit, 1'000'000));
    for (size_t call = 0; call < keys.size(); ++call) keys[call] = workload.key(call);
    printTarget("work redone / LRU's, " + kind + ": " + workload.name,
                roundsRedone(byDefault<Words>, keys) / roundsRedone(byLru<Words>, keys), Bound::AtMost,
                workload.target);
  }
}

}  // namespace

void measureEviction() {
  memoize_set_budget(kBudget);
  compare<25>("200-byte values");
  compare<8>("64-byte values");
}
