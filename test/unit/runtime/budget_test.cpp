// How tables share the budget, and the calls of <memoize/control.h>.

#include <malloc.h>

#include "fixed_costs.h"

namespace {

using memoize::by_value;

constexpr size_t kBudget = 512 << 10;

std::string text(Memo& memo, uint64_t key, size_t size) {
  return memo([&] { return std::string(size, static_cast<char>('a' + key % 26)); }, by_value(key), by_value(size));
}

class TwoTables : public testing::TestWithParam<std::tuple<Kind, Kind>> {
 protected:
  // As many as take half the budget.
  static uint64_t half(Kind kind) { return kBudget / 2 / (kind == Kind::Flat ? 24 : 136); }

  memoize::runtime::Budget& budget_ = newBudget(kBudget);
  FixedCosts first_{budget_, std::get<0>(GetParam())};
  FixedCosts second_{budget_, std::get<1>(GetParam())};
  uint64_t first_keys_ = half(std::get<0>(GetParam()));
  uint64_t second_keys_ = half(std::get<1>(GetParam()));
};

TEST_P(TwoTables, AnIdleOneYieldsToABusyOne) {
  first_.missesOver(0, 4 * first_keys_, 1000);
  EXPECT_GT(first_.usage().bytes, kBudget * 7 / 8);
  for (int pass = 0; pass < 40; ++pass) second_.missesOver(0, second_keys_, 4000);
  EXPECT_LT(second_.missesOver(0, second_keys_, 4000), second_keys_ / 10);
  EXPECT_EQ(budget_.used(), first_.usage().bytes + second_.usage().bytes);
}

TEST_P(TwoTables, ACheapStreamLeavesADearOneAlone) {
  for (int pass = 0; pass < 2; ++pass) first_.missesOver(0, first_keys_, 1'000'000);
  second_.missesOver(0, 20 * second_keys_, 1000);
  EXPECT_LT(first_.missesOver(0, first_keys_, 1'000'000), first_keys_ / 10);
}

INSTANTIATE_TEST_SUITE_P(, TwoTables,
                         testing::Combine(testing::Values(Kind::Flat, Kind::Entries),
                                          testing::Values(Kind::Flat, Kind::Entries)));

TEST(Budget, CountsWhatTheAllocatorCounts) {
  const WithBudget budget(kBudget);
  Memo memo;
  text(memo, 0, 1);
  const size_t before = mallinfo2().uordblks;
  if (before == 0) GTEST_SKIP() << "a sanitizer has its own allocator";
  for (uint64_t key = 0; key < 20000; ++key) text(memo, key, key % 200);
  EXPECT_LE(memo.statistics().bytes, kBudget);
  EXPECT_NEAR(static_cast<double>(mallinfo2().uordblks - before) / static_cast<double>(memo.statistics().bytes), 1,
              0.1);
}

TEST(Budget, AValueThatIsTooLargeIsReturnedAndEvictsNothing) {
  const WithBudget budget(kBudget);
  Memo memo;
  text(memo, 1, 10);
  for (int call = 0; call < 2; ++call) EXPECT_EQ(text(memo, 0, kBudget), std::string(kBudget, 'a'));
  text(memo, 1, 10);
  EXPECT_EQ(memo.counts(), "1 hits, 3 misses, 0 bypassed");
  EXPECT_EQ(memo.statistics().entries, 1U);
}

TEST(Budget, BoundsAnExactPolicyInItsOwnOrder) {
  const WithBudget budget(kBudget);
  Memo memo{.options = MEMOIZE_ALWAYS | MEMOIZE_LRU};
  for (const uint64_t key : {1, 2, 3, 1, 4, 1, 3, 2}) text(memo, key, kBudget * 3 / 10);
  EXPECT_EQ(memo.counts(), "3 hits, 5 misses, 0 bypassed");
}

TEST(Budget, LoweringItEvictsAtOnce) {
  const WithBudget budget(8 * kBudget);
  Memo small;
  Memo general;
  const auto fill = [&] {
    for (uint64_t key = 0; key < 10000; ++key) {
      ASSERT_EQ(small([key] { return scramble(key); }, by_value(key)), scramble(key));
      text(general, key, 50);
    }
  };
  fill();
  for (const size_t bytes : {kBudget, kBudget / 8, size_t{0}}) {
    memoize_set_budget(bytes);
    EXPECT_EQ(memoize_get_budget(), bytes);
    EXPECT_LE(memoize_get_statistics(nullptr).bytes, bytes);
  }
  EXPECT_EQ(small.statistics().evictions, 10000U);
  memoize_set_budget(8 * kBudget);
  fill();
  EXPECT_EQ(memoize_get_statistics(nullptr).entries, 20000U);
}

TEST(Capacity, HoldsUnderTheDefaultPolicy) {
  Memo memo{.capacity = 10};
  for (uint64_t key = 0; key < 100; ++key) text(memo, key, 5);
  EXPECT_EQ(memo.statistics().entries, 10U);
  EXPECT_EQ(memo.statistics().evictions, 90U);
}

TEST(Digest, KeepsNoKeyAndMissesOnAnyChange) {
  Memo memo{.options = MEMOIZE_ALWAYS | MEMOIZE_DIGEST};
  std::vector<char> first(100000);
  std::vector<char> second(300);
  int runs = 0;
  const auto call = [&] { return memo([&] { return ++runs; }, memoize::in(first), memoize::in(second)); };
  EXPECT_EQ(call(), 1);
  first.back() = 1;
  EXPECT_EQ(call(), 2);
  first.back() = 0;
  EXPECT_EQ(call(), 1);
  first.pop_back();
  second.push_back(0);
  EXPECT_EQ(call(), 3);
  EXPECT_LT(memo.statistics().bytes, 2000U);
}

TEST(Control, ANameStandsForAllItsTables) {
  Memo first{.name = "ns::twin"};
  Memo second{.name = "ns::twin"};
  Memo other;
  for (Memo* memo : {&first, &first, &second, &other}) text(*memo, 1, 1);
  EXPECT_EQ(memoize_get_statistics("ns::twin").calls, 3U);
  EXPECT_EQ(memoize_get_statistics("twin").calls, 0U);
  EXPECT_EQ(memoize_clear("ns::twin"), 2U);
  EXPECT_EQ(memoize_get_statistics("ns::twin").bytes, 0U);
  EXPECT_EQ(memoize_get_statistics("ns::twin").hits, 1U);
  EXPECT_EQ(other.statistics().entries, 1U);
}

}  // namespace
