#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/in_place.h"
#include "linalg/input.h"

namespace gatescope::linalg {
namespace {

template <class Matrix>
std::optional<Matrix> lower_factor(const Matrix& a, const Context& context) {
  expect_square(a);
  Matrix lower = lower_triangle(a, context);
  const double scale = scale_of(lower);
  context.check_cancelled();
  lower *= 1 / scale;
  if (!factor_definite(view(lower), context)) return std::nullopt;
  lower *= std::sqrt(scale);
  if (!parts(lower).allFinite()) return std::nullopt;
  return lower;
}

}  // namespace

std::optional<MatrixXd> cholesky(const MatrixXd& a, const Context& context) {
  return lower_factor(a, context);
}
std::optional<MatrixXcd> cholesky(const MatrixXcd& a, const Context& context) {
  return lower_factor(a, context);
}

}  // namespace gatescope::linalg
