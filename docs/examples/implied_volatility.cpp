// Finds, for a stream of market prices, the volatility at which the binomial model gives that price.
#include <cstdio>

#include "binomial_tree.h"
#include "market.h"

[[memoize]] double implied_volatility(const Option& option, double market_price) {
  constexpr std::size_t periods = 150;
  double low = 0.01;
  double high = 3;
  while (high - low > 1e-7) {
    const double middle = (low + high) / 2;
    if (tree_value(option, middle, periods) < market_price) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return (low + high) / 2;
}

int main(int argc, char** argv) {
  const long requests = request_count(argc, argv);
  constexpr double mean_price = 14.78;
  std::printf("volatility at the mean inputs: %.2f\n", implied_volatility({100, 120, 1, 0.05}, mean_price));

  Market market;
  double total = 0;
  for (long i = 0; i < requests; ++i) {
    const Option option = market.option();
    total += implied_volatility(option, market.quote(mean_price, 0.1, 0.01));
  }
  std::printf("sum of %ld volatilities: %.17g\n", requests, total);
}
