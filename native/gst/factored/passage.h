#pragma once

#include "gst/factored/block_values.h"

namespace gatescope::gst {

// One circuit at a time, forwards through its blocks and back. Each thread has its own. A state
// is the vector of Tr(P ρ) over the Pauli products P.
class Passage {
 public:
  // The values must outlive it.
  explicit Passage(const BlockValues& values);

  // The circuit's probabilities. With `keep`, the states on the way stay for what follows.
  const Vector& forward(Index circuit, bool keep);

  // For Σ slopes[k] p[k], adds each block's λ ρᵀ to `outers`, which BlockValues::pull takes.
  void backward(const double* slopes, std::vector<Matrix>& outers);

  // A state in the plain order, taken through one layer.
  Vector through(int layer, const Vector& state);

  // What was kept: the blocks in order, and the state after the one at `step`.
  const std::vector<int>& blocks() const { return blocks_; }
  const double* state(size_t step) const { return states_.data() + step * size_; }
  int mask_before(size_t step) const {
    return step == 0 ? 0 : program_.blocks()[blocks_[step - 1]].mask;
  }

  // The adjoint of Σ slopes[k] p[k] after the last block. Its entries are `stride` apart, and only
  // those that are not zero are written.
  void seed(const double* slopes, double* adjoint, Index stride);

 private:
  // Returns the last state, in the order of the last block.
  const double* run(const double* start, bool keep);

  const BlockValues& values_;
  const Program& program_;
  const Index size_;
  std::vector<int> diagonal_;  // The products of I and Z, by the bits of an outcome.
  std::vector<int> blocks_;
  Vector states_, ground_, moved_, adjoint_, probabilities_, parities_;
};

}  // namespace gatescope::gst
