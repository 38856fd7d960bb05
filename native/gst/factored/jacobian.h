#pragma once

#include "gst/factored/passage.h"

namespace gatescope::gst {

// The gradients of several sums of one circuit's probabilities. Their adjoints go back through the
// blocks together, one in each lane of a SIMD register. Each thread has its own.
class Jacobian {
 public:
  // The values must outlive it.
  explicit Jacobian(const BlockValues& values)
      : values_(values), passage_(values), uses_(values.program().blocks().size()) {}

  // Column j of `gradients` becomes the gradient of Σ mixtures(k, j) p[k], to a relative error of
  // `tolerance`. The number of columns is a power of two, and at least 2.
  void compute(Index circuit, const Matrix& mixtures, double tolerance,
               Eigen::Ref<Matrix> gradients);

 private:
  // A block's Σ λ ρᵀ is kept from its last use in the circuit back to its first.
  struct Use {
    size_t first = 0;
    Vector outer;
  };

  template <int Lanes>
  void go_back(double tolerance);
  template <int Lanes>
  void pull(int block, double tolerance);

  const BlockValues& values_;
  Passage passage_;
  std::vector<Use> uses_;
  std::vector<Vector> spare_;
  // In all of these the lane is the fastest index.
  Vector adjoint_, earlier_, term_, left_, right_;
  Matrix sums_;
};

}  // namespace gatescope::gst
