#pragma once

#include "gst/families/error_map.h"

namespace gatescope::gst {

// Models that are a target with Lindblad errors: after each preparation and gate, before each
// POVM, and both before an instrument and after each of its members. They are CPTP if the
// target is.
class LindbladParameterization : public Parameterization {
 public:
  // Centred on the target, with rates just above zero.
  LindbladParameterization(const Layout& layout, const Basis& basis, Mode mode,
                           const Vector& target);
  LindbladParameterization(const LindbladParameterization&) = delete;

  // Centres it on a member of the family near these elements.
  void approach(const Vector& elements, const Context& context);

  // The weight τ of ErrorMap's penalty. At the optimum it costs at most τ for each rate.
  void set_barrier(double tau) { tau_ = tau; }

  // An orthonormal basis of the changes of elements that the family allows at the target.
  Matrix tangent_space(const Context& context) const;

  Index size() const override { return static_cast<Index>(maps_.size()) * family_.size(); }
  Vector elements(const Vector& step) const override;
  void move(const Vector& step) override;
  double penalty(const Vector& step) const override;
  Vector pull_gradient(const Vector& step, const Vector& gradient) const override;
  void pull_curvature(const Matrix& gram, const Vector& gradient, double damping, Matrix& curvature,
                      const Context& context) const override;

 private:
  // The elements from `offset` on are before · ideal · after, where each of the two is the
  // channel of a map, or is absent (-1). Offsets and maps count from the start of the group.
  struct Piece {
    Index offset;
    Matrix ideal;
    int before, after;
  };
  // Pieces that share maps. A group's elements, and its maps, are consecutive.
  struct Group {
    Index offset = 0, size = 0;
    int first_map = 0, maps = 0;
    std::vector<Piece> pieces;
  };
  using Matrices = std::vector<Matrix>;  // One for each map of a group.

  Vector part(const Vector& step, int map) const {
    return step.segment(map * family_.size(), family_.size());
  }
  Matrices channels(const Group& group, const Vector& step) const;
  Vector assemble(const Group& group, const Matrices& channels) const;
  Matrices by_channels(const Group& group, const Matrices& channels, const Vector& gradient) const;
  Matrix jacobian(const Group& group, const Matrices& channels, const Matrices& derivatives) const;
  // The elements for the coefficients in each column, and their Jacobian by the coefficients.
  std::pair<Vector, Matrix> linearize(const Group& group, const Matrix& coefficients) const;

  const LindbladFamily family_;
  const Index element_count_;
  std::vector<Group> groups_;
  std::vector<ErrorMap> maps_;
  double tau_ = 0;
};

}  // namespace gatescope::gst
