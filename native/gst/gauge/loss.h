#pragma once

// What a gauge search minimizes.

#include <functional>

#include "gst/algebra.h"
#include "gst/gauge/group.h"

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

// One term of the goal, a function of the `target.size()` elements from `offset` on.
struct Loss {
  GaugeMetric metric;
  double weight;
  Index offset;
  Vector target;
  const Basis* operators;  // The Hermitian operator that each element multiplies.
};

struct Expansion {
  double value;
  Vector gradient;
  // For some tangents K, a matrix F with Fᵀ F = Kᵀ (Hessian) K.
  std::function<Matrix(const ConstMatrixRef&)> curvature_root;
};

// A basis of the Z that the goal searches, in columns. There may be none.
Matrix goal_generators(const Layout& layout, const Basis& basis, const GaugeGoal& goal,
                       const Context& context);

// The operators of a gate's Choi state, if the goal needs them.
Basis choi_basis_for(const GaugeGoal& goal, const Basis& basis);

// The goal's terms, which point into both bases.
std::vector<Loss> losses_of(const Layout& layout, const Basis& basis, const Basis& choi,
                            const GaugeGoal& goal);

// One term without its weight. The kinks of a trace norm are rounded off over `smoothing`.
Expansion expand(const Loss& loss, const Vector& elements, double smoothing);

}  // namespace gatescope::gst
