#include "gst/algebra.h"

#include "gst/storage.h"
#include "linalg/decompositions.h"
#include "linalg/gemm.h"
#include "linalg/in_place.h"

namespace gatescope::gst {
namespace {

using linalg::Store;
using linalg::view;
using Factor = linalg::View<const double>;

constexpr Index kPanel = 192;

// Calls body(first, width) for each panel of `size` columns.
void for_panels(Index size, const Context& context, const std::function<void(Index, Index)>& body) {
  context.parallel_for((size + kPanel - 1) / kPanel, [&](Index panel) {
    body(panel * kPanel, std::min(kPanel, size - panel * kPanel));
  });
}

Matrix product_of_views(const Factor& a, const Factor& b, const Context& context) {
  if (a.rows == 0 || a.cols == 0 || b.cols == 0) return Matrix::Zero(a.rows, b.cols);
  Matrix c(a.rows, b.cols);
  gemm(view(c), Store::kAssign, 1, a, b, context);
  return c;
}

}  // namespace

Matrix product(const ConstMatrixRef& a, const ConstMatrixRef& b, const Context& context) {
  return product_of_views(view(a), view(b), context);
}

Matrix transpose_product(const ConstMatrixRef& a, const ConstMatrixRef& b, const Context& context) {
  return product_of_views(view(a).transpose(), view(b), context);
}

Matrix product_transpose(const ConstMatrixRef& a, const ConstMatrixRef& b, const Context& context) {
  return product_of_views(view(a), view(b).transpose(), context);
}

void update_lower(MatrixRef c, double alpha, const ConstMatrixRef& a, const ConstMatrixRef& b,
                  const Context& context) {
  gemm(view(c), Store::kAddLower, alpha, view(a), view(b).transpose(), context);
}

void mirror_lower(Matrix& a, const Context& context) {
  constexpr Index kTile = 64;
  context.parallel_for((a.cols() + kTile - 1) / kTile, [&](Index tile) {
    const Index first = tile * kTile;
    for (Index i = first; i < a.rows(); ++i) {
      for (Index j = first; j < std::min(first + kTile, i); ++j) a(j, i) = a(i, j);
    }
  });
}

bool Cholesky::factor(const Matrix& a, double shift, const Context& context) {
  const Index n = a.rows();
  resize_workspace(lower_, n, n);
  for_panels(n, context, [&](Index first, Index width) {
    lower_.block(first, first, n - first, width) = a.block(first, first, n - first, width);
  });
  lower_.diagonal().array() += shift;
  return factor_stored(context);
}

bool Cholesky::factor_stored(const Context& context) {
  return linalg::factor_definite(view(lower_), context);
}

Vector Cholesky::solve(Vector b) const {
  linalg::solve_cholesky(view(lower_), view(b));
  return b;
}

Matrix Cholesky::inverse(const Context& context) const {
  const Index n = lower_.rows();
  Matrix result = Matrix::Identity(n, n);
  // Rows above a panel are zero after the first solve and known by symmetry after the second.
  for_panels(n, context, [&](Index first, Index width) {
    linalg::solve_cholesky(view(lower_).from(first, first),
                           view(result).block(first, first, n - first, width), context.serial());
  });
  mirror_lower(result, context);
  return result;
}

Matrix orthonormal_span(const Matrix& columns, const Context& context) {
  if (columns.cols() == 0) return columns;
  const auto [values, vectors] = linalg::eigh(transpose_product(columns, columns, context));
  const Index rank = (values.array() > 1e-12 * values.maxCoeff()).count();
  const Matrix scaled =
      vectors.rightCols(rank) * values.tail(rank).cwiseSqrt().cwiseInverse().asDiagonal();
  return product(columns, scaled, context);
}

}  // namespace gatescope::gst
