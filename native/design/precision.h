#pragma once

// The predicted error of a trace-preserving estimate, as a function of the circuits that are run.
// With C the inverse of their Fisher information apart from the gauge, the loss is
//   log tr C + Σ emphasis[f] log (figures[f]ᵀ C figures[f]).
// docs/design.md gives the reasons.

#include "gst/dense/evaluator.h"
#include "gst/families/linear.h"

namespace gatescope::design {

using gst::Index;
using gst::Matrix;
using gst::Vector;

struct Aim {
  Vector device;       // The elements at which the information is taken.
  double spam_weight;  // Of preparations and effects in tr C, where the gates have 1.
  Matrix figures;      // Gradients by the elements, in columns.
  Vector emphasis;
};

// The loss near one C: up to a constant it is `overall` tr C + tr(figuresᵀ C figures).
struct LinearLoss {
  double overall;
  Matrix figures;

  // The matrix of that quadratic form between the columns.
  Matrix between(const Eigen::Ref<const Matrix>& columns) const;
};

// Circuits, each of which has a run of the plan's rows.
class Candidates {
 public:
  // The plan must outlive them. `row_starts` ends with the number of rows.
  Candidates(const gst::Plan& plan, std::vector<int> row_starts, const Aim& aim,
             const Context& context);

  Index size() const { return static_cast<Index>(row_starts_.size()) - 1; }
  Index parameters() const { return family_.size(); }
  // An orthonormal basis of the gauge directions.
  const Matrix& gauge() const { return gauge_; }

  // The information in one shot of circuit `indices[i]` is A Aᵀ, where A is `of(columns, i)`.
  struct Roots {
    Matrix columns;
    std::vector<Index> starts;

    template <class Columns>
    auto of(Columns& all, size_t i) const {
      return all.middleCols(starts[i], starts[i + 1] - starts[i]);
    }
  };
  Roots roots(const std::vector<int>& indices, const Context& context) const;

  LinearLoss loss_near(const Matrix& covariance) const;

 private:
  std::vector<int> row_starts_;
  gst::LinearFamily family_;
  gst::Evaluator values_;
  Vector units_;  // Parameters are counted in these, so that all have weight 1.
  Matrix gauge_, figures_;
  Vector emphasis_;
};

}  // namespace gatescope::design
