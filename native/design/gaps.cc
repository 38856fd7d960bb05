#include "design/gaps.h"

#include <algorithm>
#include <map>

#include "gst/algebra.h"
#include "gst/dense/dense_engine.h"
#include "gst/families/linear.h"
#include "gst/gauge/group.h"
#include "linalg/decompositions.h"

namespace gatescope::design {
namespace {

using gst::product;
using gst::transpose_product;

// Far below any real sensitivity, and far above rounding. A fit has the same limit.
constexpr double kNoSensitivity = 1e-8;
constexpr Index kLongestGerm = 64;
constexpr double kMaxWrittenOut = 2048;

// Of the matrix with this lower triangle, apart from the columns of `gauge`.
Matrix null_space(Matrix form, const Matrix& gauge, const Context& context) {
  if (gauge.cols() > 0) gst::update_lower(form, 1, gauge, gauge, context);
  if (gst::Cholesky().factor(form, -kNoSensitivity, context)) return Matrix(form.rows(), 0);
  const auto [values, vectors] = linalg::eigh(form, context);
  return vectors.leftCols((values.array() < kNoSensitivity).count());
}

// prefix germ^power suffix.
struct Periodic {
  int prep, povm;
  Word prefix, germ, suffix;
  int64_t power;

  double length() const { return static_cast<double>(power) * germ.size(); }
};

void write_out(const gst::Item& item, int64_t power, Word& word) {
  if (!item.is_group()) return word.push_back(item.op);
  for (int64_t i = 0; i < power && gst::length(item) > 0; ++i) {
    for (const gst::Item& inner : item.body) write_out(inner, inner.power, word);
  }
}

// Around the repetition that has the most layers after its first period.
Periodic around_repetition(const Word& word) {
  const Index size = static_cast<Index>(word.size());
  Index start = 0, period = 0, repeated = 0;
  for (Index p = 1; p <= kLongestGerm && p + repeated < size; ++p) {
    for (Index i = p, run = 0; i < size; ++i) {
      run = word[i] == word[i - p] ? run + 1 : 0;
      if (run <= repeated || run % p != 0) continue;
      repeated = run;
      period = p;
      start = i + 1 - run - p;
    }
  }
  if (period == 0) return {};
  const auto first = word.begin() + start;
  return {0,
          0,
          {word.begin(), first},
          {first, first + period},
          {first + period + repeated, word.end()},
          1 + repeated / period};
}

// A long sequence is taken as it was written. The power is 0 if it has none.
Periodic as_periodic(const std::vector<gst::Item>& items) {
  Periodic found = {};
  if (gst::length(items) <= kMaxWrittenOut) {
    for (const gst::Item& item : items) write_out(item, item.power, found.prefix);
    return around_repetition(found.prefix);
  }
  const auto core = std::max_element(
      items.begin(), items.end(), [](auto& a, auto& b) { return gst::length(a) < gst::length(b); });
  const double rest = gst::length(items) - gst::length(*core) + gst::length(core->body);
  if (!(rest <= kMaxWrittenOut)) return {};
  for (auto item = items.begin(); item != items.end(); ++item) {
    if (item != core) write_out(*item, item->power, item < core ? found.prefix : found.suffix);
  }
  write_out(*core, 1, found.germ);
  found.power = core->power;
  return found;
}

std::map<Word, std::vector<Periodic>> by_germ(const Layout& layout,
                                              const std::vector<double>& tokens,
                                              const Context& context) {
  std::map<Word, std::vector<Periodic>> found;
  double longest = 0;
  gst::decode_sequences(tokens, layout, [&](const gst::Sequence& sequence) {
    context.check_cancelled();
    Periodic own = as_periodic(sequence.items);
    if (own.power < 2) return;
    own.prep = sequence.prep;
    own.povm = sequence.povm;
    longest = std::max(longest, own.length());
    found[own.germ].push_back(own);
  });
  for (auto& [germ, list] : found) {
    const auto is_short = [&](const Periodic& own) { return 4 * own.length() <= longest; };
    list.erase(std::remove_if(list.begin(), list.end(), is_short), list.end());
  }
  return found;
}

// For each outcome of each sequence, how the term that grows depends on the germ's coordinates.
Matrix sensitivities(const UnitaryGates& gates, const Germ& germ,
                     const std::vector<Periodic>& sequences, const Context& context) {
  const Layout& layout = gates.layout();
  const gst::ConstMatrixMap vectors(gates.elements().data(), layout.dim, layout.vectors());
  Index count = 0;
  for (const Periodic& own : sequences) count += layout.povms[own.povm];
  Matrix result(germ.size(), count);
  count = 0;
  for (const Periodic& own : sequences) {
    context.check_cancelled();
    Vector state = vectors.col(own.prep);
    Matrix effects = vectors.middleCols(layout.first_effect(own.povm), layout.povms[own.povm]);
    for (const int gate : own.prefix) state = transpose_product(gates.gate(gate), state);
    for (auto gate = own.suffix.rbegin(); gate != own.suffix.rend(); ++gate)
      effects = product(gates.gate(*gate), effects);
    Matrix square = germ.matrix();
    for (int64_t rest = own.power - 1; rest > 0; rest /= 2, square = product(square, square)) {
      if (rest % 2 == 1) effects = product(square, effects);
    }
    for (Index k = 0; k < effects.cols(); ++k)
      result.col(count++) = germ.coordinates(state, effects.col(k));
  }
  return result;
}

}  // namespace

Matrix undetermined(const gst::Plan& plan, const Vector& elements, const Context& context) {
  const gst::LinearFamily family(plan.layout(), true, elements);
  Vector weights(plan.row_count());
  for (const gst::Plan::Path& path : plan.paths())
    weights.segment(path.first_row, path.rows).setConstant(1 / (1 + path.length));
  gst::DenseEngine engine(plan, family, context);
  engine.probabilities(Vector::Zero(family.size()));
  const Matrix gauge = gst::gauge_directions(plan.layout(), {gst::Mode::kTracePreserving, {}, {}},
                                             elements, context);
  const Matrix open = null_space(engine.hessian(weights, {}), family.pull(gauge), context);
  return gst::orthonormal_span(family.push(open), context);
}

Matrix unamplified(const UnitaryGates& gates, const std::vector<double>& tokens,
                   const Context& context) {
  const Index size = gates.error_count();
  if (size == 0) return Matrix(gates.layout().size(), 0);
  // Most germs of a thinned design add a few columns, so they are gathered first.
  constexpr Index kGathered = 256;
  Matrix form = Matrix::Zero(size, size),
         pending(size, kGathered + gates.layout().dim * gates.layout().dim);
  Index count = 0;
  const auto flush = [&] {
    if (count > 0)
      gst::update_lower(form, 1, pending.leftCols(count), pending.leftCols(count), context);
    count = 0;
  };
  for (const auto& [word, sequences] : by_germ(gates.layout(), tokens, context)) {
    if (sequences.empty()) continue;
    const Germ germ(gates, word);
    Matrix seen = sensitivities(gates, germ, sequences, context);
    if (seen.cols() > seen.rows()) seen = linalg::qr(Matrix(seen.transpose())).r.transpose();
    pending.middleCols(count, seen.cols()) = product(germ.gradients(), seen, context);
    count += seen.cols();
    if (count >= kGathered) flush();
  }
  flush();
  return gates.to_elements(null_space(std::move(form), gates.gauge(context), context));
}

}  // namespace gatescope::design
