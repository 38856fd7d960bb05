// Sequential quadratic programming. The barrier's many Newton steps are taken on a quadratic model,
// which costs no circuit, and each gradient corrects that model by the BFGS formula.
#include "gst/factored/physical.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "gst/algebra.h"

namespace gatescope::gst {
namespace {

constexpr std::array<double, 7> kBarriers = {1e2, 1e1, 1, 1e-1, 1e-2, 1e-3, 1e-4};
constexpr int kLast = kBarriers.size() - 1;

// The minima of the last quadratic model under each barrier. Next to the wall Newton's method can
// move only a little, so the further the model has changed, the higher up the path it must start.
class Path {
 public:
  Path(const Positivity& positivity, const Vector& start) : positivity_(positivity) {
    points_.fill(positivity.inside(start));
  }

  const Vector& end() const { return points_[kLast]; }

  // `change` is about how much the model has changed, in 2ΔlogL. False if the end was not reached.
  bool follow(const Matrix& a, const Vector& g, const Vector& centre, double change,
              const Context& context) {
    int level = kLast;
    while (level > 0 && 100 * kBarriers[level] < change) --level;
    const auto reach = [&](int from) {
      points_[level] = points_[from];
      return positivity_.minimize(a, g, centre, kBarriers[level], kBarriers[from], points_[level],
                                  context);
    };
    while (!reach(level) && level > 0) --level;
    bool is_reached = true;
    while (++level <= kLast) is_reached = reach(level - 1) || reach(level) || reach(level);
    return is_reached;
  }

 private:
  const Positivity& positivity_;
  std::array<Vector, kBarriers.size()> points_;
};

}  // namespace

Stop make_physical(FactoredEngine& engine, RateFamily& family, const Positivity& positivity,
                   const Counts& counts, const Settings& settings) {
  const Context& context = engine.context();
  const Vector origin = Vector::Zero(family.size());
  Vector slopes(counts.seen.size()), weights(slopes.size());
  const auto barrier = [&](const Vector& at) { return kBarriers[kLast] * positivity.value(at); };
  const auto objective = [&](const Vector& step) {
    return sum_terms(Objective::kLikelihood, engine.probabilities(step), counts, 0, slopes.size(),
                     slopes, weights) +
           family.penalty(step) + barrier(family.elements(step));
  };
  Matrix curvature;
  const auto take_curvature = [&] {
    engine.curvature(0, curvature);
    mirror_lower(curvature, context);
  };
  take_curvature();
  Path path(positivity, family.centre());
  path.follow(curvature, origin, family.centre(), INFINITY, context);
  family.move(path.end() - family.centre());

  double value = objective(origin), change = 100;
  Vector gradient = engine.gradient(slopes);
  // The curvature of the optimum without positivity can be far from that here.
  bool is_stale = !engine.has_slow_curvature();
  for (int iteration = 0; iteration < settings.max_iterations; ++iteration) {
    context.report({static_cast<double>(iteration), value});
    if (is_stale) {
      engine.linearize(weights);
      take_curvature();
    }
    const Vector centre = family.centre();
    const bool is_reached = path.follow(curvature, gradient, centre, change, context);
    Vector step = path.end() - centre;
    const double slope = gradient.dot(step) + barrier(path.end()) - barrier(centre);
    const double promise = -slope - 0.5 * step.dot(curvature * step);
    if (is_reached && promise < 10 * settings.tolerance + 2 * kBarriers[kLast])
      return Stop::kConverged;
    double share = 1, next = objective(step);
    for (; !(next < value + 0.01 * share * slope) && share > 1e-3; next = objective(share * step))
      share *= 0.4;
    if (!(next < value))
      return is_reached && promise < 1e3 * settings.tolerance ? Stop::kConverged : Stop::kStalled;
    const double gain = value - next;
    is_stale = promise > 1 && (gain < 0.5 * promise || gain > 1.5 * promise);
    change = is_stale ? 10 * promise : 0.1 * promise;
    step *= share;
    const Vector turn = engine.gradient(slopes) - gradient, bent = curvature * step;
    if (turn.dot(step) > 0.05 * bent.dot(step)) {
      curvature.noalias() += (turn / turn.dot(step)) * turn.transpose();
      curvature.noalias() -= (bent / bent.dot(step)) * bent.transpose();
    }
    gradient += turn;
    value = next;
    family.move(step);
  }
  return Stop::kIterationLimit;
}

}  // namespace gatescope::gst
