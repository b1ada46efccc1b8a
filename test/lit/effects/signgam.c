// A function that calls lgamma is memoized unless some file of the program reads signgam, in sight or not.
// RUN: memoize-cc %gcc -O1 -c %s -o %t.o
// RUN: %gcc -DMAIN -DSIGN=1 -c %s -o %t.quiet.o && memoize-cc %gcc %t.o %t.quiet.o -lm -o %t.quiet
// RUN: %counts %t.quiet | FileCheck %s --check-prefix=QUIET
// RUN: %gcc -DMAIN -DSIGN=signgam -c %s -o %t.reader.o && memoize-cc %gcc %t.o %t.reader.o -lm -o %t.reader
// RUN: %t.reader | FileCheck %s --check-prefix=READER
#include <math.h>
#include <stdio.h>

#ifndef MAIN
static double helper(double x) { return lgamma(x); }

#pragma memoize always
double logGamma(double x) { return helper(x); }
#else
double logGamma(double x);

// QUIET: logGamma hits=1 misses=2
// READER: -3.545 2.000 -3.545
int main(void) {
  const double points[] = {-0.5, 3, -0.5};
  for (int i = 0; i < 3; ++i) {
    const double magnitude = exp(logGamma(points[i]));
    printf("%.3f ", SIGN * magnitude);
  }
  puts("");
}
#endif
