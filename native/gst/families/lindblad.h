#pragma once

// Gates that are an ideal gate followed by an error exp(L).

#include <memory>

#include "gst/families/block.h"
#include "gst/families/family.h"
#include "gst/families/square.h"

namespace gatescope::gst {

// The generators L that a mode allows. The coefficients of one are those of its Hamiltonian, then
// the coordinates of its matrix of rates, both for the basis operators scaled to the size of Pauli
// matrices.
struct Lindbladians {
  Lindbladians(const Basis& basis, Mode mode);

  Index size() const { return generators.cols(); }

  Index dim, hamiltonians;
  bool diagonal;
  std::vector<Coordinate> rates;
  Matrix generators;
};

// A gate whose steps add to its coefficients, so that rates may turn negative.
class RelaxedGate : public Block {
 public:
  RelaxedGate(std::shared_ptr<const Lindbladians> errors, const Vector& ideal);

  // Moves to the gate of the family that is nearest to these elements.
  void approach(const Vector& elements, const Context& context);

  const Lindbladians& errors() const { return *errors_; }

  Index size() const override { return errors_->size(); }
  Vector elements(const Vector& step) const override;
  void move(const Vector& step) override { coefficients_ += step; }
  Vector parameters() const override { return coefficients_; }
  Vector pull_gradient(const Vector& step, const Vector& gradient, double) const override;
  Matrix jacobian() const override;
  Matrix second_derivatives(const Vector& gradient) const override;

 private:
  Matrix generator(const Vector& step) const;
  Matrix by_error(const Vector& gradient) const;

  std::shared_ptr<const Lindbladians> errors_;
  Matrix ideal_;
  Vector coefficients_;
};

// A gate whose matrix of rates is a Square, so that it is CPTP if the ideal one is. Besides the
// barrier, its penalty has a term τ tr A / (a typical rate), which keeps rates that no probability
// depends on from growing.
class PhysicalGate : public Block {
 public:
  // Rates that are negative or nearly zero are raised.
  explicit PhysicalGate(RelaxedGate gate);

  Index size() const override { return gate_.size(); }
  Vector elements(const Vector& step) const override { return gate_.elements(change(step)); }
  void move(const Vector& step) override;
  Vector parameters() const override { return gate_.parameters(); }
  double penalty(const Vector& step, double tau) const override;
  Vector pull_gradient(const Vector& step, const Vector& gradient, double tau) const override;
  Matrix jacobian() const override;
  Matrix own_curvature(const Vector& gradient, double tau, double damping) const override;

 private:
  Vector change(const Vector& step) const;  // Of the coefficients.
  Eigen::MatrixXcd by_rates(const Vector& by_coefficients, double tau) const;

  RelaxedGate gate_;
  Square rates_;
};

}  // namespace gatescope::gst
