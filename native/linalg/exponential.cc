#include "linalg/interruptible.h"

#include <unsupported/Eigen/MatrixFunctions>

#include "linalg/functions.h"
#include "linalg/input.h"
#include "linalg/lu.h"

namespace gatescope::linalg {
namespace {

constexpr double kMaxNorm = 1 << 30;

// Eigen squares as often as the norm asks, whatever is left of the digits.
template <class Matrix>
void expect_moderate(const Matrix& a) {
  expect_square(a);
  largest_part(a);
  if (a.cwiseAbs2().cwiseSqrt().colwise().sum().maxCoeff() > kMaxNorm)
    throw Error(kNumerical, "The matrix's 1-norm is above 2^30, too large for an accurate exp");
}

MatrixXd exponential(const MatrixXd& a, const Context& context) {
  const Interruptible interruptible(context, a.size());
  MatrixXd result = a.exp();
  if (!parts(result).allFinite()) throw Error(kNumerical, "The result overflows");
  return result;
}

}  // namespace

MatrixXd exp(const MatrixXd& a, const Context& context) {
  expect_moderate(a);
  return exponential(a, context);
}

// The real matrices [x -y; y x] add and multiply as x + iy do.
MatrixXcd exp(const MatrixXcd& a, const Context& context) {
  expect_moderate(a);
  const Eigen::Index n = a.rows();
  MatrixXd real(2 * n, 2 * n);
  real << a.real(), -a.imag(), a.imag(), a.real();
  real = exponential(real, context);
  MatrixXcd result(n, n);
  result.real() = real.topLeftCorner(n, n);
  result.imag() = real.bottomLeftCorner(n, n);
  return result;
}

}  // namespace gatescope::linalg
