// The outputs hold something else before each call. Only an output that is read, or may be kept, makes that matter.
// RUN: %same_c %s -std=c99 -fsanitize=address | FileCheck %s
// RUN: memoize-rewrite %s | FileCheck %s --check-prefix=TEXT
#include <stdio.h>
#include <string.h>

typedef struct { double value, error; int untouched; } estimate;

// CHECK: accumulate hits=0 misses=4
// TEXT: MEMOIZE_INOUT(y, (n),
#pragma memoize out(y[n])
void accumulate(double* y, int n) { for (int i = 0; i < n; ++i) y[i] += 1; }
// CHECK: approximate hits=3 misses=1
#pragma memoize
void approximate(double x, estimate* e) { e->value = x; e->error = 0; e->error += e->value / 8; }
// CHECK: divide hits=6 misses=2 bypassed=4
#pragma memoize
void divide(int a, int b, int* quotient, int* rest) { *quotient = a / b; if (rest) *rest = a % b; }
// CHECK: identity hits=3 misses=1
// TEXT: MEMOIZE_OUT(r, (3),
#pragma memoize
void identity(double r[3][3]) { memset(r, 0, 3 * sizeof *r); r[0][0] = r[1][1] = r[2][2] = 1; }
// CHECK: multiply hits=3 misses=1
// TEXT: MEMOIZE_OUT(c,
#pragma memoize
void multiply(const double* a, double* c, int n) {
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j) {
      c[i * n + j] = 0;
      for (int k = 0; k < n; ++k) c[i * n + j] += a[i * n + k] * a[k * n + j];
    }
}
// A clause that promises too much still gives the right answer.
// CHECK: positives hits=2 misses=2
// TEXT: MEMOIZE_MAYBE_OUT(y, (n),
#pragma memoize in(x[n]) out(y[n])
int positives(const double* x, double* y, int n) { int k = 0; for (int i = 0; i < n; ++i) if (x[i] > 0) y[k++] = x[i]; return k; }
// CHECK: running hits=3 misses=1
#pragma memoize out(y[n])
void running(double* y, int n) { y[0] = 0.5; for (int i = 1; i < n; ++i) y[i] = y[i - 1] + i; }
// CHECK: step hits=2 misses=2
#pragma memoize
unsigned step(unsigned* state) { return (*state = *state * 5 + 1) >> 1; }

int main(void) {
  const double a[4] = {1, -2, 3, -4};
  for (int i = 0; i < 4; ++i) {
    double y[4] = {i, i, i, i}, c[4] = {i, i, i, i}, p[4] = {-i, -i, -i, -i}, s[3] = {-i, -i, -i}, r[3][3] = {{i, i}};
    estimate e = {i, i, i};
    int quotient = i, rest = i, both = i;
    unsigned state = (unsigned)i / 2;
    accumulate(y, 4), approximate(2, &e), identity(r), multiply(a, c, 2), positives(a, p, 4), running(s, 3), step(&state);
    divide(6, 3, &quotient, &rest), divide(7, 3, &quotient, NULL), divide(7, 4, &both, &both);
    printf("%g %g %d %g %g %g %g %g %u %d %d %d\n", y[3], e.error, e.untouched, r[0][1], c[3], p[1], p[3], s[2], state, quotient, rest, both);
  }
  return 0;
}
