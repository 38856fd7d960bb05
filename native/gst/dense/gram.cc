#include "gst/dense/gram.h"

#include <algorithm>
#include <cmath>

#include "gst/algebra.h"
#include "gst/storage.h"
#include "linalg/gemm.h"

namespace gatescope::gst {
namespace {

constexpr Index kLeastBlock = 64;  // Elements. Smaller products would spend their time packing.
constexpr Index kBatchColumns = 768;
constexpr Index kPathsPerTask = 16;

// For each of the plan's matrices, and in that for each block: whether the one depends on the
// other.
std::vector<bool> blocks_in_matrices(const Plan& plan, const std::vector<int>& block_of_operator,
                                     size_t blocks) {
  std::vector<bool> in(plan.matrix_count() * blocks);
  for (int op = 0; op < plan.identity(); ++op) in[op * blocks + block_of_operator[op]] = true;
  for (int i = plan.identity() + 1; i < plan.matrix_count(); ++i) {
    const auto [left, right] = plan.factors(i);
    for (size_t b = 0; b < blocks; ++b)
      in[i * blocks + b] = in[left * blocks + b] || in[right * blocks + b];
  }
  return in;
}

// Calls visit(matrix) for each matrix that a path's vectors pass through.
template <class Visit>
void for_matrices(const Plan& plan, const Plan::Path& path, Visit visit) {
  if (path.chain >= 0) {
    const Plan::Chain& chain = plan.chains()[path.chain];
    for (Index t = 0; t < chain.steps; ++t) visit(plan.words()[plan.steps()[chain.first_step + t]]);
    return;
  }
  const Plan::Row& row = plan.rows()[path.first_row];
  for (int node : {row.state, row.effect}) {
    for (; plan.nodes()[node].parent >= 0; node = plan.nodes()[node].parent)
      visit(plan.nodes()[node].matrix);
  }
}

// A fixed gate is in the family whether it preserves the trace or not, and a path through an
// instrument has only some of its circuit's outcomes.
bool outcomes_sum_to_one(const Evaluator& values) {
  const Layout& layout = values.layout();
  for (int op = 0; op < layout.gates; ++op) {
    const double change =
        (Vector::Map(values.matrix(op), layout.dim) - Vector::Unit(layout.dim, 0)).cwiseAbs().sum();
    if (!(change < 1e-13)) return false;
  }
  return layout.instruments.empty();
}

}  // namespace

Gram::Gram(const Plan& plan) : periodic_(plan, left_over_) {
  const std::vector<int> block_of_operator = cut_into_blocks(plan.layout());
  const size_t blocks = blocks_.size();
  uses_.resize(left_over_.size() * blocks, blocks == 1);
  if (blocks > 1 && !left_over_.empty()) {
    const std::vector<bool> in_matrix = blocks_in_matrices(plan, block_of_operator, blocks);
    for (size_t i = 0; i < left_over_.size(); ++i) {
      uses_[i * blocks] = true;
      for_matrices(plan, plan.paths()[left_over_[i]], [&](int matrix) {
        for (size_t b = 1; b < blocks; ++b) {
          if (in_matrix[matrix * blocks + b]) uses_[i * blocks + b] = true;
        }
      });
    }
  }
  const size_t work = plan.letters().size() + 8 * left_over_.size() + plan.rows().size();
  small_ = plan.layout().size() < 200 && work < 30000;
}

// The first block holds the model's vectors. Returns each operator's block.
std::vector<int> Gram::cut_into_blocks(const Layout& layout) {
  const Index area = layout.dim * layout.dim;
  std::vector<int> block_of_operator;
  blocks_.push_back({0, layout.operator_offset(0), 0});
  for (int op = 0; op < layout.operators(); ++op) {
    if (blocks_.back().size >= kLeastBlock || area >= kLeastBlock)
      blocks_.push_back({layout.operator_offset(op), 0, layout.dim});
    blocks_.back().size += area;
    block_of_operator.push_back(static_cast<int>(blocks_.size()) - 1);
  }
  return block_of_operator;
}

// Where the last outcome's gradient is minus the sum of the others, those have the weight matrix
// diag(w) + w_last 11ᵀ. The columns of its Cholesky factor then mix them.
void Gram::differentiate(const Batch& batch, const Evaluator& values, const Vector& weights,
                         bool is_reduced, const Context& context) {
  const Index paths = static_cast<Index>(batch.columns.size()) - 1;
  context.parallel_for((paths + kPathsPerTask - 1) / kPathsPerTask, [&](Index task) {
    Vector mixture;
    for (Index i = task * kPathsPerTask; i < std::min(paths, (task + 1) * kPathsPerTask); ++i) {
      const Plan::Path& path = values.plan().paths()[left_over_[batch.first + i]];
      const double* const own = weights.data() + path.first_row;
      const Index count = batch.columns[i + 1] - batch.columns[i];
      double shared = is_reduced ? own[count] : 0;
      for (Index r = 0; r < count; ++r) {
        context.check_cancelled();
        const double root = std::sqrt(own[r] + shared);
        mixture.setZero(path.rows);
        mixture[r] = root;
        if (shared > 0) {
          mixture.segment(r + 1, count - r - 1).setConstant(shared / root);
          shared *= own[r] / (own[r] + shared);
        }
        values.add_path_gradient(path, mixture.data(),
                                 jacobian_.col(batch.columns[i] + r).setZero().data());
      }
    }
  });
}

void Gram::add_product(const Batch& batch, size_t left, size_t right, bool is_reduced, Matrix& gram,
                       const Context& context) const {
  std::vector<Index> columns;
  for (size_t i = 0; i + 1 < batch.columns.size(); ++i) {
    const size_t uses = (batch.first + i) * blocks_.size();
    if (!uses_[uses + left] || !uses_[uses + right]) continue;
    for (Index c = batch.columns[i]; c < batch.columns[i + 1]; ++c) columns.push_back(c);
  }
  const Index count = static_cast<Index>(columns.size());
  if (count == 0) return;
  const auto moving = [&](Block block) {
    return is_reduced ? Block{block.first + block.tied, block.size - block.tied, 0} : block;
  };
  const auto gather = [&](Block block) {
    Matrix part(block.size, count);
    for (Index c = 0; c < count; ++c)
      std::copy_n(&jacobian_(block.first, columns[c]), block.size, &part(0, c));
    return part;
  };
  const Block rows = moving(blocks_[left]), cols = moving(blocks_[right]);
  MatrixRef sum = gram.block(rows.first, cols.first, rows.size, cols.size);
  const Matrix a = gather(rows);
  if (left == right) return update_lower(sum, 1, a, a, context);
  const Matrix b = gather(cols);
  linalg::gemm(linalg::view(sum), linalg::Store::kAdd, 1, linalg::view(a),
               linalg::view(b).transpose(), context);
}

void Gram::compute(const Evaluator& values, const Vector& weights, bool preserves_trace,
                   Matrix& gram, const Context& job) {
  const Context context = suited(job), serial = context.serial();
  periodic_.compute(values, weights, gram, context);
  if (left_over_.empty()) return;
  const bool is_reduced = preserves_trace && outcomes_sum_to_one(values);
  const std::vector<int>& povms = values.layout().povms;
  resize_workspace(jacobian_, gram.rows(),
                   kBatchColumns + *std::max_element(povms.begin(), povms.end()));
  const Index blocks = static_cast<Index>(blocks_.size());
  for (size_t next = 0; next < left_over_.size();) {
    Batch batch = {next, {0}};
    for (; next < left_over_.size() && batch.columns.back() < kBatchColumns; ++next) {
      const int rows = values.plan().paths()[left_over_[next]].rows;
      batch.columns.push_back(batch.columns.back() + rows - (is_reduced ? 1 : 0));
    }
    differentiate(batch, values, weights, is_reduced, context);
    context.parallel_for(blocks * blocks, [&](Index pair) {
      const Index left = pair % blocks, right = pair / blocks;
      if (left >= right) add_product(batch, left, right, is_reduced, gram, serial);
    });
  }
  mirror_lower(gram, context);
}

}  // namespace gatescope::gst
