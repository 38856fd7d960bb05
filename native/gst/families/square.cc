#include "gst/families/square.h"

#include <cmath>

#include "linalg/decompositions.h"
#include "linalg/products.h"

namespace gatescope::gst {

using Eigen::MatrixXcd;
using linalg::multiply;

MatrixXcd lower_triangle(const std::vector<Coordinate>& coordinates, const Vector& values) {
  const Index n = coordinates.back().row + 1;
  MatrixXcd lower = MatrixXcd::Zero(n, n);
  Index i = 0;
  for (const Coordinate& c : coordinates) lower(c.row, c.column) += c.unit() * values[i++];
  return lower;
}

Vector coordinates_of(const std::vector<Coordinate>& coordinates, const MatrixXcd& a) {
  Vector values(coordinates.size());
  Index i = 0;
  for (const Coordinate& c : coordinates) values[i++] = c.of(a(c.row, c.column));
  return values;
}

Square::Square(const MatrixXcd& a, bool diagonal, double floor)
    : coordinates_(coordinates(a.rows(), diagonal)) {
  if (diagonal) {
    roots_ = a.diagonal().real();
    axes_ = MatrixXcd::Identity(a.rows(), a.cols());
  } else {
    const auto [values, vectors] = linalg::eigh(a);
    roots_ = values.reverse();
    axes_ = vectors.rowwise().reverse();
  }
  roots_ = roots_.cwiseMax(floor).cwiseSqrt();
}

MatrixXcd Square::root(const Vector& step) const {
  MatrixXcd lower = lower_triangle(coordinates_, step);
  lower.diagonal().real() += roots_;
  return multiply(axes_, lower);
}

Vector Square::pivots(const Vector& step) const {
  return roots_ + lower_triangle(coordinates_, step).diagonal().real();
}

MatrixXcd Square::value(const Vector& step) const {
  const MatrixXcd half = root(step);
  return multiply(half, MatrixXcd(half.adjoint()));
}

double Square::barrier(const Vector& step) const {
  constexpr double kLargestStep = 100;
  const Vector diagonal = pivots(step).cwiseAbs();
  if (!(diagonal.minCoeff() > 0 && step.norm() < kLargestStep)) return INFINITY;
  return -2 * diagonal.array().log().sum();
}

Vector Square::pull_gradient(const Vector& step, const MatrixXcd& gamma, double tau) const {
  MatrixXcd by_z = 2 * multiply(MatrixXcd(axes_.adjoint()), multiply(gamma, root(step)));
  by_z.diagonal().real() -= 2 * tau * pivots(step).cwiseInverse();
  return coordinates_of(coordinates_, by_z);
}

MatrixXcd Square::change(Index i) const {
  const Coordinate& c = coordinates_[i];
  const MatrixXcd half =
      (c.unit() * roots_[c.column] * axes_.col(c.row)).lazyProduct(axes_.col(c.column).adjoint());
  return half + half.adjoint();
}

Matrix Square::own_curvature(const MatrixXcd& gamma, double tau, double damping) const {
  // The second-order change is tr(Z† U†ΓU Z). Γ is positive at the optimum; elsewhere use |Γ|.
  const auto [values, vectors] = linalg::eigh(gamma);
  const MatrixXcd rotated = multiply(MatrixXcd(axes_.adjoint()), vectors);
  const MatrixXcd positive = linalg::recompose(rotated, values.cwiseAbs(), rotated);
  Matrix curvature = Matrix::Zero(size(), size());
  for (Index j = 0; j < size(); ++j) {
    const Coordinate& b = coordinates_[j];
    for (Index i = 0; i < size(); ++i) {
      const Coordinate& a = coordinates_[i];
      if (a.column == b.column) curvature(i, j) = 2 * a.of(positive(a.row, b.row) * b.unit());
    }
    const double eigenvalue = roots_[b.column] * roots_[b.column];
    curvature(j, j) += damping * eigenvalue + (b.row == b.column ? 2 * tau / eigenvalue : 0);
  }
  return curvature;
}

}  // namespace gatescope::gst
