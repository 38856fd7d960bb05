#pragma once

// These are overloaded on real and complex matrices: pass a matrix, not an Eigen expression.
// They check their context as they go, and use its threads for the products within them.
// Non-finite input, and a result that does not exist, throw kNumerical; a wrong shape throws
// kInvalidArgument. Matrices without entries are refused.

#include <Eigen/Core>
#include <optional>

#include "runtime/context.h"

namespace gatescope::linalg {

using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXcd;
using Eigen::VectorXd;

// a = vectors * diag(values) * vectors^†, values ascending. Only the lower triangle is used.
template <class Matrix>
struct Eigh {
  VectorXd values;
  Matrix vectors;
};
Eigh<MatrixXd> eigh(const MatrixXd& a, const Context& context = {});
Eigh<MatrixXcd> eigh(const MatrixXcd& a, const Context& context = {});
VectorXd eigh_values(const MatrixXd& a, const Context& context = {});
VectorXd eigh_values(const MatrixXcd& a, const Context& context = {});

// a * vectors = vectors * diag(values), with unit columns, by descending modulus of the value.
// The matrix is balanced first. The columns of a defective matrix are dependent. `vectors` is empty
// unless asked for.
struct Eig {
  VectorXcd values;
  MatrixXcd vectors;
};
Eig eig(const MatrixXd& a, bool with_vectors = true, const Context& context = {});
Eig eig(const MatrixXcd& a, bool with_vectors = true, const Context& context = {});

// a = u * t * u^†, with u unitary and t upper triangular. `u` is empty unless asked for.
struct Schur {
  MatrixXcd u, t;
  // Whether each eigenvalue is exactly real or beside its exact conjugate, the one with positive
  // imaginary part first. It holds for a real matrix unless the real iteration failed.
  bool paired = false;
};
Schur schur(const MatrixXcd& a, bool with_vectors = true, const Context& context = {});

// a = u * diag(values) * v^†, values descending; u and v have min(rows, cols) columns.
template <class Matrix>
struct Svd {
  Matrix u;
  VectorXd values;
  Matrix v;
};
Svd<MatrixXd> svd(const MatrixXd& a, const Context& context = {});
Svd<MatrixXcd> svd(const MatrixXcd& a, const Context& context = {});
VectorXd singular_values(const MatrixXd& a, const Context& context = {});
VectorXd singular_values(const MatrixXcd& a, const Context& context = {});

// Singular values up to `tolerance` times the largest count as zero.
MatrixXd pseudo_inverse(const MatrixXd& a, double tolerance, const Context& context = {});
MatrixXcd pseudo_inverse(const MatrixXcd& a, double tolerance, const Context& context = {});

// a = unitary * positive. `unitary` has the shape of a, and orthonormal columns or rows.
template <class Matrix>
struct Polar {
  Matrix unitary, positive;
};
Polar<MatrixXd> polar(const MatrixXd& a, const Context& context = {});
Polar<MatrixXcd> polar(const MatrixXcd& a, const Context& context = {});

// a = q * r, with r upper triangular and its diagonal real and not negative. q has
// min(rows, cols) orthonormal columns, or is square if `full`.
template <class Matrix>
struct Qr {
  Matrix q, r;
};
Qr<MatrixXd> qr(const MatrixXd& a, bool full = false, const Context& context = {});
Qr<MatrixXcd> qr(const MatrixXcd& a, bool full = false, const Context& context = {});

// The lower triangular l with a = l * l^†, or nothing unless a is positive definite. Only the
// lower triangle is used.
std::optional<MatrixXd> cholesky(const MatrixXd& a, const Context& context = {});
std::optional<MatrixXcd> cholesky(const MatrixXcd& a, const Context& context = {});

// The x with a * x = b. A square a whose condition number exceeds about 1e15 counts as singular.
MatrixXd solve(const MatrixXd& a, const MatrixXd& b, const Context& context = {});
MatrixXcd solve(const MatrixXcd& a, const MatrixXcd& b, const Context& context = {});
MatrixXd inverse(const MatrixXd& a, const Context& context = {});
MatrixXcd inverse(const MatrixXcd& a, const Context& context = {});

}  // namespace gatescope::linalg
