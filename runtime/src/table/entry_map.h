// A chained hash table of entries, linked through the entries themselves. The caller locks.
//
// It is written by hand because the runtime cannot link the C++ library, and a failed allocation must not throw.

#pragma once

#include "table/entry.h"
#include "table/key.h"

namespace memoize::runtime {

class EntryMap {
 public:
  Entry* find(const Key& key) const {
    if (!buckets_) return nullptr;
    Entry* entry = buckets_[key.hash() & (bucket_count_ - 1)];
    while (entry && !(entry->hash == key.hash() && key.equals(entry->key()))) entry = entry->next;
    return entry;
  }

  // Takes over the caller's reference. Returns a reference to release: the entry with the same key that was
  // replaced, or `entry` itself if there was no memory for it, or null.
  Entry* put(Entry* entry);

  void clear();

  size_t size() const { return size_; }
  size_t bytes() const { return entry_bytes_ + bucket_count_ * sizeof(void*); }

 private:
  void grow();

  Entry** buckets_ = nullptr;
  size_t bucket_count_ = 0;  // 0 or a power of two
  size_t size_ = 0;
  size_t entry_bytes_ = 0;
};

}  // namespace memoize::runtime
