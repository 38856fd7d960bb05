// lib/addon/gst.ts describes each request and result.
#include <cmath>
#include <utility>

#include "bindings/job.h"
#include "gst/circuits/structure.h"
#include "gst/dense/evaluator.h"
#include "gst/dense/second_derivatives.h"
#include "gst/uncertainty/information.h"

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Layout;
using gst::Matrix;
using gst::Plan;
using gst::Vector;

constexpr int kMaxParts = 1 << 16;
constexpr Index kMaxFitElements = 8192;
constexpr Index kMaxDerivatives = Index{1} << 27;

template <class T>
T read_choice(const Fields& request, const char* name,
              std::initializer_list<std::pair<const char*, T>> choices) {
  const std::string given = request.string(name);
  for (const auto& [text, choice] : choices) {
    if (given == text) return choice;
  }
  throw Error(kInvalidArgument, std::string("Expected a known name for ") + name);
}

Vector read_vector(const Fields& request, const char* name, Index size) {
  return Vector::Map(request.doubles(name, size).data(), size);
}

Layout read_layout(const Fields& request) {
  const Fields fields = request.object("layout");
  const Index d = fields.integer("dimension", 2, 16);
  const Layout layout = {d * d, static_cast<int>(fields.integer("preps", 1, kMaxParts)),
                         fields.integers("povms", 1, 1024),
                         static_cast<int>(fields.integer("gates", 0, kMaxParts)),
                         fields.integers("instruments", 1, 1024)};
  expect(!layout.povms.empty() && layout.povms.size() + layout.instruments.size() <= kMaxParts,
         "from 1 to 65536 POVMs and instruments");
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

// The layout and the sequences. They are decoded and planned off the JavaScript thread.
struct Circuits {
  explicit Circuits(const Fields& request)
      : layout(read_layout(request)), tokens(request.doubles("sequences")) {}

  Layout layout;
  std::vector<double> tokens;
};

struct Experiment : Circuits {
  explicit Experiment(const Fields& request) : Circuits(request) {
    const std::vector<double> seen = request.doubles("seen");
    const Index rows = static_cast<Index>(seen.size());
    counts = {Vector::Map(seen.data(), rows), read_vector(request, "shots", rows)};
    expect(rows > 0 && counts.seen.minCoeff() >= 0 && counts.shots.minCoeff() > 0,
           "counts that are not negative, and positive shots");
  }

  Plan plan() const {
    Plan result(layout, tokens);
    expect(result.row_count() == counts.seen.size(), "one count for each outcome of each sequence");
    return result;
  }

  gst::Counts counts;
};

void check_fit_size(Index size) {
  if (size <= kMaxFitElements) return;
  throw Error(kLimit, "The model has " + std::to_string(size) +
                          " matrix elements or parameters, but a fit takes at most " +
                          std::to_string(kMaxFitElements));
}

gst::Family read_family(const Fields& request, const Layout& layout) {
  using gst::Mode;
  check_fit_size(layout.size());
  const gst::Family family = {read_choice<Mode>(request, "mode",
                                                {{"full", Mode::kFull},
                                                 {"tp", Mode::kTracePreserving},
                                                 {"cptp", Mode::kCptp},
                                                 {"h+s", Mode::kHamiltonianStochastic},
                                                 {"s", Mode::kStochastic}}),
                              read_vector(request, "target", layout.size()),
                              read_basis(request, layout)};
  if (family.mode == Mode::kCptp) {
    const Index maps =
        layout.preps + layout.povms.size() + layout.operators() + layout.instruments.size();
    check_fit_size(maps * layout.dim * (layout.dim - 1));
  }
  return family;
}

gst::Objective read_objective(const Fields& request) {
  return read_choice<gst::Objective>(
      request, "objective",
      {{"chi2", gst::Objective::kChiSquared}, {"logl", gst::Objective::kLikelihood}});
}

gst::GaugeGoal read_gauge(const Fields& request, const Layout& layout) {
  using Group = gst::GaugeGroup;
  using Metric = gst::GaugeMetric;
  const Fields gauge = request.object("gauge");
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
                                                   {"tp-spam", Group::kTracePreservingSpam}}),
                               read_vector(gauge, "target", layout.size()),
                               read_vector(gauge, "weights", layout.vectors() + layout.operators()),
                               metric("gateMetric"),
                               metric("spamMetric"),
                               gauge.number("spamPenalty")};
  expect(goal.weights.minCoeff() >= 0 && goal.weights.maxCoeff() > 0 && goal.spam_penalty >= 0,
         "gauge weights that are not negative and not all zero");
  if (goal.gate_metric == Metric::kTrace && layout.dim > 16)
    throw Error(kLimit, "The trace metric on gates takes at most two qubits");
  return goal;
}

