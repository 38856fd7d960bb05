#pragma once

// The choice of circuits for a factored model. With C the covariance of its parameters on a slice
// of the gauge, the loss is
//   Σ group_emphasis[g] log (Σ C(i, i) over group g) + Σ emphasis[f] log (figures[f]ᵀ C
//   figures[f]).

#include "design/selection.h"
#include "gst/factored/flat.h"

namespace gatescope::design {

struct RateAim {
  Vector device;            // The parameters at which the information is taken.
  double shots;             // Of each circuit.
  std::vector<int> groups;  // By parameter.
  Vector group_emphasis;
  Matrix figures;  // Gradients by the parameters, in columns.
  Vector emphasis;
};

// The information of a circuit with more outcomes is estimated from this many random sums of them.
inline constexpr Index kMostSums = 8;

// Takes, in each round, those of the program's circuits that would each lower the loss most for
// their cost. The picks of one round do not know of each other, so they should be few.
std::vector<int> select_for_rates(const gst::Program& program, const gst::Slice& slice,
                                  const RateAim& aim, const Vector& costs,
                                  const std::vector<Round>& rounds, const Context& context);

}  // namespace gatescope::design
