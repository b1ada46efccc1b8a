// GCC and Clang evaluate operands in different orders, and a key must be right for each.
// RUN: %verdicts %s -std=c++17 -DREFUSED | FileCheck %s --check-prefix=REFUSED
// RUN: %same_cxx %s -std=c++17 -Wno-sequence-point -Wno-unsequenced -Wno-unknown-warning-option | FileCheck %s
extern "C" int printf(const char*, ...);

struct Point { double x, y; };
static double add(double a, double b) { return a + b; }

#ifdef REFUSED
static int advance(int& i) { return ++i; }
// REFUSED: no_assignment: the number of elements
void no_assignment(const Point* from, Point* to, int n) {
  for (int i = 0, k = 0; i < n; ++i) to[k] = from[k++];
}
// REFUSED: no_arguments: the number of elements
double no_arguments(const double* x, int n) {
  double sum = 0;
  for (int i = 0, k = 0; i < n; ++i) sum += add(x[k], ++k);
  return sum;
}
// REFUSED: no_operands: the number of elements
double no_operands(const double* x, int n) {
  double sum = 0;
  for (int i = 0, k = 0; i < n; ++i) sum += x[k] * advance(k);
  return sum;
}
double ok_apart(const double* x, int n) {
  double sum = 0;
  for (int i = 0, j = 0, k = 0; i < n; ++i) sum += add(x[j++], advance(k));
  return sum;
}
#endif

static double reset(double& value) { return value = 0, 1; }
// CHECK: read_or_reset hits=2 misses=2
[[memoize]] double read_or_reset(double& value) { return add(reset(value), value); }

static Point& first(Point* points, double& x) { return x = 1, *points; }
// CHECK: restart hits=2 misses=2
[[memoize]] void restart(Point* points, double& x) { first(points, x) = Point{x, 2}; }

int main() {
  for (int round = 0; round < 4; ++round) {
    double value = round / 2 + 5, x = value;
    Point point{};
    restart(&point, x);
    printf("%g %g\n", read_or_reset(value), point.x);
  }
}
