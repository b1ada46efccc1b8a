// The Cox-Ross-Rubinstein model of a European call option.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

struct Option {
  double spot;
  double strike;
  double years;
  double rate;
};

// Takes time in proportion to the square of `periods`.
inline double tree_value(const Option& option, double volatility, std::size_t periods) {
  const double period = option.years / static_cast<double>(periods);
  const double up = std::exp(volatility * std::sqrt(period));
  const double growth = std::exp(option.rate * period);
  const double chance_up = (growth - 1 / up) / (up - 1 / up);
  const double weight_up = chance_up / growth;
  const double weight_down = (1 - chance_up) / growth;

  std::vector<double> values(periods + 1);
  double final_spot = option.spot / std::pow(up, static_cast<double>(periods));
  for (double& value : values) {
    value = std::max(final_spot - option.strike, 0.0);
    final_spot *= up * up;
  }
  for (std::size_t nodes = periods; nodes > 0; --nodes) {
    for (std::size_t i = 0; i < nodes; ++i) values[i] = weight_down * values[i] + weight_up * values[i + 1];
  }
  return values[0];
}
