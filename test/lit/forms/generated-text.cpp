// A function of numbers gets the short form, and a second run still knows each overload's original.
// RUN: memoize-rewrite %s > %t.cpp && FileCheck %s < %t.cpp
// RUN: memoize-rewrite %t.cpp -- %include | cmp - %t.cpp
// RUN: memoize-rewrite --all %t.cpp -- %include | grep -c 'MEMOIZE_TABLE_[I]NIT' | grep -x 3
// RUN: %same_cxx %s -std=c++14 | FileCheck %s --check-prefix=COUNTS
#include <cstdio>

// CHECK: {{^ +}}memoize_cache, [](auto... memoize_a) { return original_half(memoize_a...); }, n);
[[memoize]] int half(int n) { return n / 2; }
[[memoize]] double half(const double x) { return x / 2; }
double both(int n) { return half(n) + half(n + 0.5); }

// COUNTS: half hits=2 misses=2
int main() { return std::printf("%g %g\n", both(3), both(3)) < 0; }
