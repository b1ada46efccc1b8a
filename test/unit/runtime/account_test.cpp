// The rules for turning off and on, in a simulation with fixed prices and a clock of its own.

#include "tradeoff/account.h"

#include <gtest/gtest.h>

#include <functional>
#include <memory>
#include <random>
#include <unordered_set>

#include "table/hash.h"

namespace {

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

constexpr Prices kPrices{.hit = 5, .miss = 100};
constexpr unsigned kProbePeriod = 32;

class Simulation {
 public:
  struct Call {
    uint64_t key, cost;
  };

  // Returns the time taken over that of the plain program.
  double run(uint64_t calls, const std::function<Call(uint64_t)>& callAt) {
    const double start = now_;
    double plain = 0;
    for (uint64_t i = 0; i < calls; ++i) {
      const Call call = callAt(i);
      plain += static_cast<double>(call.cost);
      off ? bypass(call) : lookUp(call);
    }
    return (now_ - start) / plain;
  }

  bool off = false;
  bool crowded = false;
  unsigned times_off = 0;

 private:
  void lookUp(Call call) {
    if (table_.insert(call.key).second) {
      ++period_.misses;
      period_.computed += call.cost;
      now_ += kPrices.miss + static_cast<double>(call.cost);
    } else {
      ++period_.hits;
      period_.saved += call.cost;
      now_ += kPrices.hit;
    }
    if (period_.hits + period_.misses < 64) return;
    off = account_.settle(std::exchange(period_, {}), kPrices, crowded, static_cast<uint64_t>(now_));
    times_off += off ? 1 : 0;
    if (off) table_ = {};
  }

  void bypass(Call call) {
    now_ += static_cast<double>(call.cost);
    if (random_() % kProbePeriod != 0) return;
    off = !account_.observe(*ghosts_, hashBytes(&call.key, sizeof call.key, 0), call.cost, kProbePeriod, kPrices,
                            static_cast<uint64_t>(now_));
  }

  Account account_;
  std::unique_ptr<Ghosts> ghosts_ = std::make_unique<Ghosts>();
  std::unordered_set<uint64_t> table_;
  Period period_;
  double now_ = 0;
  std::mt19937 random_{1};
};

using Call = Simulation::Call;
constexpr uint64_t kFresh = uint64_t{1} << 40;

TEST(Account, NoReuseSoonTurnsOffForGood) {
  Simulation simulation;
  EXPECT_LT(simulation.run(2'000'000, [](uint64_t i) { return Call{i, 50}; }), 1.03);
  EXPECT_EQ(simulation.times_off, 1U);
}

TEST(Account, AFunctionCheaperThanAHitTurnsOffWhateverItsHitRate) {
  Simulation simulation;
  simulation.run(1'000'000, [](uint64_t i) { return Call{i % 10, 2}; });
  EXPECT_TRUE(simulation.off);
  EXPECT_EQ(simulation.times_off, 1U);
}

TEST(Account, TheBreakEvenAlphaDecides) {
  // It is 100 / (100 + 105 - 5), one half.
  for (const unsigned percent : {45, 55}) {
    Simulation simulation;
    simulation.run(700'000, [=](uint64_t i) { return Call{i % 100 < percent ? 0 : i, 105}; });
    EXPECT_EQ(simulation.times_off != 0, percent < 50) << percent;
  }
}

TEST(Account, AFewDearHitsPayForManyCheapMisses) {
  Simulation simulation;
  const auto call = [](uint64_t i) { return i % 1000 == 0 ? Call{i / 1000 % 10, 1'000'000} : Call{kFresh + i, 5}; };
  EXPECT_LT(simulation.run(300'000, call), 0.2);
  EXPECT_EQ(simulation.times_off, 0U);
}

TEST(Account, ADearFunctionGetsThroughALongFirstPass) {
  Simulation simulation;
  EXPECT_LT(simulation.run(900'000, [](uint64_t i) { return Call{i % 300'000, 500}; }), 0.45);
  EXPECT_EQ(simulation.times_off, 0U);
}

TEST(Account, ItComesBackWhenReuseBegins) {
  Simulation simulation;
  simulation.run(500'000, [](uint64_t i) { return Call{kFresh + i, 100}; });
  ASSERT_TRUE(simulation.off);
  EXPECT_LT(simulation.run(500'000, [](uint64_t i) { return Call{i % 1000, 100}; }), 0.15);
}

TEST(Account, ItComesBackForAWorkingSetThatOutlastedItsAllowance) {
  Simulation simulation;
  const auto call = [](uint64_t i) { return Call{i % 400'000, 200}; };
  simulation.run(400'000, call);
  ASSERT_TRUE(simulation.off);
  simulation.run(1'600'000, call);
  EXPECT_LT(simulation.run(400'000, call), 0.1);
}

TEST(Account, ALittleReuseCostsLittleInTrials) {
  Simulation simulation;
  std::mt19937 random(2);
  const auto call = [&](uint64_t i) { return Call{random() % 10 == 0 ? random() % 3000 : kFresh + i, 50}; };
  EXPECT_LT(simulation.run(10'000'000, call), 1.03);
}

}  // namespace
