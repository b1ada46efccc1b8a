// Pages and small blocks that have been read and checked, so that their neighbours cost no system call.
// Each has one place where it can be. Thread-safe.

#pragma once

#include <memory>

#include "store/format.h"
#include "support/rw_lock.h"

namespace memoize::runtime {

class BlockCache {
 public:
  // Holds about so many bytes at most. Fresh pages are not touched, so a short run pays only for what it uses.
  explicit BlockCache(size_t bytes)
      : count_(std::max<size_t>(bytes / kSmallBlock, 1)),
        places_(static_cast<Place*>(allocateZeroed(count_ * sizeof(Place)))) {}
  BlockCache(const BlockCache&) = delete;
  ~BlockCache() { release(); }

  // From now on it holds nothing. No other thread may be using it.
  void release() {
    if (places_) std::destroy_n(places_, count_);
    deallocate(std::exchange(places_, nullptr));
  }

  // Calls `use` with the bytes, under a lock. If they are not here, `load` first appends them to a buffer.
  template <class Load, class Use>
  Fault read(uint64_t file, uint64_t offset, Load load, Use use) {
    const uint64_t id[] = {file, offset};
    Place spare;
    Place& place = places_ ? places_[hashBytes(id, sizeof id, 0) % count_] : spare;
    const std::lock_guard guard(place.lock);
    if (place.file != file || place.offset != offset) {
      place.file = 0;
      place.bytes.clear();
      if (const Fault fault = load(place.bytes); fault != Fault::None) return fault;
      place.file = file;
      place.offset = offset;
    }
    use(place.bytes.from(0));
    return Fault::None;
  }

 private:
  // Zeros are an empty one, but for the buffer's limit, which clear() sets.
  struct Place {
    RwLock lock;
    uint64_t file = 0;
    uint64_t offset = 0;
    Buffer bytes;
  };

  const size_t count_;
  Place* places_;
};

}  // namespace memoize::runtime
