#pragma once

#include "gst/factored/program.h"
#include "gst/families/rates.h"
#include "gst/search/objective.h"

namespace gatescope::gst {

// Where the length jumps, a gate's angle can pass for one that differs by a whole turn in the long
// circuits. lib/addon/factored.ts names these in this order.
enum class Jumps {
  kNone,
  kSearched,  // A stage was searched from many starts, and one maximum was clearly the best.
  kRivalled,  // Another was nearly as good, or more starts would have taken too long.
};

// Takes the family near the optimum, by fitting longer and longer circuits.
Jumps seed_by_stages(const Program& program, const Counts& counts, RateFamily& family,
                     int max_iterations, const Context& context);

}  // namespace gatescope::gst
