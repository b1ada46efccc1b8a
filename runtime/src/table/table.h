// The results of one function, for any number of threads.
//
// The top bits of a key's hash pick one of 16 shards, each with a read-write lock. Byte keys live in the shard's
// entry map. Small keys live in the shard's share of one flat array, whose readers take no lock; growing it takes all
// the locks, in order. No method calls user code, and a failed allocation only means that a result is not kept.

#pragma once

#include <array>

#include "support/rw_lock.h"
#include "table/entry_map.h"
#include "table/flat_array.h"

namespace memoize::runtime {

class Table {
 public:
  struct Usage {
    size_t entries = 0;
    size_t bytes = 0;
  };

  // Calls use(entry) under the read lock if the key is there. To keep the entry longer, `use` must retain it.
  template <class Use>
  void find(const Key& key, Use use) {
    Shard& shard = shardOf(key.hash());
    const ReadGuard guard(shard.lock);
    if (Entry* entry = shard.map.find(key)) use(*entry);
  }

  // Takes over the caller's reference, and replaces any entry with the same key.
  void put(Entry* entry);

  // A table has one shape of slot, which every caller passes. `words` is the key and then the value.
  bool findSmall(memoize_word* words, SlotShape shape) const;

  // Returns whether the flat array was replaced. If so, the new one has been stored in `*published`.
  bool putSmall(const memoize_word* words, SlotShape shape, uintptr_t* published);

  Usage usage();
  void clear();

  // Locks every shard.
  void lock();
  void unlock();

 private:
  struct alignas(kCacheLine) Shard {
    RwLock lock;
    unsigned puts_before_growth = 0;  // after a failure to grow
    size_t flat_entries = 0;
    EntryMap map;
  };

  Shard& shardOf(uint64_t hash) { return shards_[hash >> (64 - kShardBits)]; }
  bool growFlat(Shard& full, SlotShape shape, uintptr_t* published);

  std::array<Shard, kShards> shards_;
  // These change only under every lock.
  std::atomic<uintptr_t> view_{0};
  size_t shard_limit_ = 0;
  SlotShape shape_;
};

}  // namespace memoize::runtime
