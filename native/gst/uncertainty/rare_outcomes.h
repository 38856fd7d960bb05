#pragma once

#include "gst/engine.h"
#include "gst/families/family.h"
#include "gst/search/objective.h"

namespace gatescope::gst {

// What follows from fitting outcomes that are expected less than about once.
struct Rarity {
  // The mean of 2ΔlogL is concave in a small probability, so at fitted probabilities, which
  // scatter, it comes out too low. This is by how much: in effect, the parameters spent on those
  // outcomes.
  double shortfall = 0;
  // The typical standard error of their expected counts.
  double spread = 0;
};

// Whether so many outcomes are rare that this could move 2ΔlogL by a tenth of its own scatter.
bool has_many_rare(const Vector& probabilities, const Counts& counts, Index parameters);

// For the estimate at the family's centre.
Rarity rarity(Engine& engine, const Family& family, const Counts& counts);

}  // namespace gatescope::gst
