// Checks a codec in every role.

#pragma once

#include <functional>
#include <initializer_list>

#include "memo.h"

// `make(i)` gives `count` values that all differ. Each must get its own entry, come back equal from a hit, and replace
// any of the others in an existing object.
template <class Make, class Records = decltype(memoize::records()), class Equal = std::equal_to<>>
void expectRoundTrips(int count, Make make, Records records = memoize::records(), Equal equal = {}) {
  Memo memo;
  for (int round = 0; round <= count; ++round) {
    for (int i = 0; i < count; ++i) {
      const auto input = make(i);
      auto output = make((i + round) % count);
      const auto result = memo(
          [&] {
            std::destroy_at(&output);
            new (&output) auto(make(i));
            return make(i);
          },
          memoize::in(input), memoize::out(output), records);
      EXPECT_TRUE(equal(result, input)) << "result " << i << " in round " << round;
      EXPECT_TRUE(equal(output, input)) << "output " << i << " in round " << round;
    }
  }
  EXPECT_GE(memo.statistics().hits, static_cast<unsigned>(count));
  EXPECT_EQ(memo.statistics().bypassed, 0U);
}

template <class T>
void expectRoundTrips(std::initializer_list<T> values) {
  expectRoundTrips(static_cast<int>(values.size()), [values](int i) { return values.begin()[i]; });
}
