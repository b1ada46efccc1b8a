// RUN: %exits 1 memoize-rewrite --check %s 2>&1 | FileCheck %s --implicit-check-not=error:

// CHECK: :[[@LINE+1]]:18: error: unknown policy 'mru'; the policies are lru, fifo, lfu, plru, plfu
[[memoize(policy(mru))]] int a(int n) { return n; }
// CHECK: :[[@LINE+1]]:11: error: expected 'range(x, low, high)'
[[memoize(range(n, 1))]] int b(int n) { return n; }
// CHECK: :[[@LINE+1]]:17: error: 'always' takes no arguments
[[memoize(always(n))]] int c(int n) { return n; }
// CHECK: :[[@LINE+1]]:21: error: an argument of 'round' must have no side effects
[[memoize(round(n, n++))]] int d(int n) { return n; }
constexpr double step = 0.5;
// CHECK: :[[@LINE+1]]:20: error: 'step' is a parameter in the definition, but not here
[[memoize(round(x, step))]] double hidden(double x, double y);
double hidden(double x, double step) { return x + step; }

// CHECK: :[[@LINE+1]]:20: error: a capacity must be a whole number of at least 1
[[memoize(capacity(0))]] int e(int n) { return n; }
// CHECK: :[[@LINE+1]]:20: error: a capacity must be a constant
[[memoize(capacity(n))]] int f(int n) { return n; }
// CHECK: :[[@LINE+1]]:24: error: this clause contradicts an earlier one
[[memoize(policy(lru), policy(lfu))]] int g(int n) { return n; }
// CHECK: :[[@LINE+1]]:20: error: this range is empty
[[memoize(range(n, 5, -5))]] int h(int n) { return n; }
// CHECK: :[[@LINE+1]]:17: error: 'p' is not a number, so it has no range
[[memoize(range(p, 0, 5))]] int i(const int* p) { return *p; }
// CHECK: :[[@LINE+1]]:17: error: 'mm' is not a parameter of 'j'
[[memoize(range(mm, 0, 5))]] int j(int n) { return n; }
// CHECK: :[[@LINE+1]]:20: error: the step must be positive
[[memoize(round(x, 0.0))]] double k(double x) { return x; }
// CHECK: :[[@LINE+1]]:20: error: the step of an integer must be a positive whole number
[[memoize(round(n, 0.5))]] int l(int n) { return n; }
// CHECK: :[[@LINE+1]]:17: error: 'round' would change the caller's 'x'
[[memoize(round(x, 1))]] double m(double& x) { return x; }

double tick = 0.5;
constexpr double kUneven = 2.5;
struct Packed { unsigned small : 4; };
// A memoized caller would miss a change to it.
// CHECK: :[[@LINE+1]]:20: error: a step may use only constants, and numbers that are passed by value
[[memoize(round(x, tick))]] double o(double x) { return x; }
// CHECK: :[[@LINE+1]]:20: error: the step of an integer must be a positive whole number
[[memoize(round(i, kUneven))]] int p(int i) { return i; }
// CHECK: :[[@LINE+1]]:33: error: 'y' is rounded, so it cannot be part of a step
[[memoize(round(y, 2), round(x, y))]] double q(double x, double y) { return x + y; }
// CHECK: :[[@LINE+1]]:17: error: 'v.small' is not {{.*}}, or is a bit-field
[[memoize(round(v.small, 10))]] unsigned r(Packed v) { return v.small; }
// CHECK: :[[@LINE+2]]:17: error: 'round' would change the caller's 'x'
template <class T>
[[memoize(round(x, 1))]] double n(T&& x) { return x; }
double use(double x) { return n(x); }
