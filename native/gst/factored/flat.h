#pragma once

// The directions in which a factored model's parameters change no probability, to first order
// about the ideal gates: the gauge, and whatever else the circuits cannot see.

#include "gst/factored/program.h"
#include "runtime/context.h"

namespace gatescope::gst {

struct Flat {
  // JᵀJ at the ideal gates, with each circuit weighted by the inverse of its length.
  Matrix gram;
  // A sparse basis of its null space, in columns.
  Matrix directions;
};

// The program must hold no rate at a value other than zero.
Flat find_flat(const Program& program, const Context& context);

// Of the models that differ only along flat directions, the one with the least Σ weights θ².
class Slice {
 public:
  Slice(const Matrix& directions, const Vector& weights, const Context& context);

  // The number of directions that are not flat.
  Index rank() const { return offsets_.rows() - offsets_.cols(); }

  // The curvature of a penalty that keeps a search next to the slice, and that keeps rates which
  // the counts barely see within about `width` of zero.
  Matrix stiffness(double width, const Context& context) const;

  // The covariance of an estimate on the slice, from the lower triangle of its information.
  Matrix covariance(const Matrix& information, const Context& context) const;

 private:
  // θ lies `directions_` · `offsets_`ᵀ θ from the slice.
  Matrix directions_, offsets_;
};

inline constexpr double kRateWidth = 0.1;

}  // namespace gatescope::gst
