// RUN: %exits 1 memoize-rewrite --check %s -- -std=c++20 2>/dev/null | FileCheck %s
#include <cstdlib>
#include <memory>
#include <set>
#include <string_view>
#include <typeinfo>
#include <vector>

// CHECK: 'parse' cannot be memoized: it reads 's' as a C string
[[memoize]] int parse(std::string_view s) { return std::atoi(s.data()); }

// CHECK: 'gap' cannot be memoized: it depends on where the views in 'words' lie
[[memoize]] long gap(const std::vector<std::string_view>& words) { return words[1].data() - words[0].data(); }

// CHECK: 'is_int' cannot be memoized: it reads 'type'
[[memoize]] bool is_int(const std::type_info& type) { return type == typeid(int); }

int comparisons;
struct Counting {
  bool operator()(int a, int b) const { return ++comparisons, a < b; }
};
// CHECK: 'copy' cannot be memoized: {{.*}} uses 'Counting', which has effects
[[memoize]] std::set<int, Counting> copy(const std::set<int, Counting>& s) { return s; }

struct Release {
  void operator()(int* p) const { delete p; }
};
// CHECK: 'boxed' cannot be memoized: {{.*}} holds a 'Release'
[[memoize]] std::unique_ptr<int, Release> boxed(int n) { return std::unique_ptr<int, Release>(new int(n)); }

struct Pinned {
  explicit Pinned(int n) : value(n) {}
  Pinned(const Pinned&) = delete;
  int value;
};
// CHECK: 'pinned' cannot be memoized: {{.*}} 'Pinned' has no plain, public way to be moved
[[memoize]] std::unique_ptr<Pinned> pinned(int n) { return std::make_unique<Pinned>(n); }
