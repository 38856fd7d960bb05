#include "linalg/balance.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gatescope::linalg {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;
using Eigen::MatrixXcd;

double magnitude(Complex z) { return std::max(std::abs(z.real()), std::abs(z.imag())); }

Complex shifted(Complex z, int exponent) {
  return {std::ldexp(z.real(), exponent), std::ldexp(z.imag(), exponent)};
}

struct Range {
  Index first, end;
};

// Orders the indices so that a is upper triangular outside the range returned. The diagonal
// entries there are eigenvalues, and no scaling would balance their rows and columns.
Range isolate(const MatrixXcd& a, std::vector<Index>& order, const Context& context) {
  Range rest{0, a.rows()};
  const auto is_alone = [&](Index i, bool in_row) {
    return std::all_of(order.begin() + rest.first, order.begin() + rest.end,
                       [&](Index j) { return j == i || (in_row ? a(i, j) : a(j, i)) == 0.0; });
  };
  for (Index k = rest.first; k < rest.end;) {
    context.check_cancelled();
    if (is_alone(order[k], false)) {
      std::swap(order[k], order[rest.first++]);
    } else if (is_alone(order[k], true)) {
      std::swap(order[k], order[--rest.end]);
    } else {
      ++k;
      continue;
    }
    k = rest.first;
  }
  return rest;
}

// The exponents, not rounded, that give m(i, j) and m(j, i) one size along a spanning forest of the
// strongest such pairs (Prim's algorithm). A diagonal similarity does not change which those are.
Eigen::VectorXd forest_exponents(const MatrixXcd& m, Range range, const Context& context) {
  Eigen::VectorXd exponents = Eigen::VectorXd::Zero(m.rows());
  struct Link {
    Index index, parent;
    double strength;  // 0 for an entry without a partner, which keeps its size; -1 for no entry.
  };
  std::vector<Link> waiting;
  waiting.reserve(range.end - range.first);
  for (Index i = range.first; i < range.end; ++i) waiting.push_back({i, i, -1});
  while (!waiting.empty()) {
    context.check_cancelled();
    const auto strongest = std::max_element(waiting.begin(), waiting.end(),
                                            [](Link a, Link b) { return a.strength < b.strength; });
    const auto [k, parent, strength] = *strongest;
    waiting.erase(strongest);
    exponents[k] = exponents[parent];
    if (strength > 0)
      exponents[k] += (std::log2(magnitude(m(k, parent))) - std::log2(magnitude(m(parent, k)))) / 2;
    for (Link& link : waiting) {
      const double down = magnitude(m(link.index, k)), up = magnitude(m(k, link.index));
      const double pair = std::sqrt(down) * std::sqrt(up);
      if (down + up > 0 && pair > link.strength) link = {link.index, k, pair};
    }
  }
  return exponents;
}

// Scaling one index at a time cannot see a grading along a chain: an inner row of a graded
// tridiagonal matrix is as large as its column. This undoes it at once, if that lowers the norm.
void undo_grading(Balanced& balanced, Range range, const Context& context) {
  constexpr double kHarmlessBits = 4;
  MatrixXcd& m = balanced.matrix;
  const Eigen::VectorXd exponents = forest_exponents(m, range, context);
  if (exponents.maxCoeff() - exponents.minCoeff() <= kHarmlessBits) return;
  const auto inside = [&](Index i) { return range.first <= i && i < range.end; };
  double before = 0, after = 0;
  for (Index j = 0; j < m.rows(); ++j) {
    context.check_cancelled();
    for (Index i = 0; i < m.rows(); ++i) {
      if (i == j || m(i, j) == 0.0) continue;
      const double size = std::exp2(std::log2(magnitude(m(i, j))) + exponents[j] - exponents[i]);
      if (!std::isfinite(4 * size)) return;
      if (!inside(i) || !inside(j)) continue;
      before += magnitude(m(i, j));
      after += size;
    }
  }
  if (!(after < before)) return;
  balanced.exponents = exponents.array().round().cast<int>();
  for (Index j = 0; j < m.rows(); ++j) {
    context.check_cancelled();
    for (Index i = 0; i < m.rows(); ++i)
      m(i, j) = shifted(m(i, j), balanced.exponents[j] - balanced.exponents[i]);
  }
}

