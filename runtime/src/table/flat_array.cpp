#include "table/flat_array.h"

#include <algorithm>
#include <bit>

#include "support/system.h"

namespace memoize::runtime {
namespace {

constexpr size_t kSlots = MEMOIZE_GROUP_SLOTS;
constexpr unsigned char kEmpty = 0;

unsigned first(unsigned matches) { return static_cast<unsigned>(std::countr_zero(matches)); }

size_t bytesFor(size_t groups, SlotShape shape) {
  return groups * (sizeof(memoize_control) + kSlots * shape.words() * sizeof(memoize_word));
}

}  // namespace

size_t FlatArray::bytes() const { return bytesFor(groups(), shape_); }

size_t FlatArray::shardLimit() const {
  // A hit outside its home group leaves the inline path. Where memory is no concern, half-empty groups make that rare.
  constexpr size_t kSmallBytes = 256 << 10;
  const size_t slots = groups() / kShards * kSlots;
  return bytes() < kSmallBytes ? slots / 2 : slots * 4 / 5;
}

size_t FlatArray::after(size_t group) const {
  const size_t within_shard = groups() / kShards - 1;
  return (group & ~within_shard) | ((group + 1) & within_shard);
}

// Every shard has an empty slot, and so has every group of a retired array, so these loops end.
bool FlatArray::find(const memoize_word* key, memoize_hash hash, memoize_word* value) const {
  if (!view_) return false;
  for (size_t group = home(hash);; group = after(group)) {
    memoize_control* const block = control(group);
    const uint32_t version = __atomic_load_n(&block->version, __ATOMIC_ACQUIRE);
    __builtin_prefetch(slot(group * kSlots));
    for (unsigned matches = memoize_match(block, hash.tag); matches; matches &= matches - 1) {
      if (!memoize_read_slot(slot(group * kSlots + first(matches)), key, shape_.key_words, value, shape_.value_words))
        continue;
      if (__atomic_load_n(&block->version, __ATOMIC_RELAXED) != version) return false;
      memoize_count_entry_hit(&block->hits_left[first(matches)]);
      return true;
    }
    if (memoize_match(block, kEmpty)) return false;
  }
}

bool FlatArray::insert(const memoize_word* key_and_value, memoize_hash hash) const {
  for (size_t group = home(hash);; group = after(group)) {
    for (unsigned matches = memoize_match(control(group), hash.tag); matches; matches &= matches - 1)
      if (memoize_read_slot(slot(group * kSlots + first(matches)), key_and_value, shape_.key_words, nullptr, 0))
        return false;
    if (const unsigned empty = memoize_match(control(group), kEmpty)) {
      fill(group, first(empty), key_and_value, hash.tag, kSaturatedHits);
      return true;
    }
  }
}

void FlatArray::fill(size_t group, unsigned position, const memoize_word* words, unsigned char tag,
                     unsigned char hits_left) const {
  memoize_word* const to = slot(group * kSlots + position);
  for (size_t i = 0; i < shape_.words(); ++i) __atomic_store_n(to + i, words[i], __ATOMIC_RELEASE);
  __atomic_store_n(&control(group)->hits_left[position], hits_left, __ATOMIC_RELAXED);
  __atomic_store_n(&control(group)->tags[position], tag, __ATOMIC_RELEASE);
}

FlatArray FlatArray::doubled() const {
  const size_t count = std::max(kShards, 2 * groups());
  auto* const blocks = static_cast<memoize_control*>(mapPages(bytesFor(count, shape_)));
  if (!blocks) return {0, shape_};
  for (size_t i = 0; i < count; ++i) blocks[i].version = 1;
  const auto grown_shift = static_cast<unsigned>(64 - std::countr_zero(count));
  const FlatArray grown(reinterpret_cast<uintptr_t>(blocks + count) + grown_shift, shape_);

  for (size_t group = 0; group < groups(); ++group) {
    for (unsigned position = 0; position < kSlots; ++position) {
      const unsigned char tag = __atomic_load_n(&control(group)->tags[position], __ATOMIC_RELAXED);
      if (tag == kEmpty) continue;
      const memoize_word* const words = slot(group * kSlots + position);
      size_t target = grown.home(memoize_hash_words(words, shape_.key_words));
      unsigned empty = 0;
      while ((empty = memoize_match(grown.control(target), kEmpty)) == 0) target = grown.after(target);
      grown.fill(target, first(empty), words, tag,
                 __atomic_load_n(&control(group)->hits_left[position], __ATOMIC_RELAXED));
    }
  }
  return grown;
}

void FlatArray::retire() const {
  if (!view_) return;
  // Pages turn to zeros in no set order, so readers are stopped first.
  for (size_t group = 0; group < groups(); ++group) {
    for (unsigned char& tag : control(group)->tags) __atomic_store_n(&tag, kEmpty, __ATOMIC_RELAXED);
    __atomic_store_n(&control(group)->version, 0, __ATOMIC_RELEASE);
  }
  discardPages(control(groups() - 1), bytes());
}

}  // namespace memoize::runtime
