// RUN: %verdicts %s -std=c++17 -O2
#include <boost/math/special_functions.hpp>
#include <boost/math/distributions.hpp>
#include <boost/math/tools/roots.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
using namespace boost::math;
double ok_gamma(double x) { return boost::math::tgamma(x) + boost::math::lgamma(x) + digamma(x) + gamma_p(x, 2.0) + gamma_q_inv(x, .5); }
double ok_bessel(double x) { return cyl_bessel_j(1.5, x) + cyl_neumann(2, x) + cyl_bessel_k(x, x) + sph_bessel(1, x) + airy_ai(x); }
double ok_beta(double x) { return ibeta(x, 2.0, .5) + ibeta_inv(x, 2., .3) + beta(x, x); }
double ok_erf(double x) { return boost::math::erf(x) + erf_inv(x) + owens_t(x, x); }
double ok_zeta(double x) { return zeta(x); }
double ok_poly(double x) { return polygamma(3, x) + trigamma(x); }
double ok_bern(int n) { return bernoulli_b2n<double>(n); }
double ok_ell(double x) { return ellint_1(x) + ellint_2(x, x) + jacobi_sn(x, x) + expint(x) + lambert_w0(x); }
double ok_leg(double x) { return legendre_p(3, x) + hermite(2, x) + laguerre(2, x) + factorial<double>(unsigned(x)) + binomial_coefficient<double>(5, unsigned(x)); }
double ok_1f1(double x) { return hypergeometric_1F1(x, 2.0, x); }
double ok_dist(double x) { return cdf(normal(), x) + quantile(students_t(3), x) + pdf(chi_squared(2), x) + cdf(non_central_chi_squared(2, 3), x) + quantile(binomial(10, .5), x); }
double ok_quad(double x) { return quadrature::gauss_kronrod<double, 15>::integrate([x](double t) { return t * x; }, 0., 1.); }
