// Every value and every count, while tables grow, evict, shrink, turn off and are cleared under their readers.

#include <random>

#include "memo.h"

namespace {

using memoize::by_value;
using Wide = std::array<uint64_t, 5>;

Wide wideOf(uint64_t key) { return {scramble(key), key, scramble(key + 1), ~key, scramble(key + 2)}; }
std::string textOf(uint64_t key) { return std::to_string(key).append(key % 7 * 100, 'x'); }

// Also through the inline probe, which the sanitizer's builds would otherwise leave out.
Wide wideThrough(Memo& memo, memoize_word key) {
  Wide value{};
  const memoize_ticket ticket = memoize_probe(&memo.table, &key, 1, value.data(), value.size());
  if (ticket == MEMOIZE_TICKET_HIT) return value;
  return ticket == MEMOIZE_TICKET_SKIP ? wideOf(key) : memo([key] { return wideOf(key); }, by_value(key));
}

class Stress : public testing::TestWithParam<unsigned> {};

TEST_P(Stress, EveryValueIsRight) {
  constexpr unsigned kThreads = 4;
  constexpr uint64_t kCalls = 12000;
  const WithBudget budget(256 << 10);
  const unsigned policy = 1 + GetParam() % MEMOIZE_PLFU;
  Memo flat[] = {{}, {}, {.options = 0}, {.options = MEMOIZE_ALWAYS | policy, .capacity = 50}};
  Memo general[] = {{}, {.options = MEMOIZE_DIGEST}, {.options = MEMOIZE_ALWAYS | policy}, {.capacity = 100}};
  onThreads(kThreads, [&](unsigned thread) {
    std::mt19937 random(GetParam() * kThreads + thread);
    for (uint64_t call = 0; call < kCalls; ++call) {
      // Key 0 is the one that a discarded page would seem to hold.
      const uint64_t key = random() % (1U << random() % 16);
      const size_t which = random() % 4;
      ASSERT_EQ(wideThrough(flat[which], key), wideOf(key));
      ASSERT_EQ(wideThrough(flat[0], key * 3), wideOf(key * 3));
      ASSERT_EQ(general[which]([key] { return textOf(key); }, by_value(key)), textOf(key));
      const auto chore = random() % 2000;
      if (chore == 0) memoize_table_clear(&flat[which].table);
      if (chore == 1) memoize_table_clear(&general[which].table);
      if (chore == 2) memoize_set_budget(size_t{16} << (10 + random() % 7));
      ASSERT_TRUE(chore != 3 || flat[3].statistics().entries <= 50);
    }
  });
  uint64_t calls = 0;
  for (size_t which = 0; which < 4; ++which)
    calls += flat[which].statistics().calls + general[which].statistics().calls;
  EXPECT_EQ(calls, 3 * kThreads * kCalls);
  EXPECT_GT(flat[0].statistics().evictions, 0U);
  EXPECT_LE(memoize_get_statistics(nullptr).bytes, memoize_get_budget());
}

INSTANTIATE_TEST_SUITE_P(Seed, Stress, testing::Range(0U, 5U));

}  // namespace
