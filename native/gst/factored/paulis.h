#pragma once

// A Pauli product is a number whose base-4 digits are I, X, Y and Z, the first qubit's leading.
// Up to a phase, the product of two is their xor.

#include <complex>

#include "gst/layout.h"

namespace gatescope::gst {

// Hamiltonian, stochastic, correlation and active: Blume-Kohout et al., PRX Quantum 3, 020335.
enum class ErrorType { kH, kS, kC, kA };

// The phase in P Q = phase · (P xor Q).
std::complex<double> pauli_phase(int p, int q);

// An elementary error generator in the Pauli basis. Column j has one entry, in row j xor `shift`.
struct PauliGenerator {
  int shift;
  Vector entries;
};

// On `size` Pauli products. H and S take p alone.
PauliGenerator pauli_generator(ErrorType type, int p, int q, int size);

// A set of qubits is a mask with one bit for each digit. This is where p is not I.
int support_of(int p);

// The digits of p that the mask picks, moved together.
int digits_in(int p, int mask);

int count_qubits(int mask);

}  // namespace gatescope::gst
