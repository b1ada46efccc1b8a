#include <gmock/gmock.h>

#include <cerrno>
#include <cmath>
#include <list>
#include <map>
#include <memory>
#include <random>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "memo.h"

namespace {

using memoize::by_value;
using memoize::in;
using memoize::inout;
using memoize::maybe_out;
using memoize::one;
using memoize::out;
using testing::ElementsAre;

// Enough calls for hits in the library, inline, and inline with a saturated counter.
constexpr int kRounds = 6;

TEST(Call, FloatsCompareByBits) {
  Memo memo;
  for (int round = 0; round < kRounds; ++round)
    for (const double x : {0.0, -0.0, std::nan("")})
      EXPECT_EQ(memo([&] { return std::copysign(1.0, x); }, by_value(x)), std::copysign(1.0, x));
  EXPECT_EQ(memo.counts(), "15 hits, 3 misses, 0 bypassed");
}

TEST(Call, LengthsDelimitParts) {
  Memo memo;
  const auto join = [&](const std::string& a, const std::string& b) {
    return memo([&] { return a + "|" + b; }, in(a), in(b));
  };
  const std::string long_text(1000, 'x');
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(join("ab", "c"), "ab|c");
    EXPECT_EQ(join("a", "bc"), "a|bc");
    EXPECT_EQ(join(long_text, long_text + "x"), long_text + "|x" + long_text);
    EXPECT_EQ(join(long_text + "x", long_text), long_text + "x|" + long_text);
  }
  EXPECT_EQ(memo.counts(), "4 hits, 4 misses, 0 bypassed");
}

TEST(Call, TheKeyIsTakenBeforeTheOriginalConsumesIt) {
  Memo memo;
  const auto length = [&](std::string text) {
    return memo([&] { return std::string(std::move(text)).size(); }, by_value(text));
  };
  EXPECT_EQ(length(std::string(9000, 'x')), 9000U);
  EXPECT_EQ(length(""), 0U);
  EXPECT_EQ(length(std::string(9000, 'x')), 9000U);
  EXPECT_EQ(memo.counts(), "1 hits, 2 misses, 0 bypassed");
}

TEST(Call, ExceptionsPassThroughAndAreNotStored) {
  Memo small;
  Memo general;
  for (int round = 0; round < 2; ++round) {
    EXPECT_THROW(small([]() -> int { throw std::domain_error("no"); }), std::domain_error);
    EXPECT_THROW(general([]() -> std::string { throw std::domain_error("no"); }), std::domain_error);
  }
  EXPECT_EQ(small.counts(), "0 hits, 2 misses, 0 bypassed");
  EXPECT_EQ(general.counts(), "0 hits, 2 misses, 0 bypassed");
  EXPECT_EQ(small.statistics().entries + general.statistics().entries, 0U);
}

TEST(Call, ErrnoIsAsTheOriginalLeftIt) {
  Memo memo;
  for (int i = 0; i < 5000; ++i) {
    errno = EDOM;
    memo([] { errno = errno == EDOM ? ERANGE : 0; }, in(i));
    ASSERT_EQ(errno, ERANGE);
  }
}

struct Counted {
  explicit Counted(int v) : value(v) {}
  Counted(Counted&& other) noexcept : value(other.value), moves(other.moves + 1) {}
  int value;
  int moves = 0;
};

TEST(Call, AMissReturnsTheOriginalsObjectUnmoved) {
  Memo memo;
  const auto records = memoize::records(memoize::record<Counted>([](auto& o) { return memoize::fields(o.value); }));
  const auto make = []() -> const Counted { return Counted(7); };  // NOLINT(readability-const-return-type)
  EXPECT_EQ(memo(make, records).moves, 0);
  EXPECT_EQ(memo(make, records).value, 7);
  EXPECT_EQ(memo.counts(), "1 hits, 1 misses, 0 bypassed");
}

