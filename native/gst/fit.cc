#include "gst/fit.h"

#include <cmath>

#include "gst/dense/dense_engine.h"
#include "gst/families/blocks.h"
#include "gst/gauge/group.h"
#include "gst/search/likelihood.h"

namespace gatescope::gst {
namespace {

constexpr double kLastBarrier = 1e-4;

// In a Lindblad family the gauge directions are flat or nearly flat valleys that curve, along
// which a search would crawl for next to no gain. A tether of this weight ends that. A gauge
// change of 0.01, far more than positivity asks for, costs 0.01 in 2ΔlogL.
constexpr double kTether = 100;

Vector best_start(const Plan& plan, const Counts& counts, const Matrix& starts) {
  if (starts.cols() == 1) return starts.col(0);
  Index best = 0;
  double lowest = INFINITY;
  Vector slopes(plan.row_count()), weights(plan.row_count());
  for (Index i = 0; i < starts.cols(); ++i) {
    const double value = sum_terms(Objective::kGentleChiSquared, probabilities(plan, starts.col(i)),
                                   counts, 0, plan.row_count(), slopes, weights);
    if (value < lowest) std::tie(best, lowest) = std::pair(i, value);
  }
  return starts.col(best);
}

Fit fit_at(const Plan& plan, const Counts& counts, const Vector& elements, Stop stop) {
  return {elements, reported_terms(probabilities(plan, elements), counts).sum(), stop};
}

Stop lower_barrier(CountsSearch& search, BlockFamily& family, Settings settings, int kept) {
  const double shots = settings.damping;
  settings.confirm = false;
  // On the constraint the gradient by the elements is not zero, which curves the gauge directions
  // in a way that Gauss-Newton does not see. Damping stands in for that.
  settings.damping = 30 * shots;
  settings.least_damping = 3 * shots;
  for (const double tau : {1e-1, 1e-2, 1e-3}) {
    family.set_barrier(tau);
    // A strong barrier would push the gauge far from its place, and the way back is slow.
    family.set_tether_weight(kTether * tau / kLastBarrier);
    settings.tolerance = 10 * tau;
    search.solve(settings, kept);
  }
  family.set_barrier(kLastBarrier);
  family.set_tether_weight(kTether);
  settings.tolerance = std::max(kLastBarrier / 2, 3e-7 * static_cast<double>(family.size()));
  settings.confirm = true;
  return search.solve(settings, kept).stop;
}

// Turning the gauge tilts the axes of an H+S model's stochastic errors, so those valleys do lead
// downhill, a long way round. Where steps are cheap, this follows them to the end.
Stop follow_valleys(CountsSearch& search, BlockFamily& family, const Layout& layout,
                    Settings settings) {
  const Vector before = family.centre();
  family.set_tether_weight(1e-4 * kTether);
  settings.steps_per_iteration = 200;
  settings.tolerance = kLastBarrier;
  search.solve(settings);
  // The scale of states against effects has drifted on the way. Bring it back.
  const Vector turned = family.centre();
  const Matrix scale = orthonormal_span(gauge_tangents(
      layout, turned, gauge_generators(GaugeGroup::kTracePreservingSpam, layout, {})));
  const Index length = layout.dim - 1;
  Matrix back = Matrix::Identity(layout.dim, layout.dim);
  back.diagonal().tail(length) *=
      turned.segment(1, length).norm() / before.segment(1, length).norm();
  const Matrix inverse = back.diagonal().cwiseInverse().asDiagonal();
  if (back.allFinite() && inverse.allFinite())
    family.tether(scale, gauge_transform(layout, turned, back, inverse), kTether);
  return search.solve(settings).stop;
}

}  // namespace

Vector probabilities(const Plan& plan, const Vector& elements) {
  Evaluator values(plan);
  values.evaluate(elements);
  return values.probabilities();
}

Fit fit_seed(const Plan& plan, const Counts& counts, bool trace_preserving, const Matrix& starts,
             bool with_likelihood, int max_iterations, const Context& context) {
  LinearFamily family(plan.layout(), trace_preserving, best_start(plan, counts, starts));
  DenseEngine engine(plan, family, context);
  CountsSearch search(engine, family, counts, Objective::kGentleChiSquared);
  Settings settings = search.settings(max_iterations);
  settings.confirm = false;
  // As the model moves, so do its gauge directions; damping keeps a curvature usable for longer.
  settings.damping *= 30;
  // One standard error in every parameter would change χ² by their number.
  settings.tolerance = 0.02 * static_cast<double>(family.size());
  const Minimum rough = search.solve(settings);
  const Vector seed = family.centre();
  if (!with_likelihood) return {seed, rough.value, rough.stop};
  settings.tolerance = 0.02;
  settings.negligible = 1;
  const Minimum minimum = search.solve_among_walls(Objective::kLikelihood, settings, true);
  const Fit likeliest = fit_at(plan, counts, family.centre(), minimum.stop);
  return {seed, likeliest.two_delta_log_l, minimum.stop, {}, likeliest.elements};
}

Fit fit_optimum(const Plan& plan, const Counts& counts, const FamilyChoice& choice,
                Objective objective, const Vector& start, bool with_relaxed, int max_iterations,
                const Context& context) {
  const Layout& layout = plan.layout();
  const std::unique_ptr<DenseFamily> relaxed = relaxed_family(layout, choice, start, context);
  DenseEngine engine(plan, *relaxed, context);
  CountsSearch first(engine, *relaxed, counts, objective);
  Settings settings = first.settings(max_iterations);
  if (choice.is_linear()) {
    // Randomized benchmarking sees many errors only in second order. JᵀWJ misses their curvature,
    // which a long run of L-BFGS steps learns.
    if (2 * plan.chains().size() > plan.paths().size()) settings.crawling_steps = 200;
    const Stop stop = first.solve_among_walls(objective, settings).stop;
    return fit_at(plan, counts, relaxed->centre(), stop);
  }

  const Matrix gauge = gauge_directions(layout, choice, start, context);
  if (with_relaxed) {
    // Without positivity, a loose tether would let the valleys stand in for errors of other kinds.
    if (!choice.is_open())
      static_cast<BlockFamily&>(*relaxed).tether(gauge, start, counts.seen.sum());
    Settings rough = settings;
    rough.tolerance = 1e-3;
    rough.confirm = false;
    first.solve_among_walls(objective, rough);
  }
  BlockFamily family(layout, choice, BlockFamily::kPhysical, relaxed->centre(), context);
  family.tether(gauge, start, kTether);
  engine.serve(family);
  CountsSearch search(engine, family, counts, objective);
  int kept = with_relaxed && engine.has_slow_curvature() ? 3 : 0;
  if (kept > 0 && !choice.is_open()) {
    // With few rates, factoring the JᵀWJ at hand again costs less than many gradients.
    kept = 20;
    settings.steps_per_iteration = 4;
  }
  Stop stop = lower_barrier(search, family, settings, kept);
  if (choice.mode == Mode::kHamiltonianStochastic && !engine.has_slow_curvature() &&
      stop == Stop::kConverged) {
    stop = follow_valleys(search, family, layout, settings);
  }
  Fit fit = fit_at(plan, counts, family.centre(), stop);
  fit.parameters = family.parameters();
  if (with_relaxed) fit.relaxed = relaxed->centre();
  return fit;
}

}  // namespace gatescope::gst
