#pragma once

#include "gst/dense/gram.h"
#include "gst/engine.h"
#include "gst/families/family.h"

namespace gatescope::gst {

// Differentiates by the model's matrix elements, and leaves the chain rule to the family.
class DenseEngine : public Engine {
 public:
  // The plan and the family must outlive it.
  DenseEngine(const Plan& plan, const DenseFamily& family, const Context& context);

  // Goes on with another family whose centre is next to the last one's. JᵀWJ is kept.
  void serve(const DenseFamily& family) { family_ = &family; }

  const Vector& probabilities(const Vector& step) override;
  Vector gradient(const Vector& slopes) override;
  void linearize(const Vector& weights) override;
  void curvature(double damping, Matrix& result) override;
  Matrix hessian(const Vector& weights, const Vector& slopes) override;
  // A curvature costs about two gradients for one qubit, and fifty for two.
  bool has_slow_curvature() const override { return values_.layout().size() >= 200; }
  const Context& context() const override { return context_; }

 private:
  const DenseFamily* family_;
  Evaluator values_;
  Gram gram_;
  const Context job_, context_;
  Vector step_, by_elements_;
  Matrix gram_matrix_;
};

// Each row's gradient by the steps of a family, at its centre, in a column.
Matrix row_gradients(const Plan& plan, const Family& family, const Context& context);

// Each row's Hessian likewise, side by side. The family's steps must add to its parameters.
Matrix row_hessians(const Plan& plan, const Family& family, const Context& context);

}  // namespace gatescope::gst
