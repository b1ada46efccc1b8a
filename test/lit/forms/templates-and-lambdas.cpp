// RUN: %same_cxx %s -std=c++17 | FileCheck %s
#include <cstdio>
#include <string>
#include <type_traits>
#include <vector>

int bias = 0;
template <class T> struct Polynomial {
  std::vector<T> terms;
  static inline T offset = 0;
  // CHECK-DAG: Polynomial::at hits=4 misses=4
  template <class X> [[memoize]] typename std::common_type<T, X>::type at(X x) const;
};
template <class T> template <class X> typename std::common_type<T, X>::type Polynomial<T>::at(X x) const { return terms[0] + terms[1] * x + offset; }

// CHECK-DAG: describe hits=7 misses=5
template <class T> [[memoize]] auto describe(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) return value + bias; else return value.x;
}
template <> [[memoize]] auto describe(const std::string& value) { return value.size(); }
// CHECK-DAG: sum hits=5 misses=3
template <class... T> [[memoize]] constexpr long sum(T... values) { return (0L + ... + values); }
static_assert(sum(1, 2) == 3);
// CHECK-DAG: integrate hits=5 misses=3
template <class F> [[memoize]] double integrate(F f, int steps) { double s = 0; for (int i = 0; i < steps; ++i) s += f(i); return s; }
template <class T> [[memoize]] T never_used(T x) { return x; }

struct DeclaredLater { char tag; double x; };
struct Owner {
  int by = 0;
  int run(int n) const {
    // CHECK-DAG: Owner::run::times hits=2 misses=2
    #pragma memoize
    auto times = [this](int k) { return k * by; };
    return times(n);
  }
};

int main() {
  for (int i = 0; i < 4; ++i) {
    const int k = bias = Polynomial<int>::offset = i / 2;
    std::vector<int> data{k};
    // CHECK-DAG: main::by_reference hits=2 misses=2
    #pragma memoize
    auto by_reference = [&](int n) -> long { return n + data[0]; };
    // CHECK-DAG: main::generic hits=4 misses=4
    #pragma memoize
    auto generic = [shift = bias](auto x) { return x + shift; };
    #pragma memoize
    constexpr auto square = [](int n) { return n * n; };
    static_assert(square(2) == 4);
    std::printf("%d %g ", Polynomial<int>{{1, 2}}.at(2), Polynomial<double>{{1.0 * k, 2}}.at(2));
    std::printf("%d %g %zu %ld %ld ", describe(1), describe(DeclaredLater{'a', 1.0 * k}), describe(std::string("ab")), sum(k, 'a'), sum(bias * 0));
    std::printf("%g %g ", integrate([scale = bias](int x) { return x * scale; }, 3), integrate([](int x) { return x; }, 3));
    std::printf("%d %ld %d %g\n", Owner{k}.run(2), by_reference(1), generic(1), generic(0.5));
  }
}
