// A repeatable stream of requests. Quotes move in fixed steps, as on an exchange, which is why requests repeat.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "binomial_tree.h"

class Market {
 public:
  // A Gaussian value, rounded to a multiple of `step`. The far tails are cut off, or a volatility could reach zero.
  double quote(double mean, double deviation, double step) {
    const double deviations = std::clamp(gaussian_(generator_), -4.0, 4.0);
    return std::round((mean + deviation * deviations) / step) * step;
  }

  Option option() { return {100, 120, 1, quote(0.05, 0.01, 0.001)}; }

 private:
  std::mt19937_64 generator_{2010};
  std::normal_distribution<double> gaussian_;
};

// The program's one argument.
inline long request_count(int argc, char** argv) {
  char* end = nullptr;
  const long count = argc == 2 ? std::strtol(argv[1], &end, 10) : 0;
  if (count > 0 && *end == '\0') return count;
  std::fprintf(stderr, "usage: %s NUMBER-OF-REQUESTS\n", argv[0]);
  std::exit(2);
}
