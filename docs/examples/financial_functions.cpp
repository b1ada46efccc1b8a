// Nine financial functions, all marked without a thought for whether it pays. Run it with MEMOIZE_STATS=1 to see the
// dear ones hit and the cheap ones turn themselves off.
#include <array>
#include <cstdio>
#include <cstring>

#include "binomial_tree.h"
#include "market.h"

struct Flow {
  double days, amount;
};
using Flows = std::array<Flow, 6>;

[[memoize]] double return_on_investment(double gain, double cost) { return (gain - cost) / cost; }

[[memoize]] double future_value(double present, double rate, int years) {
  for (int year = 0; year < years; ++year) present *= 1 + rate;
  return present;
}

[[memoize]] double present_value(double future, double rate, int years) {
  double growth = 1;
  for (int year = 0; year < years; ++year) growth *= 1 + rate;
  return future / growth;
}

[[memoize]] double net_present_value(double rate, const std::array<double, 4>& yearly) {
  const double discount = 1 / (1 + rate);
  return yearly[0] + discount * (yearly[1] + discount * (yearly[2] + discount * yearly[3]));
}

// The sum of weight(year) times each discounted payment of a bond, over its price.
template <class Weight>
double bond_mean(double coupon, double yield, int years, Weight weight) {
  double price = 0;
  double weighted = 0;
  for (int year = 1; year <= years; ++year) {
    const double value = (coupon + (year == years ? 100 : 0)) / std::pow(1 + yield, year);
    price += value;
    weighted += weight(year) * value;
  }
  return weighted / price;
}

[[memoize]] double bond_duration(double coupon, double yield, int years) {
  return bond_mean(coupon, yield, years, [](int year) { return year; });
}

[[memoize]] double bond_convexity(double coupon, double yield, int years) {
  return bond_mean(coupon, yield, years, [](int year) { return year * (year + 1); }) / ((1 + yield) * (1 + yield));
}

// Where a falling function crosses zero.
template <class Function>
double bisect(double low, double high, Function function) {
  while (high - low > 1e-7) (function((low + high) / 2) > 0 ? low : high) = (low + high) / 2;
  return (low + high) / 2;
}

[[memoize]] double xirr(const Flows& flows) {
  return bisect(-0.9, 10, [&](double rate) {
    double value = 0;
    for (const Flow& flow : flows) value += flow.amount / std::pow(1 + rate, flow.days / 365);
    return value;
  });
}

[[memoize]] double binomial_price(const Option& option, double volatility) {
  return tree_value(option, volatility, 100);
}

[[memoize]] double implied_volatility(const Option& option, double price) {
  return bisect(0.01, 3, [&](double volatility) { return price - tree_value(option, volatility, 30); });
}

struct Request {
  Option option;
  double amount;
};

// Drawing a request takes longer than the cheap functions do, so a day's requests are drawn once and used in turn.
template <class Function>
void serve(const char* name, const char* only, long count, Function function) {
  if (only && std::strcmp(name, only) != 0) return;
  Market market;
  std::vector<Request> requests(1 << 13);
  for (Request& request : requests) request = {market.option(), market.quote(15, 0.02, 0.01)};
  double total = 0;
  for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i) total += function(requests[i % (1 << 13)]);
  std::printf("%-20s %.17g\n", name, total);
}

// The arguments are the number of requests and, to run only one function, its name.
int main(int argc, char** argv) {
  const char* const only = argc == 3 ? argv[--argc] : nullptr;
  const long count = request_count(argc, argv);
  serve("return_on_investment", only, count, [](Request r) { return return_on_investment(r.amount, r.option.spot); });
  serve("future_value", only, count, [](Request r) { return future_value(r.amount, r.option.rate, 3); });
  serve("present_value", only, count, [](Request r) { return present_value(r.amount, r.option.rate, 3); });
  serve("net_present_value", only, count,
        [](Request r) { return net_present_value(r.option.rate, {-40, r.amount, r.amount, 20}); });
  serve("bond_duration", only, count, [](Request r) { return bond_duration(r.amount, r.option.rate, 10); });
  serve("bond_convexity", only, count, [](Request r) { return bond_convexity(r.amount, r.option.rate, 10); });
  serve("xirr", only, count, [](Request r) {
    return xirr({{{0, -100}, {60, r.amount}, {300, 20}, {410, 300 * r.option.rate}, {455, 30}, {800, 45}}});
  });
  serve("binomial_price", only, count, [](Request r) { return binomial_price(r.option, r.amount / 50); });
  serve("implied_volatility", only, count, [](Request r) { return implied_volatility(r.option, r.amount); });
}
