#pragma once

#include <array>
#include <cstdint>
#include <deque>

#include "gst/factored/register.h"

namespace gatescope::gst {

// The layers of a Register as products of blocks on at most three qubits, and circuits of them.
//
// A block is exp(L) U. In a layer, errors whose qubits lie within those of a gate or of a wider
// error share that one's L. Blocks on a gate's own qubits come first, then the others from the
// register's first qubit on. So a layer is exp(Σ errors) after its ideal gates, but for the
// commutators between overlapping blocks, of which one or two qubits have none.
class Program {
 public:
  struct Entry {
    const PauliGenerator* generator;
    int parameter;
    double factor;
  };
  struct Block {
    int mask, size;
    Matrix ideal;
    // L is their sum. Blocks of many layers share a list.
    std::vector<const std::vector<Entry>*> errors;
  };

  // `tokens` is a stream of sequences whose operators are the layers.
  Program(Register model, const std::vector<double>& tokens);
  Program(const Program&) = delete;

  const Register& model() const { return model_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  const std::vector<int>& blocks_of(int layer) const { return layers_[layer]; }

  Index circuits() const { return static_cast<Index>(starts_.size()) - 1; }
  Index length(Index circuit) const { return starts_[circuit + 1] - starts_[circuit]; }
  const int* layers_in(Index circuit) const { return steps_.data() + starts_[circuit]; }
  // From the preparation to the readout.
  void list_blocks(Index circuit, std::vector<int>& blocks) const;

  // While a block acts, the state is stored with the block's digits last, as a matrix with one row
  // for each of the block's Pauli products. This says where each entry of the order for the mask
  // `to` is in that for `from`. Mask 0 is the plain order.
  const uint16_t* reordering(int from, int to) const { return reorderings_[from][to].data(); }

 private:
  class Builder;

  Register model_;
  std::deque<PauliGenerator> generators_;
  std::deque<std::vector<Entry>> errors_;
  std::vector<Block> blocks_;
  std::vector<std::vector<int>> layers_;
  std::vector<int> steps_;
  std::vector<Index> starts_ = {0};
  static constexpr int kMasks = 1 << kMaxRegisterQubits;
  std::vector<std::array<std::vector<uint16_t>, kMasks>> reorderings_;
};

}  // namespace gatescope::gst
