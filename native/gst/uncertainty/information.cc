#include "gst/uncertainty/information.h"

#include "gst/algebra.h"
#include "gst/dense/gram.h"
#include "gst/dense/second_derivatives.h"
#include "gst/families/lindblad.h"
#include "linalg/decompositions.h"

namespace gatescope::gst {
namespace {

Matrix gram_at(const Plan& plan, const Vector& elements, const Vector& weights,
               const Context& context) {
  Evaluator values(plan);
  values.evaluate(elements);
  Matrix gram;
  Gram(plan).compute(values, weights, gram, context);
  return gram;
}

// Pᵀ A P + stiffness (PᵀK)(PᵀK)ᵀ, lower triangle: A by the parameters, with the gauge held fast.
Matrix with_gauge_fixed(const LinearParameterization& models, const Matrix& a, const Matrix& gauge,
                        double stiffness, const Context& context) {
  Matrix result;
  models.pull_curvature(a, {}, 0, result, context);
  const Matrix directions = models.pull(gauge);
  update_lower(result, stiffness, directions, directions, context);
  return result;
}

// The eigenvectors with an eigenvalue below the threshold. Usually there are none, which a
// Cholesky factorization shows at a fraction of the cost.
Matrix weak_directions(const Matrix& a, double threshold, bool diagnose, const Context& context) {
  if (a.rows() == 0 || Cholesky().factor(a, -threshold, context)) return Matrix(a.rows(), 0);
  if (!diagnose) return Matrix::Zero(a.rows(), 1);
  const auto [values, vectors] = linalg::eigh(a);
  return vectors.leftCols((values.array() < threshold).count());
}

}  // namespace

Determination determine(const Plan& plan, const Family& family, const Vector& elements,
                        const Vector& weights, double threshold, bool diagnose,
                        const Context& context) {
  const Layout& layout = plan.layout();
  // Without instruments, the CPTP models fill an open set of the trace-preserving ones.
  const bool linear =
      family.is_linear() || (family.mode == Mode::kCptp && layout.instruments.empty());
  const bool full = family.mode == Mode::kFull;
  const Vector& point = linear ? elements : family.target;
  Matrix gram, gauge;
  // The second is mostly serial, and its thread joins in the first when it is done.
  context.parallel_for(2, [&](Index part) {
    if (part == 0) {
      gram = gram_at(plan, point, weights, context);
      return;
    }
    const Matrix generators = gauge_generators(
        full ? GaugeGroup::kFull : GaugeGroup::kTracePreserving, layout, family.basis);
    gauge = orthonormal_span(gauge_tangents(layout, point, generators), context.serial());
  });

  if (linear) {
    const LinearParameterization models(layout, !full, point);
    const Matrix open =
        models.push(weak_directions(with_gauge_fixed(models, gram, gauge, 1e4 * threshold, context),
                                    threshold, diagnose, context));
    return {models.size() - gauge.cols(), open.cols(), open.rowwise().squaredNorm()};
  }
  const Matrix allowed = LindbladParameterization(layout, family.basis, family.mode, family.target)
                             .tangent_space(context);
  const Matrix overlap = transpose_product(allowed, gauge, context);
  const Matrix physical = product(
      allowed,
      weak_directions(product_transpose(overlap, overlap, context), 1 - 1e-8, true, context),
      context);
  const Matrix information = transpose_product(physical, product(gram, physical, context), context);
  const Matrix open =
      product(physical, weak_directions(information, threshold, diagnose, context), context);
  return {physical.cols(), open.cols(), open.rowwise().squaredNorm()};
}

Vector design_weights(const Plan& plan) {
  Vector weights(plan.row_count());
  for (const Plan::Path& path : plan.paths())
    weights.segment(path.first_row, path.rows).setConstant(1 / (1 + path.length));
  return weights;
}

Vector fisher_weights(const Plan& plan, const Counts& counts, const Vector& elements) {
  Evaluator values(plan);
  values.evaluate(elements);
  return values.probabilities().binaryExpr(counts.shots, &fisher_weight);
}

Matrix covariance(const Plan& plan, const Counts& counts, const Vector& elements,
                  const GaugeGoal& gauge, bool observed, const Context& context) {
  const Layout& layout = plan.layout();
  Matrix hessian;
  if (observed) {
    Evaluator values(plan);
    values.evaluate(elements);
    Vector slopes(plan.row_count()), curvatures(plan.row_count());
    for (Index row = 0; row < plan.row_count(); ++row) {
      const Term t = term(Objective::kLikelihood, values.probabilities()[row], counts.seen[row],
                          counts.shots[row]);
      slopes[row] = t.slope / 2;
      curvatures[row] = t.curvature / 2;
    }
    hessian = gram_at(plan, elements, curvatures, context) +
              weighted_hessian(plan, elements, slopes, context);
  } else {
    hessian = gram_at(plan, elements, fisher_weights(plan, counts, elements), context);
  }

  const Matrix generators = gauge_generators(gauge.group, layout, {});
  const Matrix k = gauge_tangents(layout, elements, generators);
  const LinearParameterization models(layout, gauge.group != GaugeGroup::kFull, elements);
  Cholesky factor;
  if (!factor.factor(with_gauge_fixed(models, hessian, orthonormal_span(k, context),
                                      counts.seen.sum(), context),
                     0, context))
    return {};
  hessian = Matrix();
  Matrix result = models.push(models.push(factor.inverse(context)).transpose());

  // In the reported gauge Kᵀ W (θ − target) = 0. With B the derivative of that by θ, a change δ of
  // the estimate is reported as (1 − K F) δ, where F = (B K)⁻¹ B.
  const Vector weights = element_weights(layout, gauge.weights);
  const Matrix bt =
      weights.asDiagonal() * k +
      gauge_tangents(layout, weights.cwiseProduct(elements - gauge.target), generators, true);
  const Matrix f = product_transpose(
      linalg::pseudo_inverse(transpose_product(bt, k, context), 1e-13), bt, context);
  result -= product(k, product(f, result, context), context);
  result -= product_transpose(product_transpose(result, f, context), k, context);
  mirror_lower(result, context);
  return result;
}

}  // namespace gatescope::gst
