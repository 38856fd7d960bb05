#pragma once

// What the data can tell about a model, apart from its gauge. Each function takes an engine and
// the family that it serves, at its centre, and `gauge`, the orthonormal changes of the elements
// that are to count as gauge.

#include "gst/engine.h"
#include "gst/families/family.h"
#include "gst/search/objective.h"

namespace gatescope::gst {

struct Determination {
  // The family's parameters less those that only change the gauge.
  Index parameters;
  // How many of them the data leaves open, and each element's share in those directions.
  Index open;
  Vector shares;
};

// Counts the directions, other than gauge, along which Σ weights[row] (∂p[row])² is below
// `threshold`. Without `diagnose`, which is slow, `open` says only whether there is any.
Determination determine(Engine& engine, const Family& family, const Matrix& gauge,
                        const Vector& weights, double threshold, bool diagnose);

// The weight of each row in the expected curvature of −logL.
Vector fisher_weights(const Vector& probabilities, const Counts& counts);

// The same at the family's centre, for an estimate. A fitted probability near zero claims great
// precision, but may be that small only by chance; so where there are many, each is raised to the
// size of its error.
Vector cautious_weights(Engine& engine, const Family& family, const Counts& counts);

// The inverse of Engine::hessian with the gauge held fast, by elements. Empty if that matrix is not
// positive definite.
Matrix inverse_curvature(Engine& engine, const Family& family, const Matrix& gauge,
                         const Counts& counts, const Vector& weights, const Vector& slopes,
                         const Context& context);

// The covariance of the elements of a maximum-likelihood estimate, with the gauge held fast. It is
// from the inverse Hessian of −logL or, if not `observed`, of its expectation. Empty if that matrix
// is not positive definite.
Matrix covariance(Engine& engine, const Family& family, const Matrix& gauge, const Counts& counts,
                  bool observed, const Context& context);

}  // namespace gatescope::gst
