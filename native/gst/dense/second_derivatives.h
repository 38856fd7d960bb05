#pragma once

#include "gst/circuits/plan.h"
#include "runtime/context.h"

namespace gatescope::gst {

// The exact Hessian of Σ coefficients[row] p[row] by the elements.
Matrix weighted_hessian(const Plan& plan, const Vector& elements, const Vector& coefficients,
                        const Context& context);

// The exact second derivatives of every row. Each direction is a column of `directions`, in the
// space of elements; entry (i, row + rows * j) is ∂²p[row] / ∂element[i] ∂direction[j].
Matrix row_hessians(const Plan& plan, const Vector& elements, const Matrix& directions,
                    const Context& context);

}  // namespace gatescope::gst
