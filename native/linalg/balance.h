#pragma once

#include <Eigen/Core>
#include <vector>

#include "runtime/context.h"

namespace gatescope::linalg {

// A matrix similar to a square, finite a, with no rounding, whose rows are about as large as its
// columns (Parlett and Reinsch, Numer. Math. 13, 293, 1969). Its norm can be far smaller than a's,
// and the errors of eigenvalues go with the norm.
//
// matrix(i, j) = a(order[i], order[j]) * 2^(exponents[j] - exponents[i]).
struct Balanced {
  Eigen::MatrixXcd matrix;
  std::vector<Eigen::Index> order;
  Eigen::VectorXi exponents;

  Balanced(const Eigen::MatrixXcd& a, const Context& context);

  bool is_scaled() const { return (exponents.array() != 0).any(); }

  // The eigenvector of a, of length one, for an eigenvector of `matrix`.
  Eigen::VectorXcd restore(const Eigen::VectorXcd& vector) const;
};

}  // namespace gatescope::linalg
