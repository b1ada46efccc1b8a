// RUN: %same_cxx %s -std=c++17 | FileCheck %s --match-full-lines
#include <cstdio>
#include <numeric>
#include <vector>

constexpr int kPages = 2;

// CHECK-DAG: fifo hits=3 misses=7 bypassed=0 unstored=0
// CHECK-DAG: lfu hits=6 misses=4 bypassed=0 unstored=0
// CHECK-DAG: lru hits=5 misses=5 bypassed=0 unstored=0
[[memoize(capacity(kPages), policy(fifo))]] int fifo(char c) { return c * 7; }
[[memoize(capacity(kPages + 2), policy(lfu))]] int lfu(char c) { return c * 7; }
[[memoize(capacity(3))]] int lru(char);
#pragma memoize policy(lru) capacity(3) always
int lru(char c) { return c * 7; }

// CHECK-DAG: sized hits=1 misses=5 bypassed=0 unstored=0
template <int N>
[[memoize(capacity(N), policy(plru))]] int sized(int x) { return x + N; }

// CHECK-DAG: total hits=1 misses=2 bypassed=0 unstored=0
[[memoize(digest)]] long total(const std::vector<long>& v) { return std::accumulate(v.begin(), v.end(), 0L); }

// CHECK-DAG: cube hits=3 misses=3 bypassed=14 unstored=0
[[memoize(range(x, 2, 4))]] constexpr int cube(int x) { return x * x * x; }
static_assert(cube(3) == 27);

// Signs and types may differ, and a NaN is in no range.
// CHECK-DAG: scaled hits=1 misses=1 bypassed=3 unstored=0
[[memoize(range(n, -1, 5), range(x, -0.5, n))]] double scaled(unsigned long n, float x) { return x * float(n); }

// CHECK-DAG: Grid::at hits=1 misses=1 bypassed=2 unstored=0
struct Cell { int row; };
struct Grid {
  [[memoize(range(cell->row, 0, rows - 1))]] int at(const Cell* cell) const { return cell ? cell->row * rows : -1; }
  int rows = 4;
};

int main() {
  for (const char* c = "abbcbadcaa"; *c; ++c) std::printf("%d %d %d\n", fifo(*c), lfu(*c), lru(*c));
  for (int x : {1, 2, 1}) std::printf("%d %d\n", sized<1>(x), sized<2>(x));
  for (long last : {1, 2, 1}) {
    std::vector<long> v(1000);
    v.back() = last;
    std::printf("%ld\n", total(v));
  }
  for (int i = 0; i < 20; ++i) std::printf("%d\n", cube(i % 10));
  for (float x : {2.0F, 2.0F, 2.5F, -1.0F, __builtin_nanf("")}) std::printf("%g\n", scaled(2, x));
  const Cell inside{3}, outside{4};
  for (const Cell* cell : {&inside, &inside, &outside, static_cast<const Cell*>(nullptr)}) std::printf("%d\n", Grid().at(cell));
}
