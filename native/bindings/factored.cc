// Factored models and their fits. lib/addon/factored.ts describes each request and result.
#include "bindings/factored_requests.h"
#include "gst/factored/distance.h"
#include "gst/factored/factored_engine.h"
#include "gst/factored/passage.h"
#include "gst/factored/rate_fit.h"

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Matrix;
using gst::Program;
using gst::Vector;

constexpr int kMaxTerms = 1 << 16;
constexpr Index kMaxDerivatives = Index{1} << 27;

// Distinct numbers below the limit.
std::vector<int32_t> read_set(const Fields& fields, const char* name, int64_t limit) {
  const std::vector<int32_t> given = fields.integers(name, 0, limit - 1);
  std::vector<int32_t> sorted = given;
  std::sort(sorted.begin(), sorted.end());
  expect(std::adjacent_find(sorted.begin(), sorted.end()) == sorted.end(), "distinct indices");
  return given;
}

void read_terms(const Fields& fields, gst::Register& model) {
  const std::vector<double> factors = fields.doubles("factors");
  const std::vector<int32_t> terms = fields.integers("terms", -1, kMaxTerms);
  expect(terms.size() == 5 * factors.size() && factors.size() <= kMaxTerms,
         "five integers and a factor for each of at most 65536 errors");
  for (size_t i = 0; i < factors.size(); ++i) {
    const int gate = terms[5 * i], type = terms[5 * i + 1], parameter = terms[5 * i + 4];
    const int p = terms[5 * i + 2], q = terms[5 * i + 3];
    expect(gate >= 0 && gate < static_cast<int>(model.gates.size()) && type >= 0 && type < 4 &&
               parameter < model.parameters,
           "each error's gate, type and parameter within range");
    expect(p > 0 && q > 0 && (p | q) < model.size() && (p == q) == (type < 2) &&
               gst::count_qubits(gst::support_of(p | q)) <= gst::kMaxBlockQubits,
           "Pauli products on one to three of the qubits");
    model.terms.push_back({gate, static_cast<gst::ErrorType>(type), p, q, parameter, factors[i]});
  }
}

void check_rows(const Program& program, const gst::Counts& counts) {
  expect(counts.seen.size() == program.circuits() * program.model().outcomes(),
         "one count for each outcome of each sequence");
}

void check_rates(const gst::Register& model) {
  if (model.parameters > kMaxFittedRates) throw Error(kLimit, "A fit takes at most 4096 rates");
}

[[noreturn]] void refuse_rates() {
  throw Error(kNumerical, "The errors of a layer are too large: their rates add up to more than 4");
}

Work simulate(const Fields& request) {
  FactoredCircuits given(request);
  const Vector parameters = read_vector(request, "parameters", given.model.parameters);
  const int64_t order = request.integer("order", 0, 1);
  return [=](const Context& context) {
    const Program program(given.model, given.tokens);
    const Index rows = program.circuits() * given.model.outcomes();
    if (order == 1 && rows * parameters.size() > kMaxDerivatives) {
      throw Error(kLimit,
                  "These derivatives would take more than 1 GiB; ask for fewer circuits at a time");
    }
    const gst::RateFamily family(parameters);
    gst::FactoredEngine engine(program, gst::every_circuit(program), family, context);
    const Vector& probabilities = engine.probabilities(Vector::Zero(family.size()));
    if (probabilities.hasNaN()) refuse_rates();
    return pack_numbers(order == 0 || rows == 0 ? Matrix(probabilities) : engine.row_gradients());
  };
}

Work layer(const Fields& request) {
  const gst::Register model = read_register(request);
  const Vector parameters = read_vector(request, "parameters", model.parameters);
  const int index = static_cast<int>(request.integer("layer", 0, model.layers.size() - 1));
  const bool diagonal = request.boolean("diagonal");
  expect(diagonal || model.qubits <= gst::kMaxBlockQubits, "at most three qubits for a matrix");
  return [=](const Context& context) {
    const Program program(model, {});
    gst::BlockValues values(program);
    if (!values.set(parameters, context)) refuse_rates();
    gst::Passage passage(values);
    Matrix result(diagonal ? 1 : model.size(), model.size());
    for (Index j = 0; j < model.size(); ++j) {
      const Vector column = passage.through(index, Vector::Unit(model.size(), j));
      result.col(j) = column.segment(diagonal ? j : 0, result.rows());
    }
    return pack_numbers(result.transpose());
  };
}

