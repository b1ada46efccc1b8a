// A call that the function turns away is not keyed with a count that would crash.
// RUN: %same_c %s | FileCheck %s
#include <stdio.h>

struct shape { int n; };
struct view { const struct shape* shape; };

static double first_above(const double* x, int n) {
  for (int i = 0; i < n; ++i) if (x[i] > 1) return x[i];
  return 0;
}

// CHECK: by_pointer hits=1 misses=1 bypassed=2
#pragma memoize in(x[*n])
static double by_pointer(const double* x, const int* n) { return n ? first_above(x, *n) : -1; }

// CHECK: described hits=1 misses=1 bypassed=4
#pragma memoize in(x[v->shape->n])
static double described(const double* x, const struct view* v) { return v && v->shape ? first_above(x, v->shape->n) : -1; }

// CHECK: strided hits=1 misses=1 bypassed=2
#pragma memoize in(x[total / (step + 1)])
static double strided(const double* x, int total, int step) { return step < 0 ? -1 : first_above(x, total / (step + 1)); }

int main(void) {
  const double x[] = {1, 2, 3};
  const struct shape shape = {3};
  const struct view full = {&shape}, empty = {NULL};
  for (int round = 0; round < 2; ++round) {
    printf("%g %g\n", by_pointer(x, &shape.n), by_pointer(x, NULL));
    printf("%g %g %g\n", described(x, &full), described(x, &empty), described(x, NULL));
    printf("%g %g\n", strided(x, 6, 1), strided(x, 6, -1));
  }
}
