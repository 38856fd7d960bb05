#pragma once

#include "gst/engine.h"
#include "gst/factored/block_values.h"
#include "gst/families/rates.h"

namespace gatescope::gst {

// Applies small gates to a large state, and differentiates by the rates directly. It takes no
// advantage of germs, so its time grows with the circuits' summed length.
class FactoredEngine : public Engine {
 public:
  // For these circuits of the program. The program and the family must outlive it.
  FactoredEngine(const Program& program, std::vector<int> circuits, const RateFamily& family,
                 const Context& context);

  // They are NaN if the rates are absurdly large.
  const Vector& probabilities(const Vector& step) override;
  Vector gradient(const Vector& slopes) override;
  // With more than eight outcomes and many circuits, this is an unbiased estimate from eight
  // random sums of each circuit's rows. That is good enough to step by, and has the right rank.
  void linearize(const Vector& weights) override;
  void curvature(double damping, Matrix& result) override;
  // It has no second derivatives, so `slopes` must be empty.
  Matrix hessian(const Vector& weights, const Vector& slopes) override;
  bool has_slow_curvature() const override { return program_.model().qubits > 2; }
  const Context& context() const override { return context_; }

  // About the number of entries of all the states that the circuits pass through.
  double work() const { return work_.back(); }

  // Lets hessian() be such an estimate too, and adds `prior` to it. That must outweigh the
  // estimate's errors along the flat directions.
  void allow_rough_hessian(Matrix prior) { prior_ = std::move(prior); }

  // The lower triangle of the last JᵀWJ.
  const Matrix& gram() const { return gram_; }

  // Each row's exact gradient, in a column.
  Matrix row_gradients();

 private:
  // Calls body(task, first, end) for runs of about equal work among the circuits in a range.
  void in_tasks(Index first, Index end, const std::function<void(Index, Index, Index)>& body) const;
  Matrix form_gram(const Vector& weights, Index sums) const;
  bool can_sketch() const;

  const Program& program_;
  const std::vector<int> circuits_;
  const RateFamily& family_;
  const Context context_;
  const Index outcomes_;
  std::vector<double> work_;  // Up to each circuit.
  BlockValues values_;
  Vector parameters_, probabilities_;
  Matrix gram_, prior_;
};

// All of a program's circuits.
std::vector<int> every_circuit(const Program& program);

}  // namespace gatescope::gst
