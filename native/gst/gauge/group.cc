#include "gst/gauge/group.h"

#include "gst/algebra.h"
#include "gst/families/blocks.h"
#include "gst/kernels.h"
#include "linalg/decompositions.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr Index kMaxTangentNumbers = Index{1} << 25;

Matrix whole_group(GaugeGroup group, const Layout& layout, const Basis& basis) {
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

// The combinations of the generators that commute with the layout's fixed gates.
Matrix keeping_fixed(const Matrix& generators, const Layout& layout) {
  if (layout.fixed.empty() || generators.cols() == 0) return generators;
  const Index dim = layout.dim;
  Matrix form = Matrix::Zero(generators.cols(), generators.cols());
  Matrix changes(generators.rows(), generators.cols());
  for (const auto& [gate, elements] : layout.fixed) {
    const ConstMatrixMap x(elements.data(), dim, dim);
    for (Index k = 0; k < generators.cols(); ++k) {
      const ConstMatrixMap z(generators.col(k).data(), dim, dim);
      changes.col(k) = (product(z, x) - product(x, z)).reshaped();
    }
    form += transpose_product(changes, changes);
  }
  const auto [values, vectors] = linalg::eigh(form);
  return product(generators, vectors.leftCols((values.array() < 1e-12).count()));
}

}  // namespace

Matrix gauge_generators(GaugeGroup group, const Layout& layout, const Basis& basis) {
  return keeping_fixed(whole_group(group, layout, basis), layout);
}

Matrix commutant(const Layout& layout, const Vector& target, const Context& context) {
  // A unit Z that moves the gates by less than the root of this moves them no more than noise does.
  constexpr double kUnseen = 1e-2;
  const Index dim = layout.dim, area = dim * dim, count = area - dim;
  // Σ ‖Z X − X Z‖² as a quadratic form: (X Xᵀ ⊗ 1) + (1 ⊗ XᵀX) − (X ⊗ X) − (X ⊗ X)ᵀ.
  Matrix form = Matrix::Zero(area, area);
  for (int op = 0; op < layout.operators(); ++op) {
    const ConstMatrixMap x(target.data() + layout.operator_offset(op), dim, dim);
    const Matrix outer = product_transpose(x, x), inner = transpose_product(x, x);
    for (Index j = 0; j < dim; ++j) {
      for (Index i = 0; i < dim; ++i) {
        auto block = form.block(i * dim, j * dim, dim, dim);
        block -= x(i, j) * x + x(j, i) * x.transpose();
        block.diagonal().array() += outer(i, j);
        if (i == j) block += inner;
      }
    }
  }
  const Matrix within = form.bottomRightCorner(count, count);
  // Usually the scale is all there is, which a Cholesky factorization shows sooner.
  const Matrix scale = whole_group(GaugeGroup::kTracePreservingSpam, layout, {}).normalized();
  const Matrix own = scale.bottomRows(count);
  if (product(within, own).norm() < 1e-9 &&
      Cholesky().factor(within + product_transpose(own, own), -kUnseen, context))
    return keeping_fixed(scale, layout);
  const auto [values, vectors] = linalg::eigh(within, context);
  Matrix generators = Matrix::Zero(area, (values.array() < kUnseen).count());
  generators.bottomRows(count) = vectors.leftCols(generators.cols());
  return keeping_fixed(generators, layout);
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

Matrix gauge_directions(const Layout& layout, const FamilyChoice& choice, const Vector& elements,
                        const Context& context) {
  const Matrix generators = gauge_generators(
      choice.mode == Mode::kFull ? GaugeGroup::kFull : GaugeGroup::kTracePreserving, layout, {});
  if (choice.is_open() || generators.cols() == 0)
    return orthonormal_span(gauge_tangents(layout, elements, generators), context);

  // The combinations of tangents that lose nothing when projected on the family.
  const Matrix tangents = gauge_tangents(layout, choice.target, generators);
  const std::unique_ptr<DenseFamily> family =
      relaxed_family(layout, choice, choice.target, context);
  const Matrix allowed = family->push(Matrix::Identity(family->size(), family->size()));
  Cholesky metric;
  if (!metric.factor(family->pull(allowed), 1e-12, context))
    throw Error(kNumerical, "The target's gates are too near singular for errors to follow them");
  const Matrix outside =
      tangents - family->push(product(metric.inverse(context), family->pull(tangents), context));
  const auto [values, vectors] = linalg::eigh(transpose_product(outside, outside, context));
  return orthonormal_span(
      product(tangents, vectors.leftCols((values.array() < 1e-8).count()), context), context);
}

}  // namespace gatescope::gst
