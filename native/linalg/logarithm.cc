// The logarithm, and the square root that it is computed from. Eigen's get a triangular matrix that
// has been prepared here: left to themselves they let rounding choose the branch at a negative
// eigenvalue, and divide by zero at a repeated zero one.
#include "linalg/interruptible.h"

#include <Eigen/Jacobi>
#include <unsupported/Eigen/MatrixFunctions>

#include "linalg/columns.h"
#include "linalg/functions.h"
#include "linalg/in_place.h"
#include "linalg/input.h"
#include "linalg/products.h"
#include "linalg/schur.h"
#include "linalg/symmetry.h"

namespace gatescope::linalg {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;

// Rounding in a root x of a is about ε‖x‖², so past this ‖x‖²/‖a‖ fewer than ten digits remain.
constexpr double kMaxGrowth = 1e6;

// How far rounding may move a well-conditioned eigenvalue, as a fraction of the matrix's norm.
double rounding(Index n) { return 2 * (n + 2) * kEpsilon; }

[[noreturn]] void refuse_singular() {
  throw Error(kNumerical, "The matrix is singular to working precision, so it has no logarithm");
}

// f(a) for Hermitian a. Eigenvalues that cannot be told from zero reach f as zero.
MatrixXcd hermitian_function(const MatrixXcd& a, Complex (*f)(double), const Context& context) {
  const Eigh<MatrixXcd> e = [&]() -> Eigh<MatrixXcd> {
    if (!is_real(a)) return eigh(a, context);
    const Eigh<MatrixXd> real = eigh(evaluate(a.real(), context), context);
    return {real.values, evaluate(real.vectors.cast<Complex>(), context)};
  }();
  const double noise = rounding(a.rows()) * e.values.cwiseAbs().maxCoeff();
  // The eigenvalues of a diagonal matrix are exact, however small.
  const double least_positive = a.isDiagonal(0) ? 0 : noise;
  VectorXcd values(a.rows());
  for (Index i = 0; i < a.rows(); ++i) {
    const double x = e.values[i];
    values[i] = f(x >= -noise && x <= least_positive ? 0 : x);
  }
  const MatrixXcd result = recompose(e.vectors, values, e.vectors, context);
  return (values.imag().array() == 0).all() ? hermitian_part(result) : result;
}

// A Schur form of a / scale with the eigenvalues near zero moved to the end and made zero, and
// those near the negative real axis put on its upper side.
struct BranchedSchur : Schur {
  double scale, noise;
  Index rank;
  bool real_result;

  explicit BranchedSchur(const MatrixXcd& a, const Context& context)
      : scale(scale_of(a)), rank(a.rows()), real_result(is_real(a)) {
    static_cast<Schur&>(*this) = schur(evaluate(a * (1 / scale), context), true, context);
    noise = rounding(rank) * t.norm();
    for (Index i = rank - 1; i >= 0; --i) {
      if (std::abs(t(i, i)) > noise) continue;
      --rank;
      for (Index k = i; k < rank; ++k) {
        context.check_cancelled();
        swap_with_next(k);
      }
      t(rank, rank) = 0;
    }
    for (Index i = 0; i < rank; ++i) {
      if (t(i, i).real() >= 0 || std::abs(t(i, i).imag()) > 16 * noise) continue;
      t(i, i).imag(0);
      real_result = false;
    }
  }

  void swap_with_next(Index k) {
    Eigen::JacobiRotation<Complex> g;
    g.makeGivens(t(k, k + 1), t(k + 1, k + 1) - t(k, k));
    t.applyOnTheLeft(k, k + 1, g.adjoint());
    t.applyOnTheRight(k, k + 1, g);
    u.applyOnTheRight(k, k + 1, g);
    t(k + 1, k) = 0;
  }

  // f(a) from f(t).
  MatrixXcd restore(const MatrixXcd& f, const Context& context) const {
    MatrixXcd result = multiply(multiply(u, f, context), evaluate(u.adjoint(), context), context);
    if (!real_result) return result;
    // An imaginary part means that rounding has carried an eigenvalue across the branch cut.
    if (!(result.imag().norm() <= 1e-8 * std::max(1.0, result.norm()))) refuse_ill_conditioned();
    result.imag().setZero();
    return result;
  }

