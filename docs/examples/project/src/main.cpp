#include <cstdio>

#include "pricing.h"

int main() {
  double total = 0;
  for (int trade = 0; trade < 100; ++trade) total += mean_call(100, 95 + trade % 10, 0.2);
  std::printf("total: %.6f\n", total);
}
