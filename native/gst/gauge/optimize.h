#pragma once

#include "gst/gauge/loss.h"
#include "gst/search/optimizer.h"

namespace gatescope::gst {

struct GaugeFit {
  Vector elements;
  Matrix transform;
  Stop stop;
};

GaugeFit optimize_gauge(const Layout& layout, const Basis& basis, const Vector& elements,
                        const GaugeGoal& goal, const Context& context);

// The same over these generators, whatever the goal's group.
GaugeFit optimize_gauge(const Layout& layout, const Basis& basis, const Vector& elements,
                        const GaugeGoal& goal, const Matrix& generators, const Context& context);

}  // namespace gatescope::gst
