#include "linalg/columns.h"
#include "linalg/functions.h"
#include "linalg/input.h"
#include "linalg/products.h"

namespace gatescope::linalg {
namespace {

template <class Matrix>
Matrix repeated_squaring(const Matrix& a, int64_t exponent, const Context& context) {
  expect_square(a);
  if (exponent == 0) return Matrix::Identity(a.rows(), a.rows());
  Matrix base = exponent < 0 ? inverse(a, context) : evaluate(a, context), result;
  for (int64_t rest = exponent; rest != 0; rest /= 2) {
    if (rest % 2 != 0) result = result.size() == 0 ? base : multiply(result, base, context);
    if (rest / 2 != 0) base = multiply(base, base, context);
  }
  if (!parts(result).allFinite()) throw Error(kNumerical, "The result overflows");
  return result;
}

}  // namespace

MatrixXd power(const MatrixXd& a, int64_t exponent, const Context& context) {
  return repeated_squaring(a, exponent, context);
}

MatrixXcd power(const MatrixXcd& a, int64_t exponent, const Context& context) {
  return repeated_squaring(a, exponent, context);
}

}  // namespace gatescope::linalg
