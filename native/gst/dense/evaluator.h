#pragma once

#include "gst/circuits/plan.h"
#include "runtime/context.h"

namespace gatescope::gst {

// The values of a plan's matrices, nodes and rows for one model, and their exact derivatives by
// the model's elements, in reverse mode.
class Evaluator {
 public:
  // The plan must outlive the evaluator. `dim` may differ from the plan's: see Tangent.
  Evaluator(const Plan& plan, Index dim);
  explicit Evaluator(const Plan& plan) : Evaluator(plan, plan.layout().dim) {}

  // Everything below refers to the elements last given here.
  void evaluate(const Vector& elements, const Context& context = {});

  const Plan& plan() const { return plan_; }
  const Layout& layout() const { return layout_; }
  const Vector& probabilities() const { return probabilities_; }
  const double* matrix(int index) const { return matrices_.data() + index * matrices_.rows(); }
  const double* transpose(int index) const { return transposes_.data() + index * matrices_.rows(); }
  const double* node(int index) const { return nodes_.data() + index * nodes_.rows(); }

  // The gradient of Σ coefficients[row] p[row].
  Vector gradient(const Vector& coefficients, const Context& context = {}) const;

  // Adds the gradient of one row's probability to `gradient`, which has layout().size() entries.
  void add_row_gradient(Index row, double* gradient) const;

  // The same for the sum over a path's rows, each times its coefficient.
  void add_path_gradient(const Plan::Path& path, const double* coefficients,
                         double* gradient) const;

  // The gradients of all rows, one in each column.
  Matrix jacobian(const Context& context) const;

 private:
  // Where the derivative by each matrix is summed.
  class Adjoints;

  void pull_node(int index, const double* adjoint, double* parent, Adjoints& adjoints) const;
  void pull_to_root(int index, Vector adjoint, double* gradient, Adjoints& adjoints) const;
  void evaluate_chains(const Context& context);
  void add_chains_gradient(const Vector& coefficients, double* gradient, Adjoints& adjoints,
                           const Context& context) const;

  const Plan& plan_;
  Layout layout_;
  Matrix matrices_, transposes_, nodes_;  // One in each column.
  Vector probabilities_;
};

}  // namespace gatescope::gst
