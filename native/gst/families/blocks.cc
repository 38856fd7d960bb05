#include "gst/families/blocks.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/families/lindblad.h"
#include "gst/families/measurement.h"
#include "gst/storage.h"
#include "runtime/error.h"

namespace gatescope::gst {

namespace {

class FixedGate : public Block {
 public:
  explicit FixedGate(const Vector& elements) : elements_(elements) {}

  Index size() const override { return 0; }
  Vector elements(const Vector&) const override { return elements_; }
  void move(const Vector&) override {}
  Vector parameters() const override { return {}; }
  Vector pull_gradient(const Vector&, const Vector&, double) const override { return {}; }
  Matrix jacobian() const override { return Matrix(elements_.size(), 0); }

 private:
  Vector elements_;
};

}  // namespace

BlockFamily::BlockFamily(const Layout& layout, const FamilyChoice& choice, Kind kind,
                         const Vector& start, const Context& context)
    : members_(members_of(layout)), element_count_(layout.size()), blocks_(members_.size()) {
  const auto errors = std::make_shared<const Lindbladians>(choice.basis, choice.mode);
  const auto make = [&](size_t b) -> std::unique_ptr<Block> {
    if (members_[b].fixed) return std::make_unique<FixedGate>(*members_[b].fixed);
    const Vector own = elements_of(b, start), ideal = elements_of(b, choice.target);
    if (members_[b].kind != Member::kGate) {
      if (kind == kRelaxed) return std::make_unique<RelaxedMeasurement>(members_[b], own);
      return std::make_unique<PhysicalMeasurement>(members_[b], choice.basis, own);
    }
    RelaxedGate gate(errors, ideal);
    if (own != ideal) gate.approach(own, context.serial());
    if (kind == kRelaxed) return std::make_unique<RelaxedGate>(std::move(gate));
    return std::make_unique<PhysicalGate>(std::move(gate));
  };
  context.parallel_for(blocks_.size(), [&](Index b) { blocks_[b] = make(b); });
  starts_.push_back(0);
  for (const auto& block : blocks_) starts_.push_back(starts_.back() + block->size());
}

void BlockFamily::tether(Matrix directions, Vector anchor, double weight) {
  tether_directions_ = std::move(directions);
  anchor_ = std::move(anchor);
  set_tether_weight(weight);
}

Vector BlockFamily::elements(const Vector& step) const {
  if (last_step_.size() == step.size() && last_step_ == step) return last_elements_;
  Vector result(element_count_);
  for (size_t b = 0; b < blocks_.size(); ++b) {
    result.segment(members_[b].offset, members_[b].elements()) =
        blocks_[b]->elements(step_of(b, step));
  }
  last_step_ = step;
  return last_elements_ = result;
}

void BlockFamily::move(const Vector& step) {
  for (size_t b = 0; b < blocks_.size(); ++b) blocks_[b]->move(step_of(b, step));
  jacobians_.clear();
  last_step_.resize(0);
}

Vector BlockFamily::parameters() const {
  std::vector<double> all;
  for (const auto& block : blocks_) {
    const Vector own = block->parameters();
    all.insert(all.end(), own.begin(), own.end());
  }
  return Vector::Map(all.data(), all.size());
}

Vector BlockFamily::stretch(const Vector& step) const {
  return transpose_product(tether_directions_, elements(step) - anchor_);
}

Vector BlockFamily::with_tether(const Vector& step, const Vector& gradient) const {
  if (tether_weight_ == 0) return gradient;
  return gradient + 2 * tether_weight_ * product(tether_directions_, stretch(step));
}

double BlockFamily::penalty(const Vector& step) const {
  constexpr double kLargestStep = 100;
  if (!(step.norm() < kLargestStep)) return INFINITY;
  double total = 0;
  for (size_t b = 0; b < blocks_.size(); ++b) total += blocks_[b]->penalty(step_of(b, step), tau_);
  if (tether_weight_ == 0 || !std::isfinite(total)) return total;
  return total + tether_weight_ * stretch(step).squaredNorm();
}

const std::vector<Matrix>& BlockFamily::jacobians(const Context& context) const {
  if (jacobians_.empty()) {
    std::vector<Matrix> fresh(blocks_.size());
    context.parallel_for(blocks_.size(), [&](Index b) { fresh[b] = blocks_[b]->jacobian(); });
    jacobians_ = std::move(fresh);
  }
  return jacobians_;
}

Matrix BlockFamily::push(const Eigen::Ref<const Matrix>& a) const {
  Matrix result(element_count_, a.cols());
  for (size_t b = 0; b < blocks_.size(); ++b) {
    result.middleRows(members_[b].offset, members_[b].elements()) =
        product(jacobians()[b], a.middleRows(starts_[b], blocks_[b]->size()));
  }
  return result;
}

Matrix BlockFamily::pull(const Eigen::Ref<const Matrix>& a) const {
  Matrix result(size(), a.cols());
  for (size_t b = 0; b < blocks_.size(); ++b) {
    result.middleRows(starts_[b], blocks_[b]->size()) =
        transpose_product(jacobians()[b], a.middleRows(members_[b].offset, members_[b].elements()));
  }
  return result;
}

Vector BlockFamily::pull_gradient(const Vector& step, const Vector& gradient) const {
  const Vector whole = with_tether(step, gradient);
  Vector result(size());
  for (size_t b = 0; b < blocks_.size(); ++b) {
    result.segment(starts_[b], blocks_[b]->size()) =
        blocks_[b]->pull_gradient(step_of(b, step), elements_of(b, whole), tau_);
  }
  return result;
}

void BlockFamily::pull_curvature(const Matrix& gram, const Vector& gradient, double damping,
                                 Matrix& curvature, const Context& context) const {
  const std::vector<Matrix>& by_step = jacobians(context);
  const bool with_own = gradient.size() > 0;
  const Vector whole = with_own ? with_tether(Vector::Zero(size()), gradient) : Vector();
  resize_workspace(curvature, size(), size());
  context.parallel_for(blocks_.size(), [&](Index right) {
    const Index offset = members_[right].offset, count = members_[right].elements();
    const Index width = blocks_[right]->size();
    Matrix half =
        product(gram.block(offset, offset, element_count_ - offset, count), by_step[right]);
    half.topRows(count) += damping * by_step[right];
    for (size_t left = right; left < blocks_.size(); ++left) {
      curvature.block(starts_[left], starts_[right], blocks_[left]->size(), width) =
          transpose_product(by_step[left], half.middleRows(members_[left].offset - offset,
                                                           members_[left].elements()));
    }
    if (!with_own) return;
    curvature.block(starts_[right], starts_[right], width, width) +=
        blocks_[right]->own_curvature(elements_of(right, whole), tau_, damping);
  });
  if (!with_own || tether_weight_ == 0) return;
  const Matrix held = pull(tether_directions_);
  update_lower(curvature, 2 * tether_weight_, held, held, context);
}

Matrix BlockFamily::second_derivatives(const Vector& gradient) const {
  Matrix result = Matrix::Zero(size(), size());
  for (size_t b = 0; b < blocks_.size(); ++b) {
    result.block(starts_[b], starts_[b], blocks_[b]->size(), blocks_[b]->size()) =
        blocks_[b]->second_derivatives(elements_of(b, gradient));
  }
  return result;
}

std::unique_ptr<DenseFamily> relaxed_family(const Layout& layout, const FamilyChoice& choice,
                                            const Vector& start, const Context& context) {
  if (choice.is_open())
    return std::make_unique<LinearFamily>(layout, choice.mode != Mode::kFull, start);
  return std::make_unique<BlockFamily>(layout, choice, BlockFamily::kRelaxed, start, context);
}

std::unique_ptr<DenseFamily> family_at(const Layout& layout, const FamilyChoice& choice,
                                       const Vector& parameters, const Context& context) {
  std::unique_ptr<DenseFamily> family;
  if (choice.is_linear()) {
    family = relaxed_family(layout, choice, Vector::Zero(layout.size()), context);
  } else {
    family = std::make_unique<BlockFamily>(layout, choice, BlockFamily::kRelaxed, choice.target,
                                           context);
    family->move(-family->parameters());
  }
  expect(parameters.size() == family->size(), "as many parameters as the family has");
  family->move(parameters);
  return family;
}

}  // namespace gatescope::gst