  [[noreturn]] static void refuse_ill_conditioned() {
    throw Error(kNumerical,
                "The result is too ill-conditioned to compute: the matrix is nearly defective at "
                "an eigenvalue that is close to zero or to the negative real axis");
  }
};

// The root of an upper triangular t whose rows from `rank` on are zero: that of [a b; 0 0] is
// [√a, √a⁻¹ b; 0 0].
MatrixXcd triangular_sqrt(const MatrixXcd& t, Index rank, const Context& context) {
  MatrixXcd x = evaluate(MatrixXcd::Zero(t.rows(), t.rows()), context);
  const Interruptible interruptible(context, t.size());
  MatrixXcd root = MatrixXcd::Zero(rank, rank);
  Eigen::matrix_sqrt_triangular(MatrixXcd(t.topLeftCorner(rank, rank)), root);
  x.topRows(rank) = t.topRows(rank);
  x.topLeftCorner(rank, rank) = root;
  solve_triangular<Complex>(view(root), Triangle::kUpper,
                            view(x).block(0, rank, rank, t.cols() - rank), context);
  if (!(x.squaredNorm() <= kMaxGrowth * t.norm())) BranchedSchur::refuse_ill_conditioned();
  return x;
}

// log t = 2^s log x, with x the 2^s-th root of t. Eigen sorts eigenvalues into clusters 0.1 apart
// and divides by the gaps between them, which can move one across the branch cut and costs a
// non-normal matrix digits. So roots are taken until all are in one cluster around 1.
MatrixXcd triangular_log(const MatrixXcd& t, const Context& context) {
  constexpr double kRadius = 0.049;
  const Index n = t.rows();
  MatrixXcd root = evaluate(t, context);
  double factor = 1;
  for (; (root.diagonal().array() - 1).abs().maxCoeff() > kRadius; factor *= 2)
    root = triangular_sqrt(root, n, context);
  const Interruptible interruptible(context, t.size());
  MatrixXcd result = root.log();
  result *= factor;
  if (!(result.norm() <= kMaxGrowth)) BranchedSchur::refuse_ill_conditioned();
  for (Index i = 0; i < n; ++i) result(i, i) = std::log(t(i, i));
  return result;
}

}  // namespace

MatrixXcd sqrt(const MatrixXcd& a, const Context& context) {
  if (const auto h = as_hermitian(a, rounding(a.rows()), context))
    return hermitian_function(*h, [](double x) { return std::sqrt(Complex(x)); }, context);
  const BranchedSchur form(a, context);
  const Index nullity = a.rows() - form.rank;
  if (form.t.bottomRightCorner(nullity, nullity).norm() > 16 * form.noise) {
    throw Error(kNumerical,
                "The matrix has no principal square root: its eigenvalue zero is defective");
  }
  return form.restore(triangular_sqrt(form.t, form.rank, context), context) * std::sqrt(form.scale);
}

MatrixXcd log(const MatrixXcd& a, const Context& context) {
  if (const auto h = as_hermitian(a, rounding(a.rows()), context)) {
    return hermitian_function(
        *h,
        [](double x) {
          if (x == 0) refuse_singular();
          return std::log(Complex(x));
        },
        context);
  }
  // Rounding moves a defective zero eigenvalue far from zero, but not the singular value.
  const VectorXd sigma = singular_values(a, context);
  if (sigma[a.rows() - 1] <= rounding(a.rows()) * sigma[0]) refuse_singular();
  const BranchedSchur form(a, context);
  if (form.rank < a.rows()) refuse_singular();
  // Scaling a matrix near the identity would cost its small logarithm digits.
  const double kept = form.scale == 0.25 ? form.scale : 1;
  MatrixXcd result =
      form.restore(triangular_log(evaluate(form.t * kept, context), context), context);
  result.diagonal().array() += std::log(form.scale / kept);
  return result;
}

}  // namespace gatescope::linalg
