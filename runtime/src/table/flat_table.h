// Results with small keys and values, in one flat array that grows and shrinks with what the budget allows.
//
// Readers take no lock and announce themselves to no one, so a mapping is never unmapped. It is retired, its pages go
// back to the system, and a later array of this table may use it again, under versions that it has not had before.
// An array that cannot grow replaces entries within their groups. Towards the budget the table is one large entry,
// whose eviction is a sweep: it chills every slot, and shrinks the array once enough of them are cold.

#pragma once

#include "support/buffer.h"
#include "table/budget.h"
#include "table/flat_array.h"

namespace memoize::runtime {

// A table has one shape of slot, which every caller passes. `words` is the key and then the value.
class FlatTable {
 public:
  explicit FlatTable(Budget& budget) : budget_(budget) {}

  // Never null.
  uintptr_t view() const { return view_.load(std::memory_order_acquire); }

  // Counts a hit and returns the result's cost, or 0 for a miss.
  uint64_t find(memoize_word* words, SlotShape shape);

  // If the table should first try to grow, stores nothing and returns the size that it wants.
  struct Growth {
    size_t from = 0, to = 0;  // bytes; `to` is 0 if the entry has been dealt with
  };
  Growth put(const memoize_word* words, SlotShape shape, SlotState state);

  // Grows as far as the budget has room. If it cannot, the same put will make do.
  void grow(const memoize_word* words, SlotShape shape, uint64_t cost);

  // What growth leaves free, so that the next entry of another table does not make this one shrink again.
  size_t spare() const { return budget_.limit() / 16; }

  void setCost(const memoize_word* words, SlotShape shape, uint64_t cost);

  double leastWorth() const { return worth_.load(std::memory_order_relaxed); }

  // Sweeps, unless the table is by now worth more than `worth`. With `insist`, it shrinks however hot it is.
  void evict(double worth, bool insist);

  Usage usage();
  void clear();
  void forgetEvictions();

  void lock() { shards_.lock(); }
  void unlock() { shards_.unlock(); }

 private:
  struct alignas(kCacheLine) Shard {
    RwLock lock;
    size_t entries = 0;
    size_t puts_before_growth = 0;
    uint64_t evictions = 0;
    Random random;
  };
  struct Mapping {
    uintptr_t view;
    size_t most_groups;
  };

  // These need a lock, and from groupsWithin on, every lock.
  FlatArray array() const { return {view_.load(std::memory_order_relaxed), groups_, shape_}; }
  size_t bytesFor(size_t groups) const { return FlatArray(0, groups, shape_).bytes(); }
  double density() const;
  size_t groupsWithin(size_t bytes, size_t most) const;
  FlatArray map(size_t groups);
  void moveShard(size_t shard, const FlatArray& from, const FlatArray& to, double& losses);
  bool resize(size_t groups);

  // What readers see while there is no array: a header and one control block, all zeros.
  alignas(kCacheLine) std::array<memoize_control, 2> nothing_{};
  std::atomic<uintptr_t> view_{reinterpret_cast<uintptr_t>(nothing_.data() + nothing_.size())};
  std::atomic<uint64_t> resizes_{0};  // odd during one
  Budget& budget_;

  // These change only under every lock.
  std::atomic<double> worth_{kPriceless};
  SlotShape shape_;
  size_t groups_ = 0;
  size_t shard_limit_ = 0;
  double mean_loss_ = 0;
  uint32_t first_version_ = 1;
  List<Mapping> retired_;

  Shards<Shard> shards_;
};

}  // namespace memoize::runtime
