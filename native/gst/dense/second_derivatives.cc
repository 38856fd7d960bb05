// A model of twice the dimension, with operators [X dX; 0 X], preparations [ρ; dρ] and effects
// [dE; E], has as its "probabilities" the derivatives of the real ones along (dρ, dX, dE). Their
// gradient by the undifferentiated blocks is a Hessian-vector product, exact to rounding.
#include "gst/dense/second_derivatives.h"

#include "gst/dense/evaluator.h"

namespace gatescope::gst {
namespace {

Vector doubled(const Layout& layout, const Vector& elements, const Vector& direction) {
  const Index dim = layout.dim;
  Layout wide = layout;
  wide.dim = 2 * dim;
  Vector result = Vector::Zero(wide.size());
  for (int i = 0; i < layout.vectors(); ++i) {
    const Index value = i < layout.preps ? 0 : dim;
    result.segment(wide.vector_offset(i) + value, dim) =
        elements.segment(layout.vector_offset(i), dim);
    result.segment(wide.vector_offset(i) + dim - value, dim) =
        direction.segment(layout.vector_offset(i), dim);
  }
  for (int op = 0; op < layout.operators(); ++op) {
    MatrixMap x(result.data() + wide.operator_offset(op), 2 * dim, 2 * dim);
    x.topLeftCorner(dim, dim) = x.bottomRightCorner(dim, dim) =
        ConstMatrixMap(elements.data() + layout.operator_offset(op), dim, dim);
    x.topRightCorner(dim, dim) =
        ConstMatrixMap(direction.data() + layout.operator_offset(op), dim, dim);
  }
  return result;
}

// The gradient by `elements`, from the gradient by doubled(elements, direction).
Vector halved(const Layout& layout, const Layout& wide, const Vector& gradient) {
  const Index dim = layout.dim;
  Vector result(layout.size());
  for (int i = 0; i < layout.vectors(); ++i) {
    result.segment(layout.vector_offset(i), dim) =
        gradient.segment(wide.vector_offset(i) + (i < layout.preps ? 0 : dim), dim);
  }
  for (int op = 0; op < layout.operators(); ++op) {
    const ConstMatrixMap x(gradient.data() + wide.operator_offset(op), 2 * dim, 2 * dim);
    MatrixMap(result.data() + layout.operator_offset(op), dim, dim) =
        x.topLeftCorner(dim, dim) + x.bottomRightCorner(dim, dim);
  }
  return result;
}

}  // namespace

Matrix weighted_hessian(const Plan& plan, const Vector& elements, const Vector& coefficients,
                        const Context& context) {
  const Layout& layout = plan.layout();
  const Index size = layout.size();
  Matrix hessian(size, size);
  const Context serial = context.serial();
  context.parallel_for(size / layout.dim, [&](Index chunk) {
    Evaluator wide(plan, 2 * layout.dim);
    for (Index j = chunk * layout.dim; j < (chunk + 1) * layout.dim; ++j) {
      context.check_cancelled();
      wide.evaluate(doubled(layout, elements, Vector::Unit(size, j)), serial);
      hessian.col(j) = halved(layout, wide.layout(), wide.gradient(coefficients, serial));
    }
  });
  return hessian;
}

Matrix row_hessians(const Plan& plan, const Vector& elements, const Matrix& directions,
                    const Context& context) {
  const Layout& layout = plan.layout();
  Matrix hessians(layout.size(), plan.row_count() * directions.cols());
  context.parallel_for(directions.cols(), [&](Index j) {
    Evaluator wide(plan, 2 * layout.dim);
    wide.evaluate(doubled(layout, elements, directions.col(j)));
    for (Index row = 0; row < plan.row_count(); ++row) {
      context.check_cancelled();
      Vector gradient = Vector::Zero(wide.layout().size());
      wide.add_row_gradient(row, gradient.data());
      hessians.col(row + plan.row_count() * j) = halved(layout, wide.layout(), gradient);
    }
  });
  return hessians;
}

}  // namespace gatescope::gst
