#pragma once

#include "linalg/decompositions.h"

namespace gatescope::linalg {

// The SVD of the matrix with diagonal d and with e above it, whose entries are at most of order
// one. Vectors are empty unless asked for.
Svd<MatrixXd> bidiagonal_svd(VectorXd d, VectorXd e, bool with_vectors, const Context& context);

}  // namespace gatescope::linalg
