#include "gst/families/measurement.h"

#include <cmath>

#include "gst/algebra.h"
#include "linalg/decompositions.h"
#include "linalg/products.h"

namespace gatescope::gst {
namespace {

using Eigen::MatrixXcd;
using linalg::multiply;

// A start nearer than this to the boundary would take many steps to leave it.
constexpr double kLeastStart = 1e-4;

ConstMatrixMap as_reals(const MatrixXcd& a) {
  return {reinterpret_cast<const double*>(a.data()), 2 * a.size(), 1};
}

MatrixXcd sandwich(const MatrixXcd& outer, const MatrixXcd& inner) {
  return multiply(multiply(outer, inner), MatrixXcd(outer.adjoint()));
}

}  // namespace

PhysicalMeasurement::PhysicalMeasurement(const Member& member, const Basis& basis,
                                         const Vector& start)
    : member_(member),
      inputs_(member.kind == Member::kPrep ? 1 : basis[0].rows()),
      outputs_(member.kind == Member::kPovm ? 1 : basis[0].rows()),
      operators_(2 * member.size, member.size) {
  const Basis operators = member.kind == Member::kInstrument ? choi_operators(basis, 1) : basis;
  for (Index i = 0; i < member.size; ++i) operators_.col(i) = as_reals(operators[i]);
  for (Index k = 0; k < member.count; ++k)
    squares_.emplace_back(to_choi(part(start, k)), false, kLeastStart);
  move(Vector::Zero(size()));
}

MatrixXcd PhysicalMeasurement::to_choi(const Vector& elements) const {
  const Matrix parts = product(operators_, elements);
  const Index n = inputs_ * outputs_;
  return MatrixXcd::Map(reinterpret_cast<const std::complex<double>*>(parts.data()), n, n);
}

Vector PhysicalMeasurement::from_choi(const MatrixXcd& choi) const {
  return transpose_product(operators_, as_reals(choi));
}

MatrixXcd PhysicalMeasurement::without_output(const MatrixXcd& a) const {
  MatrixXcd traced(inputs_, inputs_);
  for (Index j = 0; j < inputs_; ++j) {
    for (Index i = 0; i < inputs_; ++i)
      traced(i, j) = a.block(i * outputs_, j * outputs_, outputs_, outputs_).trace();
  }
  return traced;
}

MatrixXcd PhysicalMeasurement::with_output(const MatrixXcd& a) const {
  MatrixXcd wide = MatrixXcd::Zero(inputs_ * outputs_, inputs_ * outputs_);
  for (Index j = 0; j < inputs_; ++j) {
    for (Index i = 0; i < inputs_; ++i)
      wide.block(i * outputs_, j * outputs_, outputs_, outputs_).diagonal().setConstant(a(i, j));
  }
  return wide;
}

PhysicalMeasurement::Point PhysicalMeasurement::at(const Vector& step) const {
  Point point;
  MatrixXcd total = MatrixXcd::Zero(inputs_, inputs_);
  for (Index k = 0; k < member_.count; ++k)
    total += without_output(point.squares.emplace_back(squares_[k].value(part(step, k))));
  const auto [values, vectors] = linalg::eigh(total);
  point.roots = values.cwiseMax(1e-100).cwiseSqrt();
  point.axes = vectors;
  point.w = with_output(linalg::recompose(vectors, point.roots.cwiseInverse(), vectors));
  return point;
}

Vector PhysicalMeasurement::elements(const Vector& step) const {
  const Point point = at(step);
  Vector result(size());
  for (Index k = 0; k < member_.count; ++k)
    result.segment(k * member_.size, member_.size) = from_choi(sandwich(point.w, point.squares[k]));
  return result;
}

void PhysicalMeasurement::move(const Vector& step) {
  const Point point = at(step);
  for (Index k = 0; k < member_.count; ++k)
    squares_[k] = Square(sandwich(point.w, point.squares[k]), false, 1e-16);
}

Vector PhysicalMeasurement::parameters() const {
  return LinearFamily({member_}, true, elements(Vector::Zero(size()))).parameters();
}

// −τ Σ ln det (W P W)
double PhysicalMeasurement::penalty(const Vector& step, double tau) const {
  double total = 0;
  for (Index k = 0; k < member_.count; ++k) total += squares_[k].barrier(part(step, k));
  if (!std::isfinite(total)) return INFINITY;
  return tau * (total + 2.0 * member_.count * outputs_ * at(step).roots.array().log().sum());
}

// For each P, the Γ with which the objective and T's share of the barrier change by tr(Γ dP). The
// derivative of W is diagonal in T's eigenbasis, with divided differences (Daleckii and Krein).
std::vector<MatrixXcd> PhysicalMeasurement::by_squares(const Point& point, const Vector& gradient,
                                                       double tau) const {
  std::vector<MatrixXcd> gammas;
  MatrixXcd half = MatrixXcd::Zero(inputs_, inputs_);
  for (Index k = 0; k < member_.count; ++k) {
    const MatrixXcd w_gamma = multiply(point.w, to_choi(part(gradient, k)));
    half += without_output(multiply(point.squares[k], w_gamma));
    gammas.push_back(multiply(w_gamma, point.w));
  }
  MatrixXcd by_total = sandwich(point.axes.adjoint(), half + half.adjoint());
  const Vector& r = point.roots;
  for (Index j = 0; j < inputs_; ++j) {
    for (Index i = 0; i < inputs_; ++i) by_total(i, j) /= -r[i] * r[j] * (r[i] + r[j]);
    by_total(j, j) += tau * member_.count * outputs_ / (r[j] * r[j]);
  }
  const MatrixXcd shared = with_output(sandwich(point.axes, by_total));
  for (MatrixXcd& gamma : gammas) gamma += shared;
  return gammas;
}

Vector PhysicalMeasurement::pull_gradient(const Vector& step, const Vector& gradient,
                                          double tau) const {
  const std::vector<MatrixXcd> gammas = by_squares(at(step), gradient, tau);
  Vector result(size());
  for (Index k = 0; k < member_.count; ++k) {
    result.segment(k * member_.size, member_.size) =
        squares_[k].pull_gradient(part(step, k), gammas[k], tau);
  }
  return result;
}

// At the centre, W changes by −dT / 2.
Matrix PhysicalMeasurement::jacobian() const {
  const Point centre = at(Vector::Zero(size()));
  const Index width = member_.size;
  Matrix result(size(), size());
  for (Index i = 0; i < size(); ++i) {
    const MatrixXcd change = squares_[i / width].change(i % width);
    const MatrixXcd w_change = with_output(-0.5 * without_output(change));
    for (Index k = 0; k < member_.count; ++k) {
      // An operator's anti-Hermitian part has no elements.
      MatrixXcd own = 2 * multiply(w_change, centre.squares[k]);
      if (k == i / width) own += change;
      result.col(i).segment(k * width, width) = from_choi(own);
    }
  }
  return result;
}

Matrix PhysicalMeasurement::own_curvature(const Vector& gradient, double tau,
                                          double damping) const {
  const std::vector<MatrixXcd> gammas = by_squares(at(Vector::Zero(size())), gradient, tau);
  const Index width = member_.size;
  Matrix result = Matrix::Zero(size(), size());
  for (Index k = 0; k < member_.count; ++k) {
    result.block(k * width, k * width, width, width) =
        squares_[k].own_curvature(gammas[k], tau, damping);
  }
  return result;
}

}  // namespace gatescope::gst
