#pragma once

#include "gst/families/generators.h"

namespace gatescope::gst {

// A positive definite matrix A, or a diagonal one, in coordinates centred on it.
//
// With A = U S² U† at the centre, S descending, a step is a lower triangular Z, which gives
// A = U (S + Z)(S + Z)† U†. So A is never negative, and since it is quadratic in Z, Newton's method
// converges fast also where eigenvalues go to zero. The barrier −τ ln det A keeps them from
// sticking there, where their gradient would vanish.
class Square {
 public:
  using Complex = Eigen::MatrixXcd;

  // From the lower triangle of `a`, with its eigenvalues raised to `floor`.
  Square(const Complex& a, bool diagonal, double floor);

  Index size() const { return static_cast<Index>(coordinates_.size()); }
  Complex value(const Vector& step) const;

  // −ln det A; infinite where the step is not allowed.
  double barrier(const Vector& step) const;

  // The gradient of the barrier and of a function that changes by tr(Γ dA).
  Vector pull_gradient(const Vector& step, const Complex& gamma, double tau) const;

  // The derivative of A by coordinate i of the step, at 0.
  Complex change(Index i) const;

  // What the curvature of A and the barrier add to the Gauss-Newton matrix at step 0.
  Matrix own_curvature(const Complex& gamma, double tau, double damping) const;

 private:
  Complex root(const Vector& step) const;  // U (S + Z)
  Vector pivots(const Vector& step) const;

  std::vector<Coordinate> coordinates_;
  Vector roots_;
  Complex axes_;
};

// The n × n lower triangle with these coordinates, and the reverse.
Eigen::MatrixXcd lower_triangle(const std::vector<Coordinate>& coordinates, const Vector& values);
Vector coordinates_of(const std::vector<Coordinate>& coordinates, const Eigen::MatrixXcd& a);

}  // namespace gatescope::gst
