#include "gst/factored/stages.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gst/algebra.h"
#include "gst/factored/factored_engine.h"
#include "gst/factored/walls.h"
#include "gst/search/likelihood.h"
#include "gst/uncertainty/normal.h"
#include "linalg/decompositions.h"

namespace gatescope::gst {
namespace {

constexpr Index kMostStarts = 64;
constexpr Index kFewStarts = 8;
// For all of a stage's starts together, in the units of FactoredEngine::work.
constexpr double kRestartWork = 1e8;
// A start that leads anywhere does so at once.
constexpr int kRestartIterations = 8;
constexpr Index kDrawsPerStart = 16;
// In 2ΔlogL.
constexpr double kNearlyAsGood = 12;

struct Stage {
  std::vector<int> circuits;
  Index longest = 0;
};

// The circuits up to each power of two, unless they are so few that they say little. The last
// stage has all.
std::vector<Stage> stages_of(const Program& program) {
  std::vector<Stage> stages;
  const Index independent = program.model().outcomes() - 1;
  for (Index limit = 4, before = 0; before < program.circuits(); limit *= 2) {
    Stage stage;
    for (int i = 0; i < program.circuits(); ++i) {
      if (program.length(i) > limit + limit / 4) continue;
      stage.circuits.push_back(i);
      stage.longest = std::max(stage.longest, program.length(i));
    }
    const Index count = static_cast<Index>(stage.circuits.size());
    const bool is_enough = count * independent >= program.model().parameters;
    if (count == before || !(is_enough || count == program.circuits())) continue;
    before = count;
    stages.push_back(std::move(stage));
  }
  return stages;
}

Counts counts_of(const Counts& all, const std::vector<int>& circuits, Index outcomes) {
  const Index rows = outcomes * static_cast<Index>(circuits.size());
  Counts own = {Vector(rows), Vector(rows)};
  for (Index row = 0; row < rows; ++row) {
    const Index from = circuits[row / outcomes] * outcomes + row % outcomes;
    own.seen[row] = all.seen[from];
    own.shots[row] = all.shots[from];
  }
  return own;
}

// The most by which a gate's angle is in doubt, in radians, for this covariance of the parameters.
double angle_in_doubt(const Register& model, const Matrix& covariance) {
  double most = 0;
  for (const auto& [gate, type, p, q, parameter, factor] : model.terms) {
    if (type != ErrorType::kH || parameter < 0 || gate == model.layers[kPreparation].front() ||
        gate == model.layers[kReadout].front())
      continue;
    most = std::max(most, 2 * std::abs(factor) * std::sqrt(covariance(parameter, parameter)));
  }
  return most;
}

// The draws about `centre` that explain the counts best.
Matrix likely_starts(const Vector& centre, const Matrix& covariance, Index count,
                     const Counts& counts, FactoredEngine& engine, const RateFamily& family) {
  const auto root = linalg::cholesky(covariance, engine.context());
  if (!root || count == 0) return Matrix(centre.size(), 0);
  const Matrix draws = product(*root, fixed_normals(centre.size(), kDrawsPerStart * count));
  std::vector<std::pair<double, Index>> ranks;
  Vector slopes(counts.seen.size()), weights(slopes.size());
  for (Index i = 0; i < draws.cols(); ++i) {
    const Vector& p = engine.probabilities(centre + draws.col(i) - family.centre());
    const double value =
        sum_terms(Objective::kGentleChiSquared, p, counts, 0, p.size(), slopes, weights);
    ranks.emplace_back(std::isfinite(value) ? value : INFINITY, i);
  }
  std::sort(ranks.begin(), ranks.end());
  Matrix starts(centre.size(), count);
  for (Index i = 0; i < count; ++i) starts.col(i) = centre + draws.col(ranks[i].second);
  return starts;
}

// Searches from each start, and leaves the family at the best end. True if that has a rival.
bool search_from(const Matrix& starts, const Settings& settings, CountsSearch& search,
                 FactoredEngine& engine, RateFamily& family) {
  Matrix ends(starts.rows(), starts.cols()), curvature;
  Vector values(starts.cols());
  Index best = 0;
  for (Index i = 0; i < starts.cols(); ++i) {
    family.move(starts.col(i) - family.centre());
    values[i] = search.solve(settings).value;
    ends.col(i) = family.centre();
    if (i > 0 && !(values[i] < values[best])) continue;
    best = i;
    if (engine.gram().size() > 0) engine.curvature(0, curvature);
  }
  family.move(ends.col(best) - family.centre());
  if (curvature.size() == 0) return false;
  mirror_lower(curvature);
  for (Index i = 0; i < starts.cols(); ++i) {
    const Vector apart = ends.col(i) - ends.col(best);
    // Within one maximum, the curvature would account for the distance.
    if (values[i] < values[best] + kNearlyAsGood &&
        apart.dot(curvature * apart) > 100 * (kNearlyAsGood + settings.tolerance))
      return true;
  }
  return false;
}

}  // namespace

Jumps seed_by_stages(const Program& program, const Counts& counts, RateFamily& family,
                     int max_iterations, const Context& context) {
  const Index size = family.size();
  const std::vector<Stage> stages = stages_of(program);
  Matrix known = family.penalty_curvature();
  Jumps jumps = Jumps::kNone;
  Index before = 8;
  for (const Stage& stage : stages) {
    Matrix covariance;
    if (2 * stage.longest > 5 * std::exchange(before, stage.longest))
      covariance = 2 * linalg::inverse(known, context);
    const double doubt = covariance.size() == 0 ? 0
                                                : angle_in_doubt(program.model(), covariance) *
                                                      static_cast<double>(stage.longest);
    if (&stage == &stages.back() && doubt < 1) break;
    const Counts own = counts_of(counts, stage.circuits, program.model().outcomes());
    FactoredEngine engine(program, stage.circuits, family, context);
    CountsSearch search(engine, family, own, Objective::kLikelihood);
    Settings rough = search.settings(std::min(max_iterations, 4 * kRestartIterations));
    // One standard error in every parameter would change 2ΔlogL by their number.
    rough.tolerance = 0.05 * static_cast<double>(size);
    rough.negligible = static_cast<double>(size);
    rough.confirm = false;

    const Vector centre = family.centre();
    leave_walls(engine, family, own, max_iterations);
    const double rows = static_cast<double>(own.seen.size() - stage.circuits.size());
    const bool misses = !(search.solve(rough).value < rows + 3 * std::sqrt(2 * rows));
    if (doubt > (misses ? 1 : 3)) {
      const Index count = std::min<Index>(kMostStarts, std::lround(kRestartWork / engine.work()));
      const Matrix others = likely_starts(centre, covariance, count, own, engine, family);
      Matrix starts(size, 1 + others.cols());
      starts.col(0) = family.centre();
      starts.rightCols(others.cols()) = others;
      rough.max_iterations = std::min(max_iterations, kRestartIterations);
      const bool has_rival = search_from(starts, rough, search, engine, family);
      const bool is_unsure = has_rival || (doubt > 3 && others.cols() < kFewStarts);
      jumps = std::max(jumps, is_unsure ? Jumps::kRivalled : Jumps::kSearched);
    }
    if (engine.gram().size() == 0) continue;
    engine.curvature(0, known);
    mirror_lower(known, context);
  }
  return jumps;
}

}  // namespace gatescope::gst
