#include "gst/families/generators.h"

#include "linalg/products.h"

namespace gatescope::gst {
namespace {

using Eigen::MatrixXcd;
using linalg::multiply;

// The matrices of ρ ↦ Bⱼ ρ for j ≥ 1. Their complex conjugates are those of ρ ↦ ρ Bⱼ.
std::vector<MatrixXcd> left_multiplications(const Basis& basis) {
  const Index dim = static_cast<Index>(basis.size());
  std::vector<MatrixXcd> matrices(dim - 1, MatrixXcd(dim, dim));
  for (Index j = 1; j < dim; ++j) {
    for (Index b = 0; b < dim; ++b) {
      const MatrixXcd image = multiply(basis[j], basis[b]);
      for (Index a = 0; a < dim; ++a)
        matrices[j - 1](a, b) = basis[a].conjugate().cwiseProduct(image).sum();
    }
  }
  return matrices;
}

void set_transposed(Matrix& columns, Index column, const Matrix& superoperator) {
  MatrixMap(columns.col(column).data(), superoperator.rows(), superoperator.rows()) =
      superoperator.transpose();
}

}  // namespace

std::vector<Coordinate> coordinates(Index n, bool diagonal) {
  std::vector<Coordinate> list;
  for (Index column = 0; column < n; ++column) {
    list.push_back({column, column, false});
    for (Index row = column + 1; row < n && !diagonal; ++row) {
      for (const bool imaginary : {false, true}) list.push_back({row, column, imaginary});
    }
  }
  return list;
}

Basis choi_operators(const Basis& basis, double scale) {
  const Index d = basis[0].rows();
  Basis operators;
  for (const MatrixXcd& output : basis) {
    for (const MatrixXcd& input : basis) {
      MatrixXcd& both = operators.emplace_back(d * d, d * d);
      for (Index j = 0; j < d; ++j) {
        for (Index i = 0; i < d; ++i) both.block(i * d, j * d, d, d) = scale * input(j, i) * output;
      }
    }
  }
  return operators;
}

Matrix hamiltonian_generators(const Basis& basis) {
  const std::vector<MatrixXcd> left = left_multiplications(basis);
  Matrix columns(basis.size() * basis.size(), left.size());
  for (Index j = 0; j < columns.cols(); ++j) set_transposed(columns, j, 2 * left[j].imag());
  return columns;
}

Matrix dissipative_generators(const Basis& basis, const std::vector<Coordinate>& coordinates) {
  const std::vector<MatrixXcd> left = left_multiplications(basis);
  Matrix columns(basis.size() * basis.size(), coordinates.size());
  for (Index i = 0; i < columns.cols(); ++i) {
    const Coordinate& c = coordinates[i];
    const MatrixXcd &j = left[c.row], &k = left[c.column];
    const MatrixXcd term =
        multiply(j, MatrixXcd(k.conjugate())) - 0.5 * (multiply(k, j) + multiply(j, k).conjugate());
    // An entry off the diagonal comes with its complex conjugate.
    set_transposed(columns, i, (c.row == c.column ? 1 : 2) * (c.unit() * term).real());
  }
  return columns;
}

}  // namespace gatescope::gst
