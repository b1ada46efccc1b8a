// One result of the general path: this header, the key, the value and the value's marks, in one allocation.
//
// All but `next` and the two counters is constant once the entry is in a table. The table holds one reference and
// each reader of a large value another, so it is decoded with no lock held and outlives its replacement or eviction.

#pragma once

#include <atomic>

#include "support/buffer.h"
#include "support/sanitizers.h"

namespace memoize::runtime {

struct Entry {
  static constexpr uint32_t kSaturatedHits = 255;  // after which hits stop writing to the entry

  Entry* next = nullptr;  // in its bucket
  uint64_t hash = 0;
  size_t key_size = 0;
  size_t value_size = 0;
  size_t marks_size = 0;  // see call/snapshot.h
  std::atomic<uint32_t> references{1};
  std::atomic<uint32_t> hits{0};  // saturates; hits at the same instant may count as one

  Bytes key() const { return {reinterpret_cast<const unsigned char*>(this + 1), key_size}; }
  Bytes value() const { return {key().data() + key_size, value_size}; }
  Bytes marks() const { return {value().data() + value_size, marks_size}; }
  size_t bytes() const { return sizeof(Entry) + key_size + value_size + marks_size; }

  void countHit() {
    const uint32_t count = hits.load(std::memory_order_relaxed);
    if (count < kSaturatedHits) hits.store(count + 1, std::memory_order_relaxed);
  }

  void retain() { references.fetch_add(1, std::memory_order_relaxed); }

  void release() {
    announceRelease(this);
    if (references.fetch_sub(1, std::memory_order_acq_rel) != 1) return;
    announceAcquire(this);
    deallocate(this);
  }
};

}  // namespace memoize::runtime
