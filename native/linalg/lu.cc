#include "linalg/interruptible.h"

#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/in_place.h"
#include "linalg/input.h"
#include "linalg/lu.h"

template void Eigen::PartialPivLU<Eigen::MatrixXd>::compute();

namespace gatescope::linalg {
namespace {

// Eigen's estimate of the condition number means nothing once it has divided by a zero pivot.
template <class Matrix>
bool is_regular(const Eigen::PartialPivLU<Matrix>& lu) {
  return lu.matrixLU().diagonal().cwiseAbs2().minCoeff() >= std::numeric_limits<double>::min() &&
         lu.rcond() > 4 * kEpsilon;
}

template <class Matrix>
Matrix lu_solve(const Matrix& a, const Matrix& b, const Context& context) {
  expect_square(a);
  expect(a.rows() == b.rows(), "a right-hand side with as many rows as the matrix");
  const double scale = scale_of(a), b_scale = scale_of(b);
  const Interruptible interruptible(context, a.size());
  const Eigen::PartialPivLU<Matrix> lu(evaluate(a * (1 / scale), context));
  if (!is_regular(lu)) throw Error(kNumerical, "The matrix is singular to working precision");
  Matrix x = lu.permutationP() * evaluate(b * (1 / b_scale), context);
  solve_triangular(view(lu.matrixLU()), Triangle::kUnitLower, view(x), context);
  solve_triangular(view(lu.matrixLU()), Triangle::kUpper, view(x), context);
  x *= b_scale / scale;
  return x;
}

template <class Matrix>
Matrix lu_inverse(const Matrix& a, const Context& context) {
  expect_square(a);
  return lu_solve<Matrix>(a, evaluate(Matrix::Identity(a.rows(), a.rows()), context), context);
}

}  // namespace

MatrixXd solve(const MatrixXd& a, const MatrixXd& b, const Context& context) {
  return lu_solve(a, b, context);
}
MatrixXcd solve(const MatrixXcd& a, const MatrixXcd& b, const Context& context) {
  return lu_solve(a, b, context);
}
MatrixXd inverse(const MatrixXd& a, const Context& context) { return lu_inverse(a, context); }
MatrixXcd inverse(const MatrixXcd& a, const Context& context) { return lu_inverse(a, context); }

}  // namespace gatescope::linalg
