#pragma once

// Large dense algebra, cut into pieces by size alone so that threads do not change the result.

#include "gst/layout.h"
#include "runtime/context.h"

namespace gatescope::gst {

using MatrixRef = Eigen::Ref<Matrix>;
using ConstMatrixRef = Eigen::Ref<const Matrix>;

// A B, Aᵀ B and A Bᵀ. They are here so that Eigen's product kernels are compiled once.
Matrix product(const ConstMatrixRef& a, const ConstMatrixRef& b, const Context& = {});
Matrix transpose_product(const ConstMatrixRef& a, const ConstMatrixRef& b, const Context& = {});
Matrix product_transpose(const ConstMatrixRef& a, const ConstMatrixRef& b, const Context& = {});

// C += alpha A Bᵀ on and below the diagonal.
void update_lower(MatrixRef c, double alpha, const ConstMatrixRef& a, const ConstMatrixRef& b,
                  const Context& = {});

// Copies the lower triangle over the upper one.
void mirror_lower(Matrix& a, const Context& = {});

// The factorization A + shift I = L Lᵀ, read from the lower triangle of A.
class Cholesky {
 public:
  // False if the matrix is not positive definite.
  bool factor(const Matrix& a, double shift, const Context& context);
  // The same without a copy, for a matrix written into storage().
  Matrix& storage() { return lower_; }
  bool factor_stored(const Context& context);

  Vector solve(Vector b) const;
  Matrix inverse(const Context& context) const;

 private:
  Matrix lower_;
};

// An orthonormal basis of the span of the columns, leaving out directions weaker than 1e-6 of
// the strongest.
Matrix orthonormal_span(const Matrix& columns, const Context& context = {});

}  // namespace gatescope::gst
