#include "gst/gauge/optimize.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/search/optimizer.h"
#include "linalg/functions.h"

namespace gatescope::gst {
namespace {

class GaugeProblem : public Problem {
 public:
  GaugeProblem(const Layout& layout, Matrix generators, const Vector& elements,
               const Context& context)
      : layout_(layout),
        generators_(std::move(generators)),
        context_(context),
        centre_{elements, Matrix::Identity(layout.dim, layout.dim), Stop::kConverged} {}

  void set_goal(std::vector<Loss> losses, double smoothing) {
    losses_ = std::move(losses);
    smoothing_ = smoothing;
  }
  const GaugeFit& centre() const { return centre_; }

  Index size() const override { return generators_.cols(); }

  double value(const Vector& step) override {
    if (!(step.norm() < 4)) return INFINITY;
    elements_ = moved(step).elements;
    expansions_.clear();
    double total = 0;
    for (const Loss& loss : losses_)
      total += loss.weight * expansions_.emplace_back(expand(loss, elements_, smoothing_)).value;
    return total;
  }

  // Exact at step 0, the only place where the search asks for it.
  Vector gradient() override {
    tangents_ = gauge_tangents(layout_, elements_, generators_);
    Vector by_elements = Vector::Zero(layout_.size());
    for (size_t i = 0; i < losses_.size(); ++i) {
      by_elements.segment(losses_[i].offset, losses_[i].target.size()) +=
          losses_[i].weight * expansions_[i].gradient;
    }
    return transpose_product(tangents_, by_elements);
  }

  void linearize() override {
    normal_.setZero(size(), size());
    for (size_t i = 0; i < losses_.size(); ++i) {
      const Matrix root =
          expansions_[i]
              .curvature_root(tangents_.middleRows(losses_[i].offset, losses_[i].target.size()))
              .transpose();
      update_lower(normal_, losses_[i].weight, root, root, context_);
    }
  }

  void curvature(double damping, Matrix& result) override {
    result = normal_;
    result.diagonal().array() += damping;
  }

  void move(const Vector& step) override { centre_ = moved(step); }

 private:
  GaugeFit moved(const Vector& step) const {
    const Matrix z = product(generators_, step).reshaped(layout_.dim, layout_.dim);
    const Matrix r = linalg::exp(z);
    return {gauge_transform(layout_, centre_.elements, r, linalg::exp(Matrix(-z))),
            product(r, centre_.transform), Stop::kConverged};
  }

  const Layout& layout_;
  const Matrix generators_;
  const Context& context_;
  GaugeFit centre_;
  std::vector<Loss> losses_;
  double smoothing_ = 0;
  Vector elements_;
  std::vector<Expansion> expansions_;
  Matrix tangents_, normal_;
};

}  // namespace

GaugeFit optimize_gauge(const Layout& layout, const Basis& basis, const Vector& elements,
                        const GaugeGoal& goal, const Context& context) {
  return optimize_gauge(layout, basis, elements, goal,
                        goal_generators(layout, basis, goal, context), context);
}

GaugeFit optimize_gauge(const Layout& layout, const Basis& basis, const Vector& elements,
                        const GaugeGoal& goal, const Matrix& generators, const Context& context) {
  const Basis choi = choi_basis_for(goal, basis);
  GaugeProblem problem(layout, generators, elements, context);
  if (problem.size() == 0) return problem.centre();
  const double scale = goal.weights.maxCoeff();
  Stop stop = Stop::kConverged;
  const auto solve = [&](std::vector<Loss> list, double smoothing, double tolerance,
                         double damping) {
    problem.set_goal(std::move(list), smoothing);
    stop = Optimizer(problem, context)
               .minimize({tolerance * scale, damping * scale, 1e-6 * damping * scale, 500, 1, true})
               .stop;
  };
  // The other metrics have many minima and flat valleys, so they start from the Frobenius one.
  GaugeGoal plain = goal;
  plain.gate_metric = plain.spam_metric = GaugeMetric::kFrobenius;
  plain.spam_penalty = 0;
  solve(losses_of(layout, basis, choi, plain), 0, 1e-20, 1e-3);
  const std::vector<Loss> wanted = losses_of(layout, basis, choi, goal);
  const auto uses = [&](GaugeMetric metric) {
    return std::any_of(wanted.begin(), wanted.end(),
                       [&](const Loss& loss) { return loss.metric == metric; });
  };
  if (uses(GaugeMetric::kTrace)) {
    for (const double smoothing : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7})
      solve(wanted, smoothing, 1e-4 * smoothing, 1);
  } else if (uses(GaugeMetric::kFidelity)) {
    solve(wanted, 0, 1e-15, 1e-3);
  }
  return {problem.centre().elements, problem.centre().transform, stop};
}

}  // namespace gatescope::gst
