// RUN: %same_cxx %s -std=c++17 -O0 -isystem /usr/include/eigen3 | FileCheck %s
#include <Eigen/Core>
#include <cstdio>

// A vectorised sum depends on where its data starts, so the same values at another alignment are a miss.
// CHECK: mapped hits=2 misses=2
[[memoize(in(x[n]))]] double mapped(const double* x, int n) { return Eigen::Map<const Eigen::VectorXd>(x, n).sum(); }
// CHECK: scale hits=2 misses=2
[[memoize]] void scale(const Eigen::Matrix2d& by, Eigen::VectorXd& v) { v *= by(1, 1); }
// CHECK: trace hits=2 misses=2
template <class D> [[memoize]] double trace(const Eigen::MatrixBase<D>& m) { return m.trace(); }
// CHECK: viewed hits=2 misses=2
[[memoize]] double viewed(const Eigen::Ref<const Eigen::MatrixXd>& m) { return m(m.rows() - 1, m.cols() - 1); }

int main() {
  for (int i = 0; i < 4; ++i) {
    alignas(64) double x[8] = {};
    const double terms[] = {1e16, 1, -1e16, 1, 1, 1};
    for (int k = 0; k < 6; ++k) x[k + i / 2] = terms[k];
    Eigen::MatrixXd m = Eigen::MatrixXd::Ones(3, 3);
    m(1, 1) = i / 2;
    Eigen::VectorXd v = Eigen::VectorXd::Ones(2);
    scale(m.topLeftCorner<2, 2>(), v);
    std::printf("%g %g %g %g\n", mapped(x + i / 2, 6), v[1], trace(m), viewed(m.topLeftCorner(2, 2)));
  }
}
