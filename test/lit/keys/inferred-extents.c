// Every array is exactly as long as the function needs, so that AddressSanitizer sees a count that is too large.
// Its last element changes after two calls, so that a count that is too small gives a wrong answer.
// RUN: %same_c %s -std=c11 -fsanitize=address,undefined -fno-sanitize-recover=all | FileCheck %s --implicit-check-not=hits=
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double dot(const double* x, const double* y, size_t n) { double s = 0; for (size_t i = 0; i != n; i++) s += x[i] * y[i]; return s; }

// CHECK: backwards hits=2 misses=2
#pragma memoize
double backwards(const double* c, int degree) { double y = 0; int i; for (i = degree; i >= 0; i--) y = 2 * y + c[i]; return y; }
// CHECK: copied hits=2 misses=2
#pragma memoize
double copied(const double* x, size_t n) { double t[8]; memcpy(t, x, n * sizeof *x); return t[n - 1]; }
// CHECK: declared hits=2 misses=2
#pragma memoize
double declared(const double x[3], int k) { return x[k * k % 3] + x[2]; }
// CHECK: differences hits=2 misses=2
#pragma memoize
double differences(const double* x, int n) { double s = 0; for (int i = 1; i < n; ++i) s += (x[i] - x[i - 1]) * i; return s; }
// CHECK: guarded hits=5 misses=3
#pragma memoize
double guarded(const double* x, int n) { double s = 0; if (n > 100) return -1; for (int i = 0; i < n; ++i) s += x[i]; return s; }
// CHECK: in_callee hits=2 misses=2
#pragma memoize
double in_callee(const double* x, size_t n) { return dot(x, x + 1, n - 1); }
// CHECK: letters hits=2 misses=2
#pragma memoize
int letters(const char* s) { int n = 0; for (int i = 0; s[i]; ++i) n += s[i] == 'a'; return n + (int)strlen(s); }
// CHECK: matrix hits=2 misses=2
#pragma memoize
double matrix(const double* a, int rows, int columns) {
  double s = 0;
  for (int i = 0; i < rows; ++i) {
    const double* row = a + i * columns;
    for (int j = 0; j < columns; ++j) if (row[j] > 0) s += row[j];
  }
  return s;
}
// CHECK: strided hits=2 misses=2 bypassed=4
#pragma memoize
double strided(const double* x, int n, int stride) { double s = 0; for (int i = 0; i < n; ++i) s += x[i * stride]; return s; }
// CHECK: variable_rows hits=2 misses=2
#pragma memoize
double variable_rows(int n, int m, double a[n][m]) { double s = 0; for (int i = 0; i < n; ++i) s += a[i][m - 1]; return s; }

static double* array(size_t n, int round) {
  double* x = malloc(n * sizeof *x);
  for (size_t i = 0; i < n; ++i) x[i] = (double)i + 1;
  x[n - 1] += round / 2;
  return x;
}

int main(void) {
  for (int i = 0; i < 4; ++i) {
    double *three = array(3, i), *five = array(5, i), *six = array(6, i);
    printf("%g %g %g %g ", backwards(three, 2), copied(three, 3), declared(three, 1), differences(three, 3));
    printf("%g %g %g %d ", guarded(three, 3), guarded(three, 1000), in_callee(three, 3), letters(i < 2 ? "aab" : "aaa"));
    printf("%g %g %g %g\n", matrix(six, 2, 3), strided(five, 3, 2), strided(five + 4, 3, -2), variable_rows(2, 3, (double(*)[3])six));
    free(three), free(five), free(six);
  }
  return 0;
}
