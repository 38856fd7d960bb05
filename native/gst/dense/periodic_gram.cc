// With J = Jm + Ju + Jv, the parts through the germ and the two fiducials, JᵀWJ = Q + Qᵀ where
//   Q = ½ JmᵀWJm + JmᵀW(Ju + Jv) + ½ JuᵀWJu + ½ JvᵀWJv + JuᵀWJv.
// Each term is summed with M, u and v as the variables. "Chaining" then turns one side at a time
// into derivatives by elements, on bands of rows small enough to stay in the cache.
#include "gst/dense/periodic_gram.h"

#include <algorithm>
#include <map>
#include <utility>

#include "gst/algebra.h"
#include "gst/kernels.h"
#include "gst/storage.h"

namespace gatescope::gst {
namespace {

constexpr Index kMaxDim = 16;  // Above it, the D² × D² derivative of a power is too large.
constexpr Index kBandRows = 32;
constexpr Index kMaxFiducialRows = 4096;
constexpr Index kLeastUses = 8;  // Of a fiducial. Each costs as much as many rows of J.
constexpr size_t kWave = 16;     // Germs whose sums are held at once.

void append_word(const Plan& plan, int matrix, std::vector<int>& word) {
  for (; matrix > plan.identity(); matrix = plan.factors(matrix).left)
    word.push_back(plan.factors(matrix).right);
  if (matrix < plan.identity()) word.push_back(matrix);
  std::reverse(word.begin(), word.end());
}

int slot_of(int value, std::vector<int>& list) {
  const auto slot = std::find(list.begin(), list.end(), value) - list.begin();
  if (slot == static_cast<Index>(list.size())) list.push_back(value);
  return static_cast<int>(slot);
}

// The derivatives of the powers of a germ M by M, each a batch with one matrix per entry of M.
class PowerDerivatives {
 public:
  PowerDerivatives(const Evaluator& values, int germ) : values_(values), dim_(values.layout().dim) {
    known_[germ] = Matrix::Identity(dim_ * dim_, dim_ * dim_);
  }

  const Matrix& of(int power) {
    Matrix& result = known_[power];
    if (result.size() > 0) return result;
    const auto [left, right] = values_.plan().factors(power);
    const Index count = dim_ * dim_;
    result.resize(count, count);
    transpose_times_batch(count, dim_, transposed(values_.matrix(left), dim_), of(right).data(),
                          result.data());
    batch_times(count, dim_, of(left).data(), plain(values_.matrix(right), dim_), result.data());
    return result;
  }

