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
    int state, effect;
  };
  // For a sequence of the form `literals, (literals)^k, literals`, `germ` and `core` are the
  // matrices of the germ and its power, and its rows' state is a child of the prefix's node.
  // For any other they are -1, and its rows' effects are the model's own.
  struct Path {
    Index first_row;
    int rows, germ, core;
    double length;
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

 private:
  int multiply(int left, int right);
  int raise(int matrix, int64_t power);
  int matrix_of(const Item& item);
  int matrix_of(const std::vector<Item>& items);
  int child(int parent, int matrix);
  void add_path(const Sequence& sequence);

  Layout layout_;
  int identity_;
  int vectors_;
  Numbering products_, children_;
  std::vector<Node> nodes_;
  std::vector<Row> rows_;
  std::vector<Path> paths_;
};

}  // namespace gatescope::gst
