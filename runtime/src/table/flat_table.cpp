#include "table/flat_table.h"

namespace memoize::runtime {
namespace {

constexpr size_t kSlots = FlatArray::kSlots;

}  // namespace

uint64_t FlatTable::find(memoize_word* words, SlotShape shape) {
  const memoize_hash hash = memoize_hash_words(words, shape.key_words);
  while (true) {
    const uint64_t resizes = resizes_.load(std::memory_order_acquire);
    const uintptr_t searched = view();
    const FlatArray::Place place =
        FlatArray(searched, memoize_groups(searched), shape).find(words, hash, words + shape.key_words);
    if (place.control) return costOfClass(memoize_warm(place.control, place.position));
    if (resizes % 2 == 0 && resizes == resizes_.load(std::memory_order_acquire)) return 0;
    const ReadGuard until_resized(shards_[shardOf(hash.position)].lock);
  }
}

FlatTable::Growth FlatTable::put(const memoize_word* words, SlotShape shape, SlotState state) {
  const memoize_hash hash = memoize_hash_words(words, shape.key_words);
  Shard& shard = shards_[shardOf(hash.position)];
  const std::lock_guard guard(shard.lock);
  if (array().find(words, hash, nullptr).control) return {};
  if (shard.entries < shard_limit_) {
    array().add(words, hash, state);
    ++shard.entries;
    return {};
  }
  if (shard.puts_before_growth == 0)
    return {array().bytes(), FlatArray(0, std::max(kShards, 2 * groups_), shape).bytes()};
  --shard.puts_before_growth;
  if (groups_ != 0) ++(array().squeezeIn(words, hash, state, &shard.random) ? shard.evictions : shard.entries);
  return {};
}

void FlatTable::grow(const memoize_word* words, SlotShape shape, uint64_t cost) {
  Shard& full = shards_[shardOf(memoize_hash_words(words, shape.key_words).position)];
  const std::lock_guard guard(shards_);
  if (full.entries < shard_limit_ || full.puts_before_growth != 0) return;
  shape_ = shape;
  if (groups_ == 0) mean_loss_ = lossOf(cost);
  const size_t room = budget_.room();
  const size_t groups =
      groups_ == 0
          ? groupsWithin(room, kShards)
          : groupsWithin(array().bytes() + room - std::min(room, std::max(spare(), budget_.stranded())), 2 * groups_);
  if (groups > groups_ + groups_ / 8 && resize(groups)) return;

  const size_t slots = groups_ * kSlots;
  full.puts_before_growth = std::max<size_t>(32, slots / kShards / 8);
  if (groups_ == 0) return;
  // Had those puts displaced the entries of other tables and not this one's, they would have raised the floor.
  const double rise =
      SlotState::kNewShare * density() * static_cast<double>(full.puts_before_growth) / static_cast<double>(slots);
  budget_.floor.raiseTo(budget_.floor.level() + rise);
  worth_.store(leastWorth() + rise, std::memory_order_relaxed);
}

void FlatTable::setCost(const memoize_word* words, SlotShape shape, uint64_t cost) {
  const memoize_hash hash = memoize_hash_words(words, shape.key_words);
  const std::lock_guard guard(shards_[shardOf(hash.position)].lock);
  const FlatArray::Place place = array().find(words, hash, nullptr);
  if (place.control) FlatArray::setState(place, {cost, FlatArray::stateAt(place).chill()});
}

void FlatTable::evict(double worth, bool insist) {
  const std::lock_guard guard(shards_);
  if (groups_ == 0 || leastWorth() > worth) return;
  budget_.floor.raiseTo(worth);
  size_t live = 0;
  for (size_t shard = 0; shard < kShards; ++shard) {
    array().forEachIn(shard, [&](const memoize_word*, SlotState state) {
      live += state.chill() != SlotState::Cold;
      return state.charged(mean_loss_, shards_[shard].random.chance());
    });
  }
  // Room for the live entries at three quarters full, by steps that are worth a copy and do not overshoot.
  const size_t needed = (live * 4 / 3 / kSlots + kShards - 1) / kShards * kShards;
  const size_t half = groups_ / kShards / 2 * kShards;
  const size_t groups = live == 0 ? 0 : insist ? half : std::max(needed, half);
  if (groups <= groups_ - groups_ / 8 && !resize(groups)) resize(0);
  if (groups_ != 0) worth_.store(budget_.floor.level() + density(), std::memory_order_relaxed);
}

double FlatTable::density() const {
  return mean_loss_ * static_cast<double>(groups_ * kSlots) / static_cast<double>(array().bytes());
}

size_t FlatTable::groupsWithin(size_t bytes, size_t most) const {
  const FlatArray unit(0, kShards, shape_);
  size_t groups = std::min(most, bytes / (unit.bytesAbove() + kShards * sizeof(memoize_control)) * kShards);
  while (bytesFor(groups) > bytes) groups -= kShards;
  return groups;
}

// Has a view of 0 if there is no memory.
FlatArray FlatTable::map(size_t groups) {
  const FlatArray largest(0, std::bit_ceil(groups), shape_);
  uintptr_t view = 0;
  const std::span<Mapping> retired = retired_.all();
  if (const auto found = std::ranges::find(retired, largest.groups(), &Mapping::most_groups); found != retired.end()) {
    view = std::exchange(*found, retired.back()).view;
    retired_.pop();
  } else {
    view = reinterpret_cast<uintptr_t>(mapAround(largest.bytesBelow(), largest.bytesAbove()));
  }
  const FlatArray mapped(view, groups, shape_);
  // Huge pages spare a large table most of its page faults and TLB misses, but come and go in steps of 2 MB.
  constexpr size_t kRoomyBudget = 64 << 20;
  auto* const base = reinterpret_cast<unsigned char*>(view);
  if (view && budget_.limit() >= kRoomyBudget) preferHugePages(base - mapped.bytesBelow(), base + mapped.bytesAbove());
  return mapped;
}

void FlatTable::moveShard(size_t shard, const FlatArray& from, const FlatArray& to, double& losses) {
  Shard& counts = shards_[shard];
  const bool is_roomy = std::exchange(counts.entries, 0) <= to.groups() / kShards * kSlots * 5 / 6;
  from.forEachIn(shard, [&](const memoize_word* words, SlotState state) {
    const memoize_hash hash = memoize_hash_words(words, shape_.key_words);
    if (is_roomy) to.add(words, hash, state);
    ++(is_roomy || !to.squeezeIn(words, hash, state, nullptr) ? counts.entries : counts.evictions);
    losses += lossOf(state.cost());
    return state;
  });
}

bool FlatTable::resize(size_t groups) {
  const FlatArray old = array();
  const FlatArray fresh =
      groups != 0 ? map(groups) : FlatArray(reinterpret_cast<uintptr_t>(nothing_.data() + nothing_.size()), 0, shape_);
  if (!fresh.view()) return false;
  // If both arrays do not fit, the old one goes shard by shard, and readers wait.
  const bool is_tight = !budget_.fits(fresh.bytes());
  budget_.rechargeFlat(old.bytes(), fresh.bytes());
  resizes_.fetch_add(1, std::memory_order_acq_rel);

  // Versions start past any that the old array reached, so no mapping sees one twice until they wrap round.
  const uint32_t old_version = first_version_;
  first_version_ = std::max(old_version + old.furthestVersion(old_version) + 1, 1U);
  size_t entries = 0;
  double losses = 0;
  if (is_tight && old.groups() != 0) old.close();
  for (size_t shard = 0; shard < kShards; ++shard) {
    Shard& counts = shards_[shard];
    entries += counts.entries;
    counts.puts_before_growth = 0;
    fresh.start(shard, first_version_);
    if (groups != 0)
      moveShard(shard, old, fresh, losses);
    else
      counts.evictions += std::exchange(counts.entries, 0);
    if (is_tight) old.retire(shard, shard + 1);
  }
  if (groups != 0) fresh.open();
  view_.store(fresh.view(), std::memory_order_release);
  if (old.groups() != 0) {
    old.close();
    if (!is_tight) old.retire(0, kShards);
    retired_.push({old.view(), std::bit_ceil(old.groups())});
  }
  resizes_.fetch_add(1, std::memory_order_release);

  groups_ = groups;
  shard_limit_ = fresh.shardLimit();
  if (losses > 0) mean_loss_ = losses / static_cast<double>(entries);
  worth_.store(groups != 0 ? budget_.floor.level() + density() : kPriceless, std::memory_order_relaxed);
  return true;
}

Usage FlatTable::usage() {
  const std::lock_guard guard(shards_);
  Usage usage{0, array().bytes(), 0};
  for (const Shard& shard : shards_) {
    usage.entries += shard.entries;
    usage.evictions += shard.evictions;
  }
  return usage;
}

void FlatTable::clear() {
  const std::lock_guard guard(shards_);
  for (Shard& shard : shards_) shard.entries = 0;
  resize(0);
}

// Needs every lock.
void FlatTable::forgetEvictions() {
  for (Shard& shard : shards_) shard.evictions = 0;
}

}  // namespace memoize::runtime
