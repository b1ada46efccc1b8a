#include "pricing.h"

#include "normal.h"

#pragma memoize
double mean_call(double spot, double strike, double volatility) {
  constexpr int kSteps = 10000;
  double sum = 0;
  for (int step = 1; step <= kSteps; ++step) {
    const double sigma = volatility * step / kSteps;
    const double d1 = std::log(spot / strike) / sigma + sigma / 2;
    sum += spot * normal_cdf(d1) - strike * normal_cdf(d1 - sigma);
  }
  return sum / kSteps;
}
