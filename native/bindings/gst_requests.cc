#include "bindings/gst_requests.h"

#include <cmath>

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Layout;
using gst::Vector;

constexpr int kMaxParts = 1 << 16;
constexpr Index kMaxFitElements = 8192;
constexpr napi_type_tag kCircuitsTag = {0x6761746573636f70, 0x6369726375697431};

// The tokens and their plan, roughly, so that the garbage collector knows what a handle weighs.
int64_t bytes_of(const gst::Compiled& circuits) {
  return 16 * static_cast<int64_t>(circuits.tokens().size());
}

void release(napi_env env, void* data, void*) {
  const std::unique_ptr<SharedCircuits> owner(static_cast<SharedCircuits*>(data));
  int64_t total;
  napi_adjust_external_memory(env, -bytes_of(**owner), &total);
}

}  // namespace

Vector read_vector(const Fields& request, const char* name) {
  const std::vector<double> values = request.doubles(name);
  return Vector::Map(values.data(), static_cast<Index>(values.size()));
}

Vector read_vector(const Fields& request, const char* name, Index size) {
  return Vector::Map(request.doubles(name, size).data(), size);
}

Layout read_layout(const Fields& request) {
  const Fields fields = request.object("layout");
  const Index d = fields.integer("dimension", 2, 16);
  Layout layout = {d * d,
                   static_cast<int>(fields.integer("preps", 1, kMaxParts)),
                   fields.integers("povms", 1, 1024),
                   static_cast<int>(fields.integer("gates", 0, kMaxParts)),
                   fields.integers("instruments", 1, 1024),
                   {}};
  expect(!layout.povms.empty() && layout.povms.size() + layout.instruments.size() <= kMaxParts,
         "from 1 to 65536 POVMs and instruments");
  for (const Fields& gate : fields.objects("fixed")) {
    layout.fixed[static_cast<int>(gate.integer("gate", 0, layout.gates - 1))] =
        read_vector(gate, "elements", layout.dim * layout.dim);
  }
  return layout;
}

gst::Basis read_basis(const Fields& request, const Layout& layout) {
  const Index d = std::lround(std::sqrt(layout.dim));
  const std::vector<double> parts = request.doubles("basis", 2 * layout.dim * layout.dim);
  gst::Basis basis;
  for (Index a = 0; a < layout.dim; ++a) {
    basis.push_back(
        Eigen::MatrixXcd::Map(
            reinterpret_cast<const std::complex<double>*>(parts.data()) + a * layout.dim, d, d)
            .transpose());
  }
  return basis;
}

void check_fit_size(Index size) {
  if (size <= kMaxFitElements) return;
  throw Error(kLimit, "The model has " + std::to_string(size) +
                          " matrix elements or parameters, but a fit takes at most " +
                          std::to_string(kMaxFitElements));
}

gst::FamilyChoice read_family(const Fields& request, const Layout& layout) {
  using gst::Mode;
  const Mode mode = read_choice<Mode>(request, "mode",
                                      {{"full", Mode::kFull},
                                       {"tp", Mode::kTracePreserving},
                                       {"cptp", Mode::kCptp},
                                       {"h+s", Mode::kHamiltonianStochastic},
                                       {"s", Mode::kStochastic}});
  gst::FamilyChoice choice = {mode, {}, {}};
  if (choice.is_linear()) return choice;
  check_fit_size(layout.size());
  check_fit_size(layout.dim * layout.dim);
  choice.target = read_vector(request, "target", layout.size());
  choice.basis = read_basis(request, layout);
  return choice;
}

gst::GaugeGoal read_goal(const Fields& gauge, const Layout& layout) {
  using Group = gst::GaugeGroup;
  using Metric = gst::GaugeMetric;
  const auto metric = [&](const char* name) {
    return read_choice<Metric>(gauge, name,
                               {{"frobenius", Metric::kFrobenius},
                                {"fidelity", Metric::kFidelity},
                                {"trace", Metric::kTrace}});
  };
  const gst::GaugeGoal goal = {read_choice<Group>(gauge, "group",
                                                  {{"full", Group::kFull},
                                                   {"tp", Group::kTracePreserving},
                                                   {"unitary", Group::kUnitary},
                                                   {"spam", Group::kSpam},
                                                   {"tp-spam", Group::kTracePreservingSpam},
                                                   {"commutant", Group::kCommutant}}),
                               read_vector(gauge, "target", layout.size()),
                               read_vector(gauge, "weights", layout.vectors() + layout.operators()),
                               metric("gateMetric"),
                               metric("spamMetric"),
                               gauge.number("spamPenalty")};
  expect(goal.weights.minCoeff() >= 0 && goal.weights.maxCoeff() > 0 && goal.spam_penalty >= 0,
         "gauge weights that are not negative and not all zero");
  if (goal.gate_metric == Metric::kTrace && layout.dim > 16)
    throw Error(kLimit, "The trace metric on gates takes at most two qubits");
  if (goal.group == Group::kCommutant && layout.dim > 25)
    throw Error(kLimit, "The commutant gauge group takes at most two qubits; use tp-spam");
  return goal;
}

Napi::Object to_handle(Napi::Env env, SharedCircuits circuits) {
  const Napi::Object handle = Napi::Object::New(env);
  auto owner = std::make_unique<SharedCircuits>(std::move(circuits));
  if (napi_wrap(env, handle, owner.get(), release, nullptr, nullptr) != napi_ok)
    throw Error(kInternal, "Could not keep the circuits");
  Napi::MemoryManagement::AdjustExternalMemory(env, bytes_of(**owner.release()));
  handle.TypeTag(&kCircuitsTag);
  return handle;
}

SharedCircuits read_circuits(const Fields& request) {
  if (request.has("circuits"))
    return *static_cast<SharedCircuits*>(request.wrapped("circuits", kCircuitsTag));
  Layout layout = read_layout(request);
  return std::make_shared<const gst::Compiled>(std::move(layout), request.doubles("sequences"));
}

gst::Counts read_counts(const Fields& request) {
  gst::Counts counts;
  counts.seen = read_vector(request, "seen");
  counts.shots = read_vector(request, "shots", counts.seen.size());
  expect(counts.seen.size() > 0 && counts.seen.minCoeff() >= 0 && counts.shots.minCoeff() > 0,
         "counts that are not negative, and positive shots");
  return counts;
}

Experiment::Experiment(const Fields& request)
    : circuits(read_circuits(request)), counts(read_counts(request)) {}

const gst::Plan& Experiment::plan() const {
  const gst::Plan& result = circuits->plan();
  expect(result.row_count() == counts.seen.size(), "one count for each outcome of each sequence");
  return result;
}

Pack pack_numbers(gst::Matrix numbers) {
  return [numbers = std::move(numbers)](Napi::Env env) { return to_typed_array(env, numbers); };
}

}  // namespace gatescope::bindings
