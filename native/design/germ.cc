#include "design/germ.h"

#include <algorithm>
#include <cmath>

#include "gst/algebra.h"
#include "gst/gauge/group.h"
#include "linalg/decompositions.h"

namespace gatescope::design {
namespace {

using gst::product;
using gst::transpose_product;

// Eigenvalues whose phases are closer than this count as equal: no experiment is long enough to
// tell them apart, and a model file's rounding stays below it.
constexpr double kSamePhase = 1e-4;
constexpr double kHalfRoot = 0.70710678118654752;

}  // namespace

UnitaryGates::UnitaryGates(const Layout& layout, const Vector& elements)
    : layout_(layout), elements_(elements) {
  for (int gate = 0; gate < layout.gates; ++gate) {
    const bool is_fixed = layout.fixed.count(gate) > 0;
    first_error_.push_back(is_fixed ? -1 : error_count_);
    if (!is_fixed) error_count_ += errors_per_gate();
  }
}

Matrix UnitaryGates::gate(int index) const {
  return gst::ConstMatrixMap(elements_.data() + layout_.operator_offset(index), layout_.dim,
                             layout_.dim);
}

Matrix UnitaryGates::gauge(const Context& context) const {
  const Matrix tangents = gst::gauge_tangents(
      layout_, elements_, gst::gauge_generators(gst::GaugeGroup::kTracePreserving, layout_, {}));
  Matrix errors(error_count_, tangents.cols());
  for (int gate = 0; gate < layout_.gates; ++gate) {
    if (first_error(gate) < 0) continue;
    errors.middleRows(first_error(gate), errors_per_gate()) =
        tangents.middleRows(layout_.operator_offset(gate) + layout_.dim, errors_per_gate());
  }
  if (errors.norm() < 1e-6) return Matrix(error_count_, 0);
  return gst::orthonormal_span(errors, context);
}

Matrix UnitaryGates::to_elements(const Matrix& errors) const {
  Matrix changes = Matrix::Zero(layout_.size(), errors.cols());
  for (int gate = 0; gate < layout_.gates; ++gate) {
    if (first_error(gate) < 0) continue;
    changes.middleRows(layout_.operator_offset(gate) + layout_.dim, errors_per_gate()) =
        errors.middleRows(first_error(gate), errors_per_gate());
  }
  return changes;
}

Germ::Germ(const UnitaryGates& gates, Word word) : gates_(&gates), word_(std::move(word)) {
  const Index dim = gates.layout().dim;
  matrix_ = Matrix::Identity(dim, dim);
  for (const int gate : word_) matrix_ = product(matrix_, gates.gate(gate));
  // X turns each eigenspace of its symmetric part by one angle.
  auto [cosines, vectors] = linalg::eigh(Matrix(0.5 * (matrix_ + matrix_.transpose())));
  frame_ = std::move(vectors);
  const Vector angles =
      cosines.unaryExpr([](double c) { return std::acos(std::clamp(c, -1., 1.)); });
  for (Index first = 0, end = 1; end <= dim; ++end) {
    if (end < dim && angles[end - 1] - angles[end] < kSamePhase) continue;
    add_eigenspace(first, end - first, angles[first]);
    first = end;
  }
}

void Germ::add_eigenspace(Index first, Index count, double angle) {
  const Index end = first + count;
  if (std::sin(angle) < kSamePhase || count % 2 == 1) {
    for (Index i = first; i < end; ++i) {
      for (Index j = first; j < end; ++j) terms_.push_back({i, j, i, j, 0});
    }
    return;
  }
  // In pairs (v, w) where X turns v toward w, the commuting matrices are the complex-linear ones.
  const Matrix turn = matrix_ - matrix_.transpose();
  Matrix rest = frame_.middleCols(first, count);
  for (Index i = first; i < end; i += 2) {
    Index longest;
    rest.colwise().squaredNorm().maxCoeff(&longest);
    frame_.col(i) = rest.col(longest).normalized();
    frame_.col(i + 1) = product(turn, frame_.col(i)).normalized();
    const auto pair = frame_.middleCols(i, 2);
    rest -= product(pair, transpose_product(pair, rest));
  }
  for (Index i = first; i < end; i += 2) {
    for (Index j = first; j < end; j += 2) {
      terms_.push_back({i, j, i + 1, j + 1, 1});
      terms_.push_back({i, j + 1, i + 1, j, -1});
    }
  }
}

Vector Germ::in_basis(const Matrix& y) const {
  Vector result(size());
  for (Index n = 0; n < size(); ++n) {
    const auto& [i, j, k, l, sign] = terms_[n];
    result[n] = sign == 0 ? y(i, j) : kHalfRoot * (y(i, j) + sign * y(k, l));
  }
  return result;
}

Vector Germ::coordinates(const Vector& left, const Vector& right) const {
  return in_basis(
      gst::product_transpose(transpose_product(frame_, left), transpose_product(frame_, right)));
}

template <class Visit>
void Germ::for_each_place(Visit visit) const {
  const Index dim = frame_.rows();
  Matrix before = frame_, after = product(matrix_, frame_);
  for (const int gate : word_) {
    const Matrix x = gates_->gate(gate);
    after = transpose_product(x, after);
    if (gates_->first_error(gate) >= 0) visit(gate, before, after.bottomRows(dim - 1));
    before = transpose_product(x, before);
  }
}

Matrix Germ::gradients() const {
  const Index dim = frame_.rows();
  Matrix result = Matrix::Zero(gates_->error_count(), size());
  for_each_place([&](int gate, const Matrix& before, const Matrix& after) {
    for (Index n = 0; n < size(); ++n) {
      const auto& [i, j, k, l, sign] = terms_[n];
      const double scale = sign == 0 ? 1 : kHalfRoot;
      gst::MatrixMap block(result.col(n).data() + gates_->first_error(gate), dim, dim - 1);
      for (Index c = 0; c < dim - 1; ++c) {
        block.col(c) +=
            scale * after(c, j) * before.col(i) + scale * sign * after(c, l) * before.col(k);
      }
    }
  });
  return result;
}

double Germ::response(const Matrix& errors) const {
  const Index dim = frame_.rows();
  std::vector<Matrix> changes(errors.cols(), Matrix::Zero(dim, dim));
  for_each_place([&](int gate, const Matrix& before, const Matrix& after) {
    for (Index c = 0; c < errors.cols(); ++c) {
      const gst::ConstMatrixMap change(errors.col(c).data() + gates_->first_error(gate), dim,
                                       dim - 1);
      changes[c] += transpose_product(before, product(change, after));
    }
  });
  double total = 0;
  for (const Matrix& change : changes) total += in_basis(change).squaredNorm();
  return total;
}

}  // namespace gatescope::design
