// Tables that are told what each result cost, so that what they evict does not depend on timings.

#pragma once

#include "memo.h"
#include "process/registry.h"

enum class Kind { Flat, Entries };

// Like the library's own, these records are never freed.
template <class T, class... Arguments>
T& keptForEver(Arguments&&... arguments) {
  T* const object = new T(std::forward<Arguments>(arguments)...);
  memoize::runtime::announceKeptForEver(object);
  return *object;
}

inline memoize::runtime::Budget& newBudget(size_t bytes) { return keptForEver<memoize::runtime::Budget>(bytes); }

class FixedCosts {
 public:
  // An entry table is had by giving it a capacity that it never reaches.
  FixedCosts(memoize::runtime::Budget& budget, Kind kind)
      : table_(keptForEver<memoize::runtime::Table>(
            budget, memoize::runtime::Limits{.capacity = kind == Kind::Entries ? UINT64_MAX : 0})) {
    table_.enlist();
  }

  // Calls with each key from `first` up to `end`.
  uint64_t missesOver(uint64_t first, uint64_t end, uint64_t cost) {
    uint64_t misses = 0;
    for (uint64_t key = first; key < end; ++key) {
      memoize_word words[] = {key, 0};
      if (table_.findSmall(words, {1, 1}) != 0) {
        EXPECT_EQ(words[1], scramble(key));
        continue;
      }
      ++misses;
      words[1] = scramble(key);
      table_.putSmall(words, {1, 1}, cost);
      EXPECT_LE(table_.budget().used(), table_.budget().limit());
    }
    return misses;
  }

  memoize::runtime::Usage usage() { return table_.usage(); }
  void clear() { table_.clear(); }

 private:
  memoize::runtime::Table& table_;
};
