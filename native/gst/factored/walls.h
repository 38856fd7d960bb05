#pragma once

#include "gst/factored/factored_engine.h"
#include "gst/search/objective.h"

namespace gatescope::gst {

// Rates from short circuits can make an outcome of longer ones impossible. The likelihood is then
// so steep that its first step is thrown far away, so this goes near the optimum by a gentler
// objective. It does nothing if every outcome is possible.
void leave_walls(FactoredEngine& engine, RateFamily& family, const Counts& counts,
                 int max_iterations);

}  // namespace gatescope::gst
