// The exact policies against a plain model of each, and what the default policy keeps when costs are known.

#include <algorithm>
#include <map>
#include <random>

#include "fixed_costs.h"

namespace {

using memoize::by_value;

// Searches all its entries for every decision.
class Model {
 public:
  Model(unsigned policy, size_t capacity) : policy_(policy), capacity_(capacity) {}

  bool use(uint64_t key) {
    const bool hit = entries_.contains(key);
    if (!hit && entries_.size() == capacity_) {
      entries_.erase(std::ranges::min_element(entries_, {}, [this](const auto& entry) {
        const bool by_uses = policy_ == MEMOIZE_LFU || policy_ == MEMOIZE_PLFU;
        return std::tuple(entry.second.popular, by_uses ? entry.second.uses : 0, entry.second.time);
      }));
    }
    ++now_;
    if (!hit || policy_ != MEMOIZE_FIFO) entries_[key].time = now_;
    ++entries_[key].uses;
    if (policy_ >= MEMOIZE_PLRU && now_ - period_start_ >= 8 * entries_.size()) endPeriod();
    return hit;
  }

 private:
  struct Record {
    uint64_t time = 0, uses = 0;
    bool popular = false;
  };

  void endPeriod() {
    period_start_ = now_;
    for (auto& [key, record] : entries_) {
      const auto ahead = std::ranges::count_if(entries_, [&record](const auto& other) {
        return std::pair(other.second.uses, other.second.time) > std::pair(record.uses, record.time);
      });
      record.popular = record.uses != 0 && static_cast<size_t>(ahead) < entries_.size() / 5;
    }
    for (auto& [key, record] : entries_) record.uses = 0;
  }

  unsigned policy_;
  size_t capacity_;
  std::map<uint64_t, Record> entries_;
  uint64_t now_ = 0, period_start_ = 0;
};

TEST(ExactPolicy, HitsWhereItsModelDoes) {
  for (const unsigned policy : {MEMOIZE_LRU, MEMOIZE_FIFO, MEMOIZE_LFU, MEMOIZE_PLRU, MEMOIZE_PLFU}) {
    for (const size_t capacity : {1, 3, 20}) {
      Memo small{.options = MEMOIZE_ALWAYS | policy, .capacity = capacity};
      Memo general{.options = MEMOIZE_ALWAYS | policy, .capacity = capacity};
      Model model(policy, capacity);
      std::mt19937 random(policy);
      uint64_t misses = 0;
      for (unsigned call = 0; call < 3000; ++call) {
        const uint64_t key = call / 1000 * 7 + random() % (1 + random() % 60);
        unsigned runs = 0;
        ASSERT_EQ(small([&] { return ++runs, scramble(key); }, by_value(key)), scramble(key));
        ASSERT_EQ(general([&] { return ++runs, std::to_string(key); }, by_value(key)), std::to_string(key));
        ASSERT_EQ(runs, model.use(key) ? 0U : 2U)
            << "policy " << policy << ", capacity " << capacity << ", call " << call;
        misses += runs / 2;
      }
      EXPECT_EQ(small.statistics().entries, capacity);
      EXPECT_EQ(general.statistics().evictions, misses - capacity);
    }
  }
}

TEST(CostClass, IsWithinAFifthOfTheCost) {
  using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)
  for (uint64_t cost = 16; cost < kDearestCost; cost += cost / 16)
    EXPECT_NEAR(static_cast<double>(costOfClass(classOfCost(cost))) / static_cast<double>(cost), 1, 0.21) << cost;
  EXPECT_EQ(classOfCost(0), 0U);
  EXPECT_EQ(classOfCost(UINT64_MAX), MEMOIZE_COST_CLASSES - 1);
}

class DefaultPolicy : public testing::TestWithParam<Kind> {
 protected:
  DefaultPolicy() {
    table_.missesOver(kFresh, kFresh + 20000, 1000);
    fit_ = table_.usage().entries;
    table_.clear();
  }

  static constexpr uint64_t kFresh = uint64_t{1} << 40;
  FixedCosts table_{newBudget(128 << 10), GetParam()};
  uint64_t fit_ = 0;
};

TEST_P(DefaultPolicy, AHotSetOutlastsAScan) {
  for (int pass = 0; pass < 6; ++pass) table_.missesOver(0, fit_ / 3, 1000);
  table_.missesOver(kFresh, kFresh + 4 * fit_, 1000);
  EXPECT_LT(table_.missesOver(0, fit_ / 3, 1000), fit_ / 30);
}

TEST_P(DefaultPolicy, DearResultsOutlastCheapOnes) {
  table_.missesOver(0, fit_ / 3, 1'000'000);
  table_.missesOver(kFresh, kFresh + 4 * fit_, 1000);
  EXPECT_LT(table_.missesOver(0, fit_ / 3, 1'000'000), fit_ / 30);
}

TEST_P(DefaultPolicy, FormerFavouritesGoInTheEnd) {
  for (int pass = 0; pass < 10; ++pass) table_.missesOver(0, fit_, 10'000);
  for (int pass = 0; pass < 200; ++pass) table_.missesOver(kFresh, kFresh + fit_ / 2, 1000);
  EXPECT_LT(table_.missesOver(kFresh, kFresh + fit_ / 2, 1000), fit_ / 10);
}

INSTANTIATE_TEST_SUITE_P(, DefaultPolicy, testing::Values(Kind::Flat, Kind::Entries));

}  // namespace
