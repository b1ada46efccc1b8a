#include "table/table.h"

namespace memoize::runtime {

void Table::put(Entry* entry) {
  Shard& shard = shardOf(entry->hash);
  shard.lock.lock();
  Entry* unwanted = shard.map.put(entry);
  shard.lock.unlock();
  if (unwanted) unwanted->release();
}

bool Table::findSmall(memoize_word* words, SlotShape shape) const {
  const memoize_hash hash = memoize_hash_words(words, shape.key_words);
  for (uintptr_t view = view_.load(std::memory_order_acquire);;) {
    if (FlatArray(view, shape).find(words, hash, words + shape.key_words)) return true;
    // The array may have been retired under us.
    const uintptr_t searched = std::exchange(view, view_.load(std::memory_order_acquire));
    if (view == searched) return false;
  }
}

bool Table::putSmall(const memoize_word* words, SlotShape shape, uintptr_t* published) {
  const memoize_hash hash = memoize_hash_words(words, shape.key_words);
  Shard& shard = shardOf(hash.position);
  for (bool replaced = false;;) {
    {
      const std::lock_guard guard(shard.lock);
      if (shard.flat_entries < shard_limit_) {
        if (FlatArray(view_.load(std::memory_order_relaxed), shape).insert(words, hash)) ++shard.flat_entries;
        return replaced;
      }
      if (shard.puts_before_growth != 0) {
        --shard.puts_before_growth;
        return replaced;
      }
    }
    replaced |= growFlat(shard, shape, published);
  }
}

bool Table::growFlat(Shard& full, SlotShape shape, uintptr_t* published) {
  constexpr unsigned kPutsBetweenAttempts = 64;
  const std::lock_guard guard(*this);
  if (full.flat_entries < shard_limit_) return false;
  const FlatArray old(view_.load(std::memory_order_relaxed), shape);
  const FlatArray grown = old.doubled();
  if (!grown.view()) {
    full.puts_before_growth = kPutsBetweenAttempts;
    return false;
  }
  shape_ = shape;
  shard_limit_ = grown.shardLimit();
  view_.store(grown.view(), std::memory_order_release);
  __atomic_store_n(published, grown.view(), __ATOMIC_RELEASE);
  old.retire();
  return true;
}

Table::Usage Table::usage() {
  const std::lock_guard guard(*this);
  Usage usage{0, FlatArray(view_.load(std::memory_order_relaxed), shape_).bytes()};
  for (const Shard& shard : shards_) {
    usage.entries += shard.flat_entries + shard.map.size();
    usage.bytes += shard.map.bytes();
  }
  return usage;
}

// A view that was published stays behind, and reads as empty until the next growth replaces it.
void Table::clear() {
  const std::lock_guard guard(*this);
  FlatArray(view_.exchange(0, std::memory_order_release), shape_).retire();
  shard_limit_ = 0;
  for (Shard& shard : shards_) {
    shard.flat_entries = 0;
    shard.map.clear();
  }
}

void Table::lock() {
  for (Shard& shard : shards_) shard.lock.lock();
}

void Table::unlock() {
  for (Shard& shard : shards_) shard.lock.unlock();
}

}  // namespace memoize::runtime