// The power of two by which to multiply column k and divide row k. Counting the diagonal entry in
// both stops the scaling where it no longer lowers the norm (James, Langou and Lowery, 2014).
int step(const MatrixXcd& m, Index k, Range range) {
  double column = 0, row = 0;
  for (Index i = range.first; i < range.end; ++i) {
    column += magnitude(m(i, k));
    row += magnitude(m(k, i));
  }
  if (column == 0 || row == 0 || !std::isfinite(column + row)) return 0;
  const int exponent = static_cast<int>(std::lround((std::log2(row) - std::log2(column)) / 2));
  const double after = std::ldexp(column, exponent) + std::ldexp(row, -exponent);
  return after < 0.95 * (column + row) ? exponent : 0;
}

// Multiplies column k and divides row k by 2^exponent, unless that is 1 or would overflow.
bool rescale(Balanced& balanced, Index k, int exponent) {
  if (exponent == 0) return false;
  MatrixXcd& m = balanced.matrix;
  for (Index i = 0; i < m.rows(); ++i) {
    const double growing = magnitude(exponent > 0 ? m(i, k) : m(k, i));
    if (i != k && !std::isfinite(std::ldexp(growing, std::abs(exponent)))) return false;
  }
  balanced.exponents[k] += exponent;
  for (Index i = 0; i < m.rows(); ++i) {
    if (i == k) continue;
    m(i, k) = shifted(m(i, k), exponent);
    m(k, i) = shifted(m(k, i), -exponent);
  }
  return true;
}

// The entries that tie isolated eigenvalues to the rest change no eigenvalue, but huge ones would
// make all others count as rounding. Each step here enlarges only entries that a later one treats.
void shrink_ties(Balanced& balanced, Range range, const Context& context) {
  constexpr double kHarmless = 1024;
  const MatrixXcd& m = balanced.matrix;
  const auto largest = [](const auto& part) {
    return part.size() == 0 ? 0 : part.unaryExpr(&magnitude).maxCoeff();
  };
  const Index size = range.end - range.first;
  const double bound =
      std::max(largest(m.diagonal()), largest(m.block(range.first, range.first, size, size)));
  const auto excess = [&](double tie) {
    context.check_cancelled();
    return bound > 0 && tie > kHarmless * bound ? std::ilogb(tie) - std::ilogb(bound) : 0;
  };
  for (Index k = range.end; k < m.rows(); ++k) rescale(balanced, k, -excess(largest(m.col(k))));
  for (Index k = range.first; k-- > 0;) rescale(balanced, k, excess(largest(m.row(k))));
}

}  // namespace

Balanced::Balanced(const MatrixXcd& a, const Context& context)
    : matrix(a.rows(), a.cols()), order(a.rows()), exponents(Eigen::VectorXi::Zero(a.rows())) {
  const Index n = a.rows();
  std::iota(order.begin(), order.end(), 0);
  const Range range = isolate(a, order, context);
  for (Index j = 0; j < n; ++j) {
    context.check_cancelled();
    for (Index i = 0; i < n; ++i) matrix(i, j) = a(order[i], order[j]);
  }
  if (range.end - range.first > 2) undo_grading(*this, range, context);
  for (bool changed = true; changed;) {
    changed = false;
    for (Index k = range.first; k < range.end; ++k) {
      context.check_cancelled();
      changed |= rescale(*this, k, step(matrix, k, range));
    }
  }
  shrink_ties(*this, range, context);
}

Eigen::VectorXcd Balanced::restore(const Eigen::VectorXcd& vector) const {
  int largest = std::numeric_limits<int>::min() / 2;
  for (Index i = 0; i < vector.size(); ++i) {
    if (vector[i] != 0.0)
      largest = std::max(largest, std::ilogb(magnitude(vector[i])) + exponents[i]);
  }
  Eigen::VectorXcd result(vector.size());
  for (Index i = 0; i < vector.size(); ++i)
    result[order[i]] = shifted(vector[i], exponents[i] - largest);
  return result * (1 / result.norm());
}

}  // namespace gatescope::linalg
