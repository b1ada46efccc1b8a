// RUN: %same_cxx %s -std=c++17 -DN=3 -DT=double -DR=1 -DSize=2 | FileCheck %s
#include <cstdio>
#define in 1
#define call(x) (x)
#define one 1

int memoize(int n) { return n + N; }
int original_f(int n) { return -n; }
int n = 5;
int global_n() { return n; }

#pragma GCC diagnostic ignored "-Wshadow"
// CHECK: f hits=1 misses=2
[[memoize]] T f(int n, int memoize_cache, const int* p) { return original_f(n) + memoize(memoize_cache) + call(in) + one + global_n() + *p; }

int main() {
  const int x = R + Size;
  std::printf("%g %g ", f(1, 2, &x), f(1, 2, &x));
  ++n;
  std::printf("%g\n", f(1, 2, &x));
}
