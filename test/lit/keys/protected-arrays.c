// A test in the function keeps it from memory that is not there, so the key must not read that memory either.
// RUN: %same_c %s -std=c11 -fsanitize=address,undefined -fno-sanitize-recover=all | FileCheck %s --implicit-check-not=hits=
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// CHECK: declared hits=0 misses=0 bypassed=4
#pragma memoize
double declared(const int k[8], int i) { return k[i * i % 2]; }

// CHECK: first hits=2 misses=2 bypassed=4
#pragma memoize
double first(const double* x, int n) { return n > 0 ? x[0] : 0; }

// CHECK: flat hits=2 misses=2 bypassed=0
#pragma memoize
double flat(double a[][2], int rows) {
  const double* cell = &a[0][0];
  double sum = 0;
  for (int i = 0; i < 2 * rows; ++i) sum += cell[i];
  return sum;
}

// CHECK: from_one hits=0 misses=0 bypassed=4
#pragma memoize
double from_one(const double* x, int n) {
  double sum = 0;
  for (int i = 1; i <= n; ++i) sum += x[i];
  return sum;
}

// CHECK: length hits=3 misses=1 bypassed=4
#pragma memoize
size_t length(const char* text, int is_text) { return is_text ? strlen(text) : 0; }

// CHECK: pairs hits=2 misses=2 bypassed=4
#pragma memoize
double pairs(const double* x, int n) {
  double sum = 0;
  for (int i = 0; i < n; ++i)
    for (int j = i + 1; j < n; ++j) sum += x[j];
  return sum;
}

// CHECK: scaled hits=5 misses=3 bypassed=0
#pragma memoize
double scaled(const double* x, int n, double alpha) {
  double sum = 0;
  if (alpha <= 0) return 0;
  for (int i = 0; i < n; ++i) sum += alpha * x[i];
  return sum;
}

int main(void) {
  for (int round = 0; round < 4; ++round) {
    double* x = malloc(4 * sizeof *x);
    int* volatile k = calloc(2, sizeof *k);
    char* unterminated = memset(malloc(2), 'a', 2);
    double* volatile before = x;
    for (int i = 0; i < 4; ++i) x[i] = i + round / 2;
    printf("%g %g %g ", declared(k, 3), first(x, 4), first(x + 4, 0));
    printf("%g %g %zu ", flat((double (*)[2])x, 2), from_one(before - 1, 4), length("ab", 1) + length(unterminated, 0));
    printf("%g %g %g %g\n", pairs(x, 4), pairs(x + 4, 1), scaled(x, 4, 2), scaled(x, 4000, 0));
    free(x), free(k), free(unterminated);
  }
  return 0;
}
