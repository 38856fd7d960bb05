#pragma once

#include "gst/circuits/plan.h"
#include "gst/families/generators.h"
#include "gst/families/linear.h"
#include "gst/search/objective.h"

namespace gatescope::gst {

// The family of models to search. The Lindblad modes need the target and the basis.
struct Family {
  Mode mode;
  Vector target;
  Basis basis;

  bool is_linear() const { return mode == Mode::kFull || mode == Mode::kTracePreserving; }
};

struct Fit {
  Vector elements;
  double two_delta_log_l;
  bool converged;
};

// One stage of long-sequence GST, in the full or trace-preserving family, from the column of
// `starts` that explains the counts best. The elements are a rough χ² fit, to seed the next stage.
// χ² is biased where counts are few, so `with_likelihood` goes on to the likelihood's maximum next
// to them, for its 2ΔlogL; otherwise χ² stands in for that.
Fit fit_seed(const Plan& plan, const Counts& counts, bool trace_preserving, const Matrix& starts,
             bool with_likelihood, int max_iterations, const Context& context);

// The optimum of the objective in the family, from a start near it.
Fit fit_optimum(const Plan& plan, const Counts& counts, const Family& family, Objective objective,
                const Vector& start, int max_iterations, const Context& context);

// Each row's term of the objective.
Vector objective_terms(const Plan& plan, const Counts& counts, Objective objective,
                       const Vector& elements);

}  // namespace gatescope::gst
