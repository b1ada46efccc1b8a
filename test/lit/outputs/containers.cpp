// RUN: %same_cxx %s -std=c++20 -fsanitize=address | FileCheck %s
#include <cstdio>
#include <map>
#include <span>
#include <string>
#include <vector>

struct Counter {
  int count = 0;
  // CHECK: Counter::next hits=3 misses=1
  [[memoize(inout(count))]] int next() { return ++count; }
};
// CHECK: append hits=2 misses=2 bypassed=4
[[memoize]] void append(const std::vector<int>& from, std::vector<int>& to) { to.push_back(int{from.front()}); }
// CHECK: consume hits=3 misses=1
[[memoize]] std::string consume(std::string&& text) { std::string taken = std::move(text); text = "gone"; return taken + "!"; }
// CHECK: halve hits=3 misses=1
[[memoize]] void halve(std::span<const double> x, std::span<double> y) { for (std::size_t i = 0; i < x.size(); ++i) y[i] = x[i] / 2; }
// CHECK: refill hits=3 misses=1
[[memoize]] void refill(int n, std::vector<int>& out, std::string& label) { out.clear(); out.push_back(n); label = "full"; }
// CHECK: tally hits=3 misses=1
[[memoize]] void tally(char c, std::map<char, int>& counts) { ++counts[c]; }

int main() {
  for (int i = 0; i < 4; ++i) {
    std::vector<int> to{i / 2}, self{1}, out{i, i};
    std::string text = "abc", label = std::to_string(i);
    std::map<char, int> counts{{'a', 1}};
    const int& held = counts['a'];
    const double x[] = {2, 4};
    double y[] = {-1.0 - i, -1.0 - i};
    append({7}, to), append(self, self), halve(x, y), refill(3, out, label), tally('a', counts);
    const std::string taken = consume(std::move(text));
    std::printf("%d %d %zu %s %s %g %zu %s %d\n", Counter().next(), to[1], self.size(), taken.c_str(), text.c_str(), y[1], out.size(), label.c_str(), held);
  }
}
