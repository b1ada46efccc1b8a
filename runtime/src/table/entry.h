// One result of the general path: this header, the key, the value and the value's marks, in one allocation.
//
// The hash, the sizes and all after the header are constant once the entry is in a table. The table holds one
// reference and each reader of a large value another, so it is decoded with no lock held and outlives its eviction.

#pragma once

#include <atomic>

#include "policy/exact_order.h"
#include "support/buffer.h"
#include "support/float_scope.h"
#include "support/sanitizers.h"

namespace memoize::runtime {

struct Entry {
  static constexpr uint16_t kSaturatedHits = 255;  // after which hits stop writing to the counter
  static constexpr size_t kLargest = UINT32_MAX;   // in bytes, header and all

  static constexpr uint32_t kSavedBit = 1U << 31;  // of `references`

  // Null if there is no memory.
  static Entry* make(Bytes key, Bytes value, uint64_t cost) {
    void* const block = allocate(sizeof(Entry) + key.size() + value.size());
    if (!block) return nullptr;
    copyBytes(static_cast<Entry*>(block) + 1, key.data(), key.size());
    if (!value.empty())
      copyBytes(static_cast<unsigned char*>(block) + sizeof(Entry) + key.size(), value.data(), value.size());
    return new (block) Entry{.key_size = static_cast<uint32_t>(key.size()),
                             .value_size = static_cast<uint32_t>(value.size()),
                             .cost = toFloatExactly(cost)};
  }

  Entry* next = nullptr;  // in its bucket
  uint64_t hash = 0;
  uint32_t key_size = 0;
  uint32_t value_size = 0;
  uint32_t marks_size = 0;  // see call/snapshot.h
  std::atomic<uint32_t> references{1};
  uint16_t slack = 0;             // what the allocator took besides; set by measure
  std::atomic<uint16_t> hits{0};  // hits at the same instant may count as one
  float cost = 0;                 // whole nanoseconds; under the shard's lock
  std::atomic<double> worth{0};
  Standing standing = {};  // only under an exact policy

  Bytes key() const { return {reinterpret_cast<const unsigned char*>(this + 1), key_size}; }
  Bytes value() const { return {key().data() + key_size, value_size}; }
  Bytes marks() const { return {value().data() + value_size, marks_size}; }
  Bytes contents() const { return {key().data(), size_t{key_size} + value_size + marks_size}; }
  size_t bytes() const { return sizeof(Entry) + key_size + value_size + marks_size + slack; }
  void measure() { slack = static_cast<uint16_t>(std::min<size_t>(footprintOf(this, bytes()) - bytes(), UINT16_MAX)); }
  uint64_t nanoseconds() const { return static_cast<uint64_t>(static_cast<int64_t>(cost)); }

  void retain() { references.fetch_add(1, std::memory_order_relaxed); }

  // True the first time.
  bool markSaved() {
    return !(references.load(std::memory_order_relaxed) & kSavedBit) &&
           !(references.fetch_or(kSavedBit, std::memory_order_relaxed) & kSavedBit);
  }

  void release() {
    announceRelease(this);
    if ((references.fetch_sub(1, std::memory_order_acq_rel) & ~kSavedBit) != 1) return;
    announceAcquire(this);
    deallocate(this);
  }
};

}  // namespace memoize::runtime
