#pragma once

#include "gst/gauge/group.h"
#include "runtime/context.h"

namespace gatescope::gst {

enum class GaugeMetric {
  kFrobenius,  // ‖A − T‖²
  kFidelity,   // (1 − F)², where F = ⟨A, T⟩ / ⟨T, T⟩ is the fidelity to a pure or unitary T
  kTrace,      // ½ ‖A − T‖₁, between Choi states for operators
};

// What to minimize: the weighted distance of each part from the target's, plus `spam_penalty`
// times the trace norms of the preparations and effects, which grow as they turn negative.
struct GaugeGoal {
  GaugeGroup group;
  Vector target;
  Vector weights;  // For each vector, then each operator.
  GaugeMetric gate_metric, spam_metric;
  double spam_penalty;
};

struct GaugeFit {
  Vector elements;
  Matrix transform;
  bool converged;
};

GaugeFit optimize_gauge(const Layout& layout, const Basis& basis, const Vector& elements,
                        const GaugeGoal& goal, const Context& context);

// The weight of each element, from those of the parts.
Vector element_weights(const Layout& layout, const Vector& weights);

}  // namespace gatescope::gst
