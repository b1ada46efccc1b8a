#include "table/budget.h"

#include "support/clock.h"

namespace memoize::runtime {
namespace {

constexpr size_t kWorthReturning = 1 << 20;

}  // namespace

void Budget::noteFreed(size_t bytes) {
  if (const size_t held = inEntries() + bytes; held > heap_.load(std::memory_order_relaxed))
    heap_.store(held, std::memory_order_relaxed);
  const size_t enough = std::clamp<size_t>(limit() / 8, kWorthReturning, 16 << 20);
  if (freed_.fetch_add(bytes, std::memory_order_relaxed) + bytes >= enough &&
      Clock::now() >= next_return_.load(std::memory_order_relaxed))
    returnFreed();
}

void Budget::returnFreed() {
  if (freed_.load(std::memory_order_relaxed) < kWorthReturning || freed_.exchange(0) < kWorthReturning) return;
  const uint64_t start = Clock::now();
  const Returned returned = returnFreeMemory();
  const size_t held = heap_.load(std::memory_order_relaxed);
  heap_.store(std::min(held - std::min(held, returned.bytes), inEntries() + returned.most_kept),
              std::memory_order_relaxed);
  // That walks the program's own heap too, so it gets only a small share of the time.
  next_return_.store(start + 32 * Clock::between(start, Clock::now()), std::memory_order_relaxed);
}

size_t Budget::stranded() const {
  constexpr size_t kMostPinned = 32;  // times its size, by the smallest entry
  const size_t live = inEntries();
  const size_t held = std::max(live, heap_.load(std::memory_order_relaxed));
  return held - live < kWorthReturning ? 0 : std::min(held - live, kMostPinned * live);
}

}  // namespace memoize::runtime
