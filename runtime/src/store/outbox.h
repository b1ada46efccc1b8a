// Results that wait to be saved or sent. It holds a reference to each, so they outlast their eviction. Thread-safe.

#pragma once

#include "support/rw_lock.h"
#include "table/entry.h"

namespace memoize::runtime {

template <class Recipient>
class Outbox {
 public:
  struct Item {
    Recipient* recipient;
    Entry* entry;
    uint64_t cost;
    size_t number = 0;
  };

  // Of the items that wait, and of those that have been taken and are not done.
  size_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

  void add(Item item) {
    const std::lock_guard guard(lock);
    if (!items_) items_ = create<List<Item>>();
    if (!items_) return;
    item.number = items_->size();
    items_->push(item);
    if (items_->size() == item.number) return;
    item.entry->retain();
    bytes_.fetch_add(sizeOf(item), std::memory_order_relaxed);
  }

  // Calls `use` with each item with no lock held: those of one recipient together, and in their order.
  template <class Use>
  void drain(Use use) {
    if (!lock.lockIfPossible()) return;
    List<Item>* const taken = std::exchange(items_, nullptr);
    lock.unlock();
    if (!taken) return;
    if (!std::ranges::is_sorted(taken->all(), {}, &Item::recipient))
      std::ranges::sort(taken->all(), {}, [](const Item& item) { return std::pair(item.recipient, item.number); });
    for (const Item& item : taken->all()) {
      use(item);
      bytes_.fetch_sub(sizeOf(item), std::memory_order_relaxed);
      item.entry->release();
    }
    destroy(taken);
  }

  // For the child of a fork, whose parent does the work.
  void forget() {
    drain([](const Item& /*item*/) {});
    bytes_.store(0, std::memory_order_relaxed);
  }

  RwLock lock;

 private:
  static size_t sizeOf(const Item& item) { return sizeof item + sizeof(Entry) + item.entry->contents().size(); }

  List<Item>* items_ = nullptr;
  std::atomic<size_t> bytes_{0};
};

}  // namespace memoize::runtime
