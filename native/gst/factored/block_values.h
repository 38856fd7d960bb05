#pragma once

#include "gst/factored/program.h"
#include "runtime/context.h"

namespace gatescope::gst {

// The matrices of a program's blocks for one choice of the parameters.
class BlockValues {
 public:
  struct Value {
    Matrix generator, forward, backward;  // L, exp(L) U and its transpose.
    double norm;                          // A bound on that of L.
  };

  // The program must outlive it.
  explicit BlockValues(const Program& program)
      : program_(program), values_(program.blocks().size()) {}

  // False if a rate is so large that the model means nothing.
  bool set(const Vector& parameters, const Context& context);

  const Program& program() const { return program_; }
  const Value& operator[](int block) const { return values_[block]; }

  // How many commutators the series ∂B B⁻¹ = Σ adᵏ(L) ∂L / (k + 1)! needs for this relative error.
  int orders(int block, double tolerance) const;

  // With `outer` = Σ λ ρᵀ over a block's uses, for the state ρ and the adjoint λ just after it,
  // adds the derivative of Σ λᵀρ by each parameter to `gradient`.
  void pull(int block, Matrix outer, Vector& gradient) const;

 private:
  const Program& program_;
  std::vector<Value> values_;
};

}  // namespace gatescope::gst
