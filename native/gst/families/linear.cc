#include "gst/families/linear.h"

#include <cmath>

#include "gst/storage.h"

namespace gatescope::gst {

LinearParameterization::LinearParameterization(const Layout& layout, bool trace_preserving,
                                               const Vector& start)
    : centre_(start) {
  if (!trace_preserving) {
    for (Index i = 0; i < layout.size(); ++i) free_.push_back({i, -1});
    return;
  }
  const Index dim = layout.dim;
  Index offset = 0;
  // `count` parts of `size` elements, whose first `tied` elements sum to (total, 0, …, 0).
  const auto add_group = [&](int count, Index size, Index tied, double total) {
    const Index last = offset + (count - 1) * size;
    centre_.segment(last, tied) = total * Vector::Unit(tied, 0);
    for (; offset <= last; offset += size) {
      if (offset < last) centre_.segment(last, tied) -= centre_.segment(offset, tied);
      for (Index i = offset < last ? 0 : tied; i < size; ++i)
        free_.push_back({offset + i, i < tied ? last + i : -1});
    }
  };
  const double identity_norm = std::pow(static_cast<double>(dim), 0.25);  // √d
  for (int i = 0; i < layout.preps; ++i) add_group(1, dim, 1, 1 / identity_norm);
  for (const int effects : layout.povms) add_group(effects, dim, dim, identity_norm);
  for (int i = 0; i < layout.gates; ++i) add_group(1, dim * dim, dim, 1);
  for (const int members : layout.instruments) add_group(members, dim * dim, dim, 1);
}

Matrix LinearParameterization::push(const Eigen::Ref<const Matrix>& a) const {
  Matrix result = Matrix::Zero(centre_.size(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < size(); ++i) {
      result(free_[i].element, j) = a(i, j);
      if (free_[i].complement >= 0) result(free_[i].complement, j) -= a(i, j);
    }
  }
  return result;
}

void LinearParameterization::pull_column(const double* in, double* out) const {
  for (const auto& [element, complement] : free_)
    *out++ = in[element] - (complement < 0 ? 0 : in[complement]);
}

Matrix LinearParameterization::pull(const Eigen::Ref<const Matrix>& a) const {
  Matrix result(size(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) pull_column(a.col(j).data(), result.col(j).data());
  return result;
}

void LinearParameterization::pull_curvature(const Matrix& gram, const Vector&, double damping,
                                            Matrix& curvature, const Context& context) const {
  constexpr Index kColumnsPerTask = 128;
  resize_workspace(curvature, size(), size());
  context.parallel_for((size() + kColumnsPerTask - 1) / kColumnsPerTask, [&](Index task) {
    Vector column;
    for (Index j = task * kColumnsPerTask; j < std::min(size(), (task + 1) * kColumnsPerTask);
         ++j) {
      const auto [element, complement] = free_[j];
      column = gram.col(element);
      column[element] += damping;
      if (complement >= 0) {
        column -= gram.col(complement);
        column[complement] -= damping;
      }
      pull_column(column.data(), curvature.col(j).data());
    }
  });
}

}  // namespace gatescope::gst
