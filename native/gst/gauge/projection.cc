#include "gst/gauge/projection.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/families/measurement.h"
#include "gst/gauge/loss.h"
#include "gst/uncertainty/normal.h"
#include "linalg/decompositions.h"
#include "linalg/products.h"

namespace gatescope::gst {
namespace {

// T C Tᵀ, where T is the gauge transformation as a linear map of the elements.
void transform_covariance(const Layout& layout, Matrix& covariance, const Matrix& r,
                          const Context& context) {
  if (r.isIdentity(1e-9)) return;
  const Matrix inverse = linalg::pseudo_inverse(r, 1e-13);
  for (int side = 0; side < 2; ++side) {
    context.parallel_for(covariance.cols(), [&](Index j) {
      covariance.col(j) = gauge_transform(layout, covariance.col(j), r, inverse);
    });
    if (side == 0) covariance.transposeInPlace();
  }
}

// Noise spreads the small eigenvalues of a state or effect apart. This draws them together again,
// by the share of their spread that the columns of `noise` account for.
Vector without_spread(const Basis& basis, const Vector& vector, const Matrix& noise) {
  using Eigen::MatrixXcd;
  const Index d = basis[0].rows();
  MatrixXcd whole = MatrixXcd::Zero(d, d);
  for (Index k = 0; k < vector.size(); ++k) whole += vector[k] * basis[k];
  const linalg::Eigh<MatrixXcd> eigen = linalg::eigh(whole);
  const Index small = (eigen.values.array() < 0.5 * eigen.values[d - 1]).count();
  if (small < 2) return vector;
  // The map from coordinates to the traceless part of the small eigenvalues' block.
  const MatrixXcd space = eigen.vectors.leftCols(small);
  Matrix to_block(2 * small * small, vector.size());
  for (Index k = 0; k < vector.size(); ++k) {
    MatrixXcd block =
        linalg::multiply(MatrixXcd(space.adjoint()), linalg::multiply(basis[k], space));
    block.diagonal().array() -= block.trace() / static_cast<double>(small);
    to_block.col(k) << block.real().reshaped(), block.imag().reshaped();
  }
  const Vector spread = product(to_block, vector);
  const double chance = product(to_block, noise).squaredNorm() / static_cast<double>(noise.cols());
  const double share = chance < spread.squaredNorm() ? chance / spread.squaredNorm() : 1;
  return vector - share * transpose_product(to_block, spread);
}

// Noise makes eigenvalues negative, and a goal that penalizes those answers with a bias and with
// jumps that `f` does not show. These columns hold what is left over, in the generators'
// coordinates, for noisy copies of the nearest physical preparations and effects. Their squares
// sum to its mean square. The goal must look at nothing else.
Matrix penalty_remainders(const Layout& layout, const Basis& basis, const Vector& elements,
                          const Matrix& covariance, const GaugeGoal& goal, const Matrix& generators,
                          const Matrix& f, const Context& context) {
  constexpr Index kDraws = 12;
  const Layout vectors = {layout.dim, layout.preps, layout.povms, 0, {}, {}};
  const Index size = vectors.size();
  GaugeGoal own = goal;
  own.target = goal.target.head(size);
  own.weights = goal.weights.head(vectors.vectors());
  const auto [variances, axes] = linalg::eigh(Matrix(covariance.topLeftCorner(size, size)));
  const Matrix noise =
      product(axes * variances.cwiseMax(0).cwiseSqrt().asDiagonal(), fixed_normals(size, kDraws));
  Vector physical(size);
  for (Index offset = 0; offset < size; offset += layout.dim) {
    physical.segment(offset, layout.dim) = without_spread(
        basis, elements.segment(offset, layout.dim), noise.middleRows(offset, layout.dim));
  }
  for (const Member& member : members_of(vectors)) {
    const PhysicalMeasurement nearest(member, basis,
                                      physical.segment(member.offset, member.elements()));
    physical.segment(member.offset, member.elements()) =
        nearest.elements(Vector::Zero(nearest.size()));
  }
  Matrix moves(generators.rows(), kDraws + 1);
  context.parallel_for(moves.cols(), [&](Index j) {
    const Vector moved = j < kDraws ? physical + noise.col(j) : physical;
    moves.col(j) = optimize_gauge(vectors, basis, moved, own, generators, context.serial())
                       .transform.reshaped();
  });
  const Vector lengths = generators.colwise().squaredNorm();
  const Matrix found =
      lengths.cwiseInverse().asDiagonal() *
      transpose_product(generators, moves.leftCols(kDraws).colwise() - moves.col(kDraws));
  return (found + product(f.leftCols(size), noise)) / std::sqrt(static_cast<double>(kDraws));
}

// At the goal Kᵀ∇f = 0, for its tangents K and its loss f. With B the derivative of that by the
// elements, a change δ of the estimate is reported as (1 − K F) δ, where F = (B K)⁻¹ B.
void project(const Layout& layout, const Basis& basis, const Vector& elements, Matrix& covariance,
             const GaugeGoal& goal, const Context& context) {
  const Matrix generators = goal_generators(layout, basis, goal, context);
  if (generators.cols() == 0) return;
  const Matrix k = gauge_tangents(layout, elements, generators);
  // A trace norm has a kink where an eigenvalue is zero. Noise rounds it off over its own size.
  const double noise = std::sqrt(covariance.diagonal().head(layout.operator_offset(0)).mean());
  const Basis choi = choi_basis_for(goal, basis);
  Matrix bt = Matrix::Zero(k.rows(), k.cols());
  Vector gradient = Vector::Zero(k.rows());
  for (const Loss& loss : losses_of(layout, basis, choi, goal)) {
    const Index size = loss.target.size();
    const Expansion expansion = expand(loss, elements, noise + 1e-12);
    gradient.segment(loss.offset, size) += loss.weight * expansion.gradient;
    bt.middleRows(loss.offset, size) +=
        loss.weight * transpose_product(expansion.curvature_root(Matrix::Identity(size, size)),
                                        expansion.curvature_root(k.middleRows(loss.offset, size)));
  }
  bt += gauge_tangents(layout, gradient, generators, true);
  const Matrix f = product_transpose(
      linalg::pseudo_inverse(transpose_product(bt, k, context), 1e-13), bt, context);
  const bool is_penalized =
      goal.spam_penalty > 0 && goal.weights.tail(layout.operators()).isZero(0);
  const Matrix remainders = is_penalized
                                ? product(k, penalty_remainders(layout, basis, elements, covariance,
                                                                goal, generators, f, context))
                                : Matrix();
  covariance -= product(k, product(f, covariance, context), context);
  covariance -= product_transpose(product_transpose(covariance, f, context), k, context);
  if (is_penalized) update_lower(covariance, 1, remainders, remainders, context);
}

}  // namespace

Matrix carry_covariance(const Layout& layout, const Basis& basis, Vector& elements,
                        Matrix covariance, const std::vector<GaugeGoal>& goals,
                        const Context& context) {
  for (const GaugeGoal& goal : goals) {
    const GaugeFit moved = optimize_gauge(layout, basis, elements, goal, context);
    elements = moved.elements;
    transform_covariance(layout, covariance, moved.transform, context);
    project(layout, basis, elements, covariance, goal, context);
    mirror_lower(covariance, context);
  }
  return covariance;
}

}  // namespace gatescope::gst
