#include "linalg/interruptible.h"

#include <Eigen/Eigenvalues>

#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/householder.h"
#include "linalg/input.h"

namespace gatescope::linalg {
namespace {

// The two steps of Eigen's solver are taken apart. The tridiagonal form is real even for complex
// input, so one real iteration serves both, and scaling by a power of two leaves the eigenvalues of
// a diagonal matrix exact.
template <class Matrix>
Eigh<Matrix> decompose(const Matrix& a, bool with_vectors, const Context& context) {
  expect_square(a);
  Matrix lower = lower_triangle(a, context);
  const double scale = scale_of(lower);
  context.check_cancelled();
  lower *= 1 / scale;
  const Interruptible interruptible(context, a.size());
  const Eigen::Tridiagonalization<Matrix> form(lower);
  Eigen::SelfAdjointEigenSolver<MatrixXd> core;
  core.computeFromTridiagonal(form.diagonal(), form.subDiagonal(),
                              with_vectors ? Eigen::ComputeEigenvectors : Eigen::EigenvaluesOnly);
  expect_converged(core.info() == Eigen::Success);
  Eigh<Matrix> result{core.eigenvalues() * scale, {}};
  if (with_vectors) {
    result.vectors =
        reflect(form.packedMatrix(), form.householderCoefficients(), 1,
                evaluate(core.eigenvectors().cast<typename Matrix::Scalar>(), context), context);
  }
  return result;
}

}  // namespace

Eigh<MatrixXd> eigh(const MatrixXd& a, const Context& context) {
  return decompose(a, true, context);
}
Eigh<MatrixXcd> eigh(const MatrixXcd& a, const Context& context) {
  return decompose(a, true, context);
}
VectorXd eigh_values(const MatrixXd& a, const Context& context) {
  return decompose(a, false, context).values;
}
VectorXd eigh_values(const MatrixXcd& a, const Context& context) {
  return decompose(a, false, context).values;
}

}  // namespace gatescope::linalg
