#include "gst/gauge/optimize.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/search/optimizer.h"
#include "linalg/functions.h"
#include "linalg/products.h"

namespace gatescope::gst {
namespace {

using Eigen::MatrixXcd;

// One term of the goal, a function of the `target.size()` elements from `offset` on.
struct Loss {
  GaugeMetric metric;
  double weight;
  Index offset;
  Vector target;
  const Basis* operators;  // The Hermitian operator that each element multiplies.
};

struct Expansion {
  double value;
  Vector gradient;
  // For some tangents K, a matrix F with Fᵀ F = Kᵀ (Hessian) K.
  std::function<Matrix(const ConstMatrixRef&)> curvature_root;
};

// ½ Σ √(λ² + smoothing²) over the eigenvalues of the difference. Its Hessian is diagonal in their
// eigenbasis, with the divided differences of the slope (Daleckii and Krein).
Expansion trace_distance(const Basis& operators, const Vector& difference, double smoothing) {
  const Index n = operators[0].rows();
  MatrixXcd sum = MatrixXcd::Zero(n, n);
  for (Index k = 0; k < difference.size(); ++k) sum += difference[k] * operators[k];
  const linalg::Eigh<MatrixXcd> eigen = linalg::eigh(sum);
  const Vector size = (eigen.values.array().square() + smoothing * smoothing).sqrt();
  const Vector slope = 0.5 * eigen.values.cwiseQuotient(size);
  const MatrixXcd by_sum = linalg::recompose(eigen.vectors, slope, eigen.vectors);
  Vector gradient(difference.size());
  for (Index k = 0; k < gradient.size(); ++k)
    gradient[k] = by_sum.conjugate().cwiseProduct(operators[k]).sum().real();

  const auto root = [=, &operators](const ConstMatrixRef& tangents) {
    Matrix scale(n, n), rotated(2 * n * n, operators.size());
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i) {
        const double excess =
            size[i] * size[j] - eigen.values[i] * eigen.values[j] + smoothing * smoothing;
        scale(i, j) =
            std::sqrt(std::max(0.0, 0.5 * excess / (size[i] * size[j] * (size[i] + size[j]))));
      }
    }
    for (Index k = 0; k < rotated.cols(); ++k) {
      const MatrixXcd entries = linalg::multiply(MatrixXcd(eigen.vectors.adjoint()),
                                                 linalg::multiply(operators[k], eigen.vectors));
      rotated.col(k) << entries.real().cwiseProduct(scale).reshaped(),
          entries.imag().cwiseProduct(scale).reshaped();
    }
    return product(rotated, tangents);
  };
  return {0.5 * size.sum(), gradient, root};
}

Expansion expand(const Loss& loss, const Vector& elements, double smoothing) {
  const Vector difference = elements.segment(loss.offset, loss.target.size()) - loss.target;
  if (loss.metric == GaugeMetric::kTrace)
    return trace_distance(*loss.operators, difference, smoothing);
  if (loss.metric == GaugeMetric::kFrobenius) {
    return {difference.squaredNorm(), 2 * difference,
            [](const ConstMatrixRef& k) { return Matrix(std::sqrt(2.0) * k); }};
  }
  const Vector normal = loss.target / loss.target.squaredNorm();
  const double infidelity = -normal.dot(difference);
  return {infidelity * infidelity, -2 * infidelity * normal, [normal](const ConstMatrixRef& k) {
            return transpose_product(std::sqrt(2.0) * normal, k);
          }};
}

// Element (a, b) of a superoperator multiplies Bᵦᵀ ⊗ Bₐ / d in its Choi state.
Basis choi_operators(const Basis& basis) {
  const Index d = basis[0].rows();
  Basis operators;
  for (const MatrixXcd& output : basis) {
    for (const MatrixXcd& input : basis) {
      MatrixXcd& both = operators.emplace_back(d * d, d * d);
      for (Index j = 0; j < d; ++j) {
        for (Index i = 0; i < d; ++i)
          both.block(i * d, j * d, d, d) = input(j, i) / static_cast<double>(d) * output;
      }
    }
  }
  return operators;
}

class GaugeProblem : public Problem {
 public:
  GaugeProblem(const Layout& layout, Matrix generators, const Vector& elements,
               const Context& context)
      : layout_(layout),
        generators_(std::move(generators)),
        context_(context),
        centre_{elements, Matrix::Identity(layout.dim, layout.dim), false} {}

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
            product(r, centre_.transform), false};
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

Vector element_weights(const Layout& layout, const Vector& weights) {
  Vector result(layout.size());
  result << weights.head(layout.vectors()).transpose().replicate(layout.dim, 1).reshaped(),
      weights.tail(layout.operators()).transpose().replicate(layout.dim * layout.dim, 1).reshaped();
  return result;
}

GaugeFit optimize_gauge(const Layout& layout, const Basis& basis, const Vector& elements,
                        const GaugeGoal& goal, const Context& context) {
  const Basis choi = goal.gate_metric == GaugeMetric::kTrace ? choi_operators(basis) : Basis();
  const auto losses = [&](GaugeMetric gate_metric, GaugeMetric spam_metric, double penalty) {
    std::vector<Loss> list;
    const auto add = [&](const Loss& loss) {
      if (loss.weight > 0) list.push_back(loss);
    };
    for (int i = 0; i < layout.vectors(); ++i) {
      const Index offset = layout.vector_offset(i);
      add({spam_metric, goal.weights[i], offset, goal.target.segment(offset, layout.dim), &basis});
      add({GaugeMetric::kTrace, 2 * penalty, offset, Vector::Zero(layout.dim), &basis});
    }
    for (int op = 0; op < layout.operators(); ++op) {
      const Index offset = layout.operator_offset(op);
      add({gate_metric, goal.weights[layout.vectors() + op], offset,
           goal.target.segment(offset, layout.dim * layout.dim), &choi});
    }
    return list;
  };

  GaugeProblem problem(layout, gauge_generators(goal.group, layout, basis), elements, context);
  const double scale = goal.weights.maxCoeff();
  bool converged = false;
  const auto solve = [&](std::vector<Loss> list, double smoothing, double tolerance,
                         double damping) {
    problem.set_goal(std::move(list), smoothing);
    converged =
        Optimizer(problem, context)
            .minimize({tolerance * scale, damping * scale, 1e-6 * damping * scale, 500, 1, true})
            .converged;
  };
  // The other metrics have many minima and flat valleys, so they start from the Frobenius one.
  const std::vector<Loss> frobenius = losses(GaugeMetric::kFrobenius, GaugeMetric::kFrobenius, 0);
  solve(frobenius, 0, 1e-20, 1e-3);
  const std::vector<Loss> wanted = losses(goal.gate_metric, goal.spam_metric, goal.spam_penalty);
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
  return {problem.centre().elements, problem.centre().transform, converged};
}

}  // namespace gatescope::gst
