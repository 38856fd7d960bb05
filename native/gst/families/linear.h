#pragma once

#include "gst/families/family.h"

namespace gatescope::gst {

// A preparation, POVM, gate or instrument: `count` consecutive parts of `size` elements each. It
// is trace-preserving if the first `tied` elements of the parts sum to (total, 0, …, 0).
struct Member {
  enum Kind { kPrep, kPovm, kGate, kInstrument } kind;
  Index offset, count, size, tied;
  double total;
  const Vector* fixed = nullptr;  // Into the layout, if the elements are not to change.

  Index elements() const { return count * size; }
};

std::vector<Member> members_of(const Layout& layout);

// Full and trace-preserving models. The parameters are the elements in order, less those that
// trace preservation fixes: entry 0 of each preparation, the last effect of each POVM, and row 0
// of each gate and of each instrument's last member. A fixed gate has none.
class LinearFamily : public DenseFamily {
 public:
  // `start` holds the elements of these members. Those that the constraint fixes are overwritten.
  LinearFamily(const std::vector<Member>& members, bool trace_preserving, const Vector& start);
  LinearFamily(const Layout& layout, bool trace_preserving, const Vector& start)
      : LinearFamily(members_of(layout), trace_preserving, start) {}

  Index size() const override { return static_cast<Index>(free_.size()); }
  Vector elements(const Vector& step) const override { return centre_ + push(step); }
  void move(const Vector& step) override { centre_ += push(step); }
  Vector parameters() const override;
  bool preserves_trace() const override { return trace_preserving_; }
  Matrix push(const Eigen::Ref<const Matrix>& a) const override;
  Matrix pull(const Eigen::Ref<const Matrix>& a) const override;
  Vector pull_gradient(const Vector&, const Vector& gradient) const override {
    return pull(gradient);
  }
  void pull_curvature(const Matrix& gram, const Vector& gradient, double damping, Matrix& curvature,
                      const Context& context) const override;

 private:
  struct Free {
    Index element;
    Index complement;  // The element that falls as this one rises, or -1.
  };
  void pull_column(const double* in, double* out) const;

  std::vector<Free> free_;
  Vector centre_;
  bool trace_preserving_;
};

}  // namespace gatescope::gst
