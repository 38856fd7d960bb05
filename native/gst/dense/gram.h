#pragma once

#include "gst/dense/periodic_gram.h"

namespace gatescope::gst {

// JᵀWJ, where J is the Jacobian of a plan's rows by the model's elements and W is diagonal and
// not negative. Rows with a shared germ power go to PeriodicGram. The others are differentiated
// path by path, in batches. The elements are cut into blocks, and the product of two blocks is
// taken over just the paths that use both.
class Gram {
 public:
  explicit Gram(const Plan& plan);

  // With `preserves_trace` the result need only be right between changes of the elements that
  // keep the model trace-preserving. A path then has one independent outcome less.
  void compute(const Evaluator& values, const Vector& weights, bool preserves_trace, Matrix& gram,
               const Context& context);

  // `context`, on one thread if the work is too small to gain from threads.
  Context suited(const Context& context) const {
    return small_ ? context.single_threaded() : context;
  }

 private:
  // Consecutive elements.
  struct Block {
    Index first, size;
    Index tied;  // So many at its start are fixed in a trace-preserving model.
  };
  // Some of left_over_, and the column of jacobian_ at which each starts.
  struct Batch {
    size_t first;
    std::vector<Index> columns;  // And last, where they end.
  };

  std::vector<int> cut_into_blocks(const Layout& layout);
  void differentiate(const Batch& batch, const Evaluator& values, const Vector& weights,
                     bool is_reduced, const Context& context);
  void add_product(const Batch& batch, size_t left, size_t right, bool is_reduced, Matrix& gram,
                   const Context& context) const;

  std::vector<int> left_over_;
  PeriodicGram periodic_;
  std::vector<Block> blocks_;
  std::vector<bool> uses_;  // For each path left over, and in that for each block.
  Matrix jacobian_;         // The batch's share of √W J, transposed.
  bool small_;
};

}  // namespace gatescope::gst
