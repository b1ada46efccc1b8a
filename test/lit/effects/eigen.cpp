// Eigen is analysed from its source, as a library even when it is not on a system path.
// RUN: %verdicts %s -std=c++17 -O2 -I/usr/include/eigen3 | FileCheck %s
// CHECK: no_rand: it calls 'rand'
// CHECK: no_write: it writes the global 'g'
// CHECK: no_map: it writes the global 'buf'
// CHECK: no_prod: it writes the global 'g'
// CHECK: no_setting: it calls 'Eigen::nbThreads'
#include <Eigen/Dense>
using namespace Eigen;
MatrixXd ok_inv(const MatrixXd& m) { return m.inverse(); }
MatrixXd ok_mul(const MatrixXd& a, const MatrixXd& b) { return a * b + 2 * a.transpose(); }
VectorXd ok_solve(const MatrixXd& a, const VectorXd& b) { return a.ldlt().solve(b) + a.llt().solve(b) + a.colPivHouseholderQr().solve(b) + a.fullPivLu().solve(b); }
double ok_det(const Matrix3d& a, Vector3d v) { return a.determinant() + (a.inverse() * v).cross(v).norm(); }
double ok_sum(const VectorXd& v, int n) { return v.head(n).sum() + v.dot(v) + v.array().exp().maxCoeff() + v.stableNorm(); }
VectorXd ok_eig(const MatrixXd& a) { return SelfAdjointEigenSolver<MatrixXd>(a).eigenvalues() + JacobiSVD<MatrixXd>(a).singularValues(); }
void ok_outp(const MatrixXd& a, MatrixXd& b) { b = a * a; b.row(0) *= 2; b.col(1).swap(b.col(0)); }
MatrixXcd ok_cx(const MatrixXcd& a) { return a * a.adjoint(); }
Matrix2d ok_comma(double x) { Matrix2d m; m << x, 1, 2, 3; return m * Matrix2d::Identity(); }
double ok_map(const std::vector<double>& v) { return Map<const VectorXd>(v.data(), v.size()).sum(); }
Vector3d ok_quat(const Quaterniond& q, const Vector3d& v) { return q * v; }
double ok_ref(const Ref<const VectorXd>& v) { return v.sum(); }
template <class D> double ok_base(const MatrixBase<D>& m) { return m.trace(); }
double ok_usebase(const MatrixXd& m) { return ok_base(m); }
MatrixXd no_rand(int n) { return MatrixXd::Random(n, n); }
MatrixXd g; double no_write(int n) { g.row(0).setZero(); return n; }
double buf[4]; double no_map(int n) { Map<VectorXd>(buf, 4) = VectorXd::Ones(4) * n; return n; }
double no_prod(const MatrixXd& a) { g.noalias() = a * a; return 1; }
int no_setting(int n) { return n / nbThreads(); }
