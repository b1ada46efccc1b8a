// Prices a stream of options on a binomial tree of 1,000 periods.
#include <cstdio>

#include "binomial_tree.h"
#include "market.h"

[[memoize]] double price(const Option& option, double volatility) {
  constexpr std::size_t periods = 1000;
  return tree_value(option, volatility, periods);
}

int main(int argc, char** argv) {
  const long requests = request_count(argc, argv);
  std::printf("price at the mean inputs: %.2f\n", price({100, 120, 1, 0.05}, 0.5));

  Market market;
  double total = 0;
  for (long i = 0; i < requests; ++i) {
    const Option option = market.option();
    total += price(option, market.quote(0.5, 0.1, 0.01));
  }
  std::printf("sum of %ld prices: %.17g\n", requests, total);
}
