// RUN: %same_cxx %s -std=c++17 | FileCheck %s
#include <array>
#include <chrono>
#include <cstdio>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace bank {
class Money {
 public:
  Money(long cents, std::string currency) : cents_(cents), currency_(std::move(currency)) {}
  long cents() const { return cents_; }
  const std::string& currency() const { return currency_; }
 private:
  long cents_;
  std::string currency_;
};
}  // namespace bank
namespace {
struct Tagged { int tag = 0; unsigned state : 2; };
struct Tree : Tagged { std::vector<Tree> children; };
}  // namespace
struct Path : std::vector<int> { using vector::vector; };
struct Curve { std::vector<double> points; std::string label; };
template <class T> class Grid {
 public:
  Grid(int side, T fill) : side_(side), cells_(static_cast<unsigned>(side * side), fill) {}
  // CHECK: Grid::times hits=4 misses=4
  [[memoize]] Grid times(const Grid& other) const { return Grid(side_, cells_[0] * other.cells_[0]); }
  T corner() const { return cells_.back(); }
 private:
  int side_;
  std::vector<T> cells_;
};

class Pricer {
 public:
  std::shared_ptr<const Curve> curve;
  const int& days;
  int id = 0;
  static double fee;
  Pricer(std::shared_ptr<const Curve> c, const int& d) : curve(std::move(c)), days(d) {}
  // CHECK: Pricer::price hits=2 misses=2
  [[memoize]] double price() const { return curve->points.back() * days + fee; }
};
double Pricer::fee = 1;

// CHECK: doubled hits=2 misses=2
[[memoize]] bank::Money doubled(const bank::Money& m) { return {2 * m.cents(), m.currency()}; }
// CHECK: grown hits=2 misses=2
[[memoize]] static std::unique_ptr<Tree> grown(const Tree& t) { auto p = std::make_unique<Tree>(t); p->children.push_back(t); return p; }
// CHECK: in_seconds hits=2 misses=2
[[memoize]] std::chrono::duration<double> in_seconds(std::chrono::minutes m) { return m; }
// CHECK: ledger hits=2 misses=2
[[memoize]] std::map<std::string, std::array<bank::Money, 1>> ledger(std::vector<bank::Money> all) { return {{all[0].currency(), {all[0]}}}; }
// CHECK: reversed hits=2 misses=2
[[memoize]] Path reversed(Path p) { return Path(p.rbegin(), p.rend()); }

int main() {
  for (int i = 0; i < 4; ++i) {
    const int k = i / 2;
    Tree tree{};
    tree.children.resize(1);
    tree.children[0].state = k == 0 ? 1 : 2;
    Pricer pricer(std::make_shared<Curve>(Curve{{1.0, 2.0 + k}, std::to_string(i)}), k);
    pricer.id = i;
    std::printf("%d %g %g ", Grid<int>(2, 2).times({2, k}).corner(), Grid<double>(2, k).times({2, 2}).corner(), pricer.price());
    std::printf("%ld %d %g ", doubled({k, "EUR"}).cents(), grown(tree)->children[1].children[0].state, in_seconds(std::chrono::minutes(k)).count());
    std::printf("%ld %d\n", ledger({{k, "EUR"}}).at("EUR")[0].cents(), reversed({1, 2, k})[0]);
  }
}