Pack pack_numbers(Matrix numbers) {
  return [numbers = std::move(numbers)](Napi::Env env) { return to_typed_array(env, numbers); };
}

Work structure(const Fields& request) {
  return [circuits = Circuits(request)](const Context& context) -> Pack {
    gst::Structure found = gst::factor_sequences(circuits.layout, circuits.tokens, context);
    std::vector<double> splits;
    for (const gst::Split& split : found.splits) {
      splits.insert(splits.end(),
                    {1.0 * split.prefix, 1.0 * split.germ, 1.0 * split.suffix, split.depth});
    }
    return [tokens = std::move(found.tokens), ends = std::move(found.ends),
            splits = std::move(splits), words = std::move(found.words)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      Napi::Array list = Napi::Array::New(env);
      for (const std::vector<int>& word : words) list.Set(list.Length(), to_typed_array(env, word));
      result.Set("sequences", to_typed_array(env, tokens));
      result.Set("ends", to_typed_array(env, ends));
      result.Set("splits", to_typed_array(env, splits));
      result.Set("words", list);
      return result;
    };
  };
}

Work simulate(const Fields& request) {
  const Circuits circuits(request);
  const Vector elements = read_vector(request, "elements", circuits.layout.size());
  const int64_t order = request.integer("order", 0, 2);
  const bool trace_preserving = request.boolean("tracePreserving");
  return [=](const Context& context) {
    const Plan plan(circuits.layout, circuits.tokens);
    if (order > 0 && plan.row_count() * std::pow(elements.size(), order) > kMaxDerivatives) {
      throw Error(kLimit,
                  "These derivatives would take more than 1 GiB; ask for fewer circuits at a time");
    }
    gst::Evaluator values(plan);
    values.evaluate(elements);
    if (order == 0) return pack_numbers(values.probabilities());
    const gst::LinearParameterization models(plan.layout(), trace_preserving, elements);
    const auto pull = [&](const Matrix& columns) {
      Matrix pulled(models.size(), columns.cols());
      context.parallel_for(columns.cols(),
                           [&](Index j) { pulled.col(j) = models.pull(columns.col(j)); });
      return pulled;
    };
    if (order == 1) return pack_numbers(pull(values.jacobian(context)));
    const Index n = models.size(), rows = plan.row_count();
    const Matrix by_direction =
        pull(gst::row_hessians(plan, elements, models.push(Matrix::Identity(n, n)), context));
    Matrix by_row(n, n * rows);
    context.parallel_for(
        n * rows, [&](Index i) { by_row.col(i / rows + n * (i % rows)) = by_direction.col(i); });
    return pack_numbers(std::move(by_row));
  };
}

Work terms(const Fields& request) {
  Experiment data(request);
  const Vector elements = read_vector(request, "elements", data.layout.size());
  return [=, data = std::move(data)](const Context&) {
    return pack_numbers(
        gst::objective_terms(data.plan(), data.counts, gst::Objective::kLikelihood, elements));
  };
}

