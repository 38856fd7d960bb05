#pragma once

#include "gst/layout.h"
#include "runtime/context.h"

namespace gatescope::gst {

enum class Mode { kFull, kTracePreserving, kCptp, kHamiltonianStochastic, kStochastic };

// A family of models, in coordinates ("steps") centred on one of them. Derivatives are taken by
// dense elements and pulled back to steps here, by the chain rule.
class Parameterization {
 public:
  virtual ~Parameterization() = default;
  virtual Index size() const = 0;
  virtual Vector elements(const Vector& step) const = 0;
  virtual void move(const Vector& step) = 0;

  // What the family adds to the objective; infinite where the step is not allowed.
  virtual double penalty(const Vector& /*step*/) const { return 0; }

  // The gradient of the objective and the penalty at a step.
  virtual Vector pull_gradient(const Vector& step, const Vector& gradient) const = 0;

  // Their curvature at step 0, with `damping` added to the diagonal of `gram`.
  virtual void pull_curvature(const Matrix& gram, const Vector& gradient, double damping,
                              Matrix& curvature, const Context& context) const = 0;
};

// Full and trace-preserving models. The parameters are the elements in order, less those that
// trace preservation fixes: entry 0 of each preparation, the last effect of each POVM, and row 0
// of each gate and of each instrument's last member.
class LinearParameterization : public Parameterization {
 public:
  // The fixed elements of `start` are overwritten with what the constraint demands.
  LinearParameterization(const Layout& layout, bool trace_preserving, const Vector& start);

  Index size() const override { return static_cast<Index>(free_.size()); }
  Vector elements(const Vector& step) const override { return centre_ + push(step); }
  void move(const Vector& step) override { centre_ += push(step); }
  Vector pull_gradient(const Vector&, const Vector& gradient) const override {
    return pull(gradient);
  }
  void pull_curvature(const Matrix& gram, const Vector& gradient, double damping, Matrix& curvature,
                      const Context& context) const override;

  // P a and Pᵀa, where P is the derivative of the elements by the parameters.
  Matrix push(const Eigen::Ref<const Matrix>& a) const;
  Matrix pull(const Eigen::Ref<const Matrix>& a) const;

 private:
  struct Free {
    Index element;
    Index complement;  // The element that falls as this one rises, or -1.
  };
  void pull_column(const double* in, double* out) const;

  std::vector<Free> free_;
  Vector centre_;
};

}  // namespace gatescope::gst
