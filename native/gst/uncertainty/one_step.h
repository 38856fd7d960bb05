#pragma once

#include "gst/circuits/plan.h"
#include "gst/families/family.h"
#include "gst/gauge/loss.h"
#include "gst/search/objective.h"

namespace gatescope::gst {

// Both are empty if the counts do not determine the model.
struct OneStep {
  Vector elements;
  Matrix covariance;
};

// The weighted least-squares estimate in the family without positivity, with the probabilities and
// the gauge of the goals taken as linear around `anchor`. It is linear in the counts, so it
// scatters evenly and normally about the truth however noisy it is, as long as the anchor is near
// the truth. A maximum of the likelihood does not: it follows curved valleys, and stops where
// probabilities reach zero.
OneStep one_step_estimate(const Plan& plan, const Counts& counts, const FamilyChoice& choice,
                          const Basis& basis, const Vector& anchor,
                          const std::vector<GaugeGoal>& goals, const Context& context);

}  // namespace gatescope::gst
