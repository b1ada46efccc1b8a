// RUN: %exits 1 memoize-rewrite --check %s 2>&1 | FileCheck %s
#include <algorithm>
#include <cstdio>
#include <vector>

int calls;
void log_call() { ++calls; }
double discount(double x) { log_call(); return x; }
// CHECK: :[[@LINE+6]]:20: error: cannot memoize 'price': it writes the global 'calls'
// CHECK: :[[@LINE+5]]:45: note: through this call to 'discount'
// CHECK: :[[@LINE-3]]:29: note: through this call to 'log_call'
// CHECK: :[[@LINE-5]]:19: note: written here
// CHECK: note: add 'trust(log_call)' only if no other code needs that write
// CHECK: {{^ *\| +}}(counter(calls))
[[memoize]] double price(double x) { return discount(x); }

// The steps inside a library are left out.
// CHECK: error: cannot memoize 'least': it calls 'puts', which does input or output
// CHECK: note: through this call to 'std::sort'
// CHECK-NOT: note:
// CHECK: note: through this call to 'least::(lambda)'
// CHECK: note: through this call to 'puts'
[[memoize]] int least(std::vector<int> v) {
  std::sort(v.begin(), v.end(), [](int a, int b) { return std::puts(""), a < b; });
  return v[0];
}

// CHECK: error: cannot memoize 'find': the number of elements behind 'x' is not known
// CHECK: note: add 'in(x[n])' if 'n' is that number
// CHECK: {{^ *\| +}}, in(x[n])
[[memoize(ignore(hint))]] int find(const int* x, int n, int hint) {
  for (int i = 0; i < n; ++i) if (x[i] == 0) return i;
  return hint - hint;
}

// CHECK: error: cannot memoize 'hash': the number of elements behind 's' is not known
// CHECK: note: add 'in(s[COUNT])', with that number in place of COUNT
#pragma memoize
int hash(const char* s) { int h = 0; while (*s != ';') h += *s++; return h; }
