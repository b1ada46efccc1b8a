// One thread changes its own part of an array while another's call is under way. No later hit may replay that change.
// RUN: %same_cxx %s -std=c++17 -pthread | FileCheck %s --implicit-check-not=hits=
#include <atomic>
#include <cstdio>
#include <thread>
#include <vector>

static std::atomic<int> stage{0};
static std::atomic<bool> isRacing{false};

// Waits in the middle of a call until the other thread has written.
static void pause_call() {
  if (!isRacing) return;
  stage = 1;
  while (stage != 2) std::this_thread::yield();
}

// CHECK: column hits=0
[[memoize(trust(pause_call))]] void column(double* grid, int n, int j) {
  pause_call();
  for (int i = 0; i < n; ++i) grid[i * n + j] = i + 1;
}

// CHECK: flag hits=0
[[memoize(trust(pause_call))]] void flag(double* found, double x) {
  pause_call();
  if (x * x > 4) *found = x;
}

// CHECK: in_vector hits=0
[[memoize(trust(pause_call))]] void in_vector(std::vector<double>& grid, std::size_t i) {
  pause_call();
  grid[i] = 1;
}

// A row is an output of its own, so it is stored whatever other threads do.
// CHECK: row hits=1 misses=1 bypassed=0
[[memoize(trust(pause_call), ignore(isRacing))]] void row(double* grid, int n, int i) {
  pause_call();
  for (int j = 0; j < n; ++j) grid[i * n + j] = j + 1;
}

template <class Call>
static void race(Call call) {
  std::vector<double> shared(4), own(4);
  stage = 0;
  isRacing = true;
  std::thread other([&] {
    while (stage != 1) std::this_thread::yield();
    shared[0] = 42;
    stage = 2;
  });
  call(shared);
  other.join();
  isRacing = false;
  call(own);
  std::printf("%g %g %g %g\n", own[0], own[1], own[2], own[3]);
}

int main() {
  race([](std::vector<double>& grid) { column(grid.data(), 2, 1); });
  race([](std::vector<double>& grid) { flag(grid.data(), 1); });
  race([](std::vector<double>& grid) { in_vector(grid, 3); });
  race([](std::vector<double>& grid) { row(grid.data(), 2, 1); });
}
