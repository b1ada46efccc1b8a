// A fresh table for each test, and a one-line view of its counters.

#pragma once

#include <gtest/gtest.h>

#include <memoize/memoize.hpp>
#include <string>
#include <thread>
#include <vector>

// "2 hits, 1 misses, 0 bypassed"
inline std::string counts(const memoize_table& table) {
  const memoize_statistics s = memoize_table_statistics(&table);
  return std::to_string(s.hits) + " hits, " + std::to_string(s.misses) + " misses, " + std::to_string(s.bypassed) +
         " bypassed";
}

// It never turns itself off unless the options allow that, so that counts do not depend on timings.
struct Memo {
  template <class... Arguments>
  auto operator()(Arguments&&... arguments) {
    return memoize::call(table, std::forward<Arguments>(arguments)...);
  }
  memoize_statistics statistics() const { return memoize_table_statistics(&table); }
  std::string counts() const { return ::counts(table); }

  unsigned options = MEMOIZE_ALWAYS;
  memoize_word capacity = 0;
  const char* name = "test";
  memoize_table table = MEMOIZE_TABLE_INIT_WITH(name, "", __FILE__, __LINE__, options, capacity);
};

// Gives a test a budget of its own, with nothing in it.
class WithBudget {
 public:
  explicit WithBudget(size_t bytes) {
    memoize_clear(nullptr);
    memoize_set_budget(bytes);
  }
  WithBudget(const WithBudget&) = delete;
  ~WithBudget() { memoize_set_budget(before_); }

 private:
  size_t before_ = memoize_get_budget();
};

inline uint64_t scramble(uint64_t x) { return (x ^ x >> 31) * 0xD6E8FEB86659FD93 + 1; }

template <class Work>
void onThreads(unsigned count, Work work) {
  std::vector<std::jthread> threads;
  threads.reserve(count);
  for (unsigned i = 0; i < count; ++i) threads.emplace_back(work, i);
}
