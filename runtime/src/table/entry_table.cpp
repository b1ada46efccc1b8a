#include "table/entry_table.h"

namespace memoize::runtime {
namespace {

auto standingsIn(const EntryMap& map) {
  return [&map](uint64_t hash) -> Standing& { return map.find(hash)->standing; };
}

}  // namespace

EntryTable::EntryTable(Budget& budget, Limits limits)
    : budget_(budget),
      limits_(limits),
      shard_mask_(hasOneOrder() ? 0 : kShards - 1),
      takes_small_keys_(hasOneOrder() || limits.min_hits != 0),
      exact_(limits.policy) {
  for (auto& worth : least_worths_) worth.store(kPriceless, std::memory_order_relaxed);
}

void EntryTable::touch(Entry& entry) { exact_.touch(entry.standing, standingsIn(shards_[0].map)); }

size_t EntryTable::bytesOf(const Shard& shard) const {
  return shard.map.bytes() + (isExact() && &shard == shards_.data() ? exact_.bytes() : shard.by_worth.bytes());
}

void EntryTable::put(Entry* entry) {
  Shard& shard = shards_[indexOf(entry->hash)];
  Entry* unwanted = nullptr;
  Entry* evicted = nullptr;
  {
    const std::lock_guard guard(shard.lock);
    const size_t charged = bytesOf(shard) + entry->bytes();
    if (Entry* const old = shard.map.find(entry->hash)) {
      entry->hits.store(old->hits.load(std::memory_order_relaxed), std::memory_order_relaxed);
      entry->worth.store(old->worth.load(std::memory_order_relaxed), std::memory_order_relaxed);
      entry->standing = old->standing;
      shard.map.replace(old, entry);
      unwanted = old;
    } else {
      if (limits_.capacity != 0 && shard.map.size() >= limits_.capacity) evicted = removeVictim(shard);
      if (evicted && !isExact()) own_floor_.raiseTo(evicted->worth.load(std::memory_order_relaxed));
      unwanted = insert(shard, entry);
      publish(shard);
    }
    budget_.recharge(charged, bytesOf(shard));
  }
  if (unwanted) unwanted->release();
  if (evicted) evicted->release();
}

// Returns the entry if there is no memory for it.
Entry* EntryTable::insert(Shard& shard, Entry* entry) {
  if (!shard.map.prepare() || !(isExact() ? exact_.prepare() : shard.by_worth.prepare())) return entry;
  const size_t entries = shard.map.size() * (shard_mask_ + 1);
  const double worth = floor() + newcomers_.admit(entry->nanoseconds(), entry->bytes(), entries);
  entry->worth.store(worth, std::memory_order_relaxed);
  shard.map.add(entry);
  isExact() ? exact_.admit(entry->hash, standingsIn(shard.map)) : shard.by_worth.push(worth, entry->hash);
  return nullptr;
}

Entry& EntryTable::victim(Shard& shard) {
  const auto worthOf = [&shard](uint64_t hash) { return shard.map.find(hash)->worth.load(std::memory_order_relaxed); };
  return *shard.map.find(isExact() ? exact_.victim(standingsIn(shard.map)) : shard.by_worth.settle(worthOf).id);
}

Entry* EntryTable::removeVictim(Shard& shard) {
  const uint64_t hash = victim(shard).hash;
  isExact() ? exact_.pop() : shard.by_worth.pop();
  ++shard.evictions;
  return shard.map.remove(hash);
}

void EntryTable::publish(Shard& shard) {
  const double least = shard.map.size() == 0 ? kPriceless
                       : isExact()           ? victim(shard).worth.load(std::memory_order_relaxed)
                                             : shard.by_worth.top().rank;
  std::atomic<double>& published = least_worths_[static_cast<size_t>(&shard - shards_.data())];
  if (least != published.load(std::memory_order_relaxed)) published.store(least, std::memory_order_relaxed);
}

void EntryTable::setCost(uint64_t hash, uint64_t cost) {
  Shard& shard = shards_[indexOf(hash)];
  const std::lock_guard guard(shard.lock);
  if (Entry* entry = shard.map.find(hash)) entry->cost = toFloatExactly(cost);
}

double EntryTable::leastWorth() const {
  double least = kPriceless;
  for (const auto& worth : least_worths_) least = std::min(least, worth.load(std::memory_order_relaxed));
  return least;
}

void EntryTable::evict(double worth) {
  const auto* const found = std::ranges::find_if(
      least_worths_, [worth](const auto& least) { return least.load(std::memory_order_relaxed) <= worth; });
  if (found == least_worths_.end()) return;
  Shard& shard = shards_[static_cast<size_t>(found - least_worths_.begin())];
  Entry* evicted = nullptr;
  {
    const std::lock_guard guard(shard.lock);
    const size_t charged = bytesOf(shard);
    if (shard.map.size() != 0 && victim(shard).worth.load(std::memory_order_relaxed) <= worth)
      evicted = removeVictim(shard);
    publish(shard);
    budget_.recharge(charged, bytesOf(shard));
  }
  if (!evicted) return;
  budget_.floor.raiseTo(worth);
  const size_t freed = evicted->bytes();
  evicted->release();
  budget_.noteFreed(freed);
}

Usage EntryTable::usage() {
  const std::lock_guard guard(shards_);
  Usage usage;
  for (const Shard& shard : shards_) {
    usage.entries += shard.map.size();
    usage.bytes += bytesOf(shard);
    usage.evictions += shard.evictions;
  }
  return usage;
}

void EntryTable::clear() {
  size_t freed = 0;
  for (Shard& shard : shards_) {
    const std::lock_guard guard(shard.lock);
    const size_t charged = bytesOf(shard);
    shard.map.clear();
    shard.by_worth.clear();
    if (&shard == shards_.data()) exact_.clear();
    publish(shard);
    budget_.recharge(charged, 0);
    freed += charged;
  }
  budget_.noteFreed(freed);
}

// Needs every lock.
void EntryTable::forgetEvictions() {
  for (Shard& shard : shards_) shard.evictions = 0;
}

}  // namespace memoize::runtime
