// The choice of germs and circuits. lib/addon/design.ts describes each request and result.
#include "bindings/gst_requests.h"
#include "design/gaps.h"
#include "design/germ_search.h"
#include "design/selection.h"

namespace gatescope::bindings {
namespace {

using gst::Index;
using gst::Layout;
using gst::Vector;

constexpr int64_t kMaxCount = 1 << 30;

Vector read_model(const Fields& request, const Layout& layout) {
  if (layout.dim > 16) throw Error(kLimit, "A design takes at most two qubits");
  check_fit_size(layout.size());
  return read_vector(request, "elements", layout.size());
}

design::UnitaryGates read_gates(const Fields& request, const Layout& layout) {
  expect(layout.instruments.empty(), "a model without instruments");
  const design::UnitaryGates gates(layout, read_model(request, layout));
  for (int gate = 0; gate < layout.gates; ++gate)
    expect(gates.gate(gate).isUnitary(1e-9), "orthogonal gates");
  return gates;
}

// Where each of some runs starts, and last where they all end.
std::vector<int32_t> read_starts(const Fields& request, const char* name) {
  const std::vector<int32_t> starts = request.integers(name, 0, kMaxCount);
  expect(starts.size() > 1 && starts[0] == 0 &&
             std::is_sorted(starts.begin(), starts.end(), std::less_equal<>()),
         "starts that rise from 0");
  return starts;
}

Work germs(const Fields& request) {
  const Layout layout = read_layout(request);
  const std::vector<int32_t> letters = request.integers("letters", 0, layout.gates - 1);
  const std::vector<int32_t> starts = read_starts(request, "starts");
  expect(static_cast<size_t>(starts.back()) == letters.size(), "starts that end with the letters");
  std::vector<design::Word> words;
  for (size_t i = 1; i < starts.size(); ++i)
    words.emplace_back(letters.begin() + starts[i - 1], letters.begin() + starts[i]);
  const Index required = request.integer("required", 0, static_cast<int64_t>(words.size()));
  return [=, gates = read_gates(request, layout)](const Context& context) -> Pack {
    return [found = design::choose_germs(gates, words, required, context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("chosen", to_typed_array(env, found.chosen));
      result.Set("unamplified", static_cast<double>(found.unamplified));
      return result;
    };
  };
}

Work undetermined(const Fields& request) {
  const SharedCircuits circuits = read_circuits(request);
  return [=, elements = read_model(request, circuits->layout())](const Context& context) {
    return pack_numbers(design::undetermined(circuits->plan(), elements, context));
  };
}

Work unamplified(const Fields& request) {
  const SharedCircuits circuits = read_circuits(request);
  return [=, gates = read_gates(request, circuits->layout())](const Context& context) {
    return pack_numbers(design::unamplified(gates, circuits->tokens(), context));
  };
}

struct Offer {
  explicit Offer(const Fields& request)
      : circuits(read_circuits(request)),
        row_starts(read_starts(request, "rowStarts")),
        costs(read_vector(request, "costs", static_cast<Index>(row_starts.size()) - 1)) {
    const Index size = circuits->layout().size();
    aim.device = read_model(request, circuits->layout());
    aim.spam_weight = request.number("spamWeight");
    aim.emphasis = read_vector(request, "emphasis");
    const Index count = aim.emphasis.size();
    aim.figures = read_vector(request, "figures", size * count).reshaped(size, count);
    expect(aim.spam_weight > 0 && costs.minCoeff() > 0 && (aim.emphasis.array() > 0).all(),
           "positive weights and costs");
  }

  design::Candidates candidates(const Context& context) const {
    const gst::Plan& plan = circuits->plan();
    expect(plan.row_count() == row_starts.back(), "row starts that end with the rows");
    return {plan, row_starts, aim, context};
  }

  SharedCircuits circuits;
  std::vector<int32_t> row_starts;
  Vector costs;
  design::Aim aim;
};

Work select(const Fields& request) {
  Offer offer(request);
  std::vector<design::Round> rounds;
  for (const Fields& round : request.objects("rounds")) {
    const int first = static_cast<int>(round.integer("first", 0, offer.costs.size()));
    const int count = static_cast<int>(round.integer("count", 0, offer.costs.size() - first));
    rounds.push_back(
        {first, count, static_cast<int>(round.integer("picks", -kMaxCount, kMaxCount))});
  }
  return [=, offer = std::move(offer)](const Context& context) -> Pack {
    return [found = design::select_circuits(offer.candidates(context), offer.costs, rounds,
                                            context)](Napi::Env env) {
      Napi::Object result = Napi::Object::New(env);
      result.Set("chosen", to_typed_array(env, found.chosen));
      result.Set("determined", found.determined);
      return result;
    };
  };
}

Work share(const Fields& request) {
  Offer offer(request);
  const double least = request.number("least");
  expect(least > 0 && least < 1, "a least share between 0 and 1");
  return [=, offer = std::move(offer)](const Context& context) {
    return pack_numbers(
        design::share_shots(offer.candidates(context), offer.costs, least, context));
  };
}

}  // namespace

void export_design(Napi::Object exports) {
  export_job(exports, "designGerms", germs);
  export_job(exports, "designUndetermined", undetermined);
  export_job(exports, "designUnamplified", unamplified);
  export_job(exports, "designSelect", select);
  export_job(exports, "designShare", share);
}

}  // namespace gatescope::bindings
