// The memory that all tables share: a limit, what is charged against it, and the floor of the default policy.
// It is thread-safe and takes no lock. table.cpp does the evicting.

#pragma once

#include <atomic>

#include "policy/worth.h"
#include "support/system.h"

namespace memoize::runtime {

class Table;

class Budget {
 public:
  explicit Budget(size_t limit) : limit_(limit) {}

  size_t limit() const { return limit_.load(std::memory_order_relaxed); }
  void setLimit(size_t bytes) { limit_.store(bytes, std::memory_order_relaxed); }
  size_t used() const { return used_.load(std::memory_order_relaxed); }
  size_t room() const {
    const size_t most = limit();
    return most - std::min(most, used());
  }
  bool fits(size_t bytes) const { return used() + bytes <= limit(); }
  bool crowded() const { return room() <= limit() / 8; }

  bool tryCharge(size_t bytes) {
    for (size_t before = used(); before + bytes <= limit();)
      if (used_.compare_exchange_weak(before, before + bytes, std::memory_order_relaxed)) return true;
    return false;
  }

  // Replaces one charge by another, whatever the limit.
  void recharge(size_t before, size_t after) {
    if (after != before) used_.fetch_add(after - before, std::memory_order_relaxed);
  }

  void rechargeFlat(size_t before, size_t after) {
    flat_.fetch_add(after - before, std::memory_order_relaxed);
    recharge(before, after);
  }

  // What entries leave to the allocator is of no use to flat arrays or to the arenas of other threads, so it is given
  // back to the system: now and then, and before an array grows. Call these with no lock held.
  void noteFreed(size_t bytes);
  void returnFreed();

  // Freed memory that could not be given back, because it shares its pages with entries that stay.
  size_t stranded() const;

 private:
  size_t inEntries() const {
    const size_t all = used();
    return all - std::min(all, flat_.load(std::memory_order_relaxed));
  }

  std::atomic<size_t> limit_;
  alignas(kCacheLine) std::atomic<size_t> used_{0};
  std::atomic<size_t> flat_{0};   // the part of it that is in flat arrays
  std::atomic<size_t> heap_{0};   // about what the allocator holds for entries, present and past
  std::atomic<size_t> freed_{0};  // since memory was last given back
  std::atomic<uint64_t> next_return_{0};

 public:
  alignas(kCacheLine) Floor floor;

  // All tables, newest first, and two places in that list from which to look for a victim.
  alignas(kCacheLine) std::atomic<Table*> tables{nullptr};
  std::atomic<Table*> cursor{nullptr};
  std::atomic<Table*> last_loser{nullptr};
};

}  // namespace memoize::runtime
