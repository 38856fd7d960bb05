#include "gst/factored/walls.h"

#include <algorithm>

#include "gst/search/likelihood.h"

namespace gatescope::gst {

void leave_walls(FactoredEngine& engine, RateFamily& family, const Counts& counts,
                 int max_iterations) {
  constexpr int kMostIterations = 20;
  const Vector expected =
      engine.probabilities(Vector::Zero(family.size())).cwiseProduct(counts.shots);
  if (!(expected.array() < 0.01 * (counts.seen.array() - 0.5)).any()) return;
  CountsSearch search(engine, family, counts, Objective::kGentleChiSquared);
  Settings rough = search.settings(std::min(max_iterations, kMostIterations));
  rough.negligible = static_cast<double>(family.size());
  rough.tolerance = 0.05 * rough.negligible;
  rough.confirm = false;
  search.solve(rough);
}

}  // namespace gatescope::gst
