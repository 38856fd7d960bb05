#pragma once

// What the repetition of a germ amplifies. If the germ's product X is orthogonal and changes by δ,
// then X^k changes by k T(δ) X^(k−1) and a bounded rest, where T projects on the matrices that
// commute with X (Nielsen et al., "Gate set tomography", Quantum 5, 557).

#include <vector>

#include "gst/layout.h"
#include "runtime/context.h"

namespace gatescope::design {

using gst::Index;
using gst::Layout;
using gst::Matrix;
using gst::Vector;

// Gates by their index, first in time first.
using Word = std::vector<int>;

// A model whose gates are orthogonal. Its "errors" are the changes of the gates that are not
// fixed, without the first row, which trace preservation holds.
class UnitaryGates {
 public:
  UnitaryGates(const Layout& layout, const Vector& elements);

  const Layout& layout() const { return layout_; }
  const Vector& elements() const { return elements_; }
  Matrix gate(int index) const;

  Index error_count() const { return error_count_; }
  Index errors_per_gate() const { return layout_.dim * (layout_.dim - 1); }
  // Where a gate's errors start, or -1 if it is fixed.
  Index first_error(int gate) const { return first_error_[gate]; }

  // An orthonormal basis of the errors that only change the gauge.
  Matrix gauge(const Context& context) const;
  // Columns of errors as changes of the model's elements.
  Matrix to_elements(const Matrix& errors) const;

 private:
  Layout layout_;
  Vector elements_;
  std::vector<Index> first_error_;
  Index error_count_ = 0;
};

// T(δ) has one coordinate for each element of an orthonormal basis of the commuting matrices.
class Germ {
 public:
  // The gates must outlive it.
  Germ(const UnitaryGates& gates, Word word);

  Index length() const { return static_cast<Index>(word_.size()); }
  Index size() const { return static_cast<Index>(terms_.size()); }
  const Matrix& matrix() const { return matrix_; }

  // The coordinates of T(left rightᵀ).
  Vector coordinates(const Vector& left, const Vector& right) const;

  // The gradient of each coordinate by the errors, in columns.
  Matrix gradients() const;

  // ‖gradients()ᵀ errors‖², without the gradients.
  double response(const Matrix& errors) const;

 private:
  // The basis element (q[i] q[j]ᵀ + sign q[k] q[l]ᵀ) / √2 for the frame's columns q, or q[i] q[j]ᵀ
  // if the sign is 0.
  struct Term {
    Index i, j, k, l;
    double sign;
  };

  void add_eigenspace(Index first, Index count, double angle);
  Vector in_basis(const Matrix& in_frame) const;
  // Calls visit(gate, before, after) for each gate that is not fixed, where a change δ of that
  // gate changes X, in the frame, by beforeᵀ δ after.
  template <class Visit>
  void for_each_place(Visit visit) const;

  const UnitaryGates* gates_;
  Word word_;
  Matrix matrix_, frame_;
  std::vector<Term> terms_;
};

}  // namespace gatescope::design
