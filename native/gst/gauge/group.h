#pragma once

// A gauge transformation R = exp(Z) takes X to R X R⁻¹, ρ to R⁻ᵀρ and E to R E, and so changes no
// probability. Read row by row, R is the S of G ↦ S⁻¹ G S.

#include "gst/families/generators.h"

namespace gatescope::gst {

enum class GaugeGroup {
  kFull,
  kTracePreserving,
  kUnitary,
  // diag(a, b, …, b), which trades preparation error against measurement error; and with a = 1.
  kSpam,
  kTracePreservingSpam,
};

// A basis of the group's Z, in columns. Throws kLimit if its tangents would not fit in memory.
Matrix gauge_generators(GaugeGroup group, const Layout& layout, const Basis& basis);

Vector gauge_transform(const Layout& layout, const Vector& elements, const Matrix& r,
                       const Matrix& r_inverse);

// The first-order change of the elements for each generator, in columns. It is linear in the
// elements; `adjoint` applies the transpose of that linear map instead.
Matrix gauge_tangents(const Layout& layout, const Vector& elements, const Matrix& generators,
                      bool adjoint = false);

}  // namespace gatescope::gst
