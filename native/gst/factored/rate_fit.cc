#include "gst/factored/rate_fit.h"

#include <algorithm>
#include <cmath>

#include "gst/algebra.h"
#include "gst/factored/factored_engine.h"
#include "gst/factored/positivity.h"
#include "gst/search/likelihood.h"
#include "gst/uncertainty/information.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr double kLastBarrier = 1e-4;
constexpr double kSeedWidth = 0.02;
constexpr int kBriefSearch = 12;

double likelihood(const Vector& probabilities, const Counts& counts, Vector& slopes) {
  Vector weights(probabilities.size());
  slopes.resize(probabilities.size());
  return sum_terms(Objective::kLikelihood, probabilities, counts, 0, slopes.size(), slopes,
                   weights);
}

// Sequential quadratic programming. The barrier's many Newton steps are taken on a quadratic model,
// which costs no circuit, and each gradient corrects that model by the BFGS formula.
Stop make_physical(FactoredEngine& engine, RateFamily& family, const Positivity& positivity,
                   const Counts& counts, const Settings& settings) {
  const Context& context = engine.context();
  const Vector origin = Vector::Zero(family.size());
  Vector slopes;
  const auto objective = [&](const Vector& step) {
    return likelihood(engine.probabilities(step), counts, slopes) + family.penalty(step) +
           kLastBarrier * positivity.value(family.elements(step));
  };
  Matrix curvature;
  engine.curvature(0, curvature);
  mirror_lower(curvature, context);
  Vector point = positivity.inside(family.centre());
  positivity.minimize(curvature, origin, family.centre(), 1, 1e-2, point, context);
  family.move(point - family.centre());

  double value = objective(origin), barrier = 1e-2;
  Vector gradient = engine.gradient(slopes);
  for (int iteration = 0; iteration < settings.max_iterations; ++iteration) {
    context.report({static_cast<double>(iteration), value});
    const Vector centre = point = family.centre();
    positivity.minimize(curvature, gradient, centre, barrier, kLastBarrier, point, context);
    Vector step = point - centre;
    const double slope =
        gradient.dot(step) + kLastBarrier * (positivity.value(point) - positivity.value(centre));
    const double promise = -slope - 0.5 * step.dot(curvature * step);
    if (promise < 10 * settings.tolerance && barrier == kLastBarrier) return Stop::kConverged;
    double share = 1, next = objective(step);
    for (; !(next < value + 0.01 * share * slope) && share > 1e-3; next = objective(share * step))
      share *= 0.4;
    barrier = std::clamp(1e-3 * promise, kLastBarrier, 1e-1);
    if (!(next < value))
      return promise < 1e3 * settings.tolerance ? Stop::kConverged : Stop::kStalled;
    step *= share;
    const Vector change = engine.gradient(slopes) - gradient, bent = curvature * step;
    if (change.dot(step) > 0.05 * bent.dot(step)) {
      curvature.noalias() += (change / change.dot(step)) * change.transpose();
      curvature.noalias() -= (bent / bent.dot(step)) * bent.transpose();
    }
    gradient += change;
    value = next;
    family.move(step);
  }
  return Stop::kIterationLimit;
}

}  // namespace

RateFit fit_rates(const Program& program, const Counts& counts, const Slice& slice,
                  const RateSearch& wanted, const Context& context) {
  if (wanted.start.size() == 0) return {wanted.start, wanted.start, Stop::kConverged};
  const Positivity positivity(program.model());
  if (wanted.physical) positivity.inside(wanted.start);
  RateFamily family(wanted.start);
  const double size = static_cast<double>(family.size());
  Jumps jumps = Jumps::kNone;
  if (wanted.staged) {
    family.set_penalty(slice.stiffness(kSeedWidth, context));
    jumps = seed_by_stages(program, counts, family, wanted.max_iterations, context);
  }

  family.set_penalty(slice.stiffness(kRateWidth, context));
  FactoredEngine engine(program, every_circuit(program), family, context);
  CountsSearch search(engine, family, counts, Objective::kLikelihood);
  Settings settings = search.settings(wanted.max_iterations);
  settings.tolerance = engine.has_slow_curvature() ? std::max(1e-4, 1e-5 * size) : 1e-5;
  settings.negligible = std::max(settings.negligible, 10 * settings.tolerance);
  // Most searches end within a few iterations. One that does not is caught between walls.
  Settings brief = settings;
  brief.max_iterations = std::min(settings.max_iterations, kBriefSearch);
  Stop stop = search.solve(brief).stop;
  if (stop == Stop::kStalled ||
      (stop == Stop::kIterationLimit && settings.max_iterations > kBriefSearch))
    stop = search.solve_among_walls(Objective::kLikelihood, settings).stop;
  RateFit fit = {family.centre(), family.centre(), stop, jumps};
  if (!wanted.physical || stop == Stop::kNotFinite || std::isfinite(positivity.value(fit.relaxed)))
    return fit;
  fit.stop = make_physical(engine, family, positivity, counts, settings);
  fit.parameters = family.centre();
  return fit;
}

Deviances deviances(const Vector& probabilities, const Counts& counts, Index outcomes,
                    const Context& context) {
  // A large register has many outcomes below the probability at which the search smooths its
  // terms, and some of them are seen. So those count in full, down to this expected count.
  constexpr double kLeastCount = 1e-4;
  Vector terms = reported_terms(probabilities, counts);
  for (Index row = 0; row < terms.size(); ++row) {
    const double seen = counts.seen[row];
    const double expected = std::max(counts.shots[row] * probabilities[row], kLeastCount);
    if (seen >= 1)
      terms[row] = std::max(terms[row], 2 * (seen * std::log(seen / expected) - seen + expected));
  }
  const Index circuits = terms.size() / outcomes;
  Deviances found = {terms.reshaped(outcomes, circuits).colwise().sum().transpose(), {}};
  for (Index i = 0; i < circuits; ++i) {
    if (i % 256 == 0) context.check_cancelled();
    const Moments own =
        deviance_moments(probabilities.segment(i * outcomes, outcomes), counts.shots[i * outcomes]);
    found.moments.mean += own.mean;
    found.moments.variance += own.variance;
  }
  return found;
}

Quadratic expand_likelihood(const Program& program, const Counts& counts, const Vector& parameters,
                            const Context& context) {
  const RateFamily family(parameters);
  FactoredEngine engine(program, every_circuit(program), family, context);
  const Vector& probabilities = engine.probabilities(Vector::Zero(family.size()));
  if (!probabilities.allFinite()) throw Error(kNumerical, "The model's rates are too large");
  Vector slopes;
  likelihood(probabilities, counts, slopes);
  Quadratic found = {engine.gradient(slopes / 2),
                     engine.hessian(fisher_weights(probabilities, counts), {})};
  mirror_lower(found.information, context);
  return found;
}

}  // namespace gatescope::gst
