#pragma once

// The phase space Z_d x Z_d, whose point (k, l) has index k + d l, and the product states on it.

#include <array>
#include <complex>
#include <cstdint>
#include <vector>

namespace gatescope::bell {

using Complex = std::complex<double>;
using Coords = std::vector<double>;  // One number for each point of the phase space.

inline constexpr int kMaxDimension = 32;
inline constexpr int kMaxSearchDimension = 8;  // For product states, symmetries and polytopes.
inline constexpr double kPi = 3.14159265358979323846;

// A state counts as PPT, or as separable, if it is so once this multiple of the identity is added.
// It matches lib/bell/classification/certificates.ts. The search uses half and leaves the rest to
// the checker.
inline constexpr double kResolution = 1e-12;

// The product without std::complex's recovery from infinities, which is a library call.
inline Complex times(const Complex& p, const Complex& q) {
  return {p.real() * q.real() - p.imag() * q.imag(), p.real() * q.imag() + p.imag() * q.real()};
}

inline double dot(const Coords& u, const Coords& v) {
  double sum = 0;
  for (size_t x = 0; x < u.size(); ++x) sum += u[x] * v[x];
  return sum;
}

// SplitMix64.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}
  uint64_t next() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }  // In (0, 1).
  Complex in_square() { return {2 * uniform() - 1, 2 * uniform() - 1}; }

 private:
  uint64_t state_;
};

// The state |a> (x) conj|b>. Entries from d on are zero.
using Ket = std::array<Complex, kMaxSearchDimension>;
struct ProductState {
  Ket a{}, b{};
};

// Scales to unit length, and returns the square of the length it had.
double normalize(Ket& v);

class PhaseSpace {
 public:
  explicit PhaseSpace(int dimension);

  const int d, n;  // n = d^2.

  // omega^power, for 0 <= power < d^2.
  const Complex& root(int power) const { return roots_[power]; }
  // j modulo d, for 0 <= j < 2 d.
  int wrap(int j) const { return j < d ? j : j - d; }

  // Entry m + d l is the sum over k of omega^(k m) v(k, l) / d.
  std::vector<Complex> half_transform(const Coords& v) const;
  // Entry m + d r is the sum over k and l of omega^(k m + l r) v(k, l).
  std::vector<Complex> transform(const Coords& v) const;

  Ket weyl(int k, int l, const Ket& v) const;
  // Entry x is <a|W(x)|b>.
  std::vector<Complex> overlaps(const ProductState& state) const;
  // The coordinates of the twirled state, |<a|W(x)|b>|^2 / d.
  Coords twirl(const ProductState& state) const;

  ProductState random_product(Random& random) const;
  // A product state for each coset of each subgroup of order d; its twirl is uniform on the coset.
  std::vector<ProductState> kernel_states() const;

 private:
  std::vector<Complex> roots_;
};

}  // namespace gatescope::bell
