// A block in the corner of a matrix has no whole last row.
// RUN: %same_c %s -fsanitize=address | FileCheck %s
#include <stdio.h>

// CHECK: trace hits=1 misses=1 bypassed=2
#pragma memoize
static double trace(int n, int stride, double a[][stride]) {
  double sum = 0;
  for (int i = 0; i < n; ++i) sum += a[i][i];
  return sum;
}

int main(void) {
  double cells[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
  for (int round = 0; round < 2; ++round)
    printf("%g %g\n", trace(3, 3, (double(*)[3])cells), trace(2, 3, (double(*)[3])(cells + 4)));
}
