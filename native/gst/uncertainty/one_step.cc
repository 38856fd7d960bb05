#include "gst/uncertainty/one_step.h"

#include "gst/algebra.h"
#include "gst/dense/dense_engine.h"
#include "gst/families/blocks.h"
#include "gst/gauge/projection.h"
#include "gst/uncertainty/information.h"

namespace gatescope::gst {

OneStep one_step_estimate(const Plan& plan, const Counts& counts, const FamilyChoice& choice,
                          const Basis& basis, const Vector& anchor,
                          const std::vector<GaugeGoal>& goals, const Context& context) {
  const Layout& layout = plan.layout();
  const std::unique_ptr<DenseFamily> family = relaxed_family(layout, choice, anchor, context);
  Vector elements = family->centre(), weights;
  Matrix held;
  {
    DenseEngine engine(plan, *family, context);
    weights = cautious_weights(engine, *family, counts);
    held = inverse_curvature(engine, *family, gauge_directions(layout, choice, elements, context),
                             counts, weights, {}, context);
  }
  if (held.size() == 0) return {};
  Matrix covariance = carry_covariance(layout, basis, elements, std::move(held), goals, context);

  // The score has no part along the gauge, so the covariance in any gauge gives the step in it.
  const LinearFamily by_elements(layout, false, elements);
  DenseEngine engine(plan, by_elements, context);
  const Vector misses = counts.seen.cwiseQuotient(counts.shots) -
                        engine.probabilities(Vector::Zero(by_elements.size()));
  const Matrix score = by_elements.push(engine.gradient(weights.cwiseProduct(misses)));
  elements += product(covariance, score, context);
  return {std::move(elements), std::move(covariance)};
}

}  // namespace gatescope::gst
