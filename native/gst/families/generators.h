#pragma once

#include "gst/layout.h"

namespace gatescope::gst {

// The D orthonormal Hermitian d × d operators Bₐ that vectors and superoperators refer to. B₀ is
// a multiple of the identity.
using Basis = std::vector<Eigen::MatrixXcd>;

// One real coordinate of a Hermitian or lower triangular matrix: a part of entry (row ≥ column).
struct Coordinate {
  Index row, column;
  bool imaginary;

  std::complex<double> unit() const { return imaginary ? std::complex<double>(0, 1) : 1; }
  double of(std::complex<double> entry) const { return imaginary ? entry.imag() : entry.real(); }
};

// The coordinates of an n × n matrix, or of its diagonal alone.
std::vector<Coordinate> coordinates(Index n, bool diagonal);

// Element (a, b) of a superoperator multiplies Bᵦᵀ ⊗ Bₐ in its Choi matrix. These are those
// operators, times `scale`.
Basis choi_operators(const Basis& basis, double scale);

// Both return superoperators in columns, each transposed like every operator of a Layout.

// ρ ↦ −i [Bⱼ, ρ] for j ≥ 1.
Matrix hamiltonian_generators(const Basis& basis);

// The derivative of ρ ↦ Σ Aⱼₖ (Bⱼ ρ Bₖ − ½ {Bₖ Bⱼ, ρ}), j, k ≥ 1, by each coordinate of Hermitian
// A.
Matrix dissipative_generators(const Basis& basis, const std::vector<Coordinate>& coordinates);

}  // namespace gatescope::gst
