// RUN: %same_cxx %s -std=c++17 | FileCheck %s
#include <cstdio>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

// CHECK: count hits=1 misses=1
[[memoize]] void count(std::unordered_map<int, int>& seen, int key) { ++seen[key]; }

// CHECK: is_missing hits=1 misses=2
[[memoize]] bool is_missing(std::string_view text) { return text.data() == nullptr; }

// CHECK: label hits=1 misses=2
[[memoize]] void label(std::string& out, const char* text, std::size_t size) { out = std::string(text, size); }

struct Particle {
  Particle(int position, int number) : x(position), id(number) {}
  Particle(const Particle&) = default;
  Particle& operator=(const Particle& other) { return x = other.x, *this; }
  int x, id;
};
// CHECK: place hits=1 misses=2
[[memoize]] void place(std::vector<Particle>& to, const std::vector<Particle>& from) { to = from; }

struct Settings {
  [[deprecated]] int old;
  int steps;
};
// CHECK: total hits=1 misses=1
[[memoize(in(all[2]))]] int total(const Settings* all) { return all[0].steps + all[1].steps; }

int main() {
  for (const int round : {0, 1, 1}) {
    std::vector<Particle> particles = {{1, round}};
    place(particles, {{2, 2}});
    std::string text;
    label(text, round ? "abc" : "abd", 3);
    std::printf("%d %d %s\n", particles[0].id, is_missing(round ? std::string_view() : ""), text.c_str());
  }
  for (int round = 0; round < 2; ++round) {
    std::unordered_map<int, int> seen;
    count(seen, 4);
    static Settings all[2];
    std::printf("%d %d\n", seen[4], total(all));
  }
}
