// Implicitly shifted QR iterations (Golub and Van Loan, Matrix Computations, section 8.6). Eigen's
// JacobiSVD is several times slower but for small matrices, and the BDCSVD of 3.4.0 reads outside
// its arrays on some matrices with repeated singular values.
#include "linalg/bidiagonal.h"

#include <utility>

#include "linalg/columns.h"
#include "linalg/input.h"

namespace gatescope::linalg {
namespace {

using Eigen::Index;

void rotate(double* __restrict x, double* __restrict y, Index length, double c, double s) {
  for (Index i = 0; i < length; ++i) {
    const double first = x[i], second = y[i];
    x[i] = c * first + s * second;
    y[i] = c * second - s * first;
  }
}

// The rotation that takes (x, y) to (r, 0).
struct Rotation {
  double c = 1, s = 0, r;

  Rotation(double x, double y) : r(std::sqrt(x * x + y * y)) {
    if (r < 1e-140) r = std::hypot(x, y);
    if (r > 0) c = x / r, s = y / r;
  }

  void apply(MatrixXd& m, Index p, Index q) const {
    rotate(m.data() + p * m.rows(), m.data() + q * m.rows(), m.rows(), c, s);
  }
};

// Calls step(lo, hi, noise) on the last block of rows lo to hi, inclusive, that has no negligible
// entry in e, until there is none. Entries up to `noise` are within rounding of zero.
template <class Step>
void deflate(const VectorXd& d, VectorXd& e, const Context& context, const Step& step) {
  if (e.size() == 0) return;
  const double noise = kEpsilon * std::max(d.cwiseAbs().maxCoeff(), e.cwiseAbs().maxCoeff());
  const auto negligible = [&](Index k) {
    return std::abs(e[k]) <= noise / 2 + kEpsilon * (std::abs(d[k]) + std::abs(d[k + 1]));
  };
  Index steps_left = 60 * d.size();
  for (Index hi = d.size() - 1; hi > 0;) {
    Index lo = hi;
    while (lo > 0 && !negligible(lo - 1)) --lo;
    if (lo > 0) e[lo - 1] = 0;
    if (lo == hi) {
      --hi;
    } else {
      context.check_cancelled();
      expect_converged(steps_left-- > 0);
      step(lo, hi, noise);
    }
  }
}

// Invariant: u * bidiagonal(d, e) * v^T is the matrix given.
struct Bidiagonal {
  VectorXd d, e;
  MatrixXd u, v;

  // Splits the block at a zero d[k] by rotating away the rest of its row.
  void clear_row(Index k, Index hi) {
    double bulge = std::exchange(e[k], 0);
    for (Index j = k + 1; j <= hi; ++j) {
      const Rotation g(d[j], bulge);
      d[j] = g.r;
      g.apply(u, j, k);
      if (j < hi) bulge = -g.s * e[j], e[j] *= g.c;
    }
  }

  // The same for a zero d[hi] and its column.
  void clear_column(Index lo, Index hi) {
    double bulge = std::exchange(e[hi - 1], 0);
    for (Index j = hi - 1; j >= lo; --j) {
      const Rotation g(d[j], bulge);
      d[j] = g.r;
      g.apply(v, j, hi);
      if (j > lo) bulge = -g.s * e[j - 1], e[j - 1] *= g.c;
    }
  }

  // The smaller singular value of the last 2 x 2 block.
  double shift(Index hi) const {
    const double f = std::abs(d[hi - 1]), g = e[hi - 1], h = std::abs(d[hi]);
    return 2 * f * h /
           (std::sqrt((f + h) * (f + h) + g * g) + std::sqrt((f - h) * (f - h) + g * g));
  }

  void sweep(Index lo, Index hi) {
    const double sigma = shift(hi);
    double x = (d[lo] - sigma) * (d[lo] + sigma), y = d[lo] * e[lo];
    for (Index k = lo; k < hi; ++k) {
      const Rotation right(x, y);
      right.apply(v, k, k + 1);
      if (k > lo) e[k - 1] = right.r;
      const Rotation left(right.c * d[k] + right.s * e[k], right.s * d[k + 1]);
      left.apply(u, k, k + 1);
      const double above = right.c * e[k] - right.s * d[k], below = right.c * d[k + 1];
      d[k] = left.r;
      x = e[k] = left.c * above + left.s * below;
      d[k + 1] = left.c * below - left.s * above;
      if (k + 1 < hi) y = left.s * e[k + 1], e[k + 1] *= left.c;
    }
  }

  void step(Index lo, Index hi, double noise) {
    Index zero = hi;
    while (zero >= lo && std::abs(d[zero]) > noise) --zero;
    if (zero < lo) return sweep(lo, hi);
    d[zero] = 0;
    zero == hi ? clear_column(lo, hi) : clear_row(zero, hi);
  }

  void sort(const Context& context) {
    const bool with_vectors = u.size() > 0;
    for (Index k = 0; k < d.size(); ++k) {
      context.check_cancelled();
      Index largest;
      d.tail(d.size() - k).cwiseAbs().maxCoeff(&largest);
      std::swap(d[k], d[k + largest]);
      if (with_vectors) {
        u.col(k).swap(u.col(k + largest));
        v.col(k).swap(v.col(k + largest));
        if (d[k] < 0) u.col(k) *= -1;
      }
      d[k] = std::abs(d[k]);
    }
  }
};

}  // namespace

Svd<MatrixXd> bidiagonal_svd(VectorXd d, VectorXd e, bool with_vectors, const Context& context) {
  const Index n = with_vectors ? d.size() : 0;
  Bidiagonal state{std::move(d), std::move(e), evaluate(MatrixXd::Identity(n, n), context),
                   evaluate(MatrixXd::Identity(n, n), context)};
  deflate(state.d, state.e, context,
          [&](Index lo, Index hi, double noise) { state.step(lo, hi, noise); });
  state.sort(context);
  return {std::move(state.u), std::move(state.d), std::move(state.v)};
}

}  // namespace gatescope::linalg
