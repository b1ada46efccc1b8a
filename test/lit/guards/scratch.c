// A static variable is scratch only if no code can read what an earlier call left in it.
// RUN: %verdicts %s | FileCheck %s
// RUN: %same_c %s | FileCheck %s --check-prefix=RUNS

#include <stdio.h>

static void limits(double* low, double* high) {
  *low = -1;
  *high = 1;
}

// RUNS: ok_fortran hits=2 misses=1
#pragma memoize
double ok_fortran(const double* x, const int* n) {
  static int k;
  static double sum, low, high;
  limits(&low, &high);
  sum = 0;
  k = 0;
L10:
  sum += *x * (high - low) * ++k;
  if (k < *n) goto L10;
  return sum;
}

// RUNS: ok_shared hits=2 misses=1
static double centre;
static void prepare(double x) { centre = x / 2; }
static double distance(double y) { return y - centre; }
#pragma memoize
double ok_shared(double x) {
  prepare(x);
  return distance(9);
}

// RUNS: ok_work_array hits=2 misses=1
#pragma memoize
double ok_work_array(const double* x, const int* n) {
  static int i;
  static double work[50], sum;
  for (i = 0; i < *n; ++i) work[i] = x[i] * x[i];
  sum = 0;
  for (i = 0; i < *n; ++i) sum += work[i];
  return sum;
}

// The store to `first` changes nothing unless the guard before it was met.
// RUNS: ok_written_once hits=1 misses=2 bypassed=0 unstored=1
#pragma memoize
double ok_written_once(double x) {
  static int first = 1;
  static double low, high;
  if (first) limits(&low, &high);
  first = 0;
  return x * (high - low);
}

// CHECK: no_flag_overwritten: it writes the static variable 'state'
int no_flag_overwritten(int x) {
  static int state = 2;
  if (!state) x = 0;
  state = 1;
  return x;
}

// CHECK: no_read_first: it writes the static variable 'last'
int no_read_first(int x) {
  static int last;
  const int before = last;
  last = x;
  return before;
}

// CHECK: no_read_on_error: it writes the static variable 'last'
int no_read_on_error(int x) {
  static int last;
  if (x < 0) printf("after %d\n", last);
  last = x;
  return last;
}

// CHECK: no_printed_on_error: it writes the static variable 'name'
int no_printed_on_error(int x) {
  static char name[2];
  if (x < 0) puts(name);
  name[0] = (char)x;
  return name[0];
}

// CHECK: no_read_by_getter: it writes the global 'residual'
static int residual;
int no_read_by_getter(int x) { return residual = x % 3; }
int last_residual(void) { return residual; }

// CHECK: no_recursive: it writes the static variable 'kept'
int no_recursive(int n) {
  static int kept;
  kept = n;
  if (n > 0) no_recursive(n - 1);
  return kept;
}

// CHECK: no_one_past: it writes the static variable 'work'
int no_one_past(int n) {
  static int work[50];
  int sum = 0;
  work[0] = n;
  for (int i = 0; i < n; ++i) work[i] = n;
  for (int i = 0; i <= n; ++i) sum += work[i];
  return sum;
}

int main(void) {
  const double x[] = {1, 2, 3};
  const int n = 3;
  for (int i = 0; i < 3; ++i) printf("%g %g %g %g\n", ok_fortran(x, &n), ok_shared(4), ok_work_array(x, &n), ok_written_once(2));
  return 0;
}
