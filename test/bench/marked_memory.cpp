// The peak memory of a process that goes through far more keys than fit. Goes through memoize-rewrite.

#include <memoize/control.h>

#include <string>

#include "target.h"
#include "tradeoff.h"

namespace {

constexpr size_t kBudget = 64 << 20;

// With `always`, or they would turn themselves off and hold nothing.
[[memoize(always)]] uint64_t number(uint64_t x) { return mix(x, 1); }
[[memoize(always)]] std::string text(uint64_t x) {
  std::string result(mix(x, 1) % 300, 'x');
  return result;
}

void numbers(uint64_t keys) {
  for (uint64_t key = 0; key < keys; ++key) number(key);
}

void texts(uint64_t keys) {
  for (uint64_t key = 0; key < keys; ++key) text(key);
}

// Memory has to pass from the allocator to a flat array, and back.
void inTurns(uint64_t keys) {
  for (uint64_t key = 0; key < keys; ++key) key / (keys / 4 + 1) % 2 != 0 ? number(key) : text(key).size();
}

double peakBytes(void (*work)(uint64_t), uint64_t keys) {
  const rusage usage = inChild([&] {
    memoize_set_budget(kBudget);
    work(keys);
  });
  return static_cast<double>(usage.ru_maxrss) * 1024;
}

}  // namespace

void measurePeakMemory(uint64_t keys) {
  const double own = peakBytes(inTurns, 4);
  const auto report = [own](const char* what, void (*work)(uint64_t), uint64_t count) {
    printTarget("peak memory beyond the program's own / budget, " + std::to_string(count) + " keys, " + what,
                (peakBytes(work, count) - own) / kBudget, Bound::AtMost, 1.25);
  };
  report("numbers", numbers, keys);
  report("strings", texts, keys);
  report("both", inTurns, keys / 4);
}
