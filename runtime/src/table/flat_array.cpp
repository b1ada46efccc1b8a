#include "table/flat_array.h"

#include "support/float_scope.h"

constexpr memoize_constant_tables memoize_constants = [] {
  memoize_constant_tables tables{};
  for (uint32_t byte = 0; byte < 256; ++byte) tables.tags[byte] = std::max(byte, 1U) * 0x01010101U;
  for (size_t cost_class = 0; cost_class < MEMOIZE_COST_CLASSES; ++cost_class)
    tables.hits[cost_class] = (memoize::runtime::costOfClass(cost_class) << MEMOIZE_GRANT_BITS) - 1;
  return tables;
}();

namespace memoize::runtime {

size_t FlatArray::shardLimit() const {
  // A hit outside its home group leaves the inline path. Where memory is no concern, half-empty groups make that rare.
  constexpr size_t kSmallBytes = 256 << 10;
  const size_t slots = groups_ / kShards * kSlots;
  return bytes() < kSmallBytes ? slots / 2 : slots * 4 / 5;
}

size_t FlatArray::after(size_t group, memoize_hash hash) const {
  const size_t shard = shardOf(hash.position);
  return group + 1 == firstGroupOf(shard + 1) ? firstGroupOf(shard) : group + 1;
}

FlatArray::Place FlatArray::find(const memoize_word* key, memoize_hash hash, memoize_word* value) const {
  size_t group = memoize_home(hash, groups_);
  for (size_t left = groups_ / kShards; left != 0;) {
    memoize_control* const block = control(group);
    const uint32_t version = __atomic_load_n(&block->version, __ATOMIC_ACQUIRE);
    if (version == 0) break;
    __builtin_prefetch(slot(group, 0));
    const unsigned matches = matchIn(group, key, hash, value);
    if (!memoize_unchanged(block, version)) continue;
    if (matches) return {block, memoize_first(matches)};
    if (const unsigned empty = vacant(group)) {
      __builtin_prefetch(slot(group, memoize_first(empty)), 1);  // for the store, while the original runs
      break;
    }
    group = after(group, hash);
    --left;
  }
  return {};
}

void FlatArray::add(const memoize_word* words, memoize_hash hash, SlotState state) const {
  size_t group = memoize_home(hash, groups_);
  while (!vacant(group)) group = after(group, hash);
  fill(group, memoize_first(vacant(group)), words, hash, state);
}

bool FlatArray::squeezeIn(const memoize_word* words, memoize_hash hash, SlotState state, Random* random) const {
  const size_t group = memoize_home(hash, groups_);
  // The last empty slot stays, to end probes.
  if (const unsigned empty = vacant(group); (empty & (empty - 1)) != 0) {
    fill(group, memoize_first(empty), words, hash, state);
    return false;
  }
  const FloatScope float_scope;
  memoize_control* const block = control(group);
  size_t victim = 0;
  double least = std::numeric_limits<double>::max();
  for (unsigned rest = occupied(group); rest; rest &= rest - 1) {
    const double credit = stateAt({block, memoize_first(rest)}).credit();
    if (credit < least) victim = memoize_first(rest);
    least = std::min(least, credit);
  }
  if (random) {
    const double chance = random->chance();
    for (unsigned rest = occupied(group); rest; rest &= rest - 1) {
      const Place place{block, memoize_first(rest)};
      setState(place, stateAt(place).charged(least, chance));
    }
  } else if (state.credit() <= least) {
    return true;
  }
  __atomic_store_n(&block->tags[victim], 0, __ATOMIC_RELAXED);
  const uint32_t version = __atomic_load_n(&block->version, __ATOMIC_RELAXED);
  __atomic_store_n(&block->version, std::max(version + 1, 1U), __ATOMIC_RELEASE);
  fill(group, victim, words, hash, state);
  return true;
}

void FlatArray::fill(size_t group, size_t position, const memoize_word* words, memoize_hash hash,
                     SlotState state) const {
  memoize_word* const to = slot(group, position);
  for (size_t i = 0; i < shape_.words(); ++i) __atomic_store_n(to + i, words[i], __ATOMIC_RELEASE);
  setState({control(group), position}, state);
  __atomic_store_n(&control(group)->tags[position], static_cast<unsigned char>(hash.tags), __ATOMIC_RELEASE);
}

void FlatArray::setHeader(size_t groups) const {
  __atomic_store_n(reinterpret_cast<size_t*>(view_) - 1, groups, __ATOMIC_RELEASE);
}

void FlatArray::start(size_t shard, uint32_t version) const {
  for (size_t group = firstGroupOf(shard); group < firstGroupOf(shard + 1); ++group)
    __atomic_store_n(&control(group)->version, version, __ATOMIC_RELEASE);
}

uint32_t FlatArray::furthestVersion(uint32_t first_version) const {
  uint32_t furthest = 0;
  for (size_t group = 0; group < groups_; ++group)
    furthest = std::max(furthest, __atomic_load_n(&control(group)->version, __ATOMIC_RELAXED) - first_version);
  return furthest;
}

void FlatArray::retire(size_t first_shard, size_t end_shard) const {
  if (groups_ == 0) return;
  // Pages turn to zeros in no set order, so readers are stopped first.
  for (size_t group = firstGroupOf(first_shard); group < firstGroupOf(end_shard); ++group) {
    for (unsigned char& tag : control(group)->tags) __atomic_store_n(&tag, 0, __ATOMIC_RELAXED);
    __atomic_store_n(&control(group)->version, 0, __ATOMIC_RELEASE);
  }
  const FlatArray done(view_, firstGroupOf(end_shard), shape_);
  if (end_shard == kShards)
    discardPages(base() - wholePages(bytesBelow()), base() + wholePages(bytesAbove()));
  else
    discardPages(base() - done.bytesBelow(), base() + done.bytesAbove());
}

}  // namespace memoize::runtime
