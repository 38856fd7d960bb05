// Fits, gauges and error bars. lib/addon/gst.ts describes each request and result.
#include <cmath>

#include "bindings/gst_requests.h"
#include "gst/dense/dense_engine.h"
#include "gst/families/blocks.h"
#include "gst/fit.h"
#include "gst/gauge/projection.h"
#include "gst/search/moments.h"
#include "gst/uncertainty/information.h"
#include "gst/uncertainty/one_step.h"
#include "gst/uncertainty/rare_outcomes.h"

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Layout;
using gst::Matrix;
using gst::Vector;

gst::Objective read_objective(const Fields& request) {
  return read_choice<gst::Objective>(
      request, "objective",
      {{"chi2", gst::Objective::kChiSquared}, {"logl", gst::Objective::kLikelihood}});
}

int read_max_iterations(const Fields& request) {
  return static_cast<int>(request.integer("maxIterations", 1, 1000000));
}

Work terms(const Fields& request) {
  Experiment data(request);
  const Vector elements = read_vector(request, "elements", data.layout().size());
  return [=, data = std::move(data)](const Context&) {
    return pack_numbers(
        gst::reported_terms(gst::probabilities(data.plan(), elements), data.counts));
  };
}

Work moments(const Fields& request) {
  Experiment data(request);
  const Vector elements = read_vector(request, "elements", data.layout().size());
  const Index rows = data.counts.seen.size();
  const std::vector<int32_t> starts = request.integers("rowStarts", 0, rows);
  expect(starts.size() > 1 && starts[0] == 0 && starts.back() == rows &&
             std::is_sorted(starts.begin(), starts.end(), std::less_equal<>()),
         "the first row of each circuit, and then the number of rows");
  const Index parameters = request.integer("parameters", 0, 1 << 30);
  if (parameters > 0) check_fit_size(data.layout().size());
  const gst::FamilyChoice choice = read_family(request, data.layout());
  return [=, data = std::move(data)](const Context& context) -> Pack {
    constexpr Index kCircuitsPerTask = 1024;
    const Vector p = gst::probabilities(data.plan(), elements);
    Matrix result(2, starts.size() - 1);
    context.parallel_for(
        (result.cols() + kCircuitsPerTask - 1) / kCircuitsPerTask, [&](Index task) {
          const Index first = task * kCircuitsPerTask;
          for (Index i = first; i < std::min(result.cols(), first + kCircuitsPerTask); ++i) {
            const auto [mean, variance] = gst::deviance_moments(
                p.segment(starts[i], starts[i + 1] - starts[i]), data.counts.shots[starts[i]]);
            result.col(i) << mean, variance;
          }
        });
    double shortfall = 0;
    if (gst::has_many_rare(p, data.counts, parameters)) {
      const auto family = gst::relaxed_family(data.layout(), choice, elements, context);
      gst::DenseEngine engine(data.plan(), *family, context);
      shortfall = gst::rarity(engine, *family, data.counts).shortfall;
    }
    return [total = result.rowwise().sum().eval(), shortfall](Napi::Env env) {
      Napi::Object sums = Napi::Object::New(env);
      sums.Set("mean", total[0] + shortfall);
      sums.Set("variance", total[1]);
      return sums;
    };
  };
}

Pack pack_fit(gst::Fit fit) {
  if (!std::isfinite(fit.two_delta_log_l)) fit.stop = gst::Stop::kNotFinite;
  return [fit = std::move(fit)](Napi::Env env) {
    Napi::Object result = Napi::Object::New(env);
    result.Set("elements", to_typed_array(env, fit.elements));
    result.Set("twoDeltaLogL", fit.two_delta_log_l);
    result.Set("stop", static_cast<int>(fit.stop));
    if (fit.parameters.size() > 0) result.Set("parameters", to_typed_array(env, fit.parameters));
    if (fit.relaxed.size() > 0) result.Set("relaxed", to_typed_array(env, fit.relaxed));
    return result;
  };
}

Work seed(const Fields& request) {
  Experiment data(request);
  const Index size = data.layout().size(), count = request.integer("startCount", 1, 16);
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
  check_fit_size(data.layout().size());
  const gst::FamilyChoice choice = read_family(request, data.layout());
  const Vector start = read_vector(request, "start", data.layout().size());
  const gst::Objective objective = read_objective(request);
  const bool with_relaxed = request.boolean("withRelaxed");
  return [=, data = std::move(data), limit = read_max_iterations(request)](const Context& context) {
    return pack_fit(gst::fit_optimum(data.plan(), data.counts, choice, objective, start,
                                     with_relaxed, limit, context));
  };
}

