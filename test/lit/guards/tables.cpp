// Tables that are filled or grown on first use, and singletons. No key runs an initialiser.
// RUN: %same_cxx -std=c++14 %s | FileCheck %s

#include <cstdio>
#include <string>
#include <vector>

// CHECK: grown hits=3 misses=5 bypassed=0 unstored=2
static long square(std::size_t n) {
  static std::vector<long> known;
  while (known.size() <= n) known.push_back(static_cast<long>(known.size() * known.size()));
  return known[n];
}
[[memoize]] long grown(std::size_t n) { return square(n) + 1; }

class Settings {
 public:
  static Settings& get() {
    static Settings only;
    return only;
  }
  std::string unit = "m";
  int today = 100;
  int unread = 0;

 private:
  Settings() { std::puts("settings made"); }
};

// CHECK: labelled hits=6 misses=2 bypassed=0 unstored=0
[[memoize]] std::size_t labelled(std::size_t n) { return n + static_cast<std::size_t>(Settings::get().unit[0]); }

// The first call does not come to the singleton, and so must not make it.
// CHECK: on_heap hits=4 misses=4 bypassed=0 unstored=1
struct Clock {
  Clock() { std::puts("clock made"); }
  int now = 5;
};
static Clock& theClock() {
  static Clock* clock = nullptr;
  if (!clock) clock = new Clock;
  return *clock;
}
[[memoize]] int on_heap(int born) { return born < 0 ? 0 : theClock().now - born; }

// CHECK: picked_by_first_call hits=6 misses=2 bypassed=0 unstored=1
[[memoize]] int picked_by_first_call(int n) {
  static const int first = n;
  return first + n;
}

// CHECK: singleton hits=5 misses=3 bypassed=0 unstored=1
[[memoize]] int singleton(int born) { return Settings::get().today - born; }

int main() {
  for (int i = 0; i < 8; ++i) {
    std::printf("%ld\n", grown(i < 4 ? 3 : i % 2 == 0 ? 3 : 9));
    std::printf("%d\n", on_heap(i == 0 ? -1 : 2));
    std::printf("%d\n", picked_by_first_call(7));
    std::printf("%d\n", singleton(40));
    std::printf("%zu\n", labelled(1));
    ++Settings::get().unread;
    if (i != 4) continue;
    Settings::get().today = 200;
    Settings::get().unit = "km";
    theClock().now = 6;
  }
}
