#include "gst/uncertainty/rare_outcomes.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/uncertainty/information.h"
#include "gst/uncertainty/normal.h"

namespace gatescope::gst {
namespace {

constexpr double kRare = 0.7;

// −½ μ m''(μ), where m = 2 (E[n ln n] − μ ln μ) is the mean term of a Poisson count n. An outcome
// of leverage h has Var μ = h μ, and so takes h times this from m.
double concavity(double mu) {
  constexpr int kCounts = 32;
  static const std::vector<double> bends = [] {
    const auto f = [](double n) { return n > 0 ? n * std::log(n) : 0; };
    std::vector<double> values;
    for (int n = 0; n < kCounts; ++n) values.push_back(f(n + 2) - 2 * f(n + 1) + f(n));
    return values;
  }();
  if (mu > 8) return -1 / (6 * mu);
  double chance = std::exp(-mu), mean = 0;
  for (int n = 0; n < kCounts; chance *= mu / ++n) mean += chance * bends[n];
  return 1 - mu * mean;
}

// That is at the true μ. A fitted one is zero far more often, which overstates the sum. These two
// factors are a regression on simulated two-qubit fits of 20 to 2,000 shots.
double shortfall_per_leverage(double mu) {
  return 0.62 * concavity(mu) - (mu >= kRare && mu < 6 ? 0.06 : 0);
}

}  // namespace

bool has_many_rare(const Vector& probabilities, const Counts& counts, Index parameters) {
  const double rows = static_cast<double>(probabilities.size());
  const double rare =
      static_cast<double>((probabilities.cwiseProduct(counts.shots).array() < kRare).count());
  const double leverage = std::min(1.0, 2 * static_cast<double>(parameters) / rows);
  return rare * leverage > 0.15 * std::sqrt(2 * rows);
}

// Leverages are the variances of the probabilities over draws from the estimate's distribution.
// H⁻¹ Jᵀ √W ξ is such a draw, for normal ξ.
Rarity rarity(Engine& engine, const Family& family, const Counts& counts) {
  constexpr double kStep = 1e-4;
  const Index draws = engine.has_slow_curvature() ? 6 : 12;
  const Vector origin = Vector::Zero(family.size());
  const Vector p = engine.probabilities(origin);
  const Vector weights = fisher_weights(p, counts);
  const Matrix normals = fixed_normals(p.size(), draws);
  Matrix steps(family.size(), draws);
  for (Index j = 0; j < draws; ++j)
    steps.col(j) = engine.gradient(weights.cwiseSqrt().cwiseProduct(normals.col(j)));
  Cholesky information;
  information.storage() = engine.hessian(weights, {});
  // The gauge has no information, and changes no probability.
  information.storage().diagonal().array() +=
      1 + 1e-12 * information.storage().diagonal().maxCoeff();
  if (!information.factor_stored(engine.context())) return {};

  Vector variances = Vector::Zero(p.size());
  for (Index j = 0; j < draws; ++j) {
    engine.context().check_cancelled();
    const Vector change = engine.probabilities(kStep * information.solve(steps.col(j))) - p;
    variances += (change / kStep).cwiseAbs2() / static_cast<double>(draws);
  }
  Rarity found;
  double rare = 0;
  for (Index row = 0; row < p.size(); ++row) {
    const double shots = counts.shots[row], mu = shots * std::max(p[row], 0.0);
    found.shortfall += weights[row] * variances[row] * shortfall_per_leverage(mu);
    if (mu >= kRare) continue;
    found.spread += shots * shots * variances[row];
    ++rare;
  }
  found.spread = std::sqrt(found.spread / std::max(rare, 1.0));
  return std::isfinite(found.shortfall + found.spread) ? found : Rarity();
}

}  // namespace gatescope::gst
