// The library's comparisons of the user's pointers decide results, and its own do not.
// RUN: memoize-cc --all %gxx -std=c++17 %s -o %t && %t | FileCheck %s
// RUN: %verdicts %s -std=c++20
#include <algorithm>
#include <array>
#include <cstdio>
#include <functional>
#include <list>
#include <memory>
#include <numeric>
#include <optional>
#include <tuple>
#include <vector>

struct Point {
  double x;
};
using Ref = const Point&;

bool ok_find(Ref a, Ref b) {
  const Point* all[] = {&a};
  return std::find(all, all + 1, &b) != all + 1;
}
bool ok_pair(Ref a, Ref b) { return std::pair(&a, 1) == std::pair(&b, 1); }
bool ok_tuple(Ref a, Ref b) { return std::tuple(&a, 1) == std::tuple(&b, 1); }
bool ok_optional(Ref a, Ref b) { return std::optional(&a) == std::optional(&b); }
bool ok_equal_to(Ref a, Ref b) { return std::equal_to<const Point*>()(&a, &b); }
bool ok_unique(Ref a, Ref b) {
  std::array<const Point*, 2> all{&a, &b};
  return std::unique(all.begin(), all.end()) != all.end();
}
bool ok_distance(Ref a, Ref b) { return std::distance(&a, &b) == 0; }

bool no_element(const std::vector<Point>& points, Ref point) {
  const Point* all[] = {&points[0]};
  return std::count(all, all + 1, &point) == 1;
}
long no_index(const std::vector<Point>& points, Ref point) { return std::distance(points.data(), &point); }
bool no_owners(const std::unique_ptr<int>& a, const std::unique_ptr<int>& b) { return a == b; }
bool no_iterators(const std::vector<int>& a, const std::vector<int>& b) { return a.begin() == b.begin(); }
bool no_hash(Ref a) { return std::hash<const Point*>()(&a) % 64 == 0; }

// Self-assignment, and the two ends of whichever sequence is chosen.
void ok_assign(std::vector<int>& to, const std::vector<int>& from) { to = from; }
void ok_assign_list(std::list<int>& to, const std::list<int>& from) { to = from; }
int ok_either(const std::vector<int>& a, const std::vector<int>& b) {
  const std::vector<int>& longer = a.size() > b.size() ? a : b;
  int sum = std::accumulate(longer.begin(), longer.end(), 0);
  for (int x : longer) sum += x;
  return sum;
}

// CHECK-COUNT-7: 1 0
int main() {
  const Point points[2] = {{1}, {1}};
  for (auto* areSame : {ok_find, ok_pair, ok_tuple, ok_optional, ok_equal_to, ok_unique, ok_distance}) {
    const bool same = areSame(points[0], points[0]);
    std::printf("%d %d\n", same, areSame(points[0], points[1]));
  }
}
