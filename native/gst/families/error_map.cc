#include "gst/families/error_map.h"

#include <cmath>
#include <limits>

#include "gst/algebra.h"
#include "linalg/functions.h"
#include "linalg/products.h"

namespace gatescope::gst {
namespace {

using Eigen::MatrixXcd;
using linalg::multiply;

constexpr double kTypicalRate = 1e-2;
constexpr double kLargestStep = 100;

// Five-point Gauss-Legendre quadrature on [0, 1]. The nodes are symmetric about ½.
constexpr double kNodes[] = {0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842,
                             0.953089922969332};
constexpr double kWeights[] = {0.118463442528095, 0.239314335249683, 0.284444444444444,
                               0.239314335249683, 0.118463442528095};

Matrix generator(const LindbladFamily& family, const Vector& coefficients) {
  return product(family.generators, coefficients).reshaped(family.dim, family.dim);
}

// The lower triangle whose coordinates follow the Hamiltonian's in `values`.
MatrixXcd lower_triangle(const LindbladFamily& family, const Vector& values) {
  MatrixXcd lower = MatrixXcd::Zero(family.dim - 1, family.dim - 1);
  Index i = family.hamiltonians;
  for (const Coordinate& c : family.rates) lower(c.row, c.column) += c.unit() * values[i++];
  return lower;
}

Vector joined(const LindbladFamily& family, const Vector& hamiltonian, const MatrixXcd& rates) {
  Vector values(family.size());
  values.head(family.hamiltonians) = hamiltonian;
  Index i = family.hamiltonians;
  for (const Coordinate& c : family.rates) values[i++] = c.of(rates(c.row, c.column));
  return values;
}

MatrixXcd square(const MatrixXcd& root) { return multiply(root, MatrixXcd(root.adjoint())); }

}  // namespace

LindbladFamily::LindbladFamily(const Basis& basis, Mode mode)
    : dim(static_cast<Index>(basis.size())),
      hamiltonians(mode == Mode::kStochastic ? 0 : dim - 1),
      diagonal(mode != Mode::kCptp),
      rates(coordinates(dim - 1, diagonal)),
      generators(dim * dim, hamiltonians + rates.size()) {
  generators << hamiltonian_generators(basis).leftCols(hamiltonians),
      dissipative_generators(basis, rates);
}

Matrix LindbladFamily::channel(const Vector& coefficients) const {
  return linalg::exp(generator(*this, coefficients));
}

// d exp(L) = ∫₀¹ exp(s L) dL exp((1 − s) L) ds. The quadrature only shapes steps: gradients,
// which decide where a fit ends, do not use it.
Matrix LindbladFamily::channel_derivatives(const Vector& coefficients,
                                           const Matrix& changes) const {
  Matrix at_node[5];
  for (int q = 0; q < 5; ++q) at_node[q] = channel(kNodes[q] * coefficients);
  Matrix derivative = Matrix::Zero(dim * dim, dim * dim);
  for (int q = 0; q < 5; ++q) {
    for (Index j = 0; j < dim; ++j) {
      for (Index i = 0; i < dim; ++i)
        derivative.block(i * dim, j * dim, dim, dim) +=
            kWeights[q] * at_node[4 - q](j, i) * at_node[q];
    }
  }
  return product(derivative, changes);
}

ErrorMap::ErrorMap(const LindbladFamily& family, const Vector& coefficients)
    : family_(&family), hamiltonian_(coefficients.head(family.hamiltonians)) {
  const MatrixXcd rates = lower_triangle(family, coefficients);
  set_rates(rates, std::max(1e-8, 0.03 * rates.diagonal().real().cwiseAbs().mean()));
  // The total rate is what the data knows best, so raising some rates must not add to it.
  const double total = rates.trace().real();
  if (total > 0) roots_ *= std::sqrt(std::clamp(total / roots_.squaredNorm(), 1e-2, 1.0));
}

void ErrorMap::set_rates(const MatrixXcd& rates, double floor) {
  if (family_->diagonal) {
    roots_ = rates.diagonal().real();
    axes_ = MatrixXcd::Identity(rates.rows(), rates.cols());
  } else {
    const auto [values, vectors] = linalg::eigh(rates);
    roots_ = values.reverse();
    axes_ = vectors.rowwise().reverse();
  }
  roots_ = roots_.cwiseMax(floor).cwiseSqrt();
}

MatrixXcd ErrorMap::root(const Vector& step) const {
  MatrixXcd lower = lower_triangle(*family_, step);
  lower.diagonal().real() += roots_;
  return multiply(axes_, lower);
}

Vector ErrorMap::coefficients(const Vector& step) const {
  return joined(*family_, hamiltonian_ + step.head(family_->hamiltonians), square(root(step)));
}

void ErrorMap::move(const Vector& step) {
  hamiltonian_ += step.head(family_->hamiltonians);
  const MatrixXcd rates = square(root(step));
  set_rates(rates, 1e-16 * rates.trace().real());
}

double ErrorMap::penalty(const Vector& step, double tau) const {
  const Vector pivots = roots_ + lower_triangle(*family_, step).diagonal().real();
  if (!(pivots.minCoeff() > 0 && step.norm() < kLargestStep))
    return std::numeric_limits<double>::infinity();
  return tau * (root(step).squaredNorm() / kTypicalRate - 2 * pivots.array().log().sum());
}

// The upper right block of exp [Lᵀ G; 0 Lᵀ] is the gradient by L, if G is that by exp(L).
Vector ErrorMap::by_coefficients(const Vector& step, const Matrix& by_channel) const {
  const Index dim = family_->dim;
  const double scale = 100 * by_channel.norm() + 1e-100;
  Matrix block = Matrix::Zero(2 * dim, 2 * dim);
  block.topLeftCorner(dim, dim) = block.bottomRightCorner(dim, dim) =
      generator(*family_, coefficients(step)).transpose();
  block.topRightCorner(dim, dim) = by_channel / scale;
  const Matrix by_generator = scale * linalg::exp(block).topRightCorner(dim, dim);
  return transpose_product(family_->generators, ConstMatrixMap(by_generator.data(), dim * dim, 1));
}

// The Hermitian Γ for which the objective and the trace in the penalty change by tr(Γ dA).
MatrixXcd ErrorMap::by_rates(const Vector& by_coefficients, double tau) const {
  const MatrixXcd lower = lower_triangle(*family_, by_coefficients);
  MatrixXcd gamma = 0.5 * (lower + lower.adjoint());
  gamma.diagonal().real().array() += tau / kTypicalRate;
  return gamma;
}

Vector ErrorMap::pull_gradient(const Vector& step, const Matrix& by_channel, double tau) const {
  const Vector gradient = by_coefficients(step, by_channel);
  MatrixXcd by_z =
      2 * multiply(MatrixXcd(axes_.adjoint()), multiply(by_rates(gradient, tau), root(step)));
  by_z.diagonal().real() -=
      2 * tau * (roots_ + lower_triangle(*family_, step).diagonal().real()).cwiseInverse();
  return joined(*family_, gradient.head(family_->hamiltonians), by_z);
}

Matrix ErrorMap::jacobian() const {
  const Index size = family_->size();
  const Vector no_hamiltonian = Vector::Zero(family_->hamiltonians);
  Matrix changes = Matrix::Identity(size, size);
  Index i = family_->hamiltonians;
  for (const Coordinate& c : family_->rates) {
    const MatrixXcd half =
        (c.unit() * roots_[c.column] * axes_.col(c.row)).lazyProduct(axes_.col(c.column).adjoint());
    changes.col(i++) = joined(*family_, no_hamiltonian, half + half.adjoint());
  }
  return family_->channel_derivatives(coefficients(Vector::Zero(size)),
                                      product(family_->generators, changes));
}

Matrix ErrorMap::own_curvature(const Matrix& by_channel, double tau, double damping) const {
  const Index size = family_->size(), first = family_->hamiltonians;
  // The second-order change is tr(Z† U†ΓU Z). Γ is positive at the optimum; elsewhere use |Γ|.
  const auto [values, vectors] =
      linalg::eigh(by_rates(by_coefficients(Vector::Zero(size), by_channel), tau));
  const MatrixXcd rotated = multiply(MatrixXcd(axes_.adjoint()), vectors);
  const MatrixXcd gamma = linalg::recompose(rotated, values.cwiseAbs(), rotated);
  Matrix curvature = Matrix::Zero(size, size);
  curvature.diagonal().head(first).setConstant(damping);
  for (Index j = first; j < size; ++j) {
    const Coordinate& b = family_->rates[j - first];
    for (Index i = first; i < size; ++i) {
      const Coordinate& a = family_->rates[i - first];
      if (a.column == b.column) curvature(i, j) = 2 * a.of(gamma(a.row, b.row) * b.unit());
    }
    const double rate = roots_[b.column] * roots_[b.column];
    curvature(j, j) += damping * rate + (b.row == b.column ? 2 * tau / rate : 0);
  }
  return curvature;
}

}  // namespace gatescope::gst
