#pragma once

#include "gst/factored/register.h"
#include "runtime/context.h"

namespace gatescope::gst {

struct GeneratorDistance {
  double value;
  Vector
      gradient;  // By the terms' rates. Its product with any rates bounds their value from below.
};

// Half the diamond norm of the sum of the register's errors, each with the rate `factor`: to first
// order, the distance from the ideal gate. It is at most 0.1% too low.
GeneratorDistance generator_distance(const Register& model, const Context& context);

}  // namespace gatescope::gst
