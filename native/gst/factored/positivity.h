#pragma once

#include <complex>

#include "gst/factored/register.h"
#include "runtime/context.h"

namespace gatescope::gst {

// A gate's errors are completely positive if its S, C and A rates form a positive matrix χ, with
// χ(P, P) = S(P) and χ(P, Q) = C(P, Q) + i A(P, Q). This is the barrier −log det χ of all gates.
class Positivity {
 public:
  explicit Positivity(const Register& model);

  // Infinite unless every χ is positive.
  double value(const Vector& parameters) const;

  // Parameters well inside, with the same H rates and about the same S rates. Throws if held or
  // tied rates leave no such point.
  Vector inside(Vector parameters) const;

  // Moves `point` to the minimum of gᵀd + ½ dᵀAd + τ·barrier, where d is its distance from
  // `centre`. A is positive definite, and has both triangles. That is quick if `point` is the
  // minimum for a τ `before` of at most ten times this one. False if it was not reached.
  bool minimize(const Matrix& a, const Vector& g, const Vector& centre, double tau, double before,
                Vector& point, const Context& context) const;

 private:
  struct Entry {
    int row, column, parameter;
    std::complex<double> factor;
  };
  // A diagonal block of one gate's χ, in which some rate is free.
  struct Cone {
    int size = 0;
    std::vector<Entry> entries;

    Eigen::MatrixXcd at(const Vector& parameters) const;
  };

  void add_derivatives(const Vector& parameters, Vector& gradient, double weight,
                       Matrix& hessian) const;

  std::vector<Cone> cones_;
};

}  // namespace gatescope::gst
