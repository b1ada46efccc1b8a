// The storage of the inline path: groups of 14 slots that readers probe without a lock.
// <memoize/detail/probe.h> gives the layout and the rules that writers keep. In memory:
//
//   control blocks, last group first | header | slots (the view points here)
//
// The groups are divided evenly among the shards. A key's probe starts at its home group and wraps round within the
// shard's groups, so a shard's lock covers all that an insertion writes. A probe ends at a group with an empty slot.
// No slot of a live array is ever emptied, so no probe is cut short.
//
// This class is a handle: copies refer to the same array, and a stale one is safe to read.

#pragma once

#include <memoize/detail/probe.h>

#include "policy/chill.h"
#include "support/random.h"
#include "table/shards.h"

namespace memoize::runtime {

struct SlotShape {
  unsigned key_words = 0;
  unsigned value_words = 0;
  size_t words() const { return key_words + value_words; }
};

class FlatArray {
 public:
  static constexpr size_t kSlots = MEMOIZE_GROUP_SLOTS;

  // `groups` is a multiple of kShards, or 0.
  FlatArray(uintptr_t view, size_t groups, SlotShape shape) : view_(view), groups_(groups), shape_(shape) {}

  uintptr_t view() const { return view_; }
  size_t groups() const { return groups_; }

  // On each side of the view, and in whole pages for both.
  size_t bytesBelow() const { return (groups_ + 1) * sizeof(memoize_control); }
  size_t bytesAbove() const { return groups_ * kSlots * shape_.words() * sizeof(memoize_word); }
  size_t bytes() const { return groups_ ? wholePages(bytesBelow()) + wholePages(bytesAbove()) : 0; }

  // How many entries a shard may have before the array should grow.
  size_t shardLimit() const;

  struct Place {
    memoize_control* control = nullptr;  // null if the key is not there
    size_t position = 0;
  };

  // Needs no lock. Copies the value out, unless `value` is null.
  Place find(const memoize_word* key, memoize_hash hash, memoize_word* value) const;

  // One try at the key's home group, as the inline path makes. The value goes after the key.
  Place findAtHome(memoize_word* words) const {
    const memoize_hash hash = memoize_hash_words(words, shape_.key_words);
    const size_t group = memoize_home(hash, groups_);
    const uint32_t version = __atomic_load_n(&control(group)->version, __ATOMIC_ACQUIRE);
    const unsigned matches = matchIn(group, words, hash, words + shape_.key_words);
    return matches && memoize_unchanged(control(group), version) ? Place{control(group), memoize_first(matches)}
                                                                 : Place();
  }

  // The rest need the locks of the shards that they touch. A key that is added must not be there yet.

  // For a shard below its limit.
  void add(const memoize_word* words, memoize_hash hash, SlotState state) const;

  // Keeps to the home group. If that is full, the entry of least credit goes and this returns true. With `random`,
  // the new entry always stays and the others are charged. Without, it competes with them.
  bool squeezeIn(const memoize_word* words, memoize_hash hash, SlotState state, Random* random) const;

  // Calls use(words, state), which returns the entry's new state.
  template <class Use>
  void forEachIn(size_t shard, Use use) const {
    for (size_t group = firstGroupOf(shard); group < firstGroupOf(shard + 1); ++group) {
      for (unsigned rest = occupied(group); rest; rest &= rest - 1) {
        const Place place{control(group), memoize_first(rest)};
        const SlotState before = stateAt(place);
        const SlotState after = use(slot(group, place.position), before);
        if (after.byte() != before.byte()) setState(place, after);
      }
    }
  }

  static SlotState stateAt(Place place) {
    return SlotState(__atomic_load_n(&place.control->states[place.position], __ATOMIC_RELAXED));
  }
  static void setState(Place place, SlotState state) {
    __atomic_store_n(&place.control->states[place.position], state.byte(), __ATOMIC_RELAXED);
  }

  // An array's life: start each shard, open, close, and then retire the shards in order, which gives back their pages.
  void start(size_t shard, uint32_t version) const;
  void open() const { setHeader(groups_); }
  void close() const { setHeader(0); }
  void retire(size_t first_shard, size_t end_shard) const;

  // How far past `first_version` any group has got.
  uint32_t furthestVersion(uint32_t first_version) const;

 private:
  // The first of the returned bits is the key's slot.
  unsigned matchIn(size_t group, const memoize_word* key, memoize_hash hash, memoize_word* value) const {
    unsigned matches = memoize_match(control(group), hash.tags);
    while (matches && !memoize_read_slot(slot(group, memoize_first(matches)), key, shape_.key_words, value,
                                         value ? shape_.value_words : 0))
      matches &= matches - 1;
    return matches;
  }

  unsigned char* base() const { return reinterpret_cast<unsigned char*>(view_); }
  memoize_control* control(size_t group) const { return reinterpret_cast<memoize_control*>(view_) - 2 - group; }
  memoize_word* slot(size_t group, size_t position) const {
    return reinterpret_cast<memoize_word*>(view_) + (group * kSlots + position) * shape_.words();
  }
  size_t firstGroupOf(size_t shard) const { return groups_ / kShards * shard; }
  unsigned vacant(size_t group) const { return memoize_match(control(group), 0); }
  unsigned occupied(size_t group) const { return vacant(group) ^ ((1U << kSlots) - 1); }
  size_t after(size_t group, memoize_hash hash) const;
  void fill(size_t group, size_t position, const memoize_word* words, memoize_hash hash, SlotState state) const;
  void setHeader(size_t groups) const;

  uintptr_t view_;
  size_t groups_;
  SlotShape shape_;
};

}  // namespace memoize::runtime
