// The results of one function, for any number of threads, within the budget of all.
//
// Small keys go to a flat table unless there is a capacity, an exact policy or min_hits; all others go to an entry
// table. Room is made with no lock held, by evicting from whichever table has the least worth. No method calls user
// code, and a failed allocation only means that a result is not kept. A table is never destroyed.

#pragma once

#include "table/entry_table.h"
#include "table/flat_table.h"

namespace memoize::runtime {

// A small call's words are its key and then its value.
inline Bytes keyIn(const memoize_word* words, SlotShape shape) {
  return {reinterpret_cast<const unsigned char*>(words), shape.key_words * sizeof *words};
}
inline Bytes valueIn(const memoize_word* words, SlotShape shape) {
  return {reinterpret_cast<const unsigned char*>(words + shape.key_words), shape.value_words * sizeof *words};
}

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

  // Within `use`: whether this hit is the first to find that the entry has had its min_hits.
  bool hasEarnedSaving(Entry& entry) const { return MEMOIZE_UNLIKELY(entries_.isReused(entry)) && entry.markSaved(); }

  // Takes over the caller's reference. Returns false if the entry is not worth the room that it needs.
  bool put(Entry* entry);
  void setCost(uint64_t hash, uint64_t cost) { entries_.setCost(hash, cost); }

  // The first returns the result's cost, or 0 for a miss.
  uint64_t findSmall(memoize_word* words, SlotShape shape, bool* has_earned_saving = nullptr) {
    return MEMOIZE_UNLIKELY(entries_.takesSmallKeys()) ? findAsEntry(words, shape, has_earned_saving)
                                                       : flat_.find(words, shape);
  }
  // The results of a recursion are wanted soon after they are made, and seldom after that, so the newest go last.
  void putSmall(const memoize_word* words, SlotShape shape, uint64_t cost, bool recurses = false);
  // The same, for a result that is in an entry as well. Takes over the caller's reference.
  void adoptSmall(Entry* entry, const memoize_word* words, SlotShape shape);
  void setCost(const memoize_word* words, SlotShape shape, uint64_t cost);

  bool isExact() const { return entries_.isExact(); }
  bool hasInlineHits() const { return !entries_.takesSmallKeys(); }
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
  uint64_t findAsEntry(memoize_word* words, SlotShape shape, bool* has_earned_saving);

  Budget& budget_;
  Table* next_ = nullptr;  // in the budget's list; constant once enlisted
  FlatTable flat_;
  EntryTable entries_;
};

}  // namespace memoize::runtime
