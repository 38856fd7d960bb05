#pragma once

#include "gst/families/family.h"

namespace gatescope::gst {

// The factored models with one list of errors. Their elements are the parameters themselves, and
// the penalty is ½ θᵀ K θ.
class RateFamily : public Family {
 public:
  explicit RateFamily(Vector parameters) : centre_(std::move(parameters)) {}

  Index size() const override { return centre_.size(); }
  Vector elements(const Vector& step) const override { return centre_ + step; }
  void move(const Vector& step) override { centre_ += step; }
  Vector parameters() const override { return centre_; }
  Matrix push(const Eigen::Ref<const Matrix>& a) const override { return a; }
  Matrix pull(const Eigen::Ref<const Matrix>& a) const override { return a; }

  double penalty(const Vector& step) const override {
    const Vector at = elements(step);
    return 0.5 * at.dot(penalty_gradient(at));
  }
  Vector penalty_gradient(const Vector& at) const {
    return stiffness_.size() > 0 ? Vector(stiffness_ * at) : Vector(Vector::Zero(size()));
  }
  // K. A search needs it; it is empty until it is set.
  const Matrix& penalty_curvature() const { return stiffness_; }
  void set_penalty(Matrix stiffness) { stiffness_ = std::move(stiffness); }

 private:
  Vector centre_;
  Matrix stiffness_;
};

}  // namespace gatescope::gst
