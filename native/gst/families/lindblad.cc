#include "gst/families/lindblad.h"

#include "gst/algebra.h"
#include "gst/kernels.h"
#include "gst/storage.h"

namespace gatescope::gst {
namespace {

Matrix with_before(const std::vector<Matrix>& channels, int map, const Matrix& a) {
  return map < 0 ? a : product(channels[map], a);
}

Matrix with_after(const Matrix& a, const std::vector<Matrix>& channels, int map) {
  return map < 0 ? a : product(a, channels[map]);
}

}  // namespace

LindbladParameterization::LindbladParameterization(const Layout& layout, const Basis& basis,
                                                   Mode mode, const Vector& target)
    : family_(basis, mode), element_count_(layout.size()) {
  const Index dim = layout.dim;
  const ErrorMap none(family_, Vector::Zero(family_.size()));
  Index offset = 0;
  const auto add_group = [&](int pieces, Index rows, Index columns, bool before, bool after) {
    Group group = {
        offset, pieces * rows * columns, static_cast<int>(maps_.size()), before ? 1 : 0, {}};
    for (int i = 0; i < pieces; ++i, offset += rows * columns) {
      group.pieces.push_back({offset - group.offset,
                              ConstMatrixMap(target.data() + offset, rows, columns),
                              before ? 0 : -1, after ? group.maps++ : -1});
    }
    maps_.insert(maps_.end(), group.maps, none);
    groups_.push_back(std::move(group));
  };
  for (int i = 0; i < layout.preps; ++i) add_group(1, 1, dim, false, true);
  for (const int effects : layout.povms) add_group(1, dim, effects, true, false);
  for (int i = 0; i < layout.gates; ++i) add_group(1, dim, dim, false, true);
  for (const int members : layout.instruments) add_group(members, dim, dim, true, true);
}

LindbladParameterization::Matrices LindbladParameterization::channels(const Group& group,
                                                                      const Vector& step) const {
  Matrices result;
  for (int m = group.first_map; m < group.first_map + group.maps; ++m)
    result.push_back(family_.channel(maps_[m].coefficients(part(step, m))));
  return result;
}

Vector LindbladParameterization::assemble(const Group& group, const Matrices& channels) const {
  Vector result(group.size);
  for (const Piece& piece : group.pieces) {
    result.segment(piece.offset, piece.ideal.size()) =
        with_after(with_before(channels, piece.before, piece.ideal), channels, piece.after)
            .reshaped();
  }
  return result;
}

LindbladParameterization::Matrices LindbladParameterization::by_channels(
    const Group& group, const Matrices& channels, const Vector& gradient) const {
  Matrices result(group.maps, Matrix::Zero(family_.dim, family_.dim));
  for (const Piece& piece : group.pieces) {
    const ConstMatrixMap by_piece(gradient.data() + group.offset + piece.offset, piece.ideal.rows(),
                                  piece.ideal.cols());
    if (piece.before >= 0)
      result[piece.before] +=
          product_transpose(by_piece, with_after(piece.ideal, channels, piece.after));
    if (piece.after >= 0)
      result[piece.after] +=
          transpose_product(with_before(channels, piece.before, piece.ideal), by_piece);
  }
  return result;
}

Matrix LindbladParameterization::jacobian(const Group& group, const Matrices& channels,
                                          const Matrices& derivatives) const {
  const Index dim = family_.dim, size = family_.size();
  Matrix result = Matrix::Zero(group.size, group.maps * size);
  for (const Piece& piece : group.pieces) {
    const Matrix right = with_after(piece.ideal, channels, piece.after);
    const Matrix left = with_before(channels, piece.before, piece.ideal);
    for (Index i = 0; i < size; ++i) {
      if (piece.before >= 0) {
        multiply_add(dim, right.cols(), dim, derivatives[piece.before].col(i).data(),
                     plain(right.data(), dim), &result(piece.offset, piece.before * size + i));
      }
      if (piece.after >= 0) {
        multiply_add(left.rows(), dim, dim, left.data(),
                     plain(derivatives[piece.after].col(i).data(), dim),
                     &result(piece.offset, piece.after * size + i));
      }
    }
  }
  return result;
}

std::pair<Vector, Matrix> LindbladParameterization::linearize(const Group& group,
                                                              const Matrix& coefficients) const {
  Matrices values, derivatives;
  for (int m = 0; m < group.maps; ++m) {
    values.push_back(family_.channel(coefficients.col(m)));
    derivatives.push_back(family_.channel_derivatives(coefficients.col(m), family_.generators));
  }
  return {assemble(group, values), jacobian(group, values, derivatives)};
}

// Least squares over all coefficients, rates of either sign, by damped Gauss-Newton steps.
void LindbladParameterization::approach(const Vector& elements, const Context& context) {
  context.parallel_for(groups_.size(), [&](Index g) {
    const Group& group = groups_[g];
    Matrix coefficients = Matrix::Zero(family_.size(), group.maps);
    Cholesky normal;
    for (int iteration = 0; iteration < 12; ++iteration) {
      context.check_cancelled();
      const auto [values, derivative] = linearize(group, coefficients);
      const Vector residual = elements.segment(group.offset, group.size) - values;
      if (!normal.factor(transpose_product(derivative, derivative),
                         1e-8 + 0.01 * residual.squaredNorm(), context.serial()))
        break;
      const Vector step = normal.solve(transpose_product(derivative, residual));
      coefficients.reshaped() += step;
      if (step.norm() < 1e-4) break;
    }
    for (int m = 0; m < group.maps; ++m)
      maps_[group.first_map + m] = ErrorMap(family_, coefficients.col(m));
  });
}

Matrix LindbladParameterization::tangent_space(const Context& context) const {
  Matrix space(element_count_, 0);
  for (const Group& group : groups_) {
    const Matrix span = orthonormal_span(
        linearize(group, Matrix::Zero(family_.size(), group.maps)).second, context);
    space.conservativeResize(Eigen::NoChange, space.cols() + span.cols());
    space.rightCols(span.cols()).setZero().middleRows(group.offset, group.size) = span;
  }
  return space;
}

Vector LindbladParameterization::elements(const Vector& step) const {
  Vector result(element_count_);
  for (const Group& group : groups_)
    result.segment(group.offset, group.size) = assemble(group, channels(group, step));
  return result;
}

void LindbladParameterization::move(const Vector& step) {
  for (int m = 0; m < static_cast<int>(maps_.size()); ++m) maps_[m].move(part(step, m));
}

double LindbladParameterization::penalty(const Vector& step) const {
  double total = 0;
  for (int m = 0; m < static_cast<int>(maps_.size()); ++m)
    total += maps_[m].penalty(part(step, m), tau_);
  return total;
}

Vector LindbladParameterization::pull_gradient(const Vector& step, const Vector& gradient) const {
  Vector result(size());
  for (const Group& group : groups_) {
    int m = group.first_map;
    for (const Matrix& by_channel : by_channels(group, channels(group, step), gradient)) {
      result.segment(m * family_.size(), family_.size()) =
          maps_[m].pull_gradient(part(step, m), by_channel, tau_);
      ++m;
    }
  }
  return result;
}

void LindbladParameterization::pull_curvature(const Matrix& gram, const Vector& gradient,
                                              double damping, Matrix& curvature,
                                              const Context& context) const {
  const Index width = family_.size();
  const Vector origin = Vector::Zero(size());
  std::vector<Matrices> values(groups_.size());
  Matrices jacobians(groups_.size());
  context.parallel_for(groups_.size(), [&](Index g) {
    const Group& group = groups_[g];
    Matrices derivatives;
    for (int m = 0; m < group.maps; ++m)
      derivatives.push_back(maps_[group.first_map + m].jacobian());
    values[g] = channels(group, origin);
    jacobians[g] = jacobian(group, values[g], derivatives);
  });
  // Only the lower triangle is needed.
  resize_workspace(curvature, size(), size());
  context.parallel_for(groups_.size(), [&](Index g) {
    const Group& right = groups_[g];
    Matrix half =
        product(gram.block(right.offset, right.offset, element_count_ - right.offset, right.size),
                jacobians[g]);
    half.topRows(right.size) += damping * jacobians[g];
    for (size_t h = g; h < groups_.size(); ++h) {
      const Group& left = groups_[h];
      curvature.block(left.first_map * width, right.first_map * width, left.maps * width,
                      right.maps * width) =
          transpose_product(jacobians[h], half.middleRows(left.offset - right.offset, left.size));
    }
    int m = right.first_map;
    for (const Matrix& by_channel : by_channels(right, values[g], gradient)) {
      curvature.block(m * width, m * width, width, width) +=
          maps_[m].own_curvature(by_channel, tau_, damping);
      ++m;
    }
  });
}

}  // namespace gatescope::gst
