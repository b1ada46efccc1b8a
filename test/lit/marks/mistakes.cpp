// RUN: %exits 1 memoize-rewrite --check %s 2>&1 | FileCheck %s --implicit-check-not=error:

// CHECK: :[[@LINE+1]]:11: error: unknown memoize clause 'ingore'; did you mean 'ignore'?
[[memoize(ingore(n))]] int a(int n) { return n; }
// CHECK: :[[@LINE+1]]:17: error: unknown memoize clause 'quickly'; the clauses are in, out,
#pragma memoize quickly
int b(int n) { return n; }
// CHECK: :[[@LINE+1]]:3: error: 'memoize' applies only to a function
[[memoize]] int variable = 0;
// CHECK: :[[@LINE+1]]:9: error: 'memoize' applies only to a function
#pragma memoize
struct Type { int f() { return 1; } };
// CHECK: :[[@LINE+1]]:9: error: 'memoize' applies only to a function
int c([[memoize]] int n) { return n; }
// CHECK: :[[@LINE+1]]:18: error: 'memoize' applies only to a function
int d(int n) { [[memoize]] return n; }
// CHECK: :[[@LINE+1]]:17: error: an extent must have no side effects
[[memoize(in(p[n++]))]] int e(const int* p, int n) { return p[n]; }
// CHECK: :[[@LINE+1]]:19: error: this '(' is not closed
#pragma memoize in(p[n]
int f(const int* p, int n) { return p[n]; }
// CHECK: :[[@LINE+1]]:11: error: expected '(' after 'out'
[[memoize(out)]] void g(int* p) { *p = 0; }

// CHECK: :[[@LINE+1]]:14: error: 'valeus' is not a parameter of 'h'; did you mean 'values'?
[[memoize(in(valeus[n]))]] int h(const int* values, int n) { return values[n - 1]; }
// CHECK: :[[@LINE+1]]:16: error: 'size' is not a parameter of 'i'
[[memoize(in(p[size]))]] int i(const int* p, int n) { return p[n - 1]; }
// CHECK: :[[@LINE+1]]:15: error: 'n' is passed by value, so it cannot be an output
[[memoize(out(n))]] int j(int n) { return n; }
// CHECK: :[[@LINE+1]]:14: error: 'n' is not a pointer, so it takes no extent
[[memoize(in(n[2]))]] int k(int n) { return n; }
// CHECK: :[[@LINE+1]]:22: error: 'p' already has another clause; use 'inout' for both directions
[[memoize(in(p), out(p))]] void l(int* p) { ++*p; }
// CHECK: :[[@LINE+1]]:27: error: cannot memoize 'm': it writes 'p', which its clause calls an input
[[memoize(in(p[n]))]] int m(int* p, int n) { return p[n - 1]++; }
