#include "linalg/interruptible.h"

#include <Eigen/Householder>
#include <Eigen/SVD>

#include "linalg/bidiagonal.h"
#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/householder.h"
#include "linalg/input.h"
#include "linalg/products.h"

namespace gatescope::linalg {
namespace {

using Eigen::Index;

// Turns column k of `packed`, from row `top` down, into a reflection. Returns the real number that
// it reflects the column to.
template <class Matrix>
double make_reflection(Matrix& packed, Index top, Index k, typename Matrix::Scalar& coefficient) {
  double image;
  packed.col(k).tail(packed.rows() - top).makeHouseholderInPlace(coefficient, image);
  return image;
}

// Up to this size Eigen's Jacobi method is about as fast as the QR iteration.
constexpr Index kMostForJacobi = 4;

Svd<MatrixXd> jacobi_svd(const VectorXd& d, const VectorXd& e, bool with_vectors) {
  MatrixXd b = d.asDiagonal();
  for (Index k = 0; k < e.size(); ++k) b(k, k + 1) = e[k];
  const Eigen::JacobiSVD<MatrixXd, Eigen::NoQRPreconditioner> solver(
      b, with_vectors ? Eigen::ComputeFullU | Eigen::ComputeFullV : 0);
  expect_converged(solver.info() == Eigen::Success);
  if (!with_vectors) return {{}, solver.singularValues(), {}};
  return {solver.matrixU(), solver.singularValues(), solver.matrixV()};
}

// Eigen's reflections, from the left and the right in turn, leave a real bidiagonal matrix.
template <class Matrix>
Svd<Matrix> decompose(const Matrix& a, bool with_vectors, const Context& context) {
  using Scalar = typename Matrix::Scalar;
  if (a.rows() < a.cols()) {
    Svd<Matrix> adjoint = decompose(evaluate(a.adjoint(), context), with_vectors, context);
    adjoint.u.swap(adjoint.v);
    return adjoint;
  }
  const double scale = scale_of(a);
  const Index n = a.cols(), m = a.rows();
  const Interruptible interruptible(context, a.size());
  Matrix left = evaluate(a * (1 / scale), context), right = Matrix::Zero(n, n);
  Eigen::VectorX<Scalar> lefts(n), rights(n - 1), work(m);
  VectorXd d(n), e(n - 1);
  for (Index k = 0; k < n; ++k) {
    d[k] = make_reflection(left, k, k, lefts[k]);
    const Index rest = n - k - 1;
    if (rest == 0) break;
    left.bottomRightCorner(m - k, rest)
        .applyHouseholderOnTheLeft(left.col(k).tail(m - k - 1), lefts[k], work.data());
    right.col(k) = left.row(k).adjoint();
    e[k] = make_reflection(right, k + 1, k, rights[k]);
    left.bottomRightCorner(m - k - 1, rest)
        .applyHouseholderOnTheRight(right.col(k).tail(rest - 1), Eigen::numext::conj(rights[k]),
                                    work.data());
  }
  const Svd<MatrixXd> core =
      n <= kMostForJacobi ? jacobi_svd(d, e, with_vectors)
                          : bidiagonal_svd(std::move(d), std::move(e), with_vectors, context);
  Svd<Matrix> result{{}, core.values * scale, {}};
  if (with_vectors) {
    result.u = evaluate(Matrix::Zero(m, n), context);
    result.u.topRows(n) = core.u.cast<Scalar>();
    result.u = reflect(left, lefts, 0, std::move(result.u), context);
    result.v = reflect(right, rights, 1, evaluate(core.v.cast<Scalar>(), context), context);
  }
  return result;
}

template <class Matrix>
Matrix invert_on_support(const Matrix& a, double tolerance, const Context& context) {
  const Svd<Matrix> f = svd(a, context);
  const double cutoff = tolerance * f.values[0];
  const VectorXd inverted = f.values.unaryExpr([=](double s) { return s > cutoff ? 1 / s : 0.0; });
  return recompose(f.v, inverted, f.u, context);
}

template <class Matrix>
Polar<Matrix> polar_factors(const Matrix& a, const Context& context) {
  const Svd<Matrix> f = svd(a, context);
  return {multiply(f.u, evaluate(f.v.adjoint(), context), context),
          hermitian_part(recompose(f.v, f.values, f.v, context))};
}

}  // namespace

Svd<MatrixXd> svd(const MatrixXd& a, const Context& context) { return decompose(a, true, context); }
Svd<MatrixXcd> svd(const MatrixXcd& a, const Context& context) {
  return decompose(a, true, context);
}
VectorXd singular_values(const MatrixXd& a, const Context& context) {
  return decompose(a, false, context).values;
}
VectorXd singular_values(const MatrixXcd& a, const Context& context) {
  return decompose(a, false, context).values;
}
Polar<MatrixXd> polar(const MatrixXd& a, const Context& context) {
  return polar_factors(a, context);
}
Polar<MatrixXcd> polar(const MatrixXcd& a, const Context& context) {
  return polar_factors(a, context);
}

MatrixXd pseudo_inverse(const MatrixXd& a, double tolerance, const Context& context) {
  return invert_on_support(a, tolerance, context);
}

MatrixXcd pseudo_inverse(const MatrixXcd& a, double tolerance, const Context& context) {
  return invert_on_support(a, tolerance, context);
}

}  // namespace gatescope::linalg
