// A member without a name is keyed and replayed whole, however large it is.
// RUN: %same_c %s | FileCheck %s
#include <stdio.h>

struct value {
  char tag;
  union { double real[5]; long integer[5]; };
};

// CHECK: last hits=2 misses=2
#pragma memoize
static double last(struct value v) { return v.real[4]; }

// CHECK: ramp hits=3 misses=1
#pragma memoize
static struct value ramp(double x) { return (struct value){1, {{x, 2 * x, 3 * x, 4 * x, 5 * x}}}; }

int main(void) {
  for (int round = 0; round < 4; ++round) {
    struct value v = ramp(1);
    v.real[4] += round / 2;
    printf("%g %g\n", v.real[3], last(v));
  }
}
