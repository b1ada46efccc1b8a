#include "table/entry_map.h"

namespace memoize::runtime {

Entry* EntryMap::put(Entry* entry) {
  if (2 * size_ >= bucket_count_) grow();
  if (!buckets_) return entry;
  Entry** link = &buckets_[entry->hash & (bucket_count_ - 1)];
  while (*link && !((*link)->hash == entry->hash && std::ranges::equal((*link)->key(), entry->key())))
    link = &(*link)->next;
  Entry* replaced = std::exchange(*link, entry);
  entry_bytes_ += entry->bytes();
  if (replaced) {
    entry->next = replaced->next;
    entry->hits.store(replaced->hits.load(std::memory_order_relaxed), std::memory_order_relaxed);
    entry_bytes_ -= replaced->bytes();
  } else {
    ++size_;
  }
  return replaced;
}

// Without memory for more buckets, the chains just grow longer.
void EntryMap::grow() {
  const size_t count = std::max<size_t>(8, 2 * bucket_count_);
  auto* grown = static_cast<Entry**>(allocateZeroedLines(count * sizeof(void*)));
  if (!grown) return;
  for (Entry* chain : std::span(buckets_, bucket_count_)) {
    while (Entry* entry = chain) {
      chain = entry->next;
      entry->next = std::exchange(grown[entry->hash & (count - 1)], entry);
    }
  }
  deallocate(static_cast<void*>(std::exchange(buckets_, grown)));
  bucket_count_ = count;
}

void EntryMap::clear() {
  for (Entry* chain : std::span(buckets_, bucket_count_))
    while (chain) std::exchange(chain, chain->next)->release();
  deallocate(static_cast<void*>(buckets_));
  *this = EntryMap();
}

}  // namespace memoize::runtime
