#include "linalg/interruptible.h"

#include <Eigen/Jacobi>

#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/householder.h"
#include "linalg/input.h"
#include "linalg/schur.h"

template Eigen::ComplexSchur<Eigen::MatrixXcd>& Eigen::ComplexSchur<Eigen::MatrixXcd>::compute(
    const Eigen::EigenBase<Eigen::MatrixXcd>&, bool);

namespace gatescope::linalg {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;

// The iteration works on the Hessenberg form bordered by a first row and column of zeros: after ten
// sweeps on a block in the first two rows, Eigen 3.4.0 reads the column before the first.
template <class Solver, class Matrix>
std::optional<Schur> iterate(const Matrix& a, bool with_vectors, const Context& context) {
  const Index n = a.rows();
  const Interruptible interruptible(context, a.size());
  const Eigen::HessenbergDecomposition<Matrix> form(a);
  Matrix h = Matrix::Zero(n + 1, n + 1), q;
  h.bottomRightCorner(n, n) = Matrix(form.matrixH());
  if (with_vectors) {
    q.setZero(n + 1, n + 1);
    q.bottomRightCorner(n, n) = reflect(form.packedMatrix(), form.householderCoefficients(), 1,
                                        evaluate(Matrix::Identity(n, n), context), context);
  }
  Solver solver(n + 1);
  solver.setMaxIterations(40 * std::max<Index>(n, 10)).computeFromHessenberg(h, q, with_vectors);
  if (solver.info() != Eigen::Success || !parts(solver.matrixT()).allFinite()) return std::nullopt;
  const auto inner = [&](const Matrix& m) {
    return evaluate(m.bottomRightCorner(n, n).template cast<Complex>(), context);
  };
  return Schur{with_vectors ? inner(solver.matrixU()) : MatrixXcd(), inner(solver.matrixT())};
}

std::optional<Schur> complex_schur(const MatrixXcd& a, bool with_vectors, const Context& context) {
  return iterate<Eigen::ComplexSchur<MatrixXcd>>(a, with_vectors, context);
}

// Makes triangular the 2 x 2 block at k of a real Schur form, which holds a conjugate pair.
void split_block(Schur& form, Index k) {
  MatrixXcd& t = form.t;
  const double gap = (t(k, k) - t(k + 1, k + 1)).real() / 2;
  const double im = std::sqrt(std::abs(gap * gap + (t(k, k + 1) * t(k + 1, k)).real()));
  const Complex value(t(k + 1, k + 1).real() + gap, im);
  Eigen::JacobiRotation<Complex> g;
  g.makeGivens(Complex(gap, im), t(k + 1, k));
  t.rightCols(t.cols() - k).applyOnTheLeft(k, k + 1, g.adjoint());
  t.topRows(k + 2).applyOnTheRight(k, k + 1, g);
  if (form.u.size() > 0) form.u.applyOnTheRight(k, k + 1, g);
  t(k, k) = value;
  t(k + 1, k) = 0;
  t(k + 1, k + 1) = std::conj(value);
}

std::optional<Schur> real_schur(const MatrixXd& a, bool with_vectors, const Context& context) {
  std::optional<Schur> form = iterate<Eigen::RealSchur<MatrixXd>>(a, with_vectors, context);
  if (!form) return form;
  form->paired = true;
  // A block is split before any rotation from the left reaches its rows, so it is still real.
  for (Index k = 0; k + 1 < form->t.rows(); ++k) {
    context.check_cancelled();
    if (form->t(k + 1, k) != 0.0) split_block(*form, k);
  }
  return form;
}

}  // namespace

Schur schur(const MatrixXcd& a, bool with_vectors, const Context& context) {
  expect_square(a);
  const double scale = scale_of(a);
  const MatrixXcd scaled = evaluate(a * (1 / scale), context);
  std::optional<Schur> form;
  if (is_real(a)) form = real_schur(evaluate(scaled.real(), context), with_vectors, context);
  // The real iteration can cycle where the complex one does not.
  if (!form) form = complex_schur(scaled, with_vectors, context);
  // Convergence is judged against the diagonal, which can fail where that is tiny.
  if (!form) {
    const MatrixXcd shift = 2 * scaled.norm() * MatrixXcd::Identity(a.rows(), a.rows());
    form = complex_schur(scaled + shift, with_vectors, context);
    if (form) form->t -= shift;
  }
  expect_converged(form.has_value());
  form->t.triangularView<Eigen::StrictlyLower>().setZero();
  form->t *= scale;
  return std::move(*form);
}

}  // namespace gatescope::linalg
