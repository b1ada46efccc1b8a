#include "table/entry_map.h"

namespace memoize::runtime {

// Without memory for more buckets, the chains just grow longer.
bool EntryMap::prepare() {
  if (3 * size_ >= 2 * bucket_count_) rehash(std::max<size_t>(8, 2 * bucket_count_));
  return buckets_ != nullptr;
}

void EntryMap::add(Entry* entry) {
  *linkTo(entry->hash) = entry;
  entry_bytes_ += entry->bytes();
  ++size_;
}

Entry* EntryMap::remove(uint64_t hash) {
  Entry** const link = linkTo(hash);
  Entry* const entry = std::exchange(*link, (*link)->next);
  entry_bytes_ -= entry->bytes();
  if (--size_ == 0)
    clear();
  else if (8 * size_ < bucket_count_)
    rehash(bucket_count_ / 2);
  return entry;
}

void EntryMap::replace(Entry* old, Entry* entry) {
  entry->next = old->next;
  *linkTo(old->hash) = entry;
  entry_bytes_ += entry->bytes() - old->bytes();
}

void EntryMap::rehash(size_t count) {
  auto* const fresh = static_cast<Entry**>(allocate(count * sizeof(void*)));
  if (!fresh) return;
  std::fill_n(fresh, count, nullptr);
  for (Entry* chain : std::span(buckets_, bucket_count_)) {
    while (Entry* entry = chain) {
      chain = entry->next;
      entry->next = std::exchange(fresh[entry->hash & (count - 1)], entry);
    }
  }
  deallocate(static_cast<void*>(std::exchange(buckets_, fresh)));
  bucket_count_ = count;
}

void EntryMap::clear() {
  for (Entry* chain : std::span(buckets_, bucket_count_))
    while (chain) std::exchange(chain, chain->next)->release();
  deallocate(static_cast<void*>(buckets_));
  *this = EntryMap();
}

}  // namespace memoize::runtime
