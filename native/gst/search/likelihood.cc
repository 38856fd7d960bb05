#include "gst/search/likelihood.h"

#include <cmath>

namespace gatescope::gst {

CountsSearch::CountsSearch(Engine& engine, Family& family, const Counts& counts,
                           Objective objective)
    : engine_(engine),
      family_(family),
      counts_(counts),
      objective_(objective),
      slopes_(counts.seen.size()),
      weights_(counts.seen.size()),
      optimizer_(*this, engine.context()) {}

Settings CountsSearch::settings(int max_iterations) const {
  Settings settings;
  settings.tolerance = 1e-6;
  settings.damping = counts_.shots.mean();
  settings.least_damping = 1e-6 * settings.damping;
  settings.max_iterations = max_iterations;
  settings.steps_per_iteration = engine_.has_slow_curvature() ? 25 : 4;
  settings.confirm = true;
  // A change of 1 is one standard error in one parameter.
  settings.negligible = std::max(1e-3, 2e-5 * static_cast<double>(size()));
  return settings;
}

Minimum CountsSearch::solve(const Settings& settings, int kept) {
  kept_ = kept;
  return optimizer_.minimize(settings);
}

Minimum CountsSearch::solve_among_walls(Objective objective, Settings settings, bool is_rough) {
  constexpr Index kManyWalls = 4;
  objective_ = objective;
  const Vector expected = engine_.probabilities(Vector::Zero(size())).cwiseProduct(counts_.shots);
  if (objective != Objective::kLikelihood || (expected.array() < 0.01).count() < kManyWalls) {
    return is_rough && engine_.has_slow_curvature() ? optimizer_.minimize_again(settings)
                                                    : solve(settings);
  }
  // A step that meets a wall is cut short, but more damping would not have helped it.
  settings.damping = 30 * counts_.shots.mean();
  settings.poor_share = 0.01;
  settings.steps_per_iteration *= 4;
  Settings rough = settings;
  rough.confirm = false;
  rough.tolerance =
      std::max(settings.tolerance, (is_rough ? 5e-3 : 1e-3) * static_cast<double>(size()));
  rough.negligible = 10 * rough.tolerance;
  for (const double softness : {0.5, 0.06}) {
    softness_ = softness;
    solve(rough, softness < 0.5 && is_rough ? 1 : 0);
  }
  softness_ = 0;
  return solve(is_rough ? rough : settings, is_rough ? 1 : 0);
}

double CountsSearch::value(const Vector& step) {
  constexpr Index kRowsPerTask = 2048;
  const double penalty = family_.penalty(step);
  if (!std::isfinite(penalty)) return penalty;
  const Vector& probabilities = engine_.probabilities(step);
  const Index rows = slopes_.size();
  Vector sums((rows + kRowsPerTask - 1) / kRowsPerTask);
  engine_.context().parallel_for(sums.size(), [&](Index task) {
    const Index first = task * kRowsPerTask;
    sums[task] = sum_terms(objective_, probabilities, counts_, first,
                           std::min(kRowsPerTask, rows - first), slopes_, weights_, softness_);
  });
  return sums.sum() + penalty;
}

void CountsSearch::linearize() {
  if (kept_-- <= 0) engine_.linearize(weights_);
}

}  // namespace gatescope::gst
