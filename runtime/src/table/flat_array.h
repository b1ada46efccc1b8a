// The storage of the inline path: groups of 14 slots that readers probe without a lock.
// <memoize/detail/probe.h> gives the layout and the rules that writers keep. In memory:
//
//   control blocks, last group first | slots (the view points here)
//
// The groups are divided evenly among the shards. A key's probe starts at its home group and wraps round within the
// shard's groups, so a shard's lock covers all that an insertion writes. A probe ends at a group with an empty slot.
//
// This class is a handle: copies refer to the same array, and a stale one is safe to read.

#pragma once

#include <memoize/detail/probe.h>

#include <cstddef>
#include <cstdint>

namespace memoize::runtime {

inline constexpr unsigned kShardBits = 4;
inline constexpr size_t kShards = size_t{1} << kShardBits;

struct SlotShape {
  unsigned key_words = 0;
  unsigned value_words = 0;
  size_t words() const { return key_words + value_words; }
};

class FlatArray {
 public:
  static constexpr unsigned char kSaturatedHits = 3;

  // A view of 0 is an array of no groups.
  FlatArray(uintptr_t view, SlotShape shape) : view_(view), shape_(shape) {}

  uintptr_t view() const { return view_; }
  size_t groups() const { return view_ ? size_t{1} << (64 - shift()) : 0; }
  size_t bytes() const;

  // How many entries a shard may have before the array should grow.
  size_t shardLimit() const;

  // Needs no lock. Counts the hit. May fail to find a key that another thread is moving.
  bool find(const memoize_word* key, memoize_hash hash, memoize_word* value) const;

  // Needs the lock of the key's shard, which must be below its limit. Returns false if the key is there already.
  bool insert(const memoize_word* key_and_value, memoize_hash hash) const;

  // These need every lock. The first returns an array of no groups if there is no memory.
  FlatArray doubled() const;
  void retire() const;

 private:
  unsigned shift() const { return view_ & 63; }
  unsigned char* base() const { return reinterpret_cast<unsigned char*>(view_ - shift()); }
  memoize_control* control(size_t group) const { return reinterpret_cast<memoize_control*>(base()) - 1 - group; }
  memoize_word* slot(size_t index) const { return reinterpret_cast<memoize_word*>(base()) + index * shape_.words(); }
  size_t home(memoize_hash hash) const { return static_cast<size_t>(hash.position >> shift()); }
  size_t after(size_t group) const;
  void fill(size_t group, unsigned position, const memoize_word* words, unsigned char tag,
            unsigned char hits_left) const;

  uintptr_t view_;
  SlotShape shape_;
};

}  // namespace memoize::runtime
