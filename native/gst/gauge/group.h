#pragma once

// A gauge transformation R = exp(Z) takes X to R X R⁻¹, ρ to R⁻ᵀρ and E to R E, and so changes no
// probability. Read row by row, R is the S of G ↦ S⁻¹ G S.

#include "gst/families/family.h"

namespace gatescope::gst {

enum class GaugeGroup {
  kFull,
  kTracePreserving,
  kUnitary,
  // diag(a, b, …, b), which trades preparation error against measurement error; and with a = 1.
  kSpam,
  kTracePreservingSpam,
  // The trace-preserving R that commute with the target's gates, and so are invisible to them.
  kCommutant,
};

// A basis of the group's Z that leave the layout's fixed gates alone, in columns. Throws kLimit if
// its tangents would not fit in memory.
Matrix gauge_generators(GaugeGroup group, const Layout& layout, const Basis& basis);

// The same for kCommutant.
Matrix commutant(const Layout& layout, const Vector& target, const Context& context);

Vector gauge_transform(const Layout& layout, const Vector& elements, const Matrix& r,
                       const Matrix& r_inverse);

// The first-order change of the elements for each generator, in columns. It is linear in the
// elements; `adjoint` applies the transpose of that linear map instead.
Matrix gauge_tangents(const Layout& layout, const Vector& elements, const Matrix& generators,
                      bool adjoint = false);

// An orthonormal basis of the changes of the elements that stay in the family and only change the
// gauge, to first order. A family of few rates has them at its target; any other at `elements`.
Matrix gauge_directions(const Layout& layout, const FamilyChoice& choice, const Vector& elements,
                        const Context& context);

}  // namespace gatescope::gst
