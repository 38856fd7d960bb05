#pragma once

#include "gst/circuits/numbering.h"
#include "gst/circuits/sequence.h"
#include "gst/layout.h"

namespace gatescope::gst {

// The arithmetic that a set of sequences needs, with everything they share done once.
//
// Matrices: the operators, then the identity, then products of two earlier matrices. A power
// takes O(log k) products, by squaring.
// Nodes: vectors, in two tries. The model's own vectors come first. Each later node is its
// parent moved through one matrix X: Xᵀu on the preparation side, X v on the effect side.
// Rows: one probability each, the dot product of a node from each side.
// Chains: sequences without a single germ power between short fiducials share next to no nodes.
// They get none, and are kept as lists of matrices to move a vector through.
class Plan {
 public:
  struct Product {
    int left, right;
  };
  struct Node {
    int parent, matrix;  // Both -1 for the model's own vectors.
    bool effect_side;
  };
  struct Row {
    int state, effect;  // In a chain, `state` is -1 and `effect` is the model's own.
  };
  // For a sequence of the form `literals, (literals)^k, literals`, `germ` and `core` are the
  // matrices of the germ and its power, and its rows' state is a child of the prefix's node.
  // For any other they are -1, and it is one of the chains.
  struct Path {
    Index first_row;
    int rows, germ, core, chain;
    double length;
  };
  // Its letters are its operators and powers. Its steps have the same product, but take several
  // operators at once where the chains are long enough to pay for a table of such words.
  struct Chain {
    int path, prep;
    Index first_letter, letters;
    Index first_step, steps;
  };

  // From a stream of sequences.
  Plan(Layout layout, const std::vector<double>& tokens);

  const Layout& layout() const { return layout_; }
  int identity() const { return identity_; }
  int matrix_count() const { return identity_ + 1 + products_.size(); }
  Product factors(int matrix) const {
    const auto& [left, right] = products_[matrix - identity_ - 1];
    return {left, static_cast<int>(right)};
  }
  const std::vector<Node>& nodes() const { return nodes_; }
  const std::vector<Row>& rows() const { return rows_; }
  Index row_count() const { return static_cast<Index>(rows_.size()); }
  const std::vector<Path>& paths() const { return paths_; }
  const Path& path_of(Index row) const;

  const std::vector<Chain>& chains() const { return chains_; }
  // Matrices.
  const std::vector<int>& letters() const { return letters_; }
  // Indices into words(), which lists each matrix that is a step once.
  const std::vector<int>& steps() const { return steps_; }
  const std::vector<int>& words() const { return words_; }

 private:
  int multiply(int left, int right);
  int raise(int matrix, int64_t power);
  int matrix_of(const Item& item);
  int matrix_of(const std::vector<Item>& items);
  int child(int parent, int matrix);
  void add_path(const Sequence& sequence);
  void add_chain(const Sequence& sequence);
  int word_length() const;
  void cut_into_words();

  Layout layout_;
  int identity_;
  int vectors_;
  Numbering products_, children_;
  std::vector<Node> nodes_;
  std::vector<Row> rows_;
  std::vector<Path> paths_;
  std::vector<Chain> chains_;
  std::vector<int> letters_, steps_, words_;
};

}  // namespace gatescope::gst
