#pragma once

#include <cmath>
#include <cstdint>

#include "gst/layout.h"

namespace gatescope::gst {

// Standard normal numbers, the same in every call: they serve as a quadrature rule. Box and
// Muller's method, on a linear congruential generator.
inline Matrix fixed_normals(Index rows, Index columns) {
  uint64_t state = 1;
  const auto uniform = [&] {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (static_cast<double>(state >> 11) + 0.5) * 0x1p-53;
  };
  Matrix result(rows, columns);
  for (double& entry : result.reshaped()) {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    entry = radius * std::cos(6.283185307179586 * uniform());
  }
  return result;
}

}  // namespace gatescope::gst
