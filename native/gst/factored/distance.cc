// The errors are a map Σ χ(m, n) Pₘ · Pₙ on few Pauli products. On a purification of ρ its output
// has the trace norm of √G χ √G, where G(m, n) = Tr(ρ Pₘ Pₙ), so no matrix is larger than ρ. That
// norm is concave in ρ, and the largest eigenvalue of its gradient bounds its maximum.
#include "gst/factored/distance.h"

#include <map>

#include "linalg/decompositions.h"
#include "linalg/products.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

using Complex = std::complex<double>;
using Eigen::MatrixXcd;
using linalg::multiply;

constexpr double kAccuracy = 1e-3;
constexpr int kMostSteps = 2000;
constexpr size_t kMostPaulis = 256;

struct Entry {
  int term, row, column;
  Complex factor;
};

// P |j⟩ = phases[j] |j xor flip⟩.
struct Monomial {
  int flip = 0;
  Eigen::VectorXcd phases;

  Monomial(int pauli, int size) : phases(Eigen::VectorXcd::Ones(size)) {
    for (int bit = 1; pauli > 0; pauli >>= 2, bit <<= 1) {
      const int letter = pauli & 3;
      if (letter == 1 || letter == 2) flip |= bit;
      if (letter == 2) phases *= Complex(0, 1);
      for (int j = 0; j < size && letter >= 2; ++j) phases[j] *= (j & bit) != 0 ? -1 : 1;
    }
  }
};

class Norm {
 public:
  explicit Norm(const Register& model) : size_(model.outcomes()) {
    const auto add = [&](int term, int m, int n, Complex factor) {
      entries_.push_back({term, row_of(m), row_of(n), factor});
    };
    for (int t = 0; t < static_cast<int>(model.terms.size()); ++t) {
      const ErrorTerm& term = model.terms[t];
      const auto dissipator = [&](int p, int q, Complex factor) {
        add(t, p, q, factor);
        add(t, p ^ q, 0, -0.5 * factor * pauli_phase(q, p));
        add(t, 0, p ^ q, -0.5 * factor * pauli_phase(q, p));
      };
      const Complex unit = term.type == ErrorType::kA ? Complex(0, 1) : 1;
      if (term.type == ErrorType::kH) {
        add(t, term.p, 0, Complex(0, -1));
        add(t, 0, term.p, Complex(0, 1));
      } else {
        dissipator(term.p, term.q, unit);
        if (term.p != term.q) dissipator(term.q, term.p, std::conj(unit));
      }
    }
    if (paulis_.size() > kMostPaulis)
      throw Error(kLimit, "A gate has too many different errors for its diamond distance");
    chi_.setZero(paulis_.size(), paulis_.size());
    for (const Entry& e : entries_) chi_(e.row, e.column) += e.factor * model.terms[e.term].factor;
    for (const int p : paulis_) {
      for (const int q : paulis_) products_.try_emplace(p ^ q, p ^ q, size_);
    }
  }

  bool is_zero() const { return chi_.size() == 0 || chi_.norm() == 0; }

  struct Point {
    double value;
    MatrixXcd by_state, by_chi;
  };

  Point at(const MatrixXcd& rho) const {
    const Index count = chi_.rows();
    std::map<int, Complex> means, sums;
    for (const auto& [pauli, matrix] : products_) {
      for (int j = 0; j < size_; ++j) means[pauli] += rho(j, j ^ matrix.flip) * matrix.phases[j];
    }
    MatrixXcd gram(count, count);
    each_pair(
        [&](Index m, Index n, int pauli, Complex phase) { gram(m, n) = phase * means[pauli]; });
    const auto [weights, axes] = linalg::eigh(gram);
    const Vector roots = weights.cwiseMax(1e-14).cwiseSqrt();
    const MatrixXcd root = axes * roots.asDiagonal(),
                    inverse = axes * roots.cwiseInverse().asDiagonal();
    const auto [values, vectors] = linalg::eigh(multiply(root.adjoint(), multiply(chi_, root)));
    const MatrixXcd outer = multiply(root, vectors), inner = multiply(inverse, vectors);
    const MatrixXcd by_gram = linalg::recompose(inner, (0.5 * values.cwiseAbs()).eval(), inner);
    each_pair(
        [&](Index m, Index n, int pauli, Complex phase) { sums[pauli] += phase * by_gram(n, m); });
    Point point = {0.5 * values.cwiseAbs().sum(), MatrixXcd::Zero(size_, size_),
                   linalg::recompose(outer, (0.5 * values.cwiseSign()).eval(), outer)};
    for (const auto& [pauli, matrix] : products_) {
      for (int j = 0; j < size_; ++j)
        point.by_state(j ^ matrix.flip, j) += sums[pauli] * matrix.phases[j];
    }
    return point;
  }

  Vector by_rates(const Point& point, Index terms) const {
    Vector gradient = Vector::Zero(terms);
    for (const Entry& e : entries_)
      gradient[e.term] += (e.factor * point.by_chi(e.column, e.row)).real();
    return gradient;
  }

 private:
  int row_of(int pauli) {
    const auto [place, is_new] = rows_.emplace(pauli, static_cast<int>(paulis_.size()));
    if (is_new) paulis_.push_back(pauli);
    return place->second;
  }

  template <class Visit>
  void each_pair(Visit visit) const {
    for (Index n = 0; n < chi_.rows(); ++n) {
      for (Index m = 0; m < chi_.rows(); ++m)
        visit(m, n, paulis_[m] ^ paulis_[n], pauli_phase(paulis_[m], paulis_[n]));
    }
  }

  const int size_;
  std::map<int, int> rows_;
  std::vector<int> paulis_;
  std::vector<Entry> entries_;
  std::map<int, Monomial> products_;
  MatrixXcd chi_;
};

// exp(H) with trace 1, kept off the boundary, where G would have no inverse.
MatrixXcd state_of(const MatrixXcd& logarithm) {
  const auto [values, vectors] = linalg::eigh(logarithm);
  const Vector weights = (values.array() - values.maxCoeff()).exp() + 1e-7;
  return linalg::recompose(vectors, (weights / weights.sum()).eval(), vectors);
}

}  // namespace

// Mirror ascent with Nesterov's momentum, which restarts whenever the value falls.
GeneratorDistance generator_distance(const Register& model, const Context& context) {
  const Index terms = static_cast<Index>(model.terms.size());
  const Norm norm(model);
  if (norm.is_zero()) return {0, Vector::Zero(terms)};
  MatrixXcd logarithm = MatrixXcd::Zero(model.outcomes(), model.outcomes()), velocity = logarithm;
  Norm::Point best = norm.at(state_of(logarithm));
  double upper = INFINITY, rate = 1;
  for (int step = 0, run = 0; step < kMostSteps; ++step) {
    context.check_cancelled();
    upper = std::min(upper, linalg::eigh_values(best.by_state).maxCoeff());
    if (upper < (1 + kAccuracy) * best.value || rate < 1e-6)
      return {best.value, norm.by_rates(best, terms)};
    velocity = run / (run + 3.0) * velocity + (rate / best.value) * best.by_state;
    Norm::Point next = norm.at(state_of(logarithm + velocity));
    if (next.value > best.value) {
      logarithm += velocity;
      best = std::move(next);
      rate *= 1.1;
      ++run;
    } else {
      rate *= run == 0 ? 0.3 : 0.7;
      run = 0;
    }
  }
  throw Error(kNumerical, "The search for a gate's diamond distance did not converge");
}

}  // namespace gatescope::gst
