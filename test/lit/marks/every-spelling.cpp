// RUN: %same_cxx %s -std=c++14 | FileCheck %s
// RUN: memoize-rewrite %s | FileCheck %s --check-prefix=TEXT --implicit-check-not='{{^[^/#[:cntrl:]]*\[\[memoize}}'
#include <cstdio>

#define MEMO [[memoize]]
#define HOT [[memoize]] static inline
#define PRAGMA(text) _Pragma(#text)
#define LENGTH (n + 1)

// CHECK: after_name hits=1
int after_name [[memoize]] (int n) { return n + 1; }
// CHECK: among_others hits=1
[[gnu::noinline, memoize, gnu::hot]] int among_others(int n) { return n + 2; }
// CHECK: by_macro hits=1
MEMO int by_macro(int n) { return n + 3; }
// CHECK: by_operator hits=1
_Pragma("memoize") int by_operator(int n) { return n + 4; }
// CHECK: by_operator_macro hits=1
PRAGMA(memoize ignore(unused)) int by_operator_macro(int n, int unused) { return n + 0 * unused; }
// CHECK: continued hits=1
#pragma memoize in(x[LENGTH]), \
    ignore(tag)
int continued(const int* x, int n, int tag) { return x[n] + 0 * tag; }
// CHECK: declared_first hits=1
[[memoize(in(values[count]))]] int declared_first(const int* values, int count);
int declared_first(const int* x, int n) { return n > 0 ? x[n / 2] : 0; }
// CHECK: declared_later hits=1
int declared_later(int n) { return n + 6; }
[[memoize]] int declared_later(int);
// CHECK: with_specifiers hits=1
// TEXT: {{^}}static inline int original_with_specifiers(int n);
HOT int with_specifiers(int n) { return n + 5; }

int main() {
  const int x[] = {1, 2, 3};
  for (int i = 0; i < 2; ++i) {
    std::printf("%d %d %d %d %d\n", after_name(1), among_others(1), by_macro(1), by_operator(1), by_operator_macro(1, i));
    std::printf("%d %d %d %d %d\n", continued(x, 2, i), declared_first(x, 3), declared_later(1), with_specifiers(1), __LINE__);
  }
}