Work gauge(const Fields& request) {
  const Layout layout = read_layout(request);
  const Vector elements = read_vector(request, "elements", layout.size());
  if (layout.dim > 64) throw Error(kLimit, "Gauge optimization takes at most three qubits");
  return [=, basis = read_basis(request, layout),
          goal = read_goal(request.object("gauge"), layout)](const Context& context) -> Pack {
    return [found = gst::optimize_gauge(layout, basis, elements, goal, context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("elements", to_typed_array(env, found.elements));
      result.Set("transform", to_typed_array(env, found.transform));
      result.Set("stop", static_cast<int>(found.stop));
      return result;
    };
  };
}

// The reciprocal of each circuit's length. These weights ask what the circuits could determine
// given enough shots, and keep amplified and unamplified directions both within double precision.
Vector design_weights(const gst::Plan& plan) {
  Vector weights(plan.row_count());
  for (const gst::Plan::Path& path : plan.paths())
    weights.segment(path.first_row, path.rows).setConstant(1 / (1 + path.length));
  return weights;
}

Work determine(const Fields& request) {
  Experiment data(request);
  check_fit_size(data.layout().size());
  const gst::FamilyChoice choice = read_family(request, data.layout());
  const Vector elements = read_vector(request, "elements", data.layout().size());
  const double threshold = request.number("threshold");
  const bool by_shots = request.boolean("byShots"), diagnose = request.boolean("diagnose");
  return [=, data = std::move(data)](const Context& context) -> Pack {
    const gst::Plan& plan = data.plan();
    const Vector& point = choice.is_open() ? elements : choice.target;
    const auto family = gst::relaxed_family(plan.layout(), choice, point, context);
    const Vector weights =
        by_shots ? gst::fisher_weights(gst::probabilities(plan, elements), data.counts)
                 : design_weights(plan);
    gst::DenseEngine engine(plan, *family, context);
    const Matrix gauge = gst::gauge_directions(plan.layout(), choice, point, engine.context());
    return [found = gst::determine(engine, *family, gauge, weights, threshold, diagnose)](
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
  const Layout& layout = data.layout();
  check_fit_size(layout.size());
  const gst::FamilyChoice choice = read_family(request, layout);
  const gst::Basis basis = read_basis(request, layout);
  const Vector elements = read_vector(request, "elements", layout.size());
  std::vector<gst::GaugeGoal> goals;
  for (const Fields& goal : request.objects("goals")) goals.push_back(read_goal(goal, layout));
  return
      [=, data = std::move(data), observed = request.boolean("observed")](const Context& context) {
        const auto family = gst::relaxed_family(layout, choice, elements, context);
        Matrix held;
        {
          gst::DenseEngine engine(data.plan(), *family, context);
          held = gst::covariance(engine, *family,
                                 gst::gauge_directions(layout, choice, elements, context),
                                 data.counts, observed, context);
        }
        if (held.size() == 0) return pack_numbers({});
        Vector moved = elements;
        return pack_numbers(
            gst::carry_covariance(layout, basis, moved, std::move(held), goals, context));
      };
}

Work one_step(const Fields& request) {
  Experiment data(request);
  const Layout& layout = data.layout();
  check_fit_size(layout.size());
  const gst::FamilyChoice choice = read_family(request, layout);
  const Vector elements = read_vector(request, "elements", layout.size());
  std::vector<gst::GaugeGoal> goals;
  for (const Fields& goal : request.objects("goals")) goals.push_back(read_goal(goal, layout));
  return [=, basis = read_basis(request, layout),
          data = std::move(data)](const Context& context) -> Pack {
    return [found = gst::one_step_estimate(data.plan(), data.counts, choice, basis, elements, goals,
                                           context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("elements", to_typed_array(env, found.elements));
      result.Set("covariance", to_typed_array(env, found.covariance));
      return result;
    };
  };
}

}  // namespace

void export_gst_fits(Napi::Object exports) {
  export_job(exports, "gstTerms", terms);
  export_job(exports, "gstMoments", moments);
  export_job(exports, "gstSeed", seed);
  export_job(exports, "gstFit", fit);
  export_job(exports, "gstGauge", gauge);
  export_job(exports, "gstDetermine", determine);
  export_job(exports, "gstCovariance", covariance);
  export_job(exports, "gstOneStep", one_step);
}

}  // namespace gatescope::bindings
