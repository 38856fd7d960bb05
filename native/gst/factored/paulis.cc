#include "gst/factored/paulis.h"

namespace gatescope::gst {
namespace {

using Complex = std::complex<double>;

// The coefficient of P J Q − ½{Q P, J}.
Complex dissipator(int p, int q, int j) {
  return pauli_phase(p, j) * pauli_phase(p ^ j, q) -
         0.5 * pauli_phase(q, p) * (pauli_phase(p ^ q, j) + pauli_phase(j, p ^ q));
}

double entry(ErrorType type, int p, int q, int j) {
  if (type == ErrorType::kH) return (pauli_phase(p, j) - pauli_phase(j, p)).imag();
  if (type == ErrorType::kS) return dissipator(p, p, j).real();
  if (type == ErrorType::kC) return (dissipator(p, q, j) + dissipator(q, p, j)).real();
  return (dissipator(q, p, j) - dissipator(p, q, j)).imag();
}

}  // namespace

Complex pauli_phase(int p, int q) {
  Complex result = 1;
  for (; p > 0 && q > 0; p >>= 2, q >>= 2) {
    const int a = p & 3, b = q & 3;
    if (a > 0 && b > 0 && a != b) result *= Complex(0, b == a % 3 + 1 ? 1 : -1);
  }
  return result;
}

PauliGenerator pauli_generator(ErrorType type, int p, int q, int size) {
  PauliGenerator generator = {type == ErrorType::kH ? p : p ^ q, Vector(size)};
  for (int j = 0; j < size; ++j) generator.entries[j] = entry(type, p, q, j);
  return generator;
}

int support_of(int p) {
  int mask = 0;
  for (int bit = 1; p > 0; p >>= 2, bit <<= 1) mask |= (p & 3) != 0 ? bit : 0;
  return mask;
}

int digits_in(int p, int mask) {
  int result = 0;
  for (int shift = 0; mask > 0; p >>= 2, mask >>= 1) {
    if ((mask & 1) == 0) continue;
    result |= (p & 3) << shift;
    shift += 2;
  }
  return result;
}

int count_qubits(int mask) { return mask == 0 ? 0 : (mask & 1) + count_qubits(mask >> 1); }

}  // namespace gatescope::gst
