#include "gst/gauge/group.h"

#include "gst/algebra.h"
#include "gst/kernels.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr Index kMaxTangentNumbers = Index{1} << 25;

}  // namespace

Matrix gauge_generators(GaugeGroup group, const Layout& layout, const Basis& basis) {
  const Index dim = layout.dim, area = dim * dim;
  if (group == GaugeGroup::kUnitary) return hamiltonian_generators(basis);
  if (group == GaugeGroup::kFull || group == GaugeGroup::kTracePreserving) {
    const Index count = group == GaugeGroup::kFull ? area : area - dim;
    if (count * layout.size() > kMaxTangentNumbers) {
      throw Error(kLimit,
                  "This model is too large for the full and trace-preserving gauge groups; use the "
                  "unitary group");
    }
    return Matrix::Identity(area, area).rightCols(count);
  }
  Matrix scalings = Matrix::Zero(area, 2);
  for (Index i = 0; i < dim; ++i) scalings(i + dim * i, i == 0 ? 0 : 1) = 1;
  return scalings.rightCols(group == GaugeGroup::kSpam ? 2 : 1);
}

Vector gauge_transform(const Layout& layout, const Vector& elements, const Matrix& r,
                       const Matrix& r_inverse) {
  const Index dim = layout.dim, effects = layout.vectors() - layout.preps;
  Vector result(layout.size());
  const auto from = [&](Index offset, Index columns) {
    return ConstMatrixMap(elements.data() + offset, dim, columns);
  };
  const auto to = [&](Index offset, Index columns) {
    return MatrixMap(result.data() + offset, dim, columns);
  };
  to(0, layout.preps) = transpose_product(r_inverse, from(0, layout.preps));
  to(layout.vector_offset(layout.preps), effects) =
      product(r, from(layout.vector_offset(layout.preps), effects));
  for (int op = 0; op < layout.operators(); ++op) {
    to(layout.operator_offset(op), dim) =
        product(product(r, from(layout.operator_offset(op), dim)), r_inverse);
  }
  return result;
}

Matrix gauge_tangents(const Layout& layout, const Vector& elements, const Matrix& generators,
                      bool adjoint) {
  const Index dim = layout.dim, first_effect = layout.vector_offset(layout.preps);
  Matrix tangents = Matrix::Zero(layout.size(), generators.cols());
  for (Index k = 0; k < generators.cols(); ++k) {
    Matrix z = generators.col(k).reshaped(dim, dim);
    if (adjoint) z.transposeInPlace();
    const Matrix minus_zt = -z.transpose();
    double* const out = tangents.col(k).data();
    multiply_add(dim, layout.preps, dim, minus_zt.data(), plain(elements.data(), dim), out);
    // Z E and Z X at once, as they are consecutive columns.
    multiply_add(dim, (layout.size() - first_effect) / dim, dim, z.data(),
                 plain(elements.data() + first_effect, dim), out + first_effect);
    for (int op = 0; op < layout.operators(); ++op) {
      const Index offset = layout.operator_offset(op);
      multiply_add(dim, dim, dim, elements.data() + offset, transposed(minus_zt.data(), dim),
                   out + offset);
    }
  }
  return tangents;
}

}  // namespace gatescope::gst
