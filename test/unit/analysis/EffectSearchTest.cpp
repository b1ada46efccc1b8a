#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "analysis/effects/EffectSearch.h"

namespace memoize {
namespace {

using Id = EffectSearch::Id;

TEST(EffectSearch, FindsTheNearestEffectInWhateverOrderItIsAsked) {
  // 0, 1 and 2 form a cycle with two ways out to the effect in 4. 5 and 6 form one that has none.
  const std::vector<EffectSearch::Function> graph = {{false, {5, 1}}, {false, {3, 2}}, {false, {0, 3, 4}}, {false, {4}},
                                                     {true},          {false, {6}},    {false, {5}}};
  std::vector<Id> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    EffectSearch search;
    std::size_t described = 0;
    const auto describe = [&](Id id) {
      ++described;
      return graph[id];
    };
    for (const Id id : order) ASSERT_EQ(search.reachesEffect(id, describe), id <= 4);
    ASSERT_EQ(described, graph.size());
    ASSERT_EQ(search.nextFrom(0), Id{1});
    ASSERT_EQ(search.nextFrom(1), Id{3});
    ASSERT_EQ(search.nextFrom(2), Id{4});
    ASSERT_EQ(search.nextFrom(4), std::nullopt);
  } while (std::ranges::next_permutation(order).found);
}

}  // namespace
}  // namespace memoize
