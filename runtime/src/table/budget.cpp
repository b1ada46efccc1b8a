#include "table/budget.h"

#include "profile/clock.h"

namespace memoize::runtime {

void Budget::noteFreed(size_t bytes) {
  const size_t enough = std::clamp<size_t>(limit() / 8, 1 << 20, 16 << 20);
  if (freed_.fetch_add(bytes, std::memory_order_relaxed) + bytes < enough) return;
  const uint64_t start = Clock::now();
  if (start < next_return_.load(std::memory_order_relaxed) || freed_.exchange(0) < enough) return;
  returnFreeMemory();
  // That walks the program's own heap too, so it gets only a small share of the time.
  next_return_.store(start + 32 * Clock::between(start, Clock::now()), std::memory_order_relaxed);
}

}  // namespace memoize::runtime
