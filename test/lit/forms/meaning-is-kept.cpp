// The body means in the original what it meant in the function.
// RUN: %same_cxx %s -std=c++17 -Wno-keyword-macro | FileCheck %s
extern "C" int printf(const char*, ...);

class Secret {
  int value = 2;
  friend int reveal(const Secret&);
};
// CHECK-DAG: reveal hits=1 misses=1
[[memoize]] int reveal(const Secret& secret) { return secret.value; }

// A copy and a move leave different traces.
struct Traced {
  int trace = 0;
  Traced() = default;
  Traced(const Traced& other) : trace(other.trace + 100) {}
  Traced(Traced&& other) : trace(other.trace + 1) {}
};
struct Trace {
  Trace(Traced from) : trace(from.trace) {}
  int trace;
};
// CHECK-DAG: convert hits=1 misses=1
[[memoize]] Trace convert(Traced from) { return from; }

// Twice this depth is beyond what either compiler evaluates.
// CHECK-DAG: triangle hits=1 misses=4
[[memoize]] constexpr long triangle(int n) { return n == 0 ? 0 : n + triangle(n - 1); }
static_assert(triangle(400) == 80200);
template <class T>
[[memoize]] constexpr T height(T n) {
  return n == 0 ? 0 : 1 + height(n - 1);
}
static_assert(height(400) == 400);

struct Scale {
  int factor = 2;
  // CHECK-DAG: Scale::apply hits=1 misses=1
  [[memoize]] int apply(int n) const {
#define factor (this->factor * 2)
    return n * factor;
  }
#undef factor
  // CHECK-DAG: Scale::wrap hits=1 misses=1
  [[memoize]] __attribute__((no_sanitize("undefined"), cold)) static int wrap(int n) { return n + 1; }
#ifdef __x86_64__
  [[memoize]] __attribute__((target("sse4.2")))
#endif
  static unsigned checksum(unsigned n) { return n * 31; }
};

struct point { int x; };
#pragma GCC diagnostic ignored "-Wshadow"
// CHECK-DAG: shifted hits=1 misses=1
template <class T>
[[memoize]] point shifted(T point) { return {point + 1}; }

// CHECK-DAG: with_lambda hits=1 misses=1
[[memoize]] inline int with_lambda(int n) {
  static int steps[] = {1, 2};
  return [&] { return steps[n]; }();
}

// CHECK-DAG: retired hits=3 misses=3
[[memoize]] [[deprecated]] int retired(int n) noexcept { return n > 1 ? 2 * n : n; }

// CHECK-DAG: widened hits=1 misses=1
#define double long double
[[memoize]] double widened(double x) { return x / 3; }
#undef double

int main(int argc, char**) {
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
  for (int i = 0; i < 2; ++i) {
    printf("%d %d %ld %d ", reveal(Secret()), convert(Traced()).trace, triangle(argc + 2), height(argc));
    printf("%d %d %u %d ", Scale().apply(3), Scale::wrap(1), Scale::checksum(2), shifted(1).x);
    printf("%d %d %.20Lg\n", with_lambda(1), retired(1) + retired(2) + retired(3), widened(1));
  }
}
