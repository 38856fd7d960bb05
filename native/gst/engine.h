#pragma once

#include "gst/layout.h"
#include "runtime/context.h"

namespace gatescope::gst {

// The probabilities of a list of circuits for the models of one Family, and their derivatives by
// that family's steps. There is one row for each outcome of each circuit. The search and the error
// bars know the circuits through this alone.
class Engine {
 public:
  virtual ~Engine() = default;

  // Everything below refers to the step last given here.
  virtual const Vector& probabilities(const Vector& step) = 0;

  // The gradient of Σ slopes[row] p[row] and of the family's penalty.
  virtual Vector gradient(const Vector& slopes) = 0;

  // Forms JᵀWJ at step 0, for weights that are not negative.
  virtual void linearize(const Vector& weights) = 0;

  // The lower triangle of the last JᵀWJ, plus the family's own curvature for the last gradient,
  // plus `damping` times a positive definite matrix. The family may have moved a little since.
  virtual void curvature(double damping, Matrix& result) = 0;

  // The lower triangle of JᵀWJ + Σ slopes[row] ∂²p[row] at step 0, without the family's own
  // curvature. Empty `slopes` leave out the second term.
  virtual Matrix hessian(const Vector& weights, const Vector& slopes) = 0;

  // Whether a curvature costs as much as tens of gradients.
  virtual bool has_slow_curvature() const = 0;

  // The job's context, on one thread if the work is too small to gain from more.
  virtual const Context& context() const = 0;
};

}  // namespace gatescope::gst