TEST(Call, SmallOutputsMayBeNullOrOverlap) {
  Memo memo;
  const auto add = [&](const int* a, int* sum, long& total) {
    return memo(
        [&] {
          if (sum) *sum = 10;
          return total += a ? *a : -1;
        },
        in(a, one), out(sum, one), inout(total));
  };
  for (int round = 0; round < kRounds; ++round) {
    int a = 0;
    int sum = round;
    long total = 5;
    EXPECT_EQ(add(&a, &sum, total), 5);
    EXPECT_EQ(sum, 10);
    EXPECT_EQ(add(nullptr, &sum, total), 4);
    EXPECT_EQ(add(&a, nullptr, total), 4);
    EXPECT_EQ(add(&a, &a, total), 14);
    EXPECT_EQ(total, 14);
  }
  EXPECT_EQ(memo.counts(), "15 hits, 3 misses, 6 bypassed");
}

TEST(Call, AnUnchangedInoutIsNotWritten) {
  static const std::pair<int, double> kReadOnly{1, 2};
  auto& pair = const_cast<std::pair<int, double>&>(kReadOnly);
  Memo small;
  Memo general;
  for (int round = 0; round < kRounds; ++round) {
    small([] {}, inout(pair));
    general([] {}, inout(&pair, 1));
  }
  EXPECT_EQ(small.counts(), "5 hits, 1 misses, 0 bypassed");
  EXPECT_EQ(general.counts(), "5 hits, 1 misses, 0 bypassed");
}

TEST(Call, CountsAndNullnessAreInTheKey) {
  Memo memo;
  int buffer[2] = {};
  for (int round = 0; round < 2; ++round)
    for (int* p : {buffer, static_cast<int*>(nullptr)})
      for (const long n : {0L, 1L, 2L, -1L, 1L << 40})
        EXPECT_EQ(memo([&] { return p ? n : ~n; }, maybe_out(p, n)), p ? n : ~n);
  EXPECT_EQ(memo.counts(), "6 hits, 6 misses, 8 bypassed");
}

TEST(Call, StringsAndNullness) {
  Memo memo;
  const auto call = [&](const wchar_t* text, const int* p) {
    return memo([&] { return (text ? std::wstring(text) : L"null") + (p ? L"+" : L"-"); }, memoize::c_string(text),
                memoize::nullness(p));
  };
  const int a = 1;
  const int b = 2;
  EXPECT_EQ(call(std::array{L'a', L'b', L'\0', L'c'}.data(), &a), L"ab+");
  EXPECT_EQ(call(L"ab", &b), L"ab+");
  EXPECT_EQ(call(L"ab", nullptr), L"ab-");
  EXPECT_EQ(call(L"", nullptr), L"-");
  EXPECT_EQ(call(nullptr, nullptr), L"null-");
  EXPECT_EQ(memo.counts(), "1 hits, 4 misses, 0 bypassed");
}

template <class... Parts>
bool bypasses(const Parts&... parts) {
  Memo memo;
  memo([] {}, parts...);
  return memo.statistics().bypassed == 1;
}

TEST(Overlap, FollowsTheStorageOfContainers) {
  std::vector<int> vector(3);
  std::map<int, std::string> map{{1, "short"}, {2, std::string(99, 'x')}};
  std::string text = "short";
  int apart = 0;
  EXPECT_TRUE(bypasses(in(vector), out(vector[2])));
  EXPECT_TRUE(bypasses(out(vector), in(vector[2])));
  EXPECT_TRUE(bypasses(in(map), out(map[2][98])));
  EXPECT_TRUE(bypasses(inout(map), in(map[1])));
  EXPECT_TRUE(bypasses(out(text), out(text)));
  EXPECT_TRUE(bypasses(by_value(std::string_view(text)), inout(text)));
  EXPECT_TRUE(bypasses(memoize::c_string(map[2].c_str() + 99), out(map)));
  EXPECT_FALSE(bypasses(in(vector), in(vector), out(apart)));
  EXPECT_FALSE(bypasses(inout(map), out(text), in(vector)));
  EXPECT_FALSE(bypasses(out(vector.data(), 1), in(vector.data() + 1, 2), out(vector.data() + 1, 0)));
}

