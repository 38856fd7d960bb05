// Circuits, models and their probabilities. lib/addon/gst.ts describes each request and result.
#include <cmath>

#include "bindings/gst_requests.h"
#include "gst/circuits/structure.h"
#include "gst/dense/dense_engine.h"
#include "gst/families/blocks.h"
#include "gst/fit.h"

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Layout;
using gst::Matrix;
using gst::Vector;

constexpr Index kMaxDerivatives = Index{1} << 27;

Work structure(const Fields& request) {
  return [given = read_circuits(request)](const Context& context) -> Pack {
    gst::Structure found = gst::factor_sequences(given->layout(), given->tokens(), context);
    std::vector<double> splits;
    for (const gst::Split& split : found.splits) {
      splits.insert(splits.end(),
                    {1.0 * split.prefix, 1.0 * split.germ, 1.0 * split.suffix, split.depth});
    }
    const auto circuits =
        found.tokens.empty() ? std::make_shared<const gst::Compiled>(*given, std::move(found.ends))
                             : std::make_shared<const gst::Compiled>(
                                   given->layout(), std::move(found.tokens), std::move(found.ends));
    return [circuits, splits = std::move(splits), words = std::move(found.words)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      Napi::Array list = Napi::Array::New(env);
      for (const std::vector<int>& word : words) list.Set(list.Length(), to_typed_array(env, word));
      result.Set("circuits", to_handle(env, circuits));
      result.Set("splits", to_typed_array(env, splits));
      result.Set("words", list);
      return result;
    };
  };
}

Napi::Value select(Napi::Env env, const Fields& request) {
  const SharedCircuits all = read_circuits(request);
  return to_handle(
      env, all->select(request.integers("indices", 0, static_cast<int64_t>(all->size()) - 1)));
}

Napi::Value compile(Napi::Env env, const Fields& request) {
  const SharedCircuits circuits = read_circuits(request);
  // A malformed stream is refused here, and not by the first job that uses the handle.
  gst::decode_sequences(circuits->tokens(), circuits->layout(), [](const gst::Sequence&) {});
  return to_handle(env, circuits);
}

Napi::Value sequences(Napi::Env env, const Fields& request) {
  return to_typed_array(env, read_circuits(request)->tokens());
}

Napi::Value to_parameters(Napi::Env env, const Fields& request) {
  const Layout layout = read_layout(request);
  const Vector elements = read_vector(request, "elements", layout.size());
  return to_typed_array(
      env, gst::LinearFamily(layout, request.boolean("tracePreserving"), elements).parameters());
}

Napi::Value to_elements(Napi::Env env, const Fields& request) {
  const Layout layout = read_layout(request);
  const Vector parameters = read_vector(request, "parameters");
  const gst::FamilyChoice choice = read_family(request, layout);
  // A layout costs nothing to claim, so bound it by the numbers that came with it.
  expect(!choice.is_linear() || layout.size() <= 2 * parameters.size() + kMaxDerivatives / 8,
         "as many parameters as the family has");
  return to_typed_array(env, gst::family_at(layout, choice, parameters, {})->centre());
}

Work simulate(const Fields& request) {
  const SharedCircuits circuits = read_circuits(request);
  const Vector elements = read_vector(request, "elements", circuits->layout().size());
  return
      [=](const Context&) { return pack_numbers(gst::probabilities(circuits->plan(), elements)); };
}

Work differentiate(const Fields& request) {
  const SharedCircuits circuits = read_circuits(request);
  const gst::FamilyChoice choice = read_family(request, circuits->layout());
  const Vector parameters = read_vector(request, "parameters");
  const int64_t order = request.integer("order", 1, 2);
  return [=](const Context& context) {
    const gst::Plan& plan = circuits->plan();
    if (std::max<Index>(plan.row_count(), 1) * std::pow(plan.layout().size(), order) >
        kMaxDerivatives) {
      throw Error(kLimit,
                  "These derivatives would take more than 1 GiB; ask for fewer circuits at a time");
    }
    const auto family = gst::family_at(plan.layout(), choice, parameters, context);
    return pack_numbers(order == 1 ? gst::row_gradients(plan, *family, context)
                                   : gst::row_hessians(plan, *family, context));
  };
}

}  // namespace

void export_gst_models(Napi::Object exports) {
  export_job(exports, "gstStructure", structure);
  export_function(exports, "gstSelect", select);
  export_function(exports, "gstCompile", compile);
  export_function(exports, "gstSequences", sequences);
  export_function(exports, "gstToParameters", to_parameters);
  export_function(exports, "gstToElements", to_elements);
  export_job(exports, "gstSimulate", simulate);
  export_job(exports, "gstDifferentiate", differentiate);
}

}  // namespace gatescope::bindings
