#include "gst/factored/flat.h"

#include "gst/algebra.h"
#include "gst/factored/factored_engine.h"
#include "linalg/decompositions.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

// The flat directions bend at second order, so a search would follow noise far along them. This
// lets it go about 1e-3, which is enough for positivity to have its way.
constexpr double kTether = 1e6;
// Of a column's own square, the share that must be independent of the others.
constexpr double kIndependent = 1e-9;

// By Cholesky's factorization with the largest pivot first, which stops at the rank. Each column
// that is left gives one vector.
Matrix null_space(const Matrix& gram, const Context& context) {
  const Index n = gram.rows();
  const double floor = 1e-13 * gram.diagonal().maxCoeff();
  const Vector scale =
      gram.diagonal().unaryExpr([floor](double x) { return x > floor ? 1 / std::sqrt(x) : 0; });
  Vector left = gram.diagonal().cwiseProduct(scale.cwiseAbs2());
  Matrix root(n, n);
  std::vector<Index> pivots;
  for (Index pivot, k = 0; left.maxCoeff(&pivot) > kIndependent; ++k) {
    context.check_cancelled();
    root.col(k) = scale[pivot] * gram.col(pivot).cwiseProduct(scale);
    root.col(k).noalias() -= root.leftCols(k) * root.row(pivot).head(k).transpose();
    root.col(k) /= std::sqrt(left[pivot]);
    left -= root.col(k).cwiseAbs2();
    left[pivot] = -1;
    pivots.push_back(pivot);
  }
  const Index rank = static_cast<Index>(pivots.size());
  Matrix triangle(rank, rank), basis = Matrix::Zero(n, n - rank);
  for (Index k = 0; k < rank; ++k) triangle.row(k) = root.row(pivots[k]).head(rank);
  for (Index free = 0, column = 0; free < n; ++free) {
    if (left[free] < -0.5) continue;
    context.check_cancelled();
    Vector x = root.row(free).head(rank).transpose();
    for (Index k = rank; k-- > 0;) {
      const Index after = rank - k - 1;
      x[k] = (x[k] - triangle.col(k).tail(after).dot(x.tail(after))) / triangle(k, k);
    }
    basis(free, column) = 1;
    for (Index k = 0; k < rank; ++k) {
      if (std::abs(x[k]) > 1e-7) basis(pivots[k], column) = -x[k] * scale[pivots[k]] / scale[free];
    }
    ++column;
  }
  return basis;
}

}  // namespace

Flat find_flat(const Program& program, const Context& context) {
  const Register& model = program.model();
  const RateFamily family(Vector::Zero(model.parameters));
  FactoredEngine engine(program, every_circuit(program), family, context);
  Vector weights(engine.probabilities(family.centre()).size());
  for (Index i = 0; i < program.circuits(); ++i) {
    weights.segment(i * model.outcomes(), model.outcomes())
        .setConstant(1 / (1 + static_cast<double>(program.length(i))));
  }
  engine.linearize(weights);
  Flat flat = {engine.gram(), {}};
  mirror_lower(flat.gram, context);
  if (model.parameters > 0) flat.directions = null_space(flat.gram, context);
  return flat;
}

Slice::Slice(const Matrix& directions, const Vector& weights, const Context& context)
    : directions_(directions), offsets_(directions) {
  if (directions.cols() == 0) return;
  directions_ = linalg::qr(directions, false, context).q;
  const Matrix weighted = weights.asDiagonal() * directions_;
  offsets_ =
      product(weighted, linalg::inverse(transpose_product(directions_, weighted, context), context),
              context);
}

Matrix Slice::stiffness(double width, const Context& context) const {
  const Index n = offsets_.rows();
  Matrix result = Matrix::Identity(n, n) * (2 / (width * width));
  if (offsets_.cols() == 0) return result;
  update_lower(result, 2 * kTether, offsets_, offsets_, context);
  mirror_lower(result, context);
  return result;
}

Matrix Slice::covariance(const Matrix& information, const Context& context) const {
  Cholesky factor;
  factor.storage() = information + 0.5 * stiffness(kRateWidth, context);
  if (!factor.factor_stored(context))
    throw Error(kNumerical, "The information in the counts is too uneven to give error bars");
  Matrix result = factor.inverse(context);
  for (int side = 0; side < 2 && offsets_.cols() > 0; ++side) {
    result -= product(directions_, transpose_product(offsets_, result, context), context);
    result.transposeInPlace();
  }
  return result;
}

}  // namespace gatescope::gst
