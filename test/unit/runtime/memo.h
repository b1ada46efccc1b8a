// A fresh table for each test, and a one-line view of its counters.

#pragma once

#include <gtest/gtest.h>

#include <memoize/memoize.hpp>
#include <string>

// "2 hits, 1 misses, 0 bypassed"
inline std::string counts(const memoize_table& table) {
  const memoize_statistics s = memoize_table_statistics(&table);
  return std::to_string(s.hits) + " hits, " + std::to_string(s.misses) + " misses, " + std::to_string(s.bypassed) +
         " bypassed";
}

struct Memo {
  template <class... Arguments>
  auto operator()(Arguments&&... arguments) {
    return memoize::call(table, std::forward<Arguments>(arguments)...);
  }
  memoize_statistics statistics() const { return memoize_table_statistics(&table); }
  std::string counts() const { return ::counts(table); }

  memoize_table table = MEMOIZE_TABLE_INIT("test", "", __FILE__, __LINE__);
};
