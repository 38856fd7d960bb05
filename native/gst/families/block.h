#pragma once

#include "gst/layout.h"

namespace gatescope::gst {

// One preparation, POVM, gate or instrument of a BlockFamily. The methods mean what those of
// DenseFamily do, for its own elements and steps; τ is the weight of the barrier.
class Block {
 public:
  virtual ~Block() = default;
  virtual Index size() const = 0;
  virtual Vector elements(const Vector& step) const = 0;
  virtual void move(const Vector& step) = 0;
  virtual Vector parameters() const = 0;
  virtual double penalty(const Vector& /*step*/, double /*tau*/) const { return 0; }
  virtual Vector pull_gradient(const Vector& step, const Vector& gradient, double tau) const = 0;

  // The derivative of the elements by the step, at 0, in columns.
  virtual Matrix jacobian() const = 0;

  // What the block adds to the Gauss-Newton matrix at step 0.
  virtual Matrix own_curvature(const Vector& /*gradient*/, double /*tau*/,
                               double /*damping*/) const {
    return Matrix::Zero(size(), size());
  }

  // The exact Hessian of gradientᵀ elements at step 0, for blocks whose steps add to parameters.
  virtual Matrix second_derivatives(const Vector& /*gradient*/) const {
    return Matrix::Zero(size(), size());
  }
};

}  // namespace gatescope::gst