Pack pack_fit(gst::Fit fit) {
  return [fit = std::move(fit)](Napi::Env env) {
    Napi::Object result = Napi::Object::New(env);
    result.Set("elements", to_typed_array(env, fit.elements));
    result.Set("twoDeltaLogL", fit.two_delta_log_l);
    result.Set("converged", fit.converged && std::isfinite(fit.two_delta_log_l));
    return result;
  };
}

int read_max_iterations(const Fields& request) {
  return static_cast<int>(request.integer("maxIterations", 1, 1000000));
}

Work seed(const Fields& request) {
  Experiment data(request);
  const Index size = data.layout.size(), count = request.integer("startCount", 1, 16);
  check_fit_size(size);
  const Matrix starts = read_vector(request, "starts", size * count).reshaped(size, count);
  const bool trace_preserving = request.boolean("tracePreserving");
  const bool with_likelihood = request.boolean("withLikelihood");
  return [=, data = std::move(data), limit = read_max_iterations(request)](const Context& context) {
    return pack_fit(gst::fit_seed(data.plan(), data.counts, trace_preserving, starts,
                                  with_likelihood, limit, context));
  };
}

Work fit(const Fields& request) {
  Experiment data(request);
  const gst::Family family = read_family(request, data.layout);
  const Vector start = read_vector(request, "start", data.layout.size());
  const gst::Objective objective = read_objective(request);
  return [=, data = std::move(data), limit = read_max_iterations(request)](const Context& context) {
    return pack_fit(
        gst::fit_optimum(data.plan(), data.counts, family, objective, start, limit, context));
  };
}

Work gauge(const Fields& request) {
  const Layout layout = read_layout(request);
  const Vector elements = read_vector(request, "elements", layout.size());
  if (layout.dim > 64) throw Error(kLimit, "Gauge optimization takes at most three qubits");
  return [=, basis = read_basis(request, layout),
          goal = read_gauge(request, layout)](const Context& context) -> Pack {
    return [found = gst::optimize_gauge(layout, basis, elements, goal, context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("elements", to_typed_array(env, found.elements));
      result.Set("transform", to_typed_array(env, found.transform));
      result.Set("converged", found.converged);
      return result;
    };
  };
}

Work determine(const Fields& request) {
  Experiment data(request);
  const gst::Family family = read_family(request, data.layout);
  const Vector elements = read_vector(request, "elements", data.layout.size());
  const double threshold = request.number("threshold");
  const bool by_shots = request.boolean("byShots"), diagnose = request.boolean("diagnose");
  return [=, data = std::move(data)](const Context& context) -> Pack {
    const Plan plan = data.plan();
    const Vector weights =
        by_shots ? gst::fisher_weights(plan, data.counts, elements) : gst::design_weights(plan);
    return [found = gst::determine(plan, family, elements, weights, threshold, diagnose, context)](
               Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("parameters", static_cast<double>(found.parameters));
      result.Set("open", static_cast<double>(found.open));
      result.Set("shares", to_typed_array(env, found.shares));
      return result;
    };
  };
}

Work covariance(const Fields& request) {
  Experiment data(request);
  check_fit_size(data.layout.size());
  const Vector elements = read_vector(request, "elements", data.layout.size());
  const gst::GaugeGoal goal = read_gauge(request, data.layout);
  expect(goal.group == gst::GaugeGroup::kFull || goal.group == gst::GaugeGroup::kTracePreserving,
         "the full or tp gauge group");
  return
      [=, data = std::move(data), observed = request.boolean("observed")](const Context& context) {
        return pack_numbers(
            gst::covariance(data.plan(), data.counts, elements, goal, observed, context));
      };
}

}  // namespace

void export_gst(Napi::Object exports) {
  export_job(exports, "gstStructure", structure);
  export_job(exports, "gstSimulate", simulate);
  export_job(exports, "gstTerms", terms);
  export_job(exports, "gstSeed", seed);
  export_job(exports, "gstFit", fit);
  export_job(exports, "gstGauge", gauge);
  export_job(exports, "gstDetermine", determine);
  export_job(exports, "gstCovariance", covariance);
}

}  // namespace gatescope::bindings
