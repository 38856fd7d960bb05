#include "design/selection.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>

#include "gst/algebra.h"
#include "runtime/error.h"

namespace gatescope::design {
namespace {

// The variance, times the shots of a circuit, of a direction that nothing has measured yet.
constexpr double kIgnorance = 1e5;
constexpr int kSharingSteps = 5;
constexpr Index kCircuitsAtOnce = 256;

// The candidates of one round. Taking a circuit with the root A changes C by −V Vᵀ, where
// V = C A L⁻ᵀ and L Lᵀ = 1 + Aᵀ C A (Woodbury). To give one back, `sign` is −1 and turns both
// signs.
class Contest {
 public:
  Contest(const Candidates& candidates, const std::vector<int>& indices, const Matrix& covariance,
          double sign, const Context& context)
      : sign_(sign),
        roots_(candidates.roots(indices, context)),
        moved_(gst::product(covariance, roots_.columns, context)),
        loss_(candidates.loss_near(covariance)),
        known_(indices.size(), 0) {}

  // Whether gain(i) was last called after the last take().
  bool is_current(size_t i) const { return known_[i] == taken_.cols(); }

  // How far the circuit would lower the loss.
  double gain(size_t i) {
    auto moved = roots_.of(moved_, i);
    const auto root = roots_.of(roots_.columns, i);
    for (; known_[i] < taken_.cols(); ++known_[i]) {
      const auto v = taken_.col(known_[i]);
      for (Index k = 0; k < root.cols(); ++k) moved.col(k) -= sign_ * v.dot(root.col(k)) * v;
    }
    const Eigen::LLT<Matrix> inner = factor(i);
    if (inner.info() != Eigen::Success) return -HUGE_VAL;
    const double value = sign_ * inner.solve(loss_.between(moved)).trace();
    return std::isfinite(value) ? value : -HUGE_VAL;
  }

  // The circuit must be current.
  void take(size_t i) {
    const auto moved = roots_.of(moved_, i);
    const Index width = moved.cols();
    const Matrix inverse = factor(i).matrixU().solve(Matrix::Identity(width, width));
    taken_.conservativeResize(moved.rows(), taken_.cols() + width);
    taken_.rightCols(width) = moved.lazyProduct(inverse);
  }

  const Matrix& taken() const { return taken_; }

 private:
  Eigen::LLT<Matrix> factor(size_t i) const {
    Matrix inner = roots_.of(roots_.columns, i).transpose().lazyProduct(roots_.of(moved_, i));
    inner *= sign_;
    inner.diagonal().array() += 1;
    return Eigen::LLT<Matrix>(inner);
  }

  const double sign_;
  const Candidates::Roots roots_;
  Matrix moved_;  // C A, for the C after the first known_[i] columns of taken_.
  const LinearLoss loss_;
  std::vector<Index> known_;
  Matrix taken_;
};

// A gain mostly falls as others are taken, so only the leader's is worked out again (Minoux).
std::vector<int> winners(Contest& contest, const std::vector<int>& indices, const Vector& costs,
                         size_t picks, const Context& context) {
  std::vector<std::pair<double, size_t>> scores(indices.size());
  const auto score = [&](size_t i) { return std::pair(contest.gain(i) / costs[indices[i]], i); };
  context.parallel_for(static_cast<Index>(indices.size()), [&](Index i) { scores[i] = score(i); });
  std::priority_queue queue(scores.begin(), scores.end());
  std::vector<int> taken;
  while (taken.size() < picks && !queue.empty() && queue.top().first > -HUGE_VAL) {
    context.check_cancelled();
    const size_t i = queue.top().second;
    queue.pop();
    if (contest.is_current(i)) {
      contest.take(i);
      taken.push_back(indices[i]);
    } else {
      queue.push(score(i));
    }
  }
  return taken;
}

// Calls visit(first, roots) for all the candidates, a few at a time.
template <class Visit>
void in_batches(const Candidates& candidates, const Context& context, Visit visit) {
  for (Index first = 0; first < candidates.size(); first += kCircuitsAtOnce) {
    std::vector<int> indices(std::min(kCircuitsAtOnce, candidates.size() - first));
    std::iota(indices.begin(), indices.end(), static_cast<int>(first));
    visit(first, candidates.roots(indices, context));
  }
}

Matrix covariance_of(const Candidates& candidates, const Vector& shots, const Context& context) {
  const Matrix& gauge = candidates.gauge();
  const Matrix on_gauge = gst::product_transpose(gauge, gauge, context);
  Matrix information = on_gauge;
  in_batches(candidates, context, [&](Index first, Candidates::Roots roots) {
    for (size_t i = 0; i + 1 < roots.starts.size(); ++i)
      roots.of(roots.columns, i) *= std::sqrt(shots[first + i]);
    gst::update_lower(information, 1, roots.columns, roots.columns, context);
  });
  gst::Cholesky factor;
  if (!factor.factor(information, 1 / kIgnorance, context))
    throw Error(kNumerical, "The information in these circuits cannot be inverted");
  return factor.inverse(context) - on_gauge / (1 + 1 / kIgnorance);
}

}  // namespace

Selection select_circuits(const Candidates& candidates, const Vector& costs,
                          const std::vector<Round>& rounds, const Context& context) {
  const Index size = candidates.parameters();
  Matrix covariance =
      kIgnorance * (Matrix::Identity(size, size) -
                    gst::product_transpose(candidates.gauge(), candidates.gauge(), context));
  std::vector<bool> is_taken(candidates.size());
  for (const auto& [first, count, picks] : rounds) {
    std::vector<int> indices;
    for (int index = first; index < first + count; ++index) {
      if (is_taken[index] == (picks < 0)) indices.push_back(index);
    }
    const double sign = picks < 0 ? -1 : 1;
    Contest contest(candidates, indices, covariance, sign, context);
    for (const int index : winners(contest, indices, costs, std::abs(picks), context))
      is_taken[index] = picks > 0;
    if (contest.taken().size() == 0) continue;
    gst::update_lower(covariance, -sign, contest.taken(), contest.taken(), context);
    gst::mirror_lower(covariance, context);
  }
  std::vector<int> chosen;
  for (int index = 0; index < candidates.size(); ++index) {
    if (is_taken[index]) chosen.push_back(index);
  }
  return {chosen, covariance.trace() < 0.9 * kIgnorance};
}

// The multiplicative algorithm: at the optimum, every circuit above the floor lowers the loss at
// the same rate for its cost.
Vector share_shots(const Candidates& candidates, const Vector& costs, double least,
                   const Context& context) {
  Vector shots = Vector::Ones(candidates.size());
  for (int step = 0; step < kSharingSteps; ++step) {
    const Matrix covariance = covariance_of(candidates, shots, context);
    const LinearLoss loss = candidates.loss_near(covariance);
    in_batches(candidates, context, [&](Index first, const Candidates::Roots& roots) {
      const Matrix moved = gst::product(covariance, roots.columns, context);
      for (size_t i = 0; i + 1 < roots.starts.size(); ++i)
        shots[first + i] *= std::sqrt(loss.between(roots.of(moved, i)).trace() / costs[first + i]);
    });
    // Raising some to the floor takes from the others, which settles in a few passes.
    for (int pass = 0; pass < 30; ++pass)
      shots = (shots * (costs.sum() / costs.dot(shots))).cwiseMax(least);
  }
  return shots;
}

}  // namespace gatescope::design
