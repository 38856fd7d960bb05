#include "gst/families/lindblad.h"

#include <algorithm>
#include <cmath>

#include "gst/algebra.h"
#include "linalg/functions.h"

namespace gatescope::gst {
namespace {

using Eigen::MatrixXcd;

constexpr double kTypicalRate = 5e-3;

// Five-point Gauss-Legendre quadrature on [0, 1]. The nodes are symmetric about ½.
constexpr double kNodes[] = {0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842,
                             0.953089922969332};
constexpr double kWeights[] = {0.118463442528095, 0.239314335249683, 0.284444444444444,
                               0.239314335249683, 0.118463442528095};

// [A B; 0 A]. The upper right block of its exponential is the derivative of exp at A along B.
Matrix stacked(const Matrix& a, const Matrix& b) {
  Matrix both(2 * a.rows(), 2 * a.rows());
  both << a, b, Matrix::Zero(a.rows(), a.rows()), a;
  return both;
}

Matrix exp_derivative(const Matrix& a, const Matrix& along) {
  const double scale = 100 * along.norm() + 1e-100;
  return scale * linalg::exp(stacked(a, along / scale)).topRightCorner(a.rows(), a.rows());
}

Square starting_rates(const RelaxedGate& gate) {
  const Lindbladians& errors = gate.errors();
  const MatrixXcd given = lower_triangle(errors.rates, gate.parameters().tail(errors.rates.size()));
  const Square raised(given, errors.diagonal,
                      std::max(1e-8, 0.03 * given.diagonal().real().cwiseAbs().mean()));
  // The total rate is what the data knows best, so raising some rates must not add to it.
  const MatrixXcd rates = raised.value(Vector::Zero(raised.size()));
  const double share = given.trace().real() / rates.trace().real();
  return Square(std::clamp(share, 1e-2, 1.0) * rates, errors.diagonal, 1e-10);
}

}  // namespace

Lindbladians::Lindbladians(const Basis& basis, Mode mode)
    : dim(static_cast<Index>(basis.size())),
      hamiltonians(mode == Mode::kStochastic ? 0 : dim - 1),
      diagonal(mode != Mode::kCptp),
      rates(coordinates(dim - 1, diagonal)),
      generators(dim * dim, hamiltonians + rates.size()) {
  const double d = static_cast<double>(basis[0].rows());
  generators << std::sqrt(d) * hamiltonian_generators(basis).leftCols(hamiltonians),
      d * dissipative_generators(basis, rates);
}

RelaxedGate::RelaxedGate(std::shared_ptr<const Lindbladians> errors, const Vector& ideal)
    : errors_(std::move(errors)),
      ideal_(ideal.reshaped(errors_->dim, errors_->dim)),
      coefficients_(Vector::Zero(errors_->size())) {}

// Damped Gauss-Newton steps.
void RelaxedGate::approach(const Vector& wanted, const Context& context) {
  Cholesky normal;
  for (int iteration = 0; iteration < 20; ++iteration) {
    context.check_cancelled();
    const Matrix derivative = jacobian();
    const Vector residual = wanted - elements(Vector::Zero(size()));
    if (!normal.factor(transpose_product(derivative, derivative),
                       1e-8 + 0.01 * residual.squaredNorm(), context))
      return;
    const Vector step = normal.solve(transpose_product(derivative, residual));
    move(step);
    if (step.norm() < 1e-5) return;
  }
}

Matrix RelaxedGate::generator(const Vector& step) const {
  return product(errors_->generators, coefficients_ + step).reshaped(errors_->dim, errors_->dim);
}

Vector RelaxedGate::elements(const Vector& step) const {
  return product(ideal_, linalg::exp(generator(step))).reshaped();
}

Matrix RelaxedGate::by_error(const Vector& gradient) const {
  return transpose_product(ideal_, ConstMatrixMap(gradient.data(), errors_->dim, errors_->dim));
}

// The adjoint of exp's derivative at L is its derivative at Lᵀ.
Vector RelaxedGate::pull_gradient(const Vector& step, const Vector& gradient, double) const {
  const Vector by_generator =
      exp_derivative(generator(step).transpose(), by_error(gradient)).reshaped();
  return transpose_product(errors_->generators, by_generator);
}

// d exp(L) = ∫₀¹ exp(s L) dL exp((1 − s) L) ds. While L is small, quadrature is exact to rounding.
Matrix RelaxedGate::jacobian() const {
  const Index dim = errors_->dim;
  const Matrix l = generator(Vector::Zero(size()));
  Matrix result = Matrix::Zero(dim * dim, size());
  const bool is_small = l.norm() < 0.5;
  Matrix right[5], left[5];
  for (int q = 0; q < 5 && is_small; ++q) {
    right[4 - q] = linalg::exp(Matrix(kNodes[q] * l));
    left[q] = kWeights[q] * product(ideal_, right[4 - q]);
  }
  for (Index i = 0; i < size(); ++i) {
    const ConstMatrixMap along(errors_->generators.col(i).data(), dim, dim);
    MatrixMap column(result.col(i).data(), dim, dim);
    if (!is_small) column = product(ideal_, exp_derivative(l, along));
    for (int q = 0; q < 5 && is_small; ++q) column += product(product(left[q], along), right[q]);
  }
  return result;
}

Matrix RelaxedGate::second_derivatives(const Vector& gradient) const {
  const Index dim = errors_->dim;
  const Matrix zero = Matrix::Zero(dim, dim);
  const double scale = gradient.norm() + 1e-100;
  const Matrix first =
      stacked(generator(Vector::Zero(size())).transpose(), by_error(gradient) / scale);
  Matrix changes(dim * dim, size());
  for (Index i = 0; i < size(); ++i) {
    const Matrix along = errors_->generators.col(i).reshaped(dim, dim).transpose();
    changes.col(i) =
        exp_derivative(first, stacked(along, zero)).topRightCorner(dim, dim).reshaped();
  }
  return scale * transpose_product(errors_->generators, changes);
}

PhysicalGate::PhysicalGate(RelaxedGate gate)
    : gate_(std::move(gate)), rates_(starting_rates(gate_)) {
  gate_.move(change(Vector::Zero(size())));
}

Vector PhysicalGate::change(const Vector& step) const {
  const Index count = rates_.size();
  Vector result = step;
  result.tail(count) = coordinates_of(gate_.errors().rates, rates_.value(step.tail(count))) -
                       gate_.parameters().tail(count);
  return result;
}

void PhysicalGate::move(const Vector& step) {
  const MatrixXcd rates = rates_.value(step.tail(rates_.size()));
  gate_.move(change(step));
  rates_ = Square(rates, gate_.errors().diagonal, 1e-16 * rates.trace().real());
}

double PhysicalGate::penalty(const Vector& step, double tau) const {
  const Vector own = step.tail(rates_.size());
  if (!(step.norm() < 100)) return INFINITY;
  return tau * (rates_.value(own).trace().real() / kTypicalRate + rates_.barrier(own));
}

// The Hermitian Γ for which the objective and the trace in the penalty change by tr(Γ dA).
MatrixXcd PhysicalGate::by_rates(const Vector& by_coefficients, double tau) const {
  const MatrixXcd lower = lower_triangle(gate_.errors().rates, by_coefficients.tail(rates_.size()));
  MatrixXcd gamma = 0.5 * (lower + lower.adjoint());
  gamma.diagonal().real().array() += tau / kTypicalRate;
  return gamma;
}

Vector PhysicalGate::pull_gradient(const Vector& step, const Vector& gradient, double tau) const {
  const Index count = rates_.size();
  Vector result = gate_.pull_gradient(change(step), gradient, 0);
  result.tail(count) = rates_.pull_gradient(step.tail(count), by_rates(result, tau), tau);
  return result;
}

Matrix PhysicalGate::jacobian() const {
  const Index count = rates_.size();
  Matrix changes(count, count);
  for (Index i = 0; i < count; ++i)
    changes.col(i) = coordinates_of(gate_.errors().rates, rates_.change(i));
  Matrix result = gate_.jacobian();
  result.rightCols(count) = product(result.rightCols(count), changes);
  return result;
}

Matrix PhysicalGate::own_curvature(const Vector& gradient, double tau, double damping) const {
  const Index count = rates_.size();
  const Vector by_coefficients = gate_.pull_gradient(Vector::Zero(size()), gradient, 0);
  Matrix curvature = damping * Matrix::Identity(size(), size());
  curvature.bottomRightCorner(count, count) =
      rates_.own_curvature(by_rates(by_coefficients, tau), tau, damping);
  return curvature;
}

}  // namespace gatescope::gst
