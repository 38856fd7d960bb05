#include "design/germ_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <random>

#include "gst/algebra.h"
#include "linalg/decompositions.h"

namespace gatescope::design {
namespace {

using gst::product;
using gst::transpose_product;

// Candidates are ranked by their response to a few random errors, and the best are examined in
// full.
constexpr Index kProbes = 3, kFinalists = 5, kRankedAtOnce = 32;
// The squared response below which a direction is left to other germs: first as wished, then as
// far as can be told from rounding.
constexpr double kThresholds[] = {2e-2, 1e-6};
// A squared response for each layer well above this counts about as much as any other.
constexpr double kAmple = 5e-2;

// An orthonormal basis of what is orthogonal to these independent columns.
Matrix complement(const Matrix& columns, const Context& context) {
  const Index rows = columns.rows();
  if (columns.cols() == 0) return Matrix::Identity(rows, rows);
  return linalg::qr(columns, true, context).q.rightCols(rows - columns.cols());
}

struct Gain {
  Matrix directions;  // Within the open ones.
  double score = 0;
};

class Search {
 public:
  Search(const UnitaryGates& gates, const std::vector<Word>& candidates, const Context& context)
      : gates_(gates),
        words_(candidates),
        context_(context),
        germs_(candidates.size()),
        responses_(candidates.size(), HUGE_VAL),
        open_(complement(gates.gauge(context), context)) {}

  Index open() const { return open_.cols(); }

  Gain examine(int candidate, double threshold) {
    if (open() == 0) return {};
    const Germ& own = germ(candidate);
    const Matrix seen = transpose_product(open_, own.gradients(), context_);
    const auto [values, vectors] = linalg::eigh(transpose_product(seen, seen, context_));
    const Index rank = std::min(open(), (values.array() > threshold).count());
    const double scale = kAmple * own.length() * own.length();
    return {product(seen, vectors.rightCols(rank)),
            (values.tail(rank) / scale).array().log1p().sum()};
  }

  void accept(const Gain& gain) {
    if (gain.directions.cols() > 0)
      open_ = product(open_, complement(gain.directions, context_), context_);
  }

  // The candidates, the most promising first. A response only falls as directions close, so those
  // that were far behind are not measured again.
  std::vector<int> ranking() {
    const Matrix probes =
        product(open_, Matrix::NullaryExpr(open(), kProbes, [this] {
                  return static_cast<double>(random_()) / std::mt19937::max() - 0.5;
                }));
    std::vector<int> order(words_.size());
    std::iota(order.begin(), order.end(), 0);
    const auto is_ahead = [&](int a, int b) { return responses_[a] > responses_[b]; };
    std::stable_sort(order.begin(), order.end(), is_ahead);
    for (auto next = order.begin(); next != order.end();) {
      if (next - order.begin() >= kFinalists && is_ahead(order[kFinalists - 1], *next)) break;
      const Index count = std::min<Index>(kRankedAtOnce, order.end() - next);
      context_.parallel_for(count, [&](Index i) {
        const Germ& own = germ(next[i]);
        responses_[next[i]] = own.response(probes) / std::pow(own.length(), 1.5);
      });
      std::stable_sort(order.begin(), next += count, is_ahead);
    }
    return order;
  }

 private:
  const Germ& germ(int candidate) {
    if (!germs_[candidate]) germs_[candidate].emplace(gates_, words_[candidate]);
    return *germs_[candidate];
  }

  const UnitaryGates& gates_;
  const std::vector<Word>& words_;
  const Context& context_;
  std::vector<std::optional<Germ>> germs_;
  std::vector<double> responses_;
  Matrix open_;  // An orthonormal basis of the errors that are neither gauge nor amplified.
  std::mt19937 random_;
};

}  // namespace

GermChoice choose_germs(const UnitaryGates& gates, const std::vector<Word>& candidates,
                        Index required, const Context& context) {
  GermChoice choice = {std::vector<int>(required), 0};
  std::iota(choice.chosen.begin(), choice.chosen.end(), 0);
  if (gates.error_count() == 0) return choice;
  Search search(gates, candidates, context);
  for (const int candidate : choice.chosen)
    search.accept(search.examine(candidate, kThresholds[0]));
  for (const double threshold : kThresholds) {
    while (search.open() > 0) {
      std::vector<int> finalists = search.ranking();
      finalists.resize(std::min<size_t>(finalists.size(), kFinalists));
      Gain best;
      int winner = -1;
      for (const int candidate : finalists) {
        Gain gain = search.examine(candidate, threshold);
        if (!(gain.score > best.score * (1 + 1e-9))) continue;
        best = std::move(gain);
        winner = candidate;
      }
      if (winner < 0) break;
      search.accept(best);
      if (std::count(choice.chosen.begin(), choice.chosen.end(), winner) == 0)
        choice.chosen.push_back(winner);
    }
  }
  choice.unamplified = search.open();
  return choice;
}

}  // namespace gatescope::design
