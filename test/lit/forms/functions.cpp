// RUN: %same_cxx %s -std=c++14 -fno-rtti | FileCheck %s
// RUN: %same_cxx %s -std=c++20 | FileCheck %s
#include <cassert>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

struct Vec {
  double x, y;
  // CHECK-DAG: Vec::operator+ hits=1
  [[memoize]] Vec operator+(const Vec& other) const { return {x + other.x, y + other.y}; }
  // CHECK-DAG: Vec::operator double hits=1
  [[memoize]] explicit operator double() const& noexcept { return x; }
  // CHECK-DAG: Vec::unit hits=1
  [[memoize]] static Vec unit(int axis);
  // CHECK-DAG: {{^}}operator< hits=1
  [[memoize]] friend bool operator<(Vec a, Vec b) { return a.x < b.x; }
};
Vec Vec::unit(int axis) { return {axis == 0 ? 1.0 : 0.0, 0}; }
struct Base { virtual ~Base() = default; virtual int size(int) const = 0; };
// CHECK-DAG: Derived::size hits=1
struct Derived : Base { int by = 2; [[memoize]] int size(int n) const override { return n * by; } };

namespace outer { inline namespace v1 { [[memoize]] int qualified(int); } }
// CHECK-DAG: outer::qualified hits=1
int outer::qualified(int n) { return n; }
// CHECK-DAG: from_c hits=1
extern "C" [[memoize]] int from_c(int n) noexcept { return n; }
// CHECK-DAG: deduced hits=4 misses=6
[[memoize]] auto deduced(int n) { if (n < 2) return 1L; return deduced(n - 1) + deduced(n - 2); }
// CHECK-DAG: trailing hits=1
[[memoize]] auto trailing(int a, double b) -> decltype(a + b) { return a + b; }
// CHECK-DAG: unnamed hits=1
[[memoize]] int unnamed(int n, int, const char* = nullptr) { return n; }
// CHECK-DAG: is_even hits=1 misses=3
bool is_odd(unsigned);
[[memoize]] bool is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
[[memoize]] bool is_odd(unsigned n) { return n != 0 && is_even(n - 1); }
// CHECK-DAG: choose hits={{[1-9]}}
[[memoize]] constexpr long choose(int n, int k) { return k == 0 || k == n ? 1 : choose(n - 1, k - 1) + choose(n - 1, k); }
static_assert(choose(5, 2) == 10, "");
// CHECK-DAG: tried hits=1
[[memoize]] int tried(unsigned n) try { return std::vector<int>(1).at(n); } catch (const std::out_of_range&) { return -1; }
// CHECK-DAG: own_name hits=1
[[memoize]] std::string own_name(const std::string& s) { assert(!s.empty()); return s + __func__ + __PRETTY_FUNCTION__ + std::to_string(sizeof __func__); }
// CHECK-DAG: picked hits=1
[[memoize]] int (*picked(int n))(int) { return n ? from_c : outer::qualified; }
// CHECK-DAG: nothing hits=1
[[memoize]] void nothing() {}
#define HEAD(name) int name(int n)
// CHECK-DAG: by_macro hits=1
[[memoize]] HEAD(by_macro) { return n; } int same_line = __LINE__;

int main(int argc, char**) {
  for (int i = 0; i < 2; ++i) {
    const Vec v = Vec::unit(0) + Vec{1, 2};
    const Derived derived;
    const Base& base = derived;
    nothing();
    std::printf("%g %d %d %d %d %ld ", static_cast<double>(v), v < v, base.size(2), outer::qualified(1), from_c(1), deduced(5));
    std::printf("%g %d %d %ld %d %s ", trailing(1, 2), unnamed(1, i), is_even(4), choose(5 + argc, 3), tried(3), own_name("a").c_str());
    std::printf("%d %d %d\n", picked(1) == from_c, by_macro(1), same_line);
  }
}
