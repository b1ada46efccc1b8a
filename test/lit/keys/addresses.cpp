// Where a function compares addresses, their distance is in the key.
// RUN: %same_cxx %s -std=c++17 | FileCheck %s
#include <cstdio>
#include <numeric>

// CHECK: are_same hits=2 misses=2
[[memoize]] bool are_same(const int& a, const int& b) { return &a == &b; }
// CHECK: is_null hits=3 misses=2
[[memoize]] bool is_null(const void* p) { return p == nullptr; }
// CHECK: total hits=2 misses=2
[[memoize(in(first[last - first]))]] int total(const int* first, const int* last) { return std::accumulate(first, last, 0); }

int main() {
  const int x[] = {1, 1, 1, 1, 1, 1};
  for (int i = 0; i < 4; ++i) std::printf("%d %d %d\n", are_same(x[i], x[i + i / 2]), is_null(x + i), total(x + i % 2, x + i % 2 + 2 + i / 2));
  std::printf("%d\n", is_null(nullptr));
}
