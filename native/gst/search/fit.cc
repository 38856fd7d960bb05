#include "gst/search/fit.h"

#include <cmath>

#include "gst/dense/gram.h"
#include "gst/families/lindblad.h"
#include "gst/search/optimizer.h"

namespace gatescope::gst {
namespace {

constexpr double kLastBarrier = 1e-4;

// A curvature costs about two gradients for one qubit, and fifty for two.
bool slow_curvature(const Plan& plan) { return plan.layout().size() >= 200; }

class CountsProblem : public Problem {
 public:
  CountsProblem(const Plan& plan, const Counts& counts, Objective objective,
                Parameterization& models, const Context& context)
      : counts_(counts),
        objective_(objective),
        models_(models),
        values_(plan),
        gram_(plan),
        context_(gram_.suited(context)),
        slopes_(plan.row_count()),
        weights_(plan.row_count()),
        optimizer_(*this, context_) {}

  Minimum solve(const Settings& settings) { return optimizer_.minimize(settings); }

  // For an objective whose minimum is next to the one just found.
  Minimum solve_for(Objective objective, const Settings& settings) {
    objective_ = objective;
    return slow_curvature(values_.plan()) ? optimizer_.minimize_again(settings) : solve(settings);
  }

  Index size() const override { return models_.size(); }

  double value(const Vector& step) override {
    constexpr Index kRowsPerTask = 2048;
    step_ = step;
    const double penalty = models_.penalty(step);
    if (!std::isfinite(penalty)) return penalty;
    values_.evaluate(models_.elements(step));
    const Index rows = slopes_.size();
    Vector sums((rows + kRowsPerTask - 1) / kRowsPerTask);
    context_.parallel_for(sums.size(), [&](Index task) {
      const Index first = task * kRowsPerTask;
      sums[task] = sum_terms(objective_, values_.probabilities(), counts_, first,
                             std::min(kRowsPerTask, rows - first), slopes_, weights_);
    });
    return sums.sum() + penalty;
  }

  Vector gradient() override {
    by_elements_ = values_.gradient(slopes_);
    return models_.pull_gradient(step_, by_elements_);
  }

  void linearize() override { gram_.compute(values_, weights_, gram_matrix_, context_); }

  void curvature(double damping, Matrix& result) override {
    models_.pull_curvature(gram_matrix_, by_elements_, damping, result, context_);
  }

  void move(const Vector& step) override { models_.move(step); }

 private:
  const Counts& counts_;
  Objective objective_;
  Parameterization& models_;
  Evaluator values_;
  Gram gram_;
  const Context context_;
  Vector step_, slopes_, weights_, by_elements_;
  Matrix gram_matrix_;
  Optimizer optimizer_;
};

Vector best_start(const Plan& plan, const Counts& counts, Objective objective,
                  const Matrix& starts) {
  if (starts.cols() == 1) return starts.col(0);
  Index best = 0;
  double lowest = INFINITY;
  for (Index i = 0; i < starts.cols(); ++i) {
    const double value = objective_terms(plan, counts, objective, starts.col(i)).sum();
    if (value < lowest) std::tie(best, lowest) = std::pair(i, value);
  }
  return starts.col(best);
}

Settings search_settings(const Plan& plan, const Counts& counts, int max_iterations) {
  Settings settings;
  settings.tolerance = 1e-6;
  settings.damping = counts.shots.mean();
  settings.least_damping = 1e-6 * settings.damping;
  settings.max_iterations = max_iterations;
  settings.steps_per_iteration = slow_curvature(plan) ? 25 : 4;
  settings.confirm = true;
  return settings;
}

Vector centre(const Parameterization& models) {
  return models.elements(Vector::Zero(models.size()));
}

}  // namespace

Vector objective_terms(const Plan& plan, const Counts& counts, Objective objective,
                       const Vector& elements) {
  Evaluator values(plan);
  values.evaluate(elements);
  Vector terms(plan.row_count());
  for (Index row = 0; row < terms.size(); ++row)
    terms[row] =
        term(objective, values.probabilities()[row], counts.seen[row], counts.shots[row]).value;
  return terms;
}

Fit fit_seed(const Plan& plan, const Counts& counts, bool trace_preserving, const Matrix& starts,
             bool with_likelihood, int max_iterations, const Context& context) {
  LinearParameterization models(plan.layout(), trace_preserving,
                                best_start(plan, counts, Objective::kGentleChiSquared, starts));
  CountsProblem problem(plan, counts, Objective::kGentleChiSquared, models, context);
  Settings settings = search_settings(plan, counts, max_iterations);
  settings.confirm = false;
  // As the model moves, so do its gauge directions; damping keeps a curvature usable for longer.
  settings.damping *= 30;
  // One standard error in every parameter would change χ² by their number.
  settings.tolerance = 0.02 * static_cast<double>(models.size());
  const Minimum rough = problem.solve(settings);
  const Vector seed = centre(models);
  if (!with_likelihood) return {seed, rough.value, rough.converged};
  settings.tolerance = 0.02;
  const Minimum minimum = problem.solve_for(Objective::kLikelihood, settings);
  return {seed, minimum.value, minimum.converged};
}

Fit fit_optimum(const Plan& plan, const Counts& counts, const Family& family, Objective objective,
                const Vector& start, int max_iterations, const Context& context) {
  Settings settings = search_settings(plan, counts, max_iterations);
  const auto result = [&](const Parameterization& models, const Minimum& minimum) {
    const Vector elements = centre(models);
    return Fit{elements, objective_terms(plan, counts, Objective::kLikelihood, elements).sum(),
               minimum.converged};
  };
  if (family.is_linear()) {
    LinearParameterization models(plan.layout(), family.mode == Mode::kTracePreserving, start);
    CountsProblem problem(plan, counts, objective, models, context);
    return result(models, problem.solve(settings));
  }

  LindbladParameterization models(plan.layout(), family.basis, family.mode, family.target);
  models.approach(start, context);
  CountsProblem problem(plan, counts, objective, models, context);
  settings.confirm = false;
  // On the constraint the gradient by the elements is not zero, which curves the gauge directions
  // in a way that Gauss-Newton does not see. Damping stands in for that.
  settings.damping *= 30;
  settings.least_damping = 3 * counts.shots.mean();
  for (const double tau : {1e-1, 1e-2, 1e-3}) {
    models.set_barrier(tau);
    settings.tolerance = 10 * tau;
    problem.solve(settings);
  }
  models.set_barrier(kLastBarrier);
  settings.tolerance = std::max(kLastBarrier / 2, 3e-7 * static_cast<double>(models.size()));
  settings.confirm = true;
  return result(models, problem.solve(settings));
}

}  // namespace gatescope::gst
