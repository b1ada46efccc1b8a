// The results of one function, for any number of threads, within the budget of all.
//
// Small keys go to a flat table unless there is a capacity or an exact policy; all others go to an entry table. Room is
// made with no lock held, by evicting from whichever table has the least worth. No method calls user code, and a
// failed allocation only means that a result is not kept. A table is never destroyed.

#pragma once

#include "table/entry_table.h"
#include "table/flat_table.h"

namespace memoize::runtime {

class Table {
 public:
  Table(Budget& budget, Limits limits) : budget_(budget), flat_(budget), entries_(budget, limits) {}

  // Lets the budget evict from this table. Call it once.
  void enlist();

  Budget& budget() const { return budget_; }

  template <class Use>
  void find(const Key& key, Use use) {
    entries_.find(key, use);
  }

  // Takes over the caller's reference. Returns false if the entry is not worth the room that it needs.
  bool put(Entry* entry);
  void setCost(uint64_t hash, uint64_t cost) { entries_.setCost(hash, cost); }

  // `words` is the key and then the value. The first returns the result's cost, or 0 for a miss.
  uint64_t findSmall(memoize_word* words, SlotShape shape) {
    return MEMOIZE_UNLIKELY(entries_.hasOneOrder()) ? findAsEntry(words, shape) : flat_.find(words, shape);
  }
  // The results of a recursion are wanted soon after they are made, and seldom after that, so the newest go last.
  void putSmall(const memoize_word* words, SlotShape shape, uint64_t cost, bool recurses = false);
  void setCost(const memoize_word* words, SlotShape shape, uint64_t cost);

  bool hasInlineHits() const { return !entries_.hasOneOrder(); }
  uintptr_t view() const { return flat_.view(); }

  Usage usage();
  void clear();

  // Evicts until the budget is kept.
  static void trim(Budget& budget) { makeRoom(budget, {}); }

  // Every lock of the table. Forgetting needs them.
  void lock();
  void unlock();
  void forgetEvictions();

 private:
  struct Need {
    size_t bytes = 0;
    double most_worth = std::numeric_limits<double>::max();  // of what may be evicted for it
    Table* asker = nullptr;
    bool spares_asker = false;
  };
  struct Victim {
    Table* table = nullptr;
    double worth = kPriceless;
  };

  static bool makeRoom(Budget& budget, const Need& need);
  static Victim chooseVictim(Budget& budget, const Need& need);
  uint64_t findAsEntry(memoize_word* words, SlotShape shape);
  void putAsEntry(const memoize_word* words, SlotShape shape, uint64_t cost);

  Budget& budget_;
  Table* next_ = nullptr;  // in the budget's list; constant once enlisted
  FlatTable flat_;
  EntryTable entries_;
};

}  // namespace memoize::runtime
