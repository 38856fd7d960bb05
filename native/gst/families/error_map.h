#pragma once

#include "gst/families/generators.h"
#include "gst/families/linear.h"

namespace gatescope::gst {

// The Lindbladians that a mode allows. The coefficients of one are those of its Hamiltonian,
// then the coordinates of its matrix of rates A.
struct LindbladFamily {
  LindbladFamily(const Basis& basis, Mode mode);

  Index size() const { return generators.cols(); }
  // exp(L), and its derivative by each of the given changes of L, in columns.
  Matrix channel(const Vector& coefficients) const;
  Matrix channel_derivatives(const Vector& coefficients, const Matrix& changes) const;

  Index dim, hamiltonians;
  bool diagonal;
  std::vector<Coordinate> rates;
  Matrix generators;
};

// A CPTP map exp(L) of a family, in coordinates centred on it.
//
// With A = U S² U† at the centre, S descending, a step is a change of the Hamiltonian and a lower
// triangular Z, which gives A = U (S + Z)(S + Z)† U†. So A is never negative, and since it is
// quadratic in Z, Newton's method converges fast also where rates go to zero. The penalty
// τ (tr A / kTypicalRate − ln det A) keeps rates from sticking at zero, where their gradient would
// vanish, and keeps those that no probability depends on from growing.
class ErrorMap {
 public:
  // Rates that are negative or nearly zero are raised.
  ErrorMap(const LindbladFamily& family, const Vector& coefficients);

  Vector coefficients(const Vector& step) const;
  void move(const Vector& step);
  double penalty(const Vector& step, double tau) const;

  // The gradient by the step of the penalty and of a function with this gradient by the channel.
  Vector pull_gradient(const Vector& step, const Matrix& by_channel, double tau) const;

  // The derivative of the channel by the step, at 0, in columns.
  Matrix jacobian() const;

  // What the curvature of A and the penalty add to the Gauss-Newton matrix at step 0.
  Matrix own_curvature(const Matrix& by_channel, double tau, double damping) const;

 private:
  Eigen::MatrixXcd root(const Vector& step) const;  // U (S + Z)
  Vector by_coefficients(const Vector& step, const Matrix& by_channel) const;
  Eigen::MatrixXcd by_rates(const Vector& by_coefficients, double tau) const;
  void set_rates(const Eigen::MatrixXcd& rates, double floor);

  const LindbladFamily* family_;
  Vector hamiltonian_, roots_;
  Eigen::MatrixXcd axes_;
};

}  // namespace gatescope::gst
