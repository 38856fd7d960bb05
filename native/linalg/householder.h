#pragma once

// Eigen's HouseholderSequence brings a dozen product kernels into every file that evaluates one,
// so the decompositions share this one use of it.

#include <Eigen/Core>

#include "runtime/context.h"

namespace gatescope::linalg {

// q * a, for the unitary q that one of Eigen's reductions has left in `packed` and `coefficients`.
// Reflection k starts at row k + shift: shift is 0 for QR, and 1 for the tridiagonal and Hessenberg
// forms. Scalar is double or std::complex<double>.
template <class Scalar>
Eigen::MatrixX<Scalar> reflect(const Eigen::MatrixX<Scalar>& packed,
                               const Eigen::VectorX<Scalar>& coefficients, Eigen::Index shift,
                               Eigen::MatrixX<Scalar> a, const Context& context);

}  // namespace gatescope::linalg
