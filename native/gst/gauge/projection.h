#pragma once

#include "gst/gauge/optimize.h"

namespace gatescope::gst {

// The covariance of an estimate's elements once it is moved to each goal in turn, from one that
// is right up to changes of gauge. The first goal must fix every gauge direction. The elements
// are left at the last goal.
Matrix carry_covariance(const Layout& layout, const Basis& basis, Vector& elements,
                        Matrix covariance, const std::vector<GaugeGoal>& goals,
                        const Context& context);

}  // namespace gatescope::gst
