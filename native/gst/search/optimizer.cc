#include "gst/search/optimizer.h"

#include <cmath>

namespace gatescope::gst {
namespace {

constexpr double kMaxDamping = 1e18;  // Relative to the initial one.
// Rounding can hide a decrease this many times the tolerance.
constexpr double kNoise = 1e3;
constexpr int kPatience = 8;         // Iterations before `negligible` applies.
constexpr double kRounding = 1e-14;  // Of the value itself.

struct Point {
  Vector step;
  double value;
  Vector gradient;
};

// The inverse curvature, corrected by the gradients seen since (Nocedal's two-loop recursion).
class Directions {
 public:
  explicit Directions(const Cholesky& curvature) : curvature_(curvature) {}

  void learn(const Point& from, const Point& to) {
    Pair pair = {to.step - from.step, to.gradient - from.gradient, 0};
    pair.product = pair.step.dot(pair.change);
    if (pair.product > 0) pairs_.push_back(std::move(pair));
  }

  int lessons() const { return static_cast<int>(pairs_.size()); }

  Vector descent(const Vector& gradient) const {
    Vector direction = -gradient;
    std::vector<double> shares(pairs_.size());
    for (size_t i = pairs_.size(); i-- > 0;) {
      shares[i] = pairs_[i].step.dot(direction) / pairs_[i].product;
      direction -= shares[i] * pairs_[i].change;
    }
    direction = curvature_.solve(direction);
    for (size_t i = 0; i < pairs_.size(); ++i) {
      direction +=
          (shares[i] - pairs_[i].change.dot(direction) / pairs_[i].product) * pairs_[i].step;
    }
    return direction;
  }

 private:
  struct Pair {
    Vector step, change;
    double product;
  };
  const Cholesky& curvature_;
  std::vector<Pair> pairs_;
};

// Backtracks along a descent direction. Returns the share of it taken, or 0 if none decreased.
double search_line(Problem& problem, const Point& from, const Vector& direction, Point& to) {
  const double slope = from.gradient.dot(direction);
  double share = 1;
  for (int tries = 0; tries < 6; ++tries) {
    to.step = from.step + share * direction;
    to.value = problem.value(to.step);
    const double change = to.value - from.value;
    if (change < 0.01 * share * slope) return share;
    const double parabola =
        std::isfinite(change) ? 0.5 * share * slope / (share * slope - change) : 0;
    share *= std::min(0.5, std::max(0.2, parabola));
  }
  return 0;
}

// L-BFGS steps from `point`, which it moves. True if next to nothing is left to gain.
bool descend(Problem& problem, Directions& directions, Point& point, const Settings& settings,
             const Context& context, int least_steps = 0) {
  Point next;
  for (int step = 1; step < std::max(least_steps, settings.steps_per_iteration); ++step) {
    context.check_cancelled();
    const Vector direction = directions.descent(point.gradient);
    if (-0.5 * point.gradient.dot(direction) < 0.3 * settings.tolerance) return true;
    if (search_line(problem, point, direction, next) == 0) break;
    next.gradient = problem.gradient();
    directions.learn(point, next);
    point = next;
  }
  return false;
}

}  // namespace

Minimum Optimizer::minimize(const Settings& settings) {
  const Vector origin = Vector::Zero(problem_.size());
  reusable_ = false;
  double damping = settings.damping;
  for (int iteration = 0;; ++iteration) {
    context_.check_cancelled();
    Point start = {origin, problem_.value(origin), {}};
    context_.report({static_cast<double>(iteration), start.value});
    if (!std::isfinite(start.value)) return {start.value, Stop::kNotFinite};
    if (iteration >= settings.max_iterations) return {start.value, Stop::kIterationLimit};
    start.gradient = problem_.gradient();
    problem_.linearize();
    const double tolerance = settings.tolerance + kRounding * std::abs(start.value);

    // More damping until the step goes downhill.
    Point point;
    double share = 0, promise = INFINITY;
    for (; damping < kMaxDamping * settings.damping; damping *= 10) {
      problem_.curvature(damping, curvature_.storage());
      if (!curvature_.factor_stored(context_)) continue;
      const Vector direction = curvature_.solve(-start.gradient);
      promise = -0.5 * start.gradient.dot(direction);
      share = search_line(problem_, start, direction, point);
      if (share > 0 || promise < tolerance) break;
    }
    // Damping shrinks the promise by at most its ratio to the initial one.
    const double shrinkage = std::max(1.0, damping / settings.damping);
    if (share == 0)
      return {start.value,
              promise * shrinkage < kNoise * tolerance ? Stop::kConverged : Stop::kStalled};
    bool converged = promise * shrinkage < tolerance;
    if (!converged && settings.steps_per_iteration > 1) {
      Directions directions(curvature_);
      point.gradient = problem_.gradient();
      directions.learn(start, point);
      const int steps = iteration >= kPatience ? settings.crawling_steps : 0;
      converged = descend(problem_, directions, point, settings, context_, steps) &&
                  shrinkage == 1 && !settings.confirm;
      // A curvature that needed many corrections is too far from the one here.
      reusable_ =
          converged && iteration == 0 && 2 * directions.lessons() < settings.steps_per_iteration;
    }
    problem_.move(point.step);
    const double left = std::max(promise * shrinkage, start.value - point.value);
    if (converged || (iteration >= kPatience && left < settings.negligible))
      return {point.value, Stop::kConverged};
    if (share == 1) {
      damping = std::max(damping / 5, settings.least_damping);
    } else if (share < settings.poor_share || damping < settings.damping) {
      damping *= 3;
    }
  }
}

Minimum Optimizer::minimize_again(const Settings& settings) {
  if (!reusable_) return minimize(settings);
  Point point = {Vector::Zero(problem_.size()), 0, {}};
  point.value = problem_.value(point.step);
  if (!std::isfinite(point.value)) return {point.value, Stop::kNotFinite};
  point.gradient = problem_.gradient();
  Directions directions(curvature_);
  Settings stricter = settings;
  stricter.tolerance /= 3;  // An old curvature can understate what is left to gain.
  const bool converged = descend(problem_, directions, point, stricter, context_);
  problem_.move(point.step);
  return converged ? Minimum{point.value, Stop::kConverged} : minimize(settings);
}

}  // namespace gatescope::gst
