#pragma once

#include "gst/factored/factored_engine.h"
#include "gst/factored/positivity.h"
#include "gst/search/objective.h"
#include "gst/search/optimizer.h"

namespace gatescope::gst {

// Moves the family from the optimum without positivity, where the engine was last linearized, to
// the optimum with it. The barrier costs at most 1e-4 in 2ΔlogL for each rate that is zero there.
Stop make_physical(FactoredEngine& engine, RateFamily& family, const Positivity& positivity,
                   const Counts& counts, const Settings& settings);

}  // namespace gatescope::gst
