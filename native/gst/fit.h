#pragma once

// The fits of dense models: each puts a family, the dense engine and the search together.

#include "gst/circuits/plan.h"
#include "gst/families/family.h"
#include "gst/search/objective.h"
#include "gst/search/optimizer.h"

namespace gatescope::gst {

struct Fit {
  Vector elements;
  double two_delta_log_l;
  Stop stop;
  Vector parameters = {};  // Only in the Lindblad modes.
  // If asked for, and they are not `elements`: those of the optimum without positivity.
  Vector relaxed = {};
};

// One stage of long-sequence GST, in the full or trace-preserving family, from the column of
// `starts` that explains the counts best. The elements are a rough χ² fit, to seed the next stage.
// χ² is biased where counts are few, so `with_likelihood` goes on to the likelihood's maximum next
// to them, for its 2ΔlogL and `relaxed`; otherwise χ² stands in for that.
Fit fit_seed(const Plan& plan, const Counts& counts, bool trace_preserving, const Matrix& starts,
             bool with_likelihood, int max_iterations, const Context& context);

// The optimum of the objective in the family, from a start near it. In the Lindblad modes it stays
// in the start's gauge as far as positivity allows.
Fit fit_optimum(const Plan& plan, const Counts& counts, const FamilyChoice& choice,
                Objective objective, const Vector& start, bool with_relaxed, int max_iterations,
                const Context& context);

Vector probabilities(const Plan& plan, const Vector& elements);

}  // namespace gatescope::gst
