#include "gst/search/objective.h"

#include <algorithm>
#include <cmath>

namespace gatescope::gst {
namespace {

// Counts below this arise only as rounding in noiseless data, and are taken as zero.
constexpr double kNegligibleCount = 1e-6;
constexpr double kSmoothing = 1e-4;

// The probability below which terms are smoothed. It stays under the frequency of a single
// count, so that smoothing does not move the minimum of a term.
double smoothing_point(double shots) { return std::min(kSmoothing, 0.5 / shots); }

// The square of the residual √N (p − f) / √p, which goes on as a line below `edge`.
Term chi_squared(double p, double f, double shots, double edge) {
  const double at = std::max(p, edge);
  const double scale = std::sqrt(shots / at);
  const double slope = 0.5 * scale * (1 + f / at);
  const double residual = scale * (at - f) + slope * (p - at);
  return {residual * residual, 2 * residual * slope, 2 * slope * slope, 2 * slope * slope};
}

Term likelihood(double p, double seen, double shots, double edge) {
  const double at = std::max(p, edge);
  const double excess = (shots * at - seen) / seen;
  const double slope = 2 * (shots - seen / at), curvature = 2 * seen / (at * at), below = p - at;
  const double value = 2 * seen * (excess - std::log1p(excess));
  if (below == 0) return {value, slope, curvature, 2 * shots / p};
  const double steeper = slope + curvature * below;
  return {value + 0.5 * below * (slope + steeper), steeper, curvature,
          steeper / (p - seen / shots)};
}

// An outcome never seen costs 2 N p. A cubic rounds that off to a minimum at p = 0.
Term likelihood_unseen(double p, double shots, double edge) {
  const double x = p / edge;
  if (x >= 1) return {2 * shots * p, 2 * shots, 0, 2 * shots / p};
  return {2 * shots * edge * (1.0 / 3 + x * x * (1 - x / 3)), 2 * shots * x * (2 - x),
          4 * shots * (1 - x) / edge, 2 * shots * (2 - x) / edge};
}

}  // namespace

Term term(Objective objective, double p, double seen, double shots, double softness) {
  const bool unseen = seen < kNegligibleCount;
  const double f = unseen ? 0 : seen / shots;
  const double edge = std::max(smoothing_point(shots), std::min(softness / shots, 0.05));
  if (objective == Objective::kChiSquared) return chi_squared(p, f, shots, edge);
  if (objective == Objective::kGentleChiSquared) {
    const double gentle = std::max(0.5 * f, std::min(0.5 / shots, 0.05));
    return f < gentle ? likelihood_unseen(p - f, 0.5 * shots, gentle)
                      : chi_squared(p, f, shots, gentle);
  }
  if (unseen) return likelihood_unseen(p, shots, edge);
  return likelihood(p, seen, shots, std::min(edge, 0.5 * f));
}

double sum_terms(Objective objective, const Vector& probabilities, const Counts& counts,
                 Index first, Index count, Vector& slopes, Vector& weights, double softness) {
  const auto rows = [&](auto& vector) { return vector.segment(first, count).array(); };
  const auto p = rows(probabilities), seen = rows(counts.seen), shots = rows(counts.shots);
  // First the plain formulas for all rows, in terms of the ratio f / p.
  Eigen::ArrayXd values = seen / (shots * p);
  if (objective == Objective::kLikelihood) {
    rows(slopes) = 2 * shots * (1 - values);
    rows(weights) = 2 * shots / p;
    values = 2 * shots * p * (values * values.log() - (values - 1));
  } else {
    rows(slopes) = shots * (1 - values) * (1 + values);
    rows(weights) = 0.5 * shots * (1 + values).square() / p;
    values = shots * p * (1 - values).square();
  }
  const double least_share = objective == Objective::kGentleChiSquared ? 0.5 : 0;
  for (Index i = 0; i < count; ++i) {
    if (seen[i] >= 1 && p[i] >= kSmoothing && shots[i] * p[i] >= least_share * seen[i] + softness)
      continue;
    const Term smoothed = term(objective, p[i], seen[i], shots[i], softness);
    values[i] = smoothed.value;
    slopes[first + i] = smoothed.slope;
    weights[first + i] = smoothed.weight;
  }
  return values.sum();
}

Vector reported_terms(const Vector& probabilities, const Counts& counts) {
  Vector terms(probabilities.size());
  for (Index row = 0; row < terms.size(); ++row) {
    const double p = probabilities[row], shots = counts.shots[row];
    terms[row] = term(Objective::kLikelihood, p, counts.seen[row], shots).value;
    if (counts.seen[row] >= kNegligibleCount) continue;
    // The rounding that helps the search is no part of the statistic. A negative p still costs.
    terms[row] =
        p >= 0 ? 2 * shots * p : terms[row] - term(Objective::kLikelihood, 0, 0, shots).value;
  }
  return terms;
}

double fisher_weight(double p, double shots) { return shots / std::max(p, smoothing_point(shots)); }

}  // namespace gatescope::gst
