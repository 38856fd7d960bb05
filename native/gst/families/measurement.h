#pragma once

// Preparations, POVMs and instruments. All three are lists of completely positive maps that sum
// to a trace-preserving one: a preparation has no input, and a POVM no output.

#include "gst/families/block.h"
#include "gst/families/linear.h"
#include "gst/families/square.h"

namespace gatescope::gst {

// Any trace-preserving one.
class RelaxedMeasurement : public Block {
 public:
  RelaxedMeasurement(const Member& member, const Vector& start) : linear_({member}, true, start) {}

  Index size() const override { return linear_.size(); }
  Vector elements(const Vector& step) const override { return linear_.elements(step); }
  void move(const Vector& step) override { linear_.move(step); }
  Vector parameters() const override { return linear_.parameters(); }
  Vector pull_gradient(const Vector&, const Vector& gradient, double) const override {
    return linear_.pull(gradient);
  }
  Matrix jacobian() const override { return linear_.push(Matrix::Identity(size(), size())); }

 private:
  LinearFamily linear_;
};

// Any physical one. Each outcome has a Square P, and its Choi matrix is W P W, where W = T^(−1/2)
// acts on the input and T is the sum of the P, traced over the output. At the centre T = 1.
class PhysicalMeasurement : public Block {
 public:
  // Eigenvalues of `start` that are negative or nearly zero are raised.
  PhysicalMeasurement(const Member& member, const Basis& basis, const Vector& start);

  Index size() const override { return member_.elements(); }
  Vector elements(const Vector& step) const override;
  void move(const Vector& step) override;
  Vector parameters() const override;
  double penalty(const Vector& step, double tau) const override;
  Vector pull_gradient(const Vector& step, const Vector& gradient, double tau) const override;
  Matrix jacobian() const override;
  Matrix own_curvature(const Vector& gradient, double tau, double damping) const override;

 private:
  using Complex = Eigen::MatrixXcd;
  struct Point {
    std::vector<Complex> squares;
    Vector roots;  // Of T's eigenvalues.
    Complex axes, w;
  };

  Vector part(const Vector& all, Index outcome) const {
    return all.segment(outcome * member_.size, member_.size);
  }
  Complex to_choi(const Vector& elements) const;
  Vector from_choi(const Complex& choi) const;
  Complex without_output(const Complex& a) const;
  Complex with_output(const Complex& a) const;
  Point at(const Vector& step) const;
  std::vector<Complex> by_squares(const Point& point, const Vector& gradient, double tau) const;

  Member member_;
  Index inputs_, outputs_;
  // The operator of each element, in columns, with real and imaginary parts interleaved.
  Matrix operators_;
  std::vector<Square> squares_;
};

}  // namespace gatescope::gst
