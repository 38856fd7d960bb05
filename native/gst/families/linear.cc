#include "gst/families/linear.h"

#include <cmath>

#include "gst/storage.h"

namespace gatescope::gst {

std::vector<Member> members_of(const Layout& layout) {
  std::vector<Member> members;
  Index offset = 0;
  const auto add = [&](Member::Kind kind, Index count, Index size, Index tied, double total) {
    members.push_back({kind, offset, count, size, tied, total});
    offset += count * size;
  };
  const Index dim = layout.dim;
  const double identity_norm = std::sqrt(std::sqrt(static_cast<double>(dim)));  // √d
  for (int i = 0; i < layout.preps; ++i) add(Member::kPrep, 1, dim, 1, 1 / identity_norm);
  for (const int effects : layout.povms) add(Member::kPovm, effects, dim, dim, identity_norm);
  for (int i = 0; i < layout.gates; ++i) {
    add(Member::kGate, 1, dim * dim, dim, 1);
    if (layout.fixed.count(i)) members.back().fixed = &layout.fixed.at(i);
  }
  for (const int count : layout.instruments) add(Member::kInstrument, count, dim * dim, dim, 1);
  return members;
}

LinearFamily::LinearFamily(const std::vector<Member>& members, bool trace_preserving,
                           const Vector& start)
    : centre_(start), trace_preserving_(trace_preserving) {
  Index offset = 0;
  for (const Member& member : members) {
    if (member.fixed) {
      centre_.segment(offset, member.size) = *member.fixed;
      offset += member.size;
      continue;
    }
    const Index last = offset + member.elements() - member.size;
    const Index tied = trace_preserving ? member.tied : 0;
    if (tied > 0) centre_.segment(last, tied) = member.total * Vector::Unit(tied, 0);
    for (; offset <= last; offset += member.size) {
      if (offset < last) centre_.segment(last, tied) -= centre_.segment(offset, tied);
      for (Index i = offset < last ? 0 : tied; i < member.size; ++i)
        free_.push_back({offset + i, i < tied ? last + i : -1});
    }
  }
}

Vector LinearFamily::parameters() const {
  Vector values(size());
  for (Index i = 0; i < size(); ++i) values[i] = centre_[free_[i].element];
  return values;
}

Matrix LinearFamily::push(const Eigen::Ref<const Matrix>& a) const {
  Matrix result = Matrix::Zero(centre_.size(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < size(); ++i) {
      result(free_[i].element, j) = a(i, j);
      if (free_[i].complement >= 0) result(free_[i].complement, j) -= a(i, j);
    }
  }
  return result;
}

void LinearFamily::pull_column(const double* in, double* out) const {
  for (const auto& [element, complement] : free_)
    *out++ = in[element] - (complement < 0 ? 0 : in[complement]);
}

Matrix LinearFamily::pull(const Eigen::Ref<const Matrix>& a) const {
  Matrix result(size(), a.cols());
  for (Index j = 0; j < a.cols(); ++j) pull_column(a.col(j).data(), result.col(j).data());
  return result;
}

void LinearFamily::pull_curvature(const Matrix& gram, const Vector&, double damping,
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
