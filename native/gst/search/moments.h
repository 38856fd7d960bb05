#pragma once

#include "gst/layout.h"

namespace gatescope::gst {

struct Moments {
  double mean = 0, variance = 0;
};

// The mean and variance of one circuit's 2ΔlogL, if its counts are drawn from these probabilities.
// With many counts in each of k outcomes they are k − 1 and 2 (k − 1).
Moments deviance_moments(const Eigen::Ref<const Vector>& probabilities, double shots);

}  // namespace gatescope::gst
