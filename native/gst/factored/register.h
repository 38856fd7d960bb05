#pragma once

// A factored model: small ideal gates on a register of qubits, each with a list of errors.

#include <vector>

#include "gst/factored/paulis.h"

namespace gatescope::gst {

inline constexpr int kMaxRegisterQubits = 5;
inline constexpr int kMaxBlockQubits = 3;  // Of a gate, and of an error.

struct SmallGate {
  // Its qubits in the order of its tensor factors, where 0 is the register's first. An idle, the
  // preparation and the readout have none.
  std::vector<int> qubits;
  Matrix ideal;  // The superoperator on those.
};

// One error of a gate. Its rate is `factor` times the parameter, or `factor` if it has none.
struct ErrorTerm {
  int gate;
  ErrorType type;
  int p, q;  // On the whole register; equal for H and S.
  int parameter;
  double factor;
};

// A layer applies its ideal gates, and then all their errors. Circuits start in |0…0⟩, go through
// layer 0 first and layer 1 last, and are measured along Z.
struct Register {
  int qubits = 0;
  int parameters = 0;
  std::vector<SmallGate> gates;
  std::vector<ErrorTerm> terms;
  std::vector<std::vector<int>> layers;  // Gates on different qubits.

  int size() const { return 1 << (2 * qubits); }  // Of a state.
  int outcomes() const { return 1 << qubits; }
};

inline constexpr int kPreparation = 0;
inline constexpr int kReadout = 1;

}  // namespace gatescope::gst
