#include "design/rate_selection.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "gst/algebra.h"
#include "gst/factored/jacobian.h"
#include "gst/uncertainty/information.h"
#include "runtime/error.h"

namespace gatescope::design {
namespace {

constexpr Index kCircuitsPerTask = 32;
constexpr double kTolerance = 1e-2;

// The information in circuit `circuits[i]` is A Aᵀ, where A is the i-th run of `sums` columns.
Matrix roots_of(const gst::BlockValues& values, const std::vector<int>& circuits, Index sums,
                double shots, const Context& context) {
  const gst::Register& model = values.program().model();
  const Index count = static_cast<Index>(circuits.size()), outcomes = model.outcomes();
  const gst::Counts counts = {Vector::Zero(outcomes), Vector::Constant(outcomes, shots)};
  Matrix roots(model.parameters, count * sums);
  context.parallel_for((count + kCircuitsPerTask - 1) / kCircuitsPerTask, [&](Index task) {
    gst::Passage passage(values);
    gst::Jacobian jacobian(values);
    Matrix mixtures = Matrix::Zero(outcomes, sums);
    const Index end = std::min(count, (task + 1) * kCircuitsPerTask);
    for (Index i = task * kCircuitsPerTask; i < end; ++i) {
      context.check_cancelled();
      const Vector weights = gst::fisher_weights(passage.forward(circuits[i], false), counts);
      std::mt19937 signs(static_cast<unsigned>(circuits[i]));
      for (Index k = 0; k < outcomes; ++k)
        mixtures(k, k % sums) = std::sqrt(weights[k]) * (signs() % 2 == 0 ? 1 : -1);
      jacobian.compute(circuits[i], mixtures, kTolerance, roots.middleCols(i * sums, sums));
    }
  });
  return roots;
}

// A circuit lowers C by B (1 + AᵀB)⁻¹ Bᵀ, where B = C A. The loss is taken to be linear in C.
Vector gains_of(const Matrix& roots, Index sums, const Matrix& covariance, const RateAim& aim,
                const Context& context) {
  const Index size = covariance.rows();
  Vector traces = Vector::Zero(aim.group_emphasis.size()), scales(size);
  for (Index i = 0; i < size; ++i) traces[aim.groups[i]] += covariance(i, i);
  const auto scale_of = [](double emphasis, double variance) {
    return variance > 0 ? std::sqrt(emphasis / variance) : 0;
  };
  for (Index i = 0; i < size; ++i)
    scales[i] = scale_of(aim.group_emphasis[aim.groups[i]], traces[aim.groups[i]]);
  Matrix figures = aim.figures;
  for (Index f = 0; f < figures.cols(); ++f)
    figures.col(f) *= scale_of(aim.emphasis[f], figures.col(f).dot(covariance * figures.col(f)));

  const Matrix moved = gst::product(covariance, roots, context);
  Vector gains(roots.cols() / sums);
  context.parallel_for(gains.size(), [&](Index i) {
    const auto own = moved.middleCols(i * sums, sums);
    Matrix weighted(size + figures.cols(), sums);
    weighted << scales.asDiagonal() * own, gst::transpose_product(figures, own);
    gst::Cholesky factor;
    const bool is_positive =
        factor.factor(gst::transpose_product(roots.middleCols(i * sums, sums), own), 1, {});
    const Matrix square = gst::transpose_product(weighted, weighted);
    const double gain = is_positive ? factor.inverse({}).cwiseProduct(square).sum() : 0;
    gains[i] = std::isfinite(gain) ? gain : 0;
  });
  return gains;
}

}  // namespace

std::vector<int> select_for_rates(const gst::Program& program, const gst::Slice& slice,
                                  const RateAim& aim, const Vector& costs,
                                  const std::vector<Round>& rounds, const Context& context) {
  gst::BlockValues values(program);
  if (!values.set(aim.device, context))
    throw Error(kNumerical, "The errors of the assumed device are too large");
  const Index size = aim.device.size();
  const Index sums = std::min<Index>(kMostSums, program.model().outcomes());
  Matrix information = Matrix::Zero(size, size);
  std::vector<bool> is_taken(program.circuits());
  std::vector<int> chosen;
  for (const Round& round : rounds) {
    std::vector<int> open;
    for (int i = round.first; i < round.first + round.count; ++i) {
      if (!is_taken[i]) open.push_back(i);
    }
    const Index picks = std::min<Index>(round.picks, static_cast<Index>(open.size()));
    if (picks == 0) continue;
    const Matrix roots = roots_of(values, open, sums, aim.shots, context);
    Vector gains = gains_of(roots, sums, slice.covariance(information, context), aim, context);
    for (Index i = 0; i < gains.size(); ++i) gains[i] /= costs[open[i]];
    std::vector<Index> order(open.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return gains[a] > gains[b]; });
    Matrix taken(size, picks * sums);
    for (Index k = 0; k < picks; ++k) {
      taken.middleCols(k * sums, sums) = roots.middleCols(order[k] * sums, sums);
      is_taken[open[order[k]]] = true;
      chosen.push_back(open[order[k]]);
    }
    gst::update_lower(information, 1, taken, taken, context);
  }
  return chosen;
}

}  // namespace gatescope::design
