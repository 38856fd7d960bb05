#include "gst/dense/gram.h"

#include <algorithm>
#include <map>

#include "gst/algebra.h"

namespace gatescope::gst {
namespace {

constexpr size_t kMinBatch = 96;
constexpr size_t kMaxBatch = 512;
constexpr Index kRowsPerTask = 16;

void unite(std::vector<bool>& set, const std::vector<bool>& other) {
  for (size_t i = 0; i < set.size(); ++i) set[i] = set[i] || other[i];
}

// The operators in each of the plan's matrices.
std::vector<std::vector<bool>> operators_in_matrices(const Plan& plan) {
  std::vector<std::vector<bool>> sets(plan.matrix_count(), std::vector<bool>(plan.identity()));
  for (int i = 0; i < plan.matrix_count(); ++i) {
    if (i < plan.identity()) sets[i][i] = true;
    if (i <= plan.identity()) continue;
    sets[i] = sets[plan.factors(i).left];
    unite(sets[i], sets[plan.factors(i).right]);
  }
  return sets;
}

}  // namespace

Gram::Gram(const Plan& plan) : periodic_(plan, left_over_) {
  const auto in_matrix = operators_in_matrices(plan);
  std::map<std::vector<bool>, std::vector<int>> groups;
  Index steps = 0;
  for (const int path : left_over_) {
    std::vector<bool> uses(plan.identity());
    const Plan::Row& row = plan.rows()[plan.paths()[path].first_row];
    for (int node : {row.state, row.effect}) {
      for (; plan.nodes()[node].parent >= 0; node = plan.nodes()[node].parent, ++steps) {
        const int matrix = plan.nodes()[node].matrix;
        if (matrix < plan.identity()) uses[matrix] = true;
        if (matrix > plan.identity()) unite(uses, in_matrix[matrix]);
      }
    }
    groups[uses].push_back(path);
  }
  for (const auto& [uses, paths] : groups) {
    for (const int path : paths) {
      const size_t limit = path == paths.front() ? kMinBatch : kMaxBatch;
      if (batches_.empty() || batches_.back().rows.size() >= limit) batches_.push_back({{}, uses});
      unite(batches_.back().uses, uses);
      for (int r = 0; r < plan.paths()[path].rows; ++r)
        batches_.back().rows.push_back(plan.paths()[path].first_row + r);
    }
  }
  small_ = plan.layout().size() < 200 && steps + plan.row_count() < 30000;
}

void Gram::add_batch(const Batch& batch, const Evaluator& values, const Vector& weights,
                     Matrix& gram, const Context& context) const {
  struct Range {
    Index element, column, size;
  };
  const Layout& layout = values.layout();
  std::vector<Range> ranges = {{0, 0, layout.operator_offset(0)}};
  Index columns = ranges[0].size;
  // Adding a nearly full block in place beats forming it apart.
  const bool in_place =
      3 * std::count(batch.uses.begin(), batch.uses.end(), true) >= 2 * layout.operators();
  for (int op = 0; op < layout.operators(); ++op) {
    if (!in_place && !batch.uses[op]) continue;
    ranges.push_back({layout.operator_offset(op), columns, layout.dim * layout.dim});
    columns += ranges.back().size;
  }

  const Index count = static_cast<Index>(batch.rows.size());
  Matrix jacobian(columns, count);
  context.parallel_for((count + kRowsPerTask - 1) / kRowsPerTask, [&](Index task) {
    Vector gradient(layout.size());
    for (Index i = task * kRowsPerTask; i < std::min(count, (task + 1) * kRowsPerTask); ++i) {
      values.add_row_gradient(batch.rows[i], gradient.setZero().data());
      const double scale = std::sqrt(weights[batch.rows[i]]);
      for (const Range& r : ranges)
        jacobian.col(i).segment(r.column, r.size) = scale * gradient.segment(r.element, r.size);
    }
  });
  if (in_place) return update_lower(gram, 1, jacobian, jacobian, context);
  Matrix sum = Matrix::Zero(columns, columns);
  update_lower(sum, 1, jacobian, jacobian, context);
  for (size_t j = 0; j < ranges.size(); ++j) {
    for (size_t i = j; i < ranges.size(); ++i) {
      const Range &row = ranges[i], &column = ranges[j];
      gram.block(row.element, column.element, row.size, column.size) +=
          sum.block(row.column, column.column, row.size, column.size);
    }
  }
}

void Gram::compute(const Evaluator& values, const Vector& weights, Matrix& gram,
                   const Context& context) {
  periodic_.compute(values, weights, gram, suited(context));
  for (const Batch& batch : batches_) add_batch(batch, values, weights, gram, suited(context));
  if (!batches_.empty()) mirror_lower(gram, suited(context));
}

}  // namespace gatescope::gst
