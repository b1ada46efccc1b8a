// An array may end before its count does: in a block of a matrix, or where an output changes the count.
// RUN: %same_c %s -fsanitize=address | FileCheck %s
#include <stdio.h>

// CHECK: column hits=1 misses=1 bypassed=2
#pragma memoize
static double column(double* cells, int n) {
  double(*rows)[3] = (void*)cells;
  double sum = 0;
  for (int i = 0; i < n; ++i) sum += rows[i][0];
  return sum;
}

// CHECK: corner hits=1 misses=1 bypassed=2
#pragma memoize
static double corner(double (*rows)[3]) { return rows[0][0]; }

// CHECK: sum_after hits=1 misses=1 bypassed=2
#pragma memoize
static double sum_after(const double* x, const int* n, int* status) {
  double sum = 0;
  *status = 1;
  for (int i = 0; i < *n; ++i) sum += x[i];
  return sum;
}

// CHECK: trace hits=1 misses=1 bypassed=2
#pragma memoize
static double trace(int n, int stride, double a[][stride]) {
  double sum = 0;
  for (int i = 0; i < n; ++i) sum += a[i][i];
  return sum;
}

int main(void) {
  double cells[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
  for (int round = 0; round < 2; ++round) {
    int n = 3, status = 0, both = 10;
    printf("%g %g\n", column(cells, 3), column(cells + 2, 3));
    printf("%g %g\n", corner((double(*)[3])cells), corner((double(*)[3])(cells + 8)));
    printf("%g %g\n", trace(3, 3, (double(*)[3])cells), trace(2, 3, (double(*)[3])(cells + 4)));
    printf("%g %g\n", sum_after(cells, &n, &status), sum_after(cells, &both, &both));
  }
}
