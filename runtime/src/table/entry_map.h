// A chained hash table of entries, linked through the entries themselves. The caller locks.
//
// No two entries have the same 64-bit hash, which is therefore also an entry's id in the order of eviction.
// It is written by hand because the runtime cannot link the C++ library, and a failed allocation must not throw.

#pragma once

#include "table/entry.h"
#include "table/key.h"

namespace memoize::runtime {

class EntryMap {
 public:
  Entry* find(const Key& key) const {
    Entry* const entry = find(key.hash());
    return entry && key.equals(entry->key()) ? entry : nullptr;
  }

  Entry* find(uint64_t hash) const { return buckets_ ? *linkTo(hash) : nullptr; }

  // Returns false if there is no memory for any bucket.
  bool prepare();

  // These pass references in and out. To be added, an entry must be prepared for; to be removed, it must be there.
  void add(Entry* entry);
  Entry* remove(uint64_t hash);
  void replace(Entry* old, Entry* entry);

  void clear();

  size_t size() const { return size_; }
  size_t bytes() const { return entry_bytes_ + footprint(bucket_count_ * sizeof(void*)); }

 private:
  Entry** linkTo(uint64_t hash) const {
    Entry** link = &buckets_[hash & (bucket_count_ - 1)];
    while (*link && (*link)->hash != hash) link = &(*link)->next;
    return link;
  }
  void rehash(size_t count);

  Entry** buckets_ = nullptr;
  size_t bucket_count_ = 0;  // 0 or a power of two
  size_t size_ = 0;
  size_t entry_bytes_ = 0;
};

}  // namespace memoize::runtime
