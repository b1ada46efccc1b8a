// Results with keys and values of any size, and the order in which they are evicted.
//
// A table with a capacity or an exact policy has one order, and so uses only the first shard. Under an exact policy a
// hit changes that order, and takes the write lock.

#pragma once

#include "table/budget.h"
#include "table/entry_map.h"
#include "table/shards.h"

namespace memoize::runtime {

struct Limits {
  Policy policy = Policy::Default;
  uint64_t capacity = 0;  // 0 for none
  uint16_t min_hits = 0;  // each entry's hits are counted at least so far
};

class EntryTable {
 public:
  EntryTable(Budget& budget, Limits limits);

  bool isExact() const { return limits_.policy != Policy::Default; }
  bool hasOneOrder() const { return limits_.capacity != 0 || isExact(); }
  bool takesSmallKeys() const { return takes_small_keys_; }
  bool isReused(const Entry& entry) const {
    return limits_.min_hits != 0 && entry.hits.load(std::memory_order_relaxed) >= limits_.min_hits;
  }

  // Counts a hit and calls use(entry) under a lock if the key is there. To keep the entry longer, `use` must retain it.
  template <class Use>
  void find(const Key& key, Use use) {
    Shard& shard = shards_[indexOf(key.hash())];
    const bool exact = MEMOIZE_UNLIKELY(isExact());
    exact ? shard.lock.lock() : shard.lock.lockShared();
    if (Entry* entry = shard.map.find(key)) {
      countHit(*entry);
      if (exact) touch(*entry);
      use(*entry);
    }
    exact ? shard.lock.unlock() : shard.lock.unlockShared();
  }

  // Takes over the caller's reference, and its charge of entry->bytes(). Replaces any entry with the same hash.
  // The table's own growth may leave the budget overdrawn.
  void put(Entry* entry);

  void setCost(uint64_t hash, uint64_t cost);

  // A lower bound on the worth of the next entry to go.
  double leastWorth() const;

  // Evicts that entry, unless it turns out to be worth more than `worth`, which leastWorth then shows.
  void evict(double worth);

  Usage usage();
  void clear();
  void forgetEvictions();

  void lock() { shards_.lock(); }
  void unlock() { shards_.unlock(); }

 private:
  struct alignas(kCacheLine) Shard {
    RwLock lock;
    EntryMap map;
    LazyHeap<double> by_worth;
    uint64_t evictions = 0;
  };

  size_t indexOf(uint64_t hash) const { return shardOf(hash) & shard_mask_; }
  double floor() const { return std::max(budget_.floor.level(), own_floor_.level()); }

  void countHit(Entry& entry) {
    const uint16_t hits = entry.hits.load(std::memory_order_relaxed);
    if (hits < Entry::kSaturatedHits || hits < limits_.min_hits)
      entry.hits.store(static_cast<uint16_t>(hits + 1), std::memory_order_relaxed);
    if (hits == 0) newcomers_.countFirstHit();
    const double level = floor();
    if (level == 0 && hits >= kHitsThatCount) return;
    const double worth = worthAfterHits(level, entry.nanoseconds(), entry.bytes(), hits + 1);
    if (worth > entry.worth.load(std::memory_order_relaxed)) entry.worth.store(worth, std::memory_order_relaxed);
  }

  // These need the shard's write lock.
  void touch(Entry& entry);
  size_t bytesOf(const Shard& shard) const;
  Entry* insert(Shard& shard, Entry* entry);
  Entry& victim(Shard& shard);
  Entry* removeVictim(Shard& shard);
  void publish(Shard& shard);

  Budget& budget_;
  const Limits limits_;
  const size_t shard_mask_;
  const bool takes_small_keys_;
  Floor own_floor_;  // rises when the capacity, and not the budget, evicts
  Shards<Shard> shards_;
  ExactOrder exact_;
  alignas(kCacheLine) Newcomers newcomers_;
  alignas(kCacheLine) std::array<std::atomic<double>, kShards> least_worths_;
};

}  // namespace memoize::runtime
