#pragma once

#include "gst/families/generators.h"
#include "runtime/context.h"

namespace gatescope::gst {

enum class Mode { kFull, kTracePreserving, kCptp, kHamiltonianStochastic, kStochastic };

// Which models to search. In the last three modes each gate is the target's followed by an error
// exp(L), and states, POVMs and instruments are any physical ones.
struct FamilyChoice {
  Mode mode;
  Vector target;
  Basis basis;

  bool is_linear() const { return mode == Mode::kFull || mode == Mode::kTracePreserving; }
  // Whether, but for positivity, these are all the full or all the trace-preserving models.
  bool is_open() const { return is_linear() || mode == Mode::kCptp; }
};

// A family of models, centred on one of them. A search moves it by "steps", which are coordinates
// around the centre and need not be differences of parameters.
class Family {
 public:
  virtual ~Family() = default;
  virtual Index size() const = 0;  // Of a step.
  virtual Vector elements(const Vector& step) const = 0;
  virtual void move(const Vector& step) = 0;

  // The numbers that name the centre for good. docs/models.md lists them.
  virtual Vector parameters() const = 0;

  // What the family adds to the objective; infinite where the step is not allowed.
  virtual double penalty(const Vector& /*step*/) const { return 0; }

  // P a and Pᵀa, where P is the derivative of the elements by the step, at 0.
  virtual Matrix push(const Eigen::Ref<const Matrix>& a) const = 0;
  virtual Matrix pull(const Eigen::Ref<const Matrix>& a) const = 0;

  // The Hessian of gradientᵀ elements at step 0, for a family whose steps add to its parameters.
  virtual Matrix second_derivatives(const Vector& /*gradient*/) const {
    return Matrix::Zero(size(), size());
  }

  Vector centre() const { return elements(Vector::Zero(size())); }
};

// A family that the dense engine can serve: it takes derivatives by the elements back to steps.
class DenseFamily : public Family {
 public:
  // Whether no step changes the trace of a state, the sum of a POVM or a gate's first row.
  virtual bool preserves_trace() const { return false; }

  // The gradient of the objective and the penalty at a step.
  virtual Vector pull_gradient(const Vector& step, const Vector& gradient) const = 0;

  // The lower triangle of their curvature at step 0, with `damping` added to the diagonal of
  // `gram`. With an empty `gradient` it is Pᵀ gram P alone.
  virtual void pull_curvature(const Matrix& gram, const Vector& gradient, double damping,
                              Matrix& curvature, const Context& context) const = 0;
};

}  // namespace gatescope::gst
