// RUN: memoize-cc %gxx %strict %s -o %t && %counts %t | FileCheck %s
#include <cstdio>
#include <iostream>

int calls = 0;
int verbosity = 0;
double rate = 2;
namespace trace { void note(const char*) { ++calls; } }
double scaled(double x) { return ++calls, x * rate; }

[[memoize(trust(trace::*), ignore(verbosity))]] int quiet(int n) {
  if (verbosity >= 0) trace::note("quiet");
  return n;
}
// What a trusted callee only reads is still in the key.
[[memoize(trust(scaled))]] double grow(double x) { return scaled(x); }
// A caller relies on what was vouched for its callee.
[[memoize]] double grow_twice(double x) { return grow(grow(x)); }
[[memoize(assume_pure)]] int noisy(int n) {
  static int seen = 0;
  std::cout << "noisy " << ++seen << std::endl;
  std::fprintf(stdout, "%s\n", "again");
  return n + verbosity;
}
[[memoize(trust(f))]] int apply(int (*f)(int), int n) { return f(n); }
int twice(int n) { return 2 * n; }
int thrice(int n) { return 3 * n; }

int main() {
  // CHECK: calls 1
  quiet(1), ++verbosity, quiet(1);
  std::printf("calls %d\n", calls);
  // CHECK-NEXT: 4 4 9
  const double first = grow_twice(1), second = grow_twice(1);
  rate = 3;
  std::printf("%g %g %g\n", first, second, grow_twice(1));
  // CHECK-NEXT: noisy 1
  // CHECK-NEXT: again
  // CHECK-NEXT: noisy 2
  // CHECK-NEXT: again
  noisy(1), noisy(1), ++verbosity, noisy(1);
  // CHECK-NEXT: 2 3 2
  std::printf("%d %d %d\n", apply(twice, 1), apply(thrice, 1), apply(twice, 1));
}
// CHECK: apply hits=1 misses=2
// CHECK: grow_twice hits=1 misses=2
// CHECK: noisy hits=1 misses=2
// CHECK: quiet hits=1 misses=1
