#include "design/precision.h"

#include <cmath>

#include "gst/algebra.h"
#include "gst/gauge/group.h"

namespace gatescope::design {
namespace {

// Added to each probability. An outcome that nearly never happens carries much information, but
// only on a device just like the assumed one.
constexpr double kStrayProbability = 0.01;

}  // namespace

Matrix LinearLoss::between(const Eigen::Ref<const Matrix>& columns) const {
  const Matrix seen = figures.transpose().lazyProduct(columns);
  return overall * columns.transpose().lazyProduct(columns) + seen.transpose().lazyProduct(seen);
}

Candidates::Candidates(const gst::Plan& plan, std::vector<int> row_starts, const Aim& aim,
                       const Context& context)
    : row_starts_(std::move(row_starts)),
      family_(plan.layout(), true, aim.device),
      values_(plan),
      units_(Vector::Ones(family_.size())),
      emphasis_(aim.emphasis) {
  const gst::Layout& layout = plan.layout();
  values_.evaluate(family_.centre());
  const Index spam = layout.operator_offset(0) - layout.preps -
                     layout.dim * static_cast<Index>(layout.povms.size());
  units_.head(spam).setConstant(1 / std::sqrt(aim.spam_weight));
  // A random state has d + 1 times as much weight on the identity as on any other basis element.
  for (Index i = layout.preps * (layout.dim - 1); i < parameters(); i += layout.dim)
    units_[i] /= std::sqrt(std::sqrt(layout.dim) + 1);
  figures_ = units_.asDiagonal() * family_.pull(aim.figures);

  const Matrix tangents = gst::gauge_tangents(
      layout, aim.device, gst::gauge_generators(gst::GaugeGroup::kTracePreserving, layout, {}));
  gauge_.resize(parameters(), tangents.cols());
  for (Index k = 0; k < tangents.cols(); ++k) {
    gauge_.col(k) =
        gst::LinearFamily(layout, true, tangents.col(k)).parameters().cwiseQuotient(units_);
  }
  gauge_ = gst::orthonormal_span(gauge_, context);
}

Candidates::Roots Candidates::roots(const std::vector<int>& indices, const Context& context) const {
  Roots roots = {{}, {0}};
  for (const int index : indices)
    roots.starts.push_back(roots.starts.back() + row_starts_[index + 1] - row_starts_[index] - 1);
  roots.columns.resize(parameters(), roots.starts.back());
  context.parallel_for(static_cast<Index>(indices.size()), [&](Index i) {
    const Index first = row_starts_[indices[i]], free = roots.starts[i + 1] - roots.starts[i];
    Matrix by_elements = Matrix::Zero(values_.layout().size(), free);
    for (Index k = 0; k < free; ++k) values_.add_row_gradient(first + k, by_elements.col(k).data());
    // The last outcome's gradient is minus the sum of the others, so the information is
    // J (diag(1/p) + 11ᵀ/p_last) Jᵀ = J D (1 + u uᵀ) D Jᵀ, with D = diag(1/√p) and u = √(p/p_last).
    const Vector root =
        (values_.probabilities().segment(first, free + 1).array().max(0) + kStrayProbability)
            .sqrt();
    const Vector u = root.head(free) / root[free];
    auto own = roots.of(roots.columns, i);
    own = units_.asDiagonal() * family_.pull(by_elements) *
          root.head(free).cwiseInverse().asDiagonal();
    const Vector along = own.lazyProduct(u) / (1 + std::sqrt(1 + u.squaredNorm()));
    own += along.lazyProduct(u.transpose());
  });
  return roots;
}

LinearLoss Candidates::loss_near(const Matrix& covariance) const {
  const Vector variances =
      figures_.cwiseProduct(gst::product(covariance, figures_)).colwise().sum().cwiseMax(1e-300);
  return {1 / covariance.trace(),
          figures_ * emphasis_.cwiseQuotient(variances).cwiseSqrt().asDiagonal()};
}

}  // namespace gatescope::design