TEST(Overlap, AListThatMayBeReorderedBypasses) {
  std::list<int> full{2, 1};
  std::list<int> empty;
  EXPECT_TRUE(bypasses(inout(full)));
  EXPECT_FALSE(bypasses(inout(empty)));
  EXPECT_FALSE(bypasses(out(full)));
}

// For each key the original writes a fixed subset of fixed values, drawn from so few that they often match the old.
TEST(MaybeOut, MatchesThePlainFunctionAndConverges) {
  constexpr unsigned kKeys = 32;
  using Cell = std::pair<char, double>;
  using Row = std::array<Cell, 3>;
  const auto plain = [](unsigned key, Row& row, short& flag) {
    std::minstd_rand choices(key + 1);
    for (Cell& cell : row) {
      if (choices() % 2) cell.first = static_cast<char>(choices() % 3);
      if (choices() % 2) cell.second = static_cast<double>(choices() % 3);
    }
    if (key % 2) flag = 1;
  };
  Memo memo;
  std::mt19937 random(1);
  for (int i = 0; i < 5000; ++i) {
    const unsigned key = random() % kKeys;
    Row row;
    for (Cell& cell : row) cell = {random() % 3, random() % 3};
    auto flag = static_cast<short>(random() % 2);
    Row expected_row = row;
    short expected_flag = flag;
    plain(key, expected_row, expected_flag);
    unsigned echo = 0;
    memo(
        [&] {
          plain(key, row, flag);
          echo = key;
        },
        out(echo), maybe_out(row.data(), 3), in(key), maybe_out(flag));
    ASSERT_EQ(std::tie(row, flag, echo), std::tie(expected_row, expected_flag, key));
  }
  EXPECT_LE(memo.statistics().misses, kKeys * 8) << "each miss after a key's first settles one of its 7 scalars";
  EXPECT_EQ(memo.statistics().entries, kKeys);
}

TEST(MaybeOut, AContainerIsAnInputToo) {
  Memo memo;
  for (const int old : {1, 2, 1}) {
    std::vector<int> values{old, old};
    memo([&] { values[1] = 9; }, maybe_out(values));
    EXPECT_THAT(values, ElementsAre(old, 9));
  }
  EXPECT_EQ(memo.counts(), "1 hits, 2 misses, 0 bypassed");
}

TEST(Result, PointersAreReplayedAsDeclared) {
  Memo address;
  Memo fresh;
  Memo malloced;
  Memo text;
  static const char kConstant[] = "constant";
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(address([] { return kConstant; }, memoize::address_result()), kConstant);
    const std::unique_ptr<std::string> owned(fresh([] { return new std::string("new"); }, memoize::new_result()));
    EXPECT_EQ(std::exchange(*owned, "changed"), "new");
    int* const number = malloced([] { return new (std::malloc(sizeof(int))) int(5); }, memoize::malloc_result());
    EXPECT_EQ(std::exchange(*number, 6), 5);
    std::free(number);
    char* const copy = text([] { return strdup("copy"); }, memoize::malloc_string_result());
    EXPECT_STREQ(copy, "copy");
    std::free(copy);
  }
  for (const Memo* memo : {&address, &fresh, &malloced, &text})
    EXPECT_EQ(memo->counts(), "1 hits, 1 misses, 0 bypassed");
}

TEST(Call, DeepRecursionOnTheGeneralPathStoresEveryLevel) {
  Memo memo;
  const auto digits = [&memo](auto& self, int n) -> std::string {
    return memo([&]() -> std::string { return n == 0 ? "" : self(self, n - 1) + "1"; }, by_value(n));
  };
  EXPECT_EQ(digits(digits, 1000).size(), 1000U);
  EXPECT_EQ(digits(digits, 500).size(), 500U);
  EXPECT_EQ(memo.counts(), "1 hits, 1001 misses, 0 bypassed");
  EXPECT_EQ(memo.statistics().entries, 1001U);
}

}  // namespace