Work distance(const Fields& request) {
  return [model = read_register(request)](const Context& context) -> Pack {
    return [found = gst::generator_distance(model, context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("value", found.value);
      result.Set("gradient", to_typed_array(env, found.gradient));
      return result;
    };
  };
}

Work flat(const Fields& request) {
  FactoredCircuits given(request);
  check_rates(given.model);
  for (gst::ErrorTerm& term : given.model.terms) term.factor *= term.parameter >= 0;
  return [=](const Context& context) -> Pack {
    return [found = gst::find_flat(Program(given.model, given.tokens), context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("gram", to_typed_array(env, found.gram));
      result.Set("flat", to_typed_array(env, found.directions));
      result.Set("flatCount", static_cast<double>(found.directions.cols()));
      return result;
    };
  };
}

Work fit(const Fields& request) {
  FactoredCircuits given(request);
  check_rates(given.model);
  const gst::RateSearch search = {read_vector(request, "parameters", given.model.parameters),
                                  request.boolean("staged"), request.boolean("physical"),
                                  static_cast<int>(request.integer("maxIterations", 1, 1000000))};
  return [=, counts = read_counts(request),
          slice = SliceRequest(request, given.model.parameters)](const Context& context) -> Pack {
    const Program program(given.model, given.tokens);
    check_rows(program, counts);
    return [found = gst::fit_rates(program, counts, {slice.directions, slice.weights, context},
                                   search, context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("parameters", to_typed_array(env, found.parameters));
      result.Set("relaxed", to_typed_array(env, found.relaxed));
      result.Set("stop", static_cast<int>(found.stop));
      result.Set("jumps", static_cast<int>(found.jumps));
      return result;
    };
  };
}

Work deviances(const Fields& request) {
  const gst::Counts counts = read_counts(request);
  const Vector probabilities = read_vector(request, "probabilities", counts.seen.size());
  const Index outcomes = request.integer("outcomes", 2, 1 << gst::kMaxRegisterQubits);
  expect(probabilities.size() % outcomes == 0, "the same outcomes for each circuit");
  return [=](const Context& context) -> Pack {
    return [found = gst::deviances(probabilities, counts, outcomes, context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("byCircuit", to_typed_array(env, found.by_circuit));
      result.Set("mean", found.moments.mean);
      result.Set("variance", found.moments.variance);
      return result;
    };
  };
}

Work rarity(const Fields& request) {
  FactoredCircuits given(request);
  check_rates(given.model);
  const Vector parameters = read_vector(request, "parameters", given.model.parameters);
  return [=, counts = read_counts(request),
          slice = SliceRequest(request, given.model.parameters)](const Context& context) -> Pack {
    const Program program(given.model, given.tokens);
    check_rows(program, counts);
    return [found = gst::rarity_of_rates(program, counts, parameters,
                                         {slice.directions, slice.weights, context},
                                         context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("shortfall", found.shortfall);
      result.Set("spread", found.spread);
      return result;
    };
  };
}

Work expand(const Fields& request) {
  FactoredCircuits given(request);
  check_rates(given.model);
  const Vector parameters = read_vector(request, "parameters", given.model.parameters);
  const double least = request.number("leastCount");
  return [=, counts = read_counts(request)](const Context& context) -> Pack {
    const Program program(given.model, given.tokens);
    check_rows(program, counts);
    return [found = gst::expand_likelihood(program, counts, parameters, least, context)](
               Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("gradient", to_typed_array(env, found.gradient));
      result.Set("information", to_typed_array(env, found.information));
      return result;
    };
  };
}

Work covariance(const Fields& request) {
  const Index size = request.integer("size", 1, kMaxFittedRates);
  const Matrix information = read_vector(request, "information", size * size).reshaped(size, size);
  return [=, slice = SliceRequest(request, size)](const Context& context) {
    return pack_numbers(
        gst::Slice(slice.directions, slice.weights, context).covariance(information, context));
  };
}

}  // namespace

gst::Register read_register(const Fields& request) {
  const Fields fields = request.object("register");
  gst::Register model;
  model.qubits = static_cast<int>(fields.integer("qubits", 1, gst::kMaxRegisterQubits));
  model.parameters = static_cast<int>(fields.integer("parameters", 0, kMaxTerms));
  for (const Fields& gate : fields.objects("gates")) {
    const std::vector<int32_t> qubits = read_set(gate, "qubits", model.qubits);
    expect(qubits.size() <= gst::kMaxBlockQubits, "gates on at most three qubits");
    const Index size = Index{1} << (2 * qubits.size());
    model.gates.push_back(
        {qubits, read_vector(gate, "ideal", size * size).reshaped(size, size).transpose()});
  }
  read_terms(fields, model);
  for (const Fields& layer : fields.objects("layers"))
    model.layers.push_back(read_set(layer, "gates", static_cast<int64_t>(model.gates.size())));
  expect(model.layers.size() >= 2 && !model.layers[0].empty() && !model.layers[1].empty(),
         "layers for the preparation and the readout");
  return model;
}

void export_factored(Napi::Object exports) {
  export_job(exports, "factoredSimulate", simulate);
  export_job(exports, "factoredLayer", layer);
  export_job(exports, "factoredDistance", distance);
  export_job(exports, "factoredFlat", flat);
  export_job(exports, "factoredFit", fit);
  export_job(exports, "factoredDeviances", deviances);
  export_job(exports, "factoredRarity", rarity);
  export_job(exports, "factoredExpand", expand);
  export_job(exports, "factoredCovariance", covariance);
}

}  // namespace gatescope::bindings
