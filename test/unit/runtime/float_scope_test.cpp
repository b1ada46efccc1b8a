// The arithmetic that the runtime may do outside a FloatScope.

#include "support/float_scope.h"

#include <gtest/gtest.h>

#include <cfenv>
#include <cmath>
#include <random>

#include "policy/worth.h"

namespace {

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

TEST(ExactArithmetic, ASumIsTheProcessorsRoundedDown) {
  std::mt19937_64 random(1);
  const auto number = [&random] {
    return random() % 20 == 0 ? 0
                              : std::ldexp(static_cast<double>(random() >> 11), static_cast<int>(random() % 70) - 80);
  };
  for (int i = 0; i < 100'000; ++i) {
    const volatile double a = number();
    const volatile double b = number();
    std::fesetround(FE_DOWNWARD);
    const volatile double expected = a + b;
    std::fesetround(FE_TONEAREST);
    ASSERT_EQ(addExactly(a, b), expected) << a << " + " << b;
  }
}

TEST(ExactArithmetic, RaisesNoFlag) {
  const volatile uint64_t cost = kDearestCost - 1;
  const volatile size_t bytes = 67;
  std::feclearexcept(FE_ALL_EXCEPT);
  const volatile float narrow = toFloatExactly(cost);
  const volatile double worth = addExactly(0.1, promiseAfterHits(cost, bytes, 100));
  EXPECT_EQ(std::fetestexcept(FE_ALL_EXCEPT), 0);
  EXPECT_FLOAT_EQ(narrow, static_cast<float>(cost));
  EXPECT_NEAR(worth, 0.1 + lossOf(cost) * kHitsThatCount / 67, 1e-6);
}

}  // namespace
