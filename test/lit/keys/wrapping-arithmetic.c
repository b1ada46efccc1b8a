// With -fwrapv, a test for overflow may be what keeps the function from an array.
// RUN: %same_c %s -fwrapv -fsanitize=address | FileCheck %s
#include <limits.h>
#include <stdio.h>

// CHECK: sum hits=1 misses=1 bypassed=2
#pragma memoize
static double sum(const double* x, int n, int extra) {
  double total = 0;
  if (n + extra < 0) return -1;
  for (int i = 0; i < n; ++i) total += x[i];
  return total;
}

int main(void) {
  const double x[] = {1, 2, 3};
  for (int round = 0; round < 2; ++round) printf("%g %g\n", sum(x, 3, 1), sum(x, 100, INT_MAX));
}
