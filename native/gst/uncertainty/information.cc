#include "gst/uncertainty/information.h"

#include "gst/algebra.h"
#include "gst/uncertainty/rare_outcomes.h"
#include "linalg/decompositions.h"

namespace gatescope::gst {
namespace {

void hold_gauge(Matrix& hessian, const Family& family, const Matrix& gauge, double stiffness,
                const Context& context) {
  if (gauge.cols() == 0) return;
  const Matrix directions = family.pull(gauge);
  update_lower(hessian, stiffness, directions, directions, context);
}

// The eigenvectors with an eigenvalue below the threshold. Usually there are none, which a
// Cholesky factorization shows at a fraction of the cost.
Matrix weak_directions(const Matrix& a, double threshold, bool diagnose, const Context& context) {
  if (Cholesky().factor(a, -threshold, context)) return Matrix(a.rows(), 0);
  if (!diagnose) return Matrix::Zero(a.rows(), 1);
  const auto [values, vectors] = linalg::eigh(a);
  return vectors.leftCols((values.array() < threshold).count());
}

}  // namespace

Determination determine(Engine& engine, const Family& family, const Matrix& gauge,
                        const Vector& weights, double threshold, bool diagnose) {
  const Context& context = engine.context();
  engine.probabilities(Vector::Zero(family.size()));
  Matrix information = engine.hessian(weights, {});
  hold_gauge(information, family, gauge, 1e4 * threshold, context);
  const Matrix open = weak_directions(information, threshold, diagnose, context);
  const Vector shares =
      open.cols() > 0 ? family.push(open).rowwise().squaredNorm().eval() : Vector();
  return {family.size() - gauge.cols(), open.cols(), shares};
}

Vector fisher_weights(const Vector& probabilities, const Counts& counts) {
  return probabilities.binaryExpr(counts.shots, &fisher_weight);
}

Vector cautious_weights(Engine& engine, const Family& family, const Counts& counts) {
  const Vector p = engine.probabilities(Vector::Zero(family.size()));
  const bool is_sparse = has_many_rare(p, counts, family.size());
  const double raised = is_sparse ? rarity(engine, family, counts).spread : 0;
  return fisher_weights(p.cwiseMax(raised * counts.shots.cwiseInverse()), counts);
}

Matrix inverse_curvature(Engine& engine, const Family& family, const Matrix& gauge,
                         const Counts& counts, const Vector& weights, const Vector& slopes,
                         const Context& context) {
  engine.probabilities(Vector::Zero(family.size()));
  Cholesky factor;
  factor.storage() = engine.hessian(weights, slopes);
  hold_gauge(factor.storage(), family, gauge, counts.seen.sum(), context);
  if (!factor.factor_stored(context)) return {};
  return family.push(family.push(factor.inverse(context)).transpose());
}

Matrix covariance(Engine& engine, const Family& family, const Matrix& gauge, const Counts& counts,
                  bool observed, const Context& context) {
  const Vector p = engine.probabilities(Vector::Zero(family.size()));
  Vector weights = cautious_weights(engine, family, counts);
  // Where many outcomes are rare, the observed counts are too few to tell the curvature.
  Vector slopes(observed && !has_many_rare(p, counts, family.size()) ? p.size() : 0);
  for (Index row = 0; row < slopes.size(); ++row) {
    const Term t = term(Objective::kLikelihood, p[row], counts.seen[row], counts.shots[row]);
    slopes[row] = t.slope / 2;
    weights[row] = t.curvature / 2;
  }
  return inverse_curvature(engine, family, gauge, counts, weights, slopes, context);
}

}  // namespace gatescope::gst
