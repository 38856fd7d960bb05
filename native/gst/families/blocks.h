#pragma once

#include <memory>

#include "gst/families/block.h"
#include "gst/families/linear.h"

namespace gatescope::gst {

// The families of the Lindblad modes, with one Block for each member of the model.
class BlockFamily : public DenseFamily {
 public:
  enum Kind {
    kRelaxed,   // Without positivity. A step adds to the parameters.
    kPhysical,  // With it, by a logarithmic barrier.
  };

  // Centred on a member of the family near `start`.
  BlockFamily(const Layout& layout, const FamilyChoice& choice, Kind kind, const Vector& start,
              const Context& context);

  // The weight τ of the barrier. At the optimum it costs at most τ for each eigenvalue.
  void set_barrier(double tau) { tau_ = tau; }

  // Adds `weight` times the squared change of the elements from `anchor`, along these orthonormal
  // directions, to the penalty.
  void tether(Matrix directions, Vector anchor, double weight);
  void set_tether_weight(double weight) {
    tether_weight_ = tether_directions_.cols() > 0 ? weight : 0;
  }

  Index size() const override { return starts_.back(); }
  Vector elements(const Vector& step) const override;
  void move(const Vector& step) override;
  Vector parameters() const override;
  bool preserves_trace() const override { return true; }
  double penalty(const Vector& step) const override;
  Matrix push(const Eigen::Ref<const Matrix>& a) const override;
  Matrix pull(const Eigen::Ref<const Matrix>& a) const override;
  Matrix second_derivatives(const Vector& gradient) const override;
  Vector pull_gradient(const Vector& step, const Vector& gradient) const override;
  void pull_curvature(const Matrix& gram, const Vector& gradient, double damping, Matrix& curvature,
                      const Context& context) const override;

 private:
  Vector step_of(size_t block, const Vector& step) const {
    return step.segment(starts_[block], blocks_[block]->size());
  }
  Vector elements_of(size_t block, const Vector& all) const {
    return all.segment(members_[block].offset, members_[block].elements());
  }
  const std::vector<Matrix>& jacobians(const Context& context = {}) const;
  Vector stretch(const Vector& step) const;  // Of the tether.
  Vector with_tether(const Vector& step, const Vector& gradient) const;

  const std::vector<Member> members_;
  const Index element_count_;
  std::vector<std::unique_ptr<Block>> blocks_;
  std::vector<Index> starts_;  // Of each block in a step, and last its size.
  double tau_ = 0, tether_weight_ = 0;
  Matrix tether_directions_;
  Vector anchor_;
  // Kept until the next move. So one thread at a time may use a family, even a const one.
  mutable std::vector<Matrix> jacobians_;
  mutable Vector last_step_, last_elements_;
};

// The family without positivity, centred near `start`. For CPTP that is the trace-preserving one.
std::unique_ptr<DenseFamily> relaxed_family(const Layout& layout, const FamilyChoice& choice,
                                            const Vector& start, const Context& context);

// The family whose steps add to the mode's parameters, centred on these. Throws kInvalidArgument
// if their number is wrong.
std::unique_ptr<DenseFamily> family_at(const Layout& layout, const FamilyChoice& choice,
                                       const Vector& parameters, const Context& context);

}  // namespace gatescope::gst
