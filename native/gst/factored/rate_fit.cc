#include "gst/factored/rate_fit.h"

#include <algorithm>
#include <cmath>

#include "gst/algebra.h"
#include "gst/factored/factored_engine.h"
#include "gst/factored/physical.h"
#include "gst/factored/walls.h"
#include "gst/search/likelihood.h"
#include "gst/uncertainty/information.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr double kSeedWidth = 0.02;
constexpr int kBriefSearch = 12;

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
  if (wanted.staged) leave_walls(engine, family, counts, wanted.max_iterations);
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

Rarity rarity_of_rates(const Program& program, const Counts& counts, const Vector& parameters,
                       const Slice& slice, const Context& context) {
  const RateFamily family(parameters);
  FactoredEngine engine(program, every_circuit(program), family, context);
  const Vector& probabilities = engine.probabilities(Vector::Zero(family.size()));
  // The test allows each rare outcome twice the mean leverage. On a large register most have far
  // less, being two errors away from the ideal one.
  const Index weighed = slice.rank() / (program.model().qubits > 3 ? 3 : 1);
  if (!probabilities.allFinite() || !has_many_rare(probabilities, counts, weighed)) return {};
  engine.allow_rough_hessian(0.5 * slice.stiffness(kRateWidth, context));
  return rarity(engine, family, counts);
}

Quadratic expand_likelihood(const Program& program, const Counts& counts, const Vector& parameters,
                            double least_count, const Context& context) {
  const RateFamily family(parameters);
  FactoredEngine engine(program, every_circuit(program), family, context);
  const Vector& p = engine.probabilities(Vector::Zero(family.size()));
  if (!p.allFinite()) throw Error(kNumerical, "The model's rates are too large");
  const Vector weights =
      fisher_weights(p.cwiseMax(least_count * counts.shots.cwiseInverse()), counts);
  Quadratic found = {
      engine.gradient(weights.cwiseProduct(p - counts.seen.cwiseQuotient(counts.shots))),
      engine.hessian(weights, {})};
  mirror_lower(found.information, context);
  return found;
}

}  // namespace gatescope::gst
