#pragma once

// What the data can tell about a model, apart from its gauge.

#include "gst/gauge/optimize.h"
#include "gst/search/fit.h"

namespace gatescope::gst {

struct Determination {
  // The family's parameters less those that only change the gauge.
  Index parameters;
  // How many of them the data leaves open, and each element's share in those directions.
  Index open;
  Vector shares;
};

// Counts the directions, orthogonal to the gauge, along which Σ weights[row] (∂p[row])² is below
// `threshold`, at these elements. The Lindblad modes are judged at their target. Without
// `diagnose`, which is slow, `open` says only whether there is any.
Determination determine(const Plan& plan, const Family& family, const Vector& elements,
                        const Vector& weights, double threshold, bool diagnose,
                        const Context& context);

// Weights for asking what the circuits could determine given enough shots: the reciprocal of each
// one's length, which keeps amplified and unamplified directions both within double precision.
Vector design_weights(const Plan& plan);

// The weight of each row in the expected curvature of −logL.
Vector fisher_weights(const Plan& plan, const Counts& counts, const Vector& elements);

// The covariance of the elements of a maximum-likelihood estimate, full or trace-preserving as
// the gauge group is, once it is moved to the gauge that minimizes the goal's weighted Frobenius
// distance. It is the inverse Hessian of −logL or, if not `observed`, of its expectation.
// Empty if that matrix is not positive definite.
Matrix covariance(const Plan& plan, const Counts& counts, const Vector& elements,
                  const GaugeGoal& gauge, bool observed, const Context& context);

}  // namespace gatescope::gst