 private:
  const Evaluator& values_;
  const Index dim_;
  std::map<int, Matrix> known_;
};

// x xᵀ for each column x, as columns.
Matrix outer_squares(const Matrix& vectors) {
  const Index dim = vectors.rows();
  Matrix squares(dim * dim, vectors.cols());
  for (Index i = 0; i < vectors.cols(); ++i) {
    multiply(dim, dim, 1, vectors.col(i).data(), transposed(vectors.col(i).data(), dim),
             squares.col(i).data(), dim);
  }
  return squares;
}

Matrix times(const ConstMatrixRef& a, Strided b, Index columns) {
  Matrix c(a.rows(), columns);
  multiply(a.rows(), columns, a.cols(), a.data(), b, c.data(), c.rows());
  return c;
}

}  // namespace

PeriodicGram::PeriodicGram(const Plan& plan, std::vector<int>& left_over)
    : plan_(plan), dim_(plan.layout().dim) {
  // Keyed by germ and power: (GxGx)^2 and (Gx)^4 can be one matrix.
  Numbering powers;
  std::vector<int> power_of_path;
  std::vector<Index> rows_of_power, paths_of_node(plan.nodes().size());
  for (const Plan::Path& path : plan.paths()) {
    power_of_path.push_back(powers.number(path.germ, path.core));
    rows_of_power.resize(powers.size());
    rows_of_power[power_of_path.back()] += path.rows;
    if (path.core < 0) continue;
    const Plan::Row& row = plan.rows()[path.first_row];
    ++paths_of_node[plan.nodes()[row.state].parent];
    ++paths_of_node[row.effect];
  }

  std::vector<int> numbers(plan.nodes().size(), -1), block_of_power(powers.size(), -1);
  Numbering germ_numbers;
  for (int p = 0; p < static_cast<int>(plan.paths().size()); ++p) {
    const Plan::Path& path = plan.paths()[p];
    const int power = power_of_path[p];
    const Plan::Row* rows = &plan.rows()[path.first_row];
    bool pays = path.core >= 0 && dim_ <= kMaxDim && rows_of_power[power] >= dim_ * dim_ / 4;
    const int prefix = pays ? plan.nodes()[rows[0].state].parent : -1;
    pays = pays && std::min(paths_of_node[prefix], paths_of_node[rows[0].effect]) >= kLeastUses;
    if (pays && dim_ * static_cast<Index>(fiducials_.size()) >= kMaxFiducialRows) {
      pays = numbers[prefix] >= 0 && numbers[rows[0].effect] >= 0;
    }
    if (!pays) {
      left_over.push_back(p);
      continue;
    }
    const size_t index = germ_numbers.number(path.germ, 0);
    if (index == germs_.size()) germs_.emplace_back().matrix = path.germ;
    Germ& germ = germs_[index];
    if (block_of_power[power] < 0) {
      block_of_power[power] = static_cast<int>(germ.blocks.size());
      germ.blocks.emplace_back().core = path.core;
    }
    const int u = slot_of(add_fiducial(prefix, numbers), germ.us);
    for (int r = 0; r < path.rows; ++r) {
      const int v = slot_of(add_fiducial(rows[r].effect, numbers), germ.vs);
      germ.blocks[block_of_power[power]].entries.push_back({path.first_row + r, u, v});
    }
  }

  for (Germ& germ : germs_) {
    append_word(plan, germ.matrix, germ.word);
    for (const int op : germ.word) slot_of(op, germ.ops);
    germ.slots.assign(fiducials_.size(), -1);
    int slot = 0;
    for (const auto* side : {&germ.us, &germ.vs}) {
      for (const int fiducial : *side) germ.slots[fiducial] = slot++;
    }
  }
  // The costliest first, so that threads finish together.
  const auto cost = [](const Germ& germ) { return 4 * germ.blocks.size() + germ.word.size(); };
  std::stable_sort(germs_.begin(), germs_.end(),
                   [&](const Germ& a, const Germ& b) { return cost(a) > cost(b); });
  if (!germs_.empty()) lay_out_storage();
}

void PeriodicGram::lay_out_storage() {
  const Layout& layout = plan_.layout();
  const Index area = dim_ * dim_, fiducial_rows = dim_ * static_cast<Index>(fiducials_.size());
  const auto fiducial_columns = [&](const Germ& germ) {
    return germ.word.empty() ? 0 : dim_ * static_cast<Index>(germ.us.size() + germ.vs.size());
  };
  const auto op_rows = [&](const Germ& germ) { return area * static_cast<Index>(germ.ops.size()); };
  std::vector<Index> ends;  // Of each germ's sums, within its wave.
  for (size_t g = 0; g < germs_.size(); ++g) {
    ends.push_back((g % kWave == 0 ? 0 : ends.back()) +
                   area * (fiducial_columns(germs_[g]) + op_rows(germs_[g])));
  }
  const Index sums_size = *std::max_element(ends.begin(), ends.end());
  resize_workspace(storage_, sums_size + (fiducial_rows + layout.size()) * layout.size(), 1);

  double* next = nullptr;
  const auto take = [&](Index rows, Index columns) {
    return MatrixMap(std::exchange(next, next + rows * columns), rows, columns);
  };
  for (size_t g = 0; g < germs_.size(); ++g) {
    if (g % kWave == 0) next = storage_.data();
    sums_.push_back(
        {take(area, fiducial_columns(germs_[g])), take(op_rows(germs_[g]), area), {}, {}});
  }
  next = storage_.data() + sums_size;
  const auto add_bands = [&](std::vector<Band>& bands, Index first, Index count) {
    const Index height = kBandRows / dim_ * dim_;
    for (Index row = 0; row < count; row += height)
      bands.push_back({first + row, take(std::min(height, count - row), layout.size())});
  };
  add_bands(fiducial_bands_, 0, fiducial_rows);
  add_bands(element_bands_, 0, layout.operator_offset(0));
  for (int op = 0; op < layout.operators(); ++op)
    add_bands(element_bands_, layout.operator_offset(op), area);
}

int PeriodicGram::add_fiducial(int node, std::vector<int>& numbers) {
  if (node < 0) return -1;
  if (numbers[node] < 0) {
    const int parent = add_fiducial(plan_.nodes()[node].parent, numbers);
    numbers[node] = static_cast<int>(fiducials_.size());
    fiducials_.push_back({node, parent});
  }
  return numbers[node];
}

void PeriodicGram::sum_germ(const Evaluator& values, const Vector& weights, Germ& germ, Sums& sums,
                            const Context& context) const {
  const Index dim = dim_, area = dim * dim;
  const auto gather = [&](const std::vector<int>& side) {
    Matrix vectors(dim, side.size());
    for (Index i = 0; i < vectors.cols(); ++i)
      vectors.col(i) = Vector::Map(values.node(fiducials_[side[i]].node), dim);
    return vectors;
  };
  const Matrix u = gather(germ.us), v = gather(germ.vs);
  const Matrix uu = outer_squares(u), vv = outer_squares(v);
  const Index nu = u.cols(), nv = v.cols();
  const bool has_germ = !germ.word.empty();
  sums.fiducial.setZero(area, nu + nv);
  sums.m_fiducial.setZero();
  Matrix m_m = Matrix::Zero(area, area);
  Matrix by_u(area, dim * nu), weighted(area, dim * nu), by_v(area * dim, nv), small(dim, dim);
  PowerDerivatives derivatives(values, germ.matrix);

  for (Block& block : germ.blocks) {
    context.check_cancelled();
    block.weights.setZero(nv, nu);
    for (const Entry& entry : block.entries) block.weights(entry.v, entry.u) += weights[entry.row];
    const ConstMatrixMap w(values.matrix(block.core), dim, dim);
    const Matrix wt = w.transpose(), half_w = 0.5 * w, half_wt = 0.5 * wt;
    block.w_v = times(w, plain(v.data(), dim), nv);
    block.wt_u = times(wt, plain(u.data(), dim), nu);
    // For each u, A = Σ weight v vᵀ over its rows; for each v, B = Σ weight u uᵀ.
    const Matrix a = times(vv, plain(block.weights.data(), nv), nu);
    const Matrix b = times(uu, transposed(block.weights.data(), nv), nv);
    const double* dw = has_germ ? derivatives.of(block.core).data() : nullptr;

    // U = ∂(Wᵀu)/∂M for each u. The M-M block gains U A Uᵀ and the M-u block U A Wᵀ.
    for (Index column = 0; has_germ && column < dim; ++column) {
      multiply(area, nu, dim, dw + column * area * dim, plain(u.data(), dim),
               by_u.col(column).data(), area * dim);
    }
    for (Index i = 0; i < nu; ++i) {
      multiply(dim, dim, dim, a.col(i).data(), plain(wt.data(), dim), small.data(), dim);
      multiply_add(dim, dim, dim, half_w.data(), plain(small.data(), dim),
                   sums.fiducial.col(i).data());
      if (!has_germ) continue;
      const double* const derivative = by_u.col(i * dim).data();
      multiply(area, dim, dim, derivative, plain(a.col(i).data(), dim),
               weighted.col(i * dim).data(), area);
      multiply_add(area, dim, dim, derivative, plain(small.data(), dim),
                   sums.m_fiducial.col(i * dim).data());
    }
    if (has_germ) update_lower(m_m, 1, weighted, by_u);

    // V = ∂(W v)/∂M, in columns. The M-v block gains V B W.
    if (has_germ) multiply(area * dim, nv, dim, dw, plain(v.data(), dim), by_v.data(), area * dim);
    for (Index j = 0; j < nv; ++j) {
      multiply(dim, dim, dim, b.col(j).data(), plain(w.data(), dim), small.data(), dim);
      multiply_add(dim, dim, dim, half_wt.data(), plain(small.data(), dim),
                   sums.fiducial.col(nu + j).data());
      if (!has_germ) continue;
      multiply_add(area, dim, dim, by_v.col(j).data(), plain(small.data(), dim),
                   sums.m_fiducial.col((nu + j) * dim).data());
    }
  }
  if (!has_germ) return;

  const Index letters = static_cast<Index>(germ.word.size());
  sums.tails.setZero(area, letters);
  MatrixMap(sums.tails.col(letters - 1).data(), dim, dim).setIdentity();
  for (Index t = letters - 1; t > 0; --t) {
    multiply_add(dim, dim, dim, values.matrix(germ.word[t]), plain(sums.tails.col(t).data(), dim),
                 sums.tails.col(t - 1).data());
  }
  // The lower triangle with half the diagonal serves as "half" of a symmetric block.
  m_m.diagonal() *= 0.5;
  Matrix by_m, by_ops;
  for (Index first = 0; first < area; first += kBandRows) {
    by_m = m_m.middleRows(first, std::min(kBandRows, area - first));
    by_ops.setZero(by_m.rows(), sums.ops_m.rows());
    chain_germ(values, germ, sums, by_m,
               [&](int op) { return by_ops.col(slot_of(op, germ.ops) * area).data(); });
    sums.ops_m.middleCols(first, by_m.rows()) = by_ops.transpose();
  }
}

// From a batch of derivatives by M = X₁…Xₙ, which it overwrites, to derivatives by each Xₜ.
void PeriodicGram::chain_germ(const Evaluator& values, const Germ& germ, const Sums& sums,
                              Matrix& by_m, const std::function<double*(int op)>& by_op) const {
  const Index count = by_m.rows();
  Matrix next;
  for (size_t t = 0; t + 1 < germ.word.size(); ++t) {
    batch_times(count, dim_, by_m.data(), transposed(sums.tails.col(t).data(), dim_),
                by_op(germ.word[t]));
    next.resize(count, by_m.cols());
    transpose_times_batch(count, dim_, plain(values.matrix(germ.word[t]), dim_), by_m.data(),
                          next.data());
    by_m.swap(next);
  }
  add_scaled(by_m.size(), 1, by_m.data(), by_op(germ.word.back()));
}

// From derivatives by the fiducials, which it overwrites, to derivatives by the elements.
void PeriodicGram::chain_fiducials(const Evaluator& values, Matrix& by_fiducial,
                                   MatrixMap by_element) const {
  const Index count = by_fiducial.rows(), dim = dim_;
  const Layout& layout = plan_.layout();
  for (Index f = static_cast<Index>(fiducials_.size()) - 1; f >= 0; --f) {
    const Plan::Node& node = plan_.nodes()[fiducials_[f].node];
    const double* in = by_fiducial.col(f * dim).data();
    if (node.parent < 0) {
      add_scaled(count * dim, 1, in,
                 by_element.col(layout.vector_offset(fiducials_[f].node)).data());
      continue;
    }
    double* by_x = by_element.col(layout.operator_offset(node.matrix)).data();
    const Strided parent = transposed(values.node(node.parent), dim);
    const double* x = values.matrix(node.matrix);
    if (node.effect_side) {
      multiply_add(count * dim, dim, 1, in, parent, by_x);
    } else {
      for (Index b = 0; b < dim; ++b)
        multiply_add(count, dim, 1, in + b * count, parent, by_x + b * count * dim);
    }
    multiply_add(count, dim, dim, in, node.effect_side ? plain(x, dim) : transposed(x, dim),
                 by_fiducial.col(fiducials_[f].parent * dim).data());
  }
}

// The terms of Q whose left side is one of the band's fiducials, for germs first to last.
void PeriodicGram::add_to_fiducial_band(const Evaluator& values, size_t first, size_t last,
                                        Band& band) const {
  const Index dim = dim_, count = band.rows.rows();
  Matrix by_fiducial = Matrix::Zero(count, dim * fiducials_.size());
  Matrix by_m, scaled_u, w_v;
  for (size_t g = first; g < last; ++g) {
    const Germ& germ = germs_[g];
    const Sums& sums = sums_[g];
    const Index nu = static_cast<Index>(germ.us.size()),
                blocks = static_cast<Index>(germ.blocks.size());
    bool any = false;
    by_m.setZero(count, dim * dim);
    for (Index row = 0; row < count; row += dim) {
      const Index slot = germ.slots[(band.first + row) / dim];
      if (slot < 0) continue;
      any = true;
      if (!germ.word.empty())
        by_m.middleRows(row, dim) = sums.m_fiducial.middleCols(slot * dim, dim).transpose();
      by_fiducial.block(row, band.first + row, dim, dim) +=
          ConstMatrixMap(sums.fiducial.col(slot).data(), dim, dim);
      if (slot < nu) continue;
      // The v-u blocks: Σ weight (Wᵀu)(W v)ᵀ over the powers, for all u at once.
      scaled_u.resize(dim * nu, blocks);
      w_v.resize(dim, blocks);
      for (Index k = 0; k < blocks; ++k) {
        const Block& block = germ.blocks[k];
        MatrixMap(scaled_u.col(k).data(), dim, nu) =
            block.wt_u * block.weights.row(slot - nu).asDiagonal();
        w_v.col(k) = block.w_v.col(slot - nu);
      }
      const Matrix pairs = times(scaled_u, transposed(w_v.data(), dim), dim);
      for (Index i = 0; i < nu; ++i)
        by_fiducial.block(row, germ.us[i] * dim, dim, dim) += pairs.middleRows(i * dim, dim);
    }
    if (!any || germ.word.empty()) continue;
    chain_germ(values, germ, sums, by_m,
               [&](int op) { return band.rows.col(plan_.layout().operator_offset(op)).data(); });
  }
  chain_fiducials(values, by_fiducial, band.rows);
}

// The M-M terms of Q in the band's rows, for germs first to last.
void PeriodicGram::add_to_element_band(const Evaluator& values, size_t first, size_t last,
                                       Band& band) const {
  const Layout& layout = plan_.layout();
  const Index area = dim_ * dim_, position = band.first - layout.operator_offset(0);
  if (position < 0) return;
  for (size_t g = first; g < last; ++g) {
    const Germ& germ = germs_[g];
    const auto slot = std::find(germ.ops.begin(), germ.ops.end(), position / area);
    if (slot == germ.ops.end()) continue;
    Matrix by_m = sums_[g].ops_m.middleRows((slot - germ.ops.begin()) * area + position % area,
                                            band.rows.rows());
    chain_germ(values, germ, sums_[g], by_m,
               [&](int op) { return band.rows.col(layout.operator_offset(op)).data(); });
  }
}

void PeriodicGram::compute(const Evaluator& values, const Vector& weights, Matrix& gram,
                           const Context& context) {
  const Index size = plan_.layout().size();
  resize_workspace(gram, size, size);
  if (germs_.empty()) {
    gram.setZero();
    return;
  }
  const Index fiducial_bands = static_cast<Index>(fiducial_bands_.size());
  const Index element_bands = static_cast<Index>(element_bands_.size());
  for (size_t first = 0; first < germs_.size(); first += kWave) {
    const size_t last = std::min(first + kWave, germs_.size());
    context.parallel_for(last - first, [&](Index g) {
      sum_germ(values, weights, germs_[first + g], sums_[first + g], context);
    });
    context.parallel_for(fiducial_bands + element_bands, [&](Index i) {
      Band& band = i < fiducial_bands ? fiducial_bands_[i] : element_bands_[i - fiducial_bands];
      if (first == 0) band.rows.setZero();
      if (i < fiducial_bands) return add_to_fiducial_band(values, first, last, band);
      add_to_element_band(values, first, last, band);
    });
  }
  context.parallel_for(element_bands, [&](Index i) {
    Band& band = element_bands_[i];
    Matrix by_fiducial(band.rows.rows(), dim_ * fiducials_.size());
    for (const Band& part : fiducial_bands_) {
      by_fiducial.middleCols(part.first, part.rows.rows()) =
          part.rows.middleCols(band.first, band.rows.rows()).transpose();
    }
    chain_fiducials(values, by_fiducial, band.rows);
  });
  context.parallel_for(element_bands, [&](Index j) {
    const Band& right = element_bands_[j];
    for (const Band& left : element_bands_) {
      const Index height = left.rows.rows(), width = right.rows.rows();
      gram.block(left.first, right.first, height, width) =
          left.rows.middleCols(right.first, width) +
          right.rows.middleCols(left.first, height).transpose();
    }
  });
}

}  // namespace gatescope::gst
