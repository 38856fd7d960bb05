// The choice of circuits for a factored model. lib/addon/design.ts describes the request.
#include "bindings/factored_requests.h"
#include "design/rate_selection.h"

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Vector;

constexpr Index kMaxRoundNumbers = Index{1} << 25;
constexpr int64_t kMaxCandidates = 1 << 24;

Vector read_weights(const Fields& request, const char* name) {
  const Vector weights = read_vector(request, name, request.doubles(name).size());
  expect(weights.size() > 0 && (weights.array() > 0).all(), "positive weights and costs");
  return weights;
}

design::RateAim read_aim(const Fields& request, Index size) {
  design::RateAim aim;
  aim.device = read_vector(request, "parameters", size);
  aim.shots = static_cast<double>(request.integer("shotsEach", 1, int64_t{1} << 40));
  aim.group_emphasis = read_weights(request, "groupEmphasis");
  aim.groups = request.integers("groups", 0, aim.group_emphasis.size() - 1);
  expect(static_cast<Index>(aim.groups.size()) == size, "a group for each parameter");
  aim.emphasis = read_weights(request, "emphasis");
  const Index count = aim.emphasis.size();
  aim.figures = read_vector(request, "figures", size * count).reshaped(size, count);
  return aim;
}

Work select(const Fields& request) {
  FactoredCircuits given(request);
  const Index size = given.model.parameters;
  expect(size > 0 && size <= kMaxFittedRates, "1 to 4096 rates");
  const Vector costs = read_weights(request, "costs");
  expect(costs.size() <= kMaxCandidates, "at most 16777216 candidates");
  std::vector<design::Round> rounds;
  for (const Fields& round : request.objects("rounds")) {
    const int first = static_cast<int>(round.integer("first", 0, costs.size()));
    const Index most =
        std::min(costs.size() - first, kMaxRoundNumbers / (size * design::kMostSums));
    const int count = static_cast<int>(round.integer("count", 0, most));
    rounds.push_back({first, count, static_cast<int>(round.integer("picks", 0, count))});
  }
  return [=, aim = read_aim(request, size),
          slice = SliceRequest(request, size)](const Context& context) -> Pack {
    const gst::Program program(given.model, given.tokens);
    expect(program.circuits() == costs.size(), "one cost for each sequence");
    return [chosen = design::select_for_rates(program, {slice.directions, slice.weights, context},
                                              aim, costs, rounds, context)](Napi::Env env) {
      return to_typed_array(env, chosen);
    };
  };
}

}  // namespace

void export_rate_design(Napi::Object exports) { export_job(exports, "designRates", select); }

}  // namespace gatescope::bindings
