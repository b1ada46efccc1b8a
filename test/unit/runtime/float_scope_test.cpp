// The arithmetic that the runtime may do outside a FloatScope.

#include "support/float_scope.h"

#include <gtest/gtest.h>

#include <cfenv>
#include <cmath>
#include <random>

#include "policy/worth.h"

namespace {

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

TEST(ExactArithmetic, AWorthIsCloseAndRaisesNoFlag) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 100'000; ++i) {
    const volatile double level =
        i % 20 == 0 ? 0 : std::ldexp(static_cast<double>(random() >> 11), static_cast<int>(random() % 150) - 100);
    const volatile uint64_t cost = 2 * kDearestCost >> random() % 34;
    const volatile size_t bytes = 64 + (random() >> (32 + random() % 32));
    const volatile unsigned hits = 1 + random() % 8;
    std::feclearexcept(FE_ALL_EXCEPT);
    const volatile double worth = worthAfterHits(level, cost, bytes, hits);
    ASSERT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0) << i;
    const double promise = promiseAfterHits(cost, bytes, hits);
    ASSERT_NEAR(worth, level + promise, 1e-6 + 1e-4 * promise + 2e-15 * level) << i;
  }
}

TEST(ExactArithmetic, ACostBecomesAFloatWithoutRounding) {
  const volatile uint64_t cost = kDearestCost - 1;
  std::feclearexcept(FE_ALL_EXCEPT);
  const volatile float narrow = toFloatExactly(cost);
  EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
  EXPECT_FLOAT_EQ(narrow, static_cast<float>(cost));
}

}  // namespace
