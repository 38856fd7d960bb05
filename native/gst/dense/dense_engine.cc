#include "gst/dense/dense_engine.h"

#include "gst/dense/second_derivatives.h"

namespace gatescope::gst {
namespace {

Matrix element_gradients(const Plan& plan, const Family& family, const Context& context) {
  Evaluator values(plan);
  values.evaluate(family.centre(), context);
  return values.jacobian(context);
}

Matrix pull_in_panels(const Family& family, const Matrix& columns, const Context& context) {
  constexpr Index kPanel = 256;
  Matrix pulled(family.size(), columns.cols());
  for (Index first = 0; first < columns.cols(); first += kPanel) {
    context.check_cancelled();
    const Index width = std::min(kPanel, columns.cols() - first);
    pulled.middleCols(first, width) = family.pull(columns.middleCols(first, width));
  }
  return pulled;
}

}  // namespace

DenseEngine::DenseEngine(const Plan& plan, const DenseFamily& family, const Context& context)
    : family_(&family),
      values_(plan),
      gram_(plan),
      job_(context),
      context_(gram_.suited(context)) {}

const Vector& DenseEngine::probabilities(const Vector& step) {
  step_ = step;
  values_.evaluate(family_->elements(step), context_);
  return values_.probabilities();
}

Vector DenseEngine::gradient(const Vector& slopes) {
  by_elements_ = values_.gradient(slopes, context_);
  return family_->pull_gradient(step_, by_elements_);
}

void DenseEngine::linearize(const Vector& weights) {
  gram_.compute(values_, weights, family_->preserves_trace(), gram_matrix_, context_);
}

void DenseEngine::curvature(double damping, Matrix& result) {
  family_->pull_curvature(gram_matrix_, by_elements_, damping, result, context_);
}

Matrix DenseEngine::hessian(const Vector& weights, const Vector& slopes) {
  linearize(weights);
  if (slopes.size() > 0)
    gram_matrix_ += weighted_hessian(values_.plan(), family_->centre(), slopes, job_);
  Matrix result;
  family_->pull_curvature(gram_matrix_, {}, 0, result, context_);
  gram_matrix_ = Matrix();
  return result;
}

Matrix row_gradients(const Plan& plan, const Family& family, const Context& context) {
  return pull_in_panels(family, element_gradients(plan, family, context), context);
}

Matrix row_hessians(const Plan& plan, const Family& family, const Context& context) {
  const Index n = family.size(), rows = plan.row_count();
  const Matrix by_direction = pull_in_panels(
      family, row_hessians(plan, family.centre(), family.push(Matrix::Identity(n, n)), context),
      context);
  const Matrix gradients = element_gradients(plan, family, context);
  Matrix by_row(n, n * rows);
  context.parallel_for(rows, [&](Index row) {
    by_row.middleCols(n * row, n) = family.second_derivatives(gradients.col(row));
    for (Index j = 0; j < n; ++j) by_row.col(n * row + j) += by_direction.col(row + rows * j);
  });
  return by_row;
}

}  // namespace gatescope::gst
