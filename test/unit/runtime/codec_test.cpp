#include <gmock/gmock.h>

#include <bit>
#include <bitset>
#include <complex>
#include <cstring>
#include <deque>
#include <forward_list>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <random>
#include <set>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <valarray>
#include <variant>
#include <vector>

#include "round_trip.h"

namespace {

using memoize::in;
using memoize::inout;
using std::string;

enum class Colour : char { Red, Green };

TEST(Codec, FixedSizes) {
  using Mixed = std::tuple<bool, __int128, Colour, std::complex<long double>, std::optional<short>, std::bitset<9>>;
  expectRoundTrips<Mixed>({{},
                           {true, 0, {}, {}, {}, {}},
                           {false, static_cast<__int128>(1) << 127, {}, {}, {}, {}},
                           {false, 0, Colour::Green, {}, {}, {}},
                           {false, 0, {}, {0, -1.5L}, {}, {}},
                           {false, 0, {}, {}, 0, {}},
                           {false, 0, {}, {}, {}, 256}});
}

TEST(Codec, ThePaddingOfLongDoubleIsNotInTheKey) {
  Memo memo;
  for (const int padding : {0x00, 0xff}) {
    struct {
      long double array[2];
      std::complex<long double> complex;
    } both{{1, 2}, {3, 4}};
    for (size_t at = 0; at < sizeof both; at += sizeof(long double))
      std::memset(reinterpret_cast<char*>(&both) + at + MEMOIZE_LONG_DOUBLE_BYTES, padding,
                  sizeof(long double) - MEMOIZE_LONG_DOUBLE_BYTES);
    memo([] {}, in(both.array), in(both.complex));
  }
  EXPECT_EQ(memo.counts(), "1 hits, 1 misses, 0 bypassed");
}

TEST(Codec, Sequences) {
  expectRoundTrips<std::vector<string>>({{}, {""}, {"", ""}, {"a", string(500, 'b')}, {string(1, '\0')}});
  expectRoundTrips<std::vector<bool>>({{}, {false}, {true}, std::vector<bool>(17, true)});
  using Lists = std::tuple<std::deque<int>, std::list<string>, std::forward_list<char>>;
  expectRoundTrips<Lists>({{}, {{1, 2, 3}, {"a"}, {'x', 'y'}}, {{1}, {"b", "c"}, {'z'}}});
  expectRoundTrips(
      3, [](int i) { return std::valarray<double>(1.5, static_cast<size_t>(i)); }, memoize::records(),
      [](const auto& a, const auto& b) { return std::ranges::equal(a, b); });
}

TEST(Codec, ViewsAreKeyedByWhatTheySee) {
  Memo memo;
  for (const int last : {1, 1, 2}) {
    const std::vector<int> values{0, last};
    const string text = "text";
    EXPECT_EQ(memo([&] { return last; }, in(std::span(values)), in(std::string_view(text)),
                   in(std::initializer_list<int>{4})),
              last);
  }
  EXPECT_EQ(memo.counts(), "1 hits, 2 misses, 0 bypassed");
}

TEST(Codec, Sums) {
  using Variant = std::variant<std::monostate, int, int, string>;
  expectRoundTrips<Variant>({{}, Variant(std::in_place_index<1>, 0), Variant(std::in_place_index<2>, 0), "a", "b"});
  expectRoundTrips<std::optional<string>>({std::nullopt, "", "a"});
  expectRoundTrips(
      3, [](int i) { return i ? std::make_unique<const int>(i) : nullptr; }, memoize::records(),
      [](const auto& a, const auto& b) { return a && b ? *a == *b && a != b : a == b; });
}

TEST(Codec, OrderedContainers) {
  expectRoundTrips<std::map<string, std::set<int>>>({{}, {{"a", {1, 2}}}, {{"a", {2, 3}}, {"b", {}}}, {{"b", {1}}}});
  expectRoundTrips<std::multimap<int, int>>({{}, {{1, 1}, {1, 2}}, {{1, 2}, {1, 1}}, {{0, 5}, {1, 1}, {2, 2}}});
}

TEST(Codec, AMergeReplacesAKeyThatIsOnlyEquivalent) {
  expectRoundTrips(
      2, [](int i) { return std::set<double>{i ? 0.0 : -0.0}; }, memoize::records(),
      [](const auto& a, const auto& b) {
        return a.size() == 1 && std::signbit(*a.begin()) == std::signbit(*b.begin());
      });
}

template <class T>
void expectSameOrder(void (*add)(T&, unsigned)) {
  const auto make = [add](int seed) {
    std::mt19937 random(seed);
    T container;
    if (seed % 3 == 1) container.max_load_factor(4);
    for (int i = 0; i < seed * seed; ++i) add(container, random() % 100);
    for (int i = 0; i < seed; ++i) container.erase(random() % 100);
    return container;
  };
  expectRoundTrips(12, make, memoize::records(), [](const T& a, const T& b) {
    return std::ranges::equal(a, b) && a.bucket_count() == b.bucket_count() &&
           a.max_load_factor() == b.max_load_factor();
  });
}

TEST(Codec, UnorderedContainersKeepTheirOrder) {
  expectSameOrder<std::unordered_set<unsigned>>([](auto& set, unsigned x) { set.insert(x); });
  expectSameOrder<std::unordered_multimap<unsigned, size_t>>([](auto& map, unsigned x) { map.emplace(x, map.size()); });
}

TEST(Codec, TheBucketsThatAnOutputHadAreInTheKey) {
  Memo memo;
  for (const size_t buckets : {5, 101, 5}) {
    std::unordered_set<int> set(buckets);
    memo([&] { set = {3, 50, 7}; }, memoize::out(set));
    std::unordered_set<int> expected(buckets);
    expected = {3, 50, 7};
    EXPECT_TRUE(std::ranges::equal(set, expected));
  }
  EXPECT_EQ(memo.counts(), "1 hits, 2 misses, 0 bypassed");
}

TEST(Codec, TheStateOfAnOutputCannotPassForAnInput) {
  Memo memo;
  using Sets = std::vector<std::unordered_set<int>>;
  const auto call = [&memo](Sets sets, const std::vector<size_t>& input) {
    return memo([&] { return sets.clear(), input.size(); }, memoize::out(sets), in(input));
  };
  // A set of two buckets and no input, then no set and an input that spells out the same numbers.
  const size_t load_factor = std::bit_cast<uint32_t>(1.0F);
  EXPECT_EQ(call({std::unordered_set<int>(2)}, {}), 0U);
  EXPECT_EQ(call({}, {load_factor, 0}), 2U);
}

TEST(Codec, AHitKeepsTheAddressesOfElements) {
  Memo memo;
  for (int round = 0; round < 2; ++round) {
    std::vector<string> vector{string(50, 'a'), "gone"};
    std::map<int, int> map{{1, 1}, {2, 2}};
    std::unordered_map<int, int> unordered{{1, 1}, {2, 2}};
    const auto addresses = [&] { return std::tuple(static_cast<void*>(vector[0].data()), &map[2], &unordered[2]); };
    const auto before = addresses();
    memo(
        [&] {
          vector.pop_back();
          vector[0][0] = 'b';
          map.erase(1);
          map[3] = map[2] = 7;
          unordered.erase(1);
          unordered[3] = unordered[2] = 7;
        },
        inout(vector), inout(map), inout(unordered));
    EXPECT_EQ(addresses(), before);
    EXPECT_THAT(vector, testing::ElementsAre("b" + string(49, 'a')));
    EXPECT_EQ(map, (std::map<int, int>{{2, 7}, {3, 7}}));
    EXPECT_EQ(unordered, (std::unordered_map<int, int>{{2, 7}, {3, 7}}));
  }
  EXPECT_EQ(memo.counts(), "1 hits, 1 misses, 0 bypassed");
}

}  // namespace
