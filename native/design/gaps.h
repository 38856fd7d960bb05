#pragma once

// What a list of circuits misses. Both functions give orthonormal changes of the elements of a
// trace-preserving model, in columns, none of which is a change of gauge.

#include "design/germ.h"
#include "gst/circuits/plan.h"

namespace gatescope::design {

// The changes that move no probability, to first order.
Matrix undetermined(const gst::Plan& plan, const Vector& elements, const Context& context);

// The changes of the gates whose effect does not grow with the power in any sequence of the form
// `prefix germ^k suffix`. Powers no longer than a quarter of the longest do not count.
Matrix unamplified(const UnitaryGates& gates, const std::vector<double>& tokens,
                   const Context& context);

}  // namespace gatescope::design
