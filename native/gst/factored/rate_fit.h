#pragma once

// The fit of a factored model: it puts the rates, the factored engine and the search together.

#include "gst/factored/flat.h"
#include "gst/factored/stages.h"
#include "gst/search/moments.h"
#include "gst/search/objective.h"
#include "gst/search/optimizer.h"
#include "gst/uncertainty/rare_outcomes.h"

namespace gatescope::gst {

struct RateSearch {
  Vector start;
  bool staged;    // Whether to begin with the short circuits, as a rough start needs.
  bool physical;  // Whether the errors must be completely positive.
  int max_iterations;
};

struct RateFit {
  Vector parameters;
  Vector relaxed;  // The optimum without positivity.
  Stop stop;
  Jumps jumps = Jumps::kNone;
};

RateFit fit_rates(const Program& program, const Counts& counts, const Slice& slice,
                  const RateSearch& search, const Context& context);

// Each circuit's 2ΔlogL, and the moments of their sum if the probabilities are right.
struct Deviances {
  Vector by_circuit;
  Moments moments;
};
Deviances deviances(const Vector& probabilities, const Counts& counts, Index outcomes,
                    const Context& context);

// For the estimate with these parameters.
Rarity rarity_of_rates(const Program& program, const Counts& counts, const Vector& parameters,
                       const Slice& slice, const Context& context);

// −logL near the parameters, as a weighted sum of squares: its gradient and its Hessian. In the
// weights no outcome is expected less than `least_count` times.
struct Quadratic {
  Vector gradient;
  Matrix information;
};
Quadratic expand_likelihood(const Program& program, const Counts& counts, const Vector& parameters,
                            double least_count, const Context& context);

}  // namespace gatescope::gst
