// What the two kinds of table have in common. The top bits of a key's hash pick one of 16 shards, each with a lock.

#pragma once

#include <array>

#include "support/rw_lock.h"

namespace memoize::runtime {

inline constexpr unsigned kShardBits = 4;
inline constexpr size_t kShards = size_t{1} << kShardBits;

inline size_t shardOf(uint64_t hash) { return static_cast<size_t>(hash >> (64 - kShardBits)); }

// As a lock, it is all the shards' locks, taken in order.
template <class Shard>
struct Shards : std::array<Shard, kShards> {
  void lock() {
    for (Shard& shard : *this) shard.lock.lock();
  }
  void unlock() {
    for (Shard& shard : *this) shard.lock.unlock();
  }
};

struct Usage {
  size_t entries = 0;
  size_t bytes = 0;
  uint64_t evictions = 0;
};

}  // namespace memoize::runtime
