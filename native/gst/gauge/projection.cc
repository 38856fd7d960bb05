#include "gst/gauge/projection.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/gauge/loss.h"
#include "linalg/decompositions.h"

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
  covariance -= product(k, product(f, covariance, context), context);
  covariance -= product_transpose(product_transpose(covariance, f, context), k, context);
}

}  // namespace

Matrix carry_covariance(const Layout& layout, const Basis& basis, Vector elements,
                        Matrix covariance, const std::vector<GaugeGoal>& goals,
                        const Context& context) {
  for (const GaugeGoal& goal : goals) {
    const GaugeFit moved = optimize_gauge(layout, basis, elements, goal, context);
    elements = moved.elements;
    transform_covariance(layout, covariance, moved.transform, context);
    project(layout, basis, elements, covariance, goal, context);
  }
  mirror_lower(covariance, context);
  return covariance;
}

}  // namespace gatescope::gst
