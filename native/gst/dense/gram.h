#pragma once

#include "gst/dense/periodic_gram.h"

namespace gatescope::gst {

// JᵀWJ, where J is the Jacobian of a plan's rows by the model's elements and W is diagonal and
// not negative. Rows with a shared germ power go to PeriodicGram. The others are differentiated
// one by one and added in batches, over the columns of just the operators that a batch uses.
class Gram {
 public:
  explicit Gram(const Plan& plan);

  void compute(const Evaluator& values, const Vector& weights, Matrix& gram,
               const Context& context);

  // `context`, on one thread if the work is too small to gain from threads.
  Context suited(const Context& context) const {
    return small_ ? context.single_threaded() : context;
  }

 private:
  struct Batch {
    std::vector<Index> rows;
    std::vector<bool> uses;  // By operator.
  };

  void add_batch(const Batch& batch, const Evaluator& values, const Vector& weights, Matrix& gram,
                 const Context& context) const;

  std::vector<int> left_over_;
  PeriodicGram periodic_;
  std::vector<Batch> batches_;
  bool small_;
};

}  // namespace gatescope::gst
