// The power supply of a railway line. At each step of a timetable it inverts the conductance matrix of the whole line,
// and the 2x2 matrices of many transformers. The trains' positions recur, and so do the large matrices.
//
// usage: circuit_solver [STEPS [POSITIONS [THREADS [NODES]]]]

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <utility>
#include <vector>

// Gauss-Jordan elimination, for matrices whose diagonal dominates. Returns false if one is singular.
#pragma memoize in(a[n * n]) out(inverse[n * n]) persist shared
static bool invert(const double* a, double* inverse, int n) {
  for (int i = 0; i < n * n; ++i) inverse[i] = a[i];
  for (int k = 0; k < n; ++k) {
    const double pivot = inverse[k * n + k];
    if (pivot == 0) return false;
    inverse[k * n + k] = 1;
    for (int j = 0; j < n; ++j) inverse[k * n + j] /= pivot;
    for (int i = 0; i < n; ++i) {
      if (i == k) continue;
      const double factor = std::exchange(inverse[i * n + k], 0.0);
      for (int j = 0; j < n; ++j) inverse[i * n + j] -= factor * inverse[k * n + j];
    }
  }
  return true;
}

// A ladder of rails with a little leakage, a substation at every 40th node, and a train at every 57th.
static std::vector<double> conductances(size_t nodes, size_t position) {
  std::vector<double> g(nodes * nodes);
  for (size_t i = 0; i < nodes; ++i) {
    g[i * nodes + i] += 0.001 + (i % 40 == 0 ? 5 : 0) + ((i + position) % 57 == 0 ? 0.3 + 0.001 * double(position) : 0);
    if (i + 1 == nodes) break;
    const double rail = 20 + std::sin(double(i));
    g[i * nodes + i] += rail;
    g[(i + 1) * nodes + i + 1] += rail;
    g[i * nodes + i + 1] = g[(i + 1) * nodes + i] = -rail;
  }
  return g;
}

struct Step {
  double impedance = 0;
  double seconds = 0;  // in `invert`
};

static Step solve(size_t step, size_t position, size_t nodes) {
  constexpr int kTransformers = 20000;
  const std::vector<double> line = conductances(nodes, position);
  std::vector<double> z(line.size());
  Step solved;
  const auto start = std::chrono::steady_clock::now();
  if (invert(line.data(), z.data(), int(nodes))) solved.impedance = z[nodes / 2 * (nodes + 1)] + z[nodes - 1];
  for (int i = 0; i < kTransformers; ++i) {
    const double windings[] = {2 + 1e-5 * i, -1, -1, 2 + double(step)};
    double port[4] = {};
    if (invert(windings, port, 2)) solved.impedance += port[0] / kTransformers;
  }
  solved.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return solved;
}

int main(int argc, char** argv) {
  const auto argument = [&](int index, size_t otherwise) {
    const long given = index < argc ? std::strtol(argv[index], nullptr, 10) : 0;
    return given > 0 ? size_t(given) : otherwise;
  };
  std::vector<Step> steps(argument(1, 16));
  const size_t positions = argument(2, 4), thread_count = argument(3, 1), nodes = argument(4, 805);

  std::vector<std::thread> threads(thread_count);
  for (size_t first = 0; first < thread_count; ++first) {
    threads[first] = std::thread([&, first] {
      for (size_t i = first; i < steps.size(); i += thread_count) steps[i] = solve(i, i % positions, nodes);
    });
  }
  for (std::thread& thread : threads) thread.join();

  double seconds = 0;
  for (const Step& step : steps) {
    std::printf("%a\n", step.impedance);
    seconds += step.seconds;
  }
  std::fprintf(stderr, "%.6f s in invert\n", seconds);
}
