#include <numeric>
#include <tuple>
#include <vector>

#include "linalg/balance.h"
#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/gemm.h"
#include "linalg/in_place.h"
#include "linalg/input.h"
#include "linalg/products.h"

namespace gatescope::linalg {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;

// The eigenvectors of an upper triangular matrix of order one, by back substitution. Eigen's
// own overflows on a long Jordan block, and mixes the vectors of a repeated eigenvalue.
MatrixXcd triangular_vectors(const MatrixXcd& t, const Context& context) {
  const double least = kEpsilon * std::max(t.norm(), 1.0), noise = 8 * least;
  MatrixXcd x = evaluate(MatrixXcd::Identity(t.rows(), t.rows()), context);
  for (Index j = 1; j < t.rows(); ++j) {
    context.check_cancelled();
    x.col(j).head(j) = t.col(j).head(j);
    for (Index i = j - 1; i >= 0; --i) {
      const Complex gap = t(j, j) - t(i, i);
      // Rounding over rounding: the eigenvalue is repeated, and its vectors need not mix.
      const bool free = std::max(std::norm(gap), std::norm(x(i, j))) <= noise * noise;
      const Complex entry = free ? 0 : x(i, j) / (std::norm(gap) < least * least ? least : gap);
      x(i, j) = entry;
      x.col(j).head(i) += entry * t.col(i).head(i);
      if (std::norm(entry) > 1e100) x.col(j) *= 1 / std::abs(entry);
    }
  }
  return x;
}

// A real matrix has real vectors for its real eigenvalues, and conjugate ones for conjugate pairs.
void restore_symmetry(const VectorXcd& values, MatrixXcd& vectors) {
  for (Index k = 0; k < values.size(); ++k) {
    if (values[k].imag() == 0) vectors.col(k).imag().setZero();
    // A pair that rounding has split off a repeated real eigenvalue keeps its independent vectors.
    if (k > 0 && values[k].imag() < -1e-8 && values[k] == std::conj(values[k - 1]))
      vectors.col(k) = vectors.col(k - 1).conjugate();
  }
}

std::vector<Index> by_descending_modulus(const VectorXcd& values) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  const auto key = [&](Index i) {
    return std::tuple(std::norm(values[i]), values[i].real(), values[i].imag(), -i);
  };
  std::sort(order.begin(), order.end(), [&](Index i, Index j) { return key(i) > key(j); });
  return order;
}

// The eigenvalues of a balanced matrix in the order of its Schur form, and the vectors that they
// have in the original one.
struct Spectrum : Eig {
  bool paired;
};
Spectrum solve_balanced(const Balanced& balanced, bool with_vectors, const Context& context) {
  const double scale = scale_of(balanced.matrix);
  const Schur form = schur(evaluate(balanced.matrix * (1 / scale), context), with_vectors, context);
  Spectrum result{{form.t.diagonal() * scale, {}}, form.paired};
  if (!with_vectors) return result;
  result.vectors = multiply(form.u, triangular_vectors(form.t, context), context);
  if (form.paired) restore_symmetry(form.t.diagonal(), result.vectors);
  for (Index k = 0; k < form.t.cols(); ++k) {
    context.check_cancelled();
    result.vectors.col(k) = balanced.restore(result.vectors.col(k));
  }
  return result;
}

// One step of inverse iteration towards the unit x that makes (a - value) x least.
VectorXcd refine(const Schur& form, Complex value, const VectorXcd& start, const Context& context) {
  const double least = kEpsilon * form.t.norm();
  MatrixXcd t = form.t, x(start.size(), 1);
  for (Index i = 0; i < t.rows(); ++i) {
    if (std::abs(t(i, i) -= value) < least) t(i, i) = least;
  }
  gemm(view(x), Store::kAssign, 1, view(form.u).adjoint(), view(start), context);
  solve_triangular<Complex>(view(t).adjoint(), Triangle::kLower, view(x), context);
  x *= 1 / x.stableNorm();
  solve_triangular<Complex>(view(t), Triangle::kUpper, view(x), context);
  return multiply(form.u, x * (1 / x.stableNorm()), context);
}

// Undoing the scaling can magnify a vector's errors (Watkins, Electron. Trans. Numer. Anal. 23, 1,
// 2006). This mends such vectors, and says whether all then satisfy a itself to rounding.
bool mend_vectors(const MatrixXcd& original, Spectrum& spectrum, const Context& context) {
  const double scale = scale_of(original);
  const MatrixXcd a = evaluate(original * (1 / scale), context);
  const double rounding = 4 * (a.rows() + 4) * kEpsilon * a.norm();
  const MatrixXcd images = multiply(a, spectrum.vectors, context);
  std::optional<Schur> form;
  for (Index k = 0; k < a.cols(); ++k) {
    const Complex value = spectrum.values[k] * (1 / scale);
    VectorXcd x = spectrum.vectors.col(k), image = images.col(k);
    for (int steps = 0; !((image - value * x).norm() <= rounding); ++steps) {
      if (steps == 3) return false;
      if (!form) form = schur(a, true, context);
      x = refine(*form, value, x, context);
      if (spectrum.paired && value.imag() == 0) {
        x.imag().setZero();
        x *= 1 / x.norm();
      }
      image = multiply(a, x, context);
    }
    spectrum.vectors.col(k) = x;
  }
  if (form && spectrum.paired)
    restore_symmetry(spectrum.values * (1 / scale_of(spectrum.values)), spectrum.vectors);
  return true;
}

Eig unsorted_eig(const MatrixXcd& a, bool with_vectors, const Context& context) {
  Balanced balanced(a, context);
  if (!balanced.is_scaled()) return solve_balanced(balanced, with_vectors, context);
  Spectrum spectrum = solve_balanced(balanced, true, context);
  if (mend_vectors(a, spectrum, context)) return std::move(spectrum);
  // The scaling has made an eigenvalue worse: it is not one of any matrix within rounding of a.
  balanced.matrix = a;
  std::iota(balanced.order.begin(), balanced.order.end(), 0);
  balanced.exponents.setZero();
  return solve_balanced(balanced, with_vectors, context);
}

}  // namespace

Eig eig(const MatrixXd& a, bool with_vectors, const Context& context) {
  return eig(evaluate(a.cast<Complex>(), context), with_vectors, context);
}

Eig eig(const MatrixXcd& a, bool with_vectors, const Context& context) {
  expect_square(a);
  largest_part(a);
  const auto [values, vectors] = unsorted_eig(a, with_vectors, context);
  if (!parts(values).allFinite()) throw Error(kNumerical, "The result overflows");
  const std::vector<Index> order = by_descending_modulus(values * (1 / scale_of(values)));
  Eig result{VectorXcd(a.rows()), with_vectors ? MatrixXcd(a.rows(), a.cols()) : MatrixXcd()};
  for (Index i = 0; i < a.rows(); ++i) {
    context.check_cancelled();
    result.values[i] = values[order[i]];
    if (with_vectors) result.vectors.col(i) = vectors.col(order[i]);
  }
  return result;
}

}  // namespace gatescope::linalg
