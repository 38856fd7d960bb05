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
  return settings;
}

Minimum CountsSearch::solve(const Settings& settings, int kept) {
  kept_ = kept;
  return optimizer_.minimize(settings);
}

Minimum CountsSearch::solve_for(Objective objective, const Settings& settings) {
  objective_ = objective;
  return engine_.has_slow_curvature() ? optimizer_.minimize_again(settings) : solve(settings);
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
                           std::min(kRowsPerTask, rows - first), slopes_, weights_);
  });
  return sums.sum() + penalty;
}

void CountsSearch::linearize() {
  if (kept_-- <= 0) engine_.linearize(weights_);
}

}  // namespace gatescope::gst
