#include "gst/gauge/loss.h"

#include <cmath>

#include "linalg/decompositions.h"
#include "linalg/products.h"

namespace gatescope::gst {
namespace {

using Eigen::MatrixXcd;

// ½ Σ √(λ² + smoothing²) over the eigenvalues of the difference. Its Hessian is diagonal in their
// eigenbasis, with the divided differences of the slope (Daleckii and Krein).
Expansion trace_distance(const Basis& operators, const Vector& difference, double smoothing) {
  const Index n = operators[0].rows();
  MatrixXcd sum = MatrixXcd::Zero(n, n);
  for (Index k = 0; k < difference.size(); ++k) sum += difference[k] * operators[k];
  const linalg::Eigh<MatrixXcd> eigen = linalg::eigh(sum);
  const Vector size = (eigen.values.array().square() + smoothing * smoothing).sqrt();
  const Vector slope = 0.5 * eigen.values.cwiseQuotient(size);
  const MatrixXcd by_sum = linalg::recompose(eigen.vectors, slope, eigen.vectors);
  Vector gradient(difference.size());
  for (Index k = 0; k < gradient.size(); ++k)
    gradient[k] = by_sum.conjugate().cwiseProduct(operators[k]).sum().real();

  const auto root = [=, &operators](const ConstMatrixRef& tangents) {
    Matrix scale(n, n), rotated(2 * n * n, operators.size());
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        const double excess =
            size[i] * size[j] - eigen.values[i] * eigen.values[j] + smoothing * smoothing;
        scale(i, j) =
            std::sqrt(std::max(0.0, 0.5 * excess / (size[i] * size[j] * (size[i] + size[j]))));
      }
    }
    for (Index k = 0; k < rotated.cols(); ++k) {
      const MatrixXcd entries = linalg::multiply(MatrixXcd(eigen.vectors.adjoint()),
                                                 linalg::multiply(operators[k], eigen.vectors));
      rotated.col(k) << entries.real().cwiseProduct(scale).reshaped(),
          entries.imag().cwiseProduct(scale).reshaped();
    }
    return product(rotated, tangents);
  };
  return {0.5 * size.sum(), gradient, root};
}

}  // namespace

Matrix goal_generators(const Layout& layout, const Basis& basis, const GaugeGoal& goal,
                       const Context& context) {
  if (goal.group == GaugeGroup::kCommutant) return commutant(layout, goal.target, context);
  return gauge_generators(goal.group, layout, basis);
}

Basis choi_basis_for(const GaugeGoal& goal, const Basis& basis) {
  if (goal.gate_metric != GaugeMetric::kTrace) return {};
  return choi_operators(basis, 1.0 / static_cast<double>(basis[0].rows()));
}

std::vector<Loss> losses_of(const Layout& layout, const Basis& basis, const Basis& choi,
                            const GaugeGoal& goal) {
  std::vector<Loss> list;
  const auto add = [&](const Loss& loss) {
    if (loss.weight > 0) list.push_back(loss);
  };
  // Noise gives every vector some negative eigenvalues. So that the effects do not outvote the
  // states by their number, the commutant weighs a state like all of them, up to three.
  const double effects = static_cast<double>(layout.vectors() - layout.preps) / layout.preps;
  const double per_state = goal.group == GaugeGroup::kCommutant ? std::min(effects, 3.0) : 1;
  for (int i = 0; i < layout.vectors(); ++i) {
    const double penalty = goal.spam_penalty * (i < layout.preps ? per_state : 1);
    const Index offset = layout.vector_offset(i);
    add({goal.spam_metric, goal.weights[i], offset, goal.target.segment(offset, layout.dim),
         &basis});
    add({GaugeMetric::kTrace, 2 * penalty, offset, Vector::Zero(layout.dim), &basis});
  }
  for (int op = 0; op < layout.operators(); ++op) {
    const Index offset = layout.operator_offset(op);
    add({goal.gate_metric, goal.weights[layout.vectors() + op], offset,
         goal.target.segment(offset, layout.dim * layout.dim), &choi});
  }
  return list;
}

Expansion expand(const Loss& loss, const Vector& elements, double smoothing) {
  const Vector difference = elements.segment(loss.offset, loss.target.size()) - loss.target;
  if (loss.metric == GaugeMetric::kTrace)
    return trace_distance(*loss.operators, difference, smoothing);
  if (loss.metric == GaugeMetric::kFrobenius) {
    return {difference.squaredNorm(), 2 * difference,
            [](const ConstMatrixRef& k) { return Matrix(std::sqrt(2.0) * k); }};
  }
  const Vector normal = loss.target / loss.target.squaredNorm();
  const double infidelity = -normal.dot(difference);
  return {infidelity * infidelity, -2 * infidelity * normal, [normal](const ConstMatrixRef& k) {
            return transpose_product(std::sqrt(2.0) * normal, k);
          }};
}

}  // namespace gatescope::gst
