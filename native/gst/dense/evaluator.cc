#include "gst/dense/evaluator.h"

#include <map>

#include "gst/kernels.h"

namespace gatescope::gst {

namespace {

// Calls body(columns), where columns(data) is a vector of `dim` numbers whose type holds that size
// for one and two qubits.
template <class Body>
void with_vectors(Index dim, Body body) {
  if (dim == 4) return body([](auto* data) { return Eigen::Vector4d::Map(data); });
  if (dim == 16) return body([](auto* data) { return Eigen::Matrix<double, 16, 1>::Map(data); });
  body([dim](auto* data) { return Vector::Map(data, dim); });
}

}  // namespace

class Evaluator::Adjoints {
 public:
  Adjoints(const Evaluator& values, double* gradient)
      : values_(values),
        dim_(values.layout_.dim),
        operators_(gradient + values.layout_.operator_offset(0)) {}

  double* of(int matrix) {
    if (matrix < values_.plan_.identity()) return operators_ + matrix * dim_ * dim_;
    Vector& adjoint = products_[matrix];
    if (adjoint.size() == 0) adjoint.setZero(dim_ * dim_);
    return adjoint.data();
  }

  // Passes the derivative by each product on to its factors, last product first.
  void finish() {
    while (!products_.empty()) {
      const auto entry = products_.extract(std::prev(products_.end()));
      if (entry.key() == values_.plan_.identity()) continue;
      const auto [left, right] = values_.plan_.factors(entry.key());
      const double* adjoint = entry.mapped().data();
      multiply_add(dim_, dim_, dim_, adjoint, transposed(values_.matrix(right), dim_), of(left));
      multiply_add(dim_, dim_, dim_, values_.transpose(left), plain(adjoint, dim_), of(right));
    }
  }

 private:
  const Evaluator& values_;
  const Index dim_;
  double* const operators_;
  std::map<int, Vector> products_;
};

Evaluator::Evaluator(const Plan& plan, Index dim)
    : plan_(plan),
      layout_(plan.layout()),
      matrices_(dim * dim, plan.matrix_count()),
      transposes_(dim * dim, plan.matrix_count()),
      nodes_(dim, plan.nodes().size()),
      probabilities_(plan.row_count()) {
  layout_.dim = dim;
}

void Evaluator::evaluate(const Vector& elements) {
  const Index dim = layout_.dim;
  const int identity = plan_.identity();
  matrices_.leftCols(identity) =
      ConstMatrixMap(elements.data() + layout_.operator_offset(0), dim * dim, identity);
  MatrixMap(matrices_.col(identity).data(), dim, dim).setIdentity();
  for (int i = 0; i < plan_.matrix_count(); ++i) {
    if (i > identity) {
      const auto [left, right] = plan_.factors(i);
      multiply(dim, dim, dim, matrix(left), plain(matrix(right), dim), matrices_.col(i).data(),
               dim);
    }
    MatrixMap(transposes_.col(i).data(), dim, dim) =
        ConstMatrixMap(matrix(i), dim, dim).transpose();
  }

  const int vectors = layout_.vectors();
  nodes_.leftCols(vectors) = ConstMatrixMap(elements.data(), dim, vectors);
  for (int i = vectors; i < nodes_.cols(); ++i) {
    const Plan::Node& step = plan_.nodes()[i];
    const double* move = step.effect_side ? matrix(step.matrix) : transpose(step.matrix);
    multiply(dim, 1, dim, move, plain(node(step.parent), dim), nodes_.col(i).data(), dim);
  }
  with_vectors(dim, [&](auto vector) {
    double* p = probabilities_.data();
    for (const auto& [state, effect] : plan_.rows())
      *p++ = vector(node(state)).dot(vector(node(effect)));
  });
}

// Passes the derivative by a node on to its parent and its matrix.
void Evaluator::pull_node(int index, const double* adjoint, double* parent,
                          Adjoints& adjoints) const {
  const Index dim = layout_.dim;
  const Plan::Node& step = plan_.nodes()[index];
  const double* left = step.effect_side ? adjoint : node(step.parent);
  const double* right = step.effect_side ? node(step.parent) : adjoint;
  multiply_add(dim, dim, 1, left, transposed(right, dim), adjoints.of(step.matrix));
  const double* move = step.effect_side ? transpose(step.matrix) : matrix(step.matrix);
  multiply_add(dim, 1, dim, move, plain(adjoint, dim), parent);
}

Vector Evaluator::gradient(const Vector& coefficients) const {
  const Index dim = layout_.dim;
  Matrix by_node = Matrix::Zero(dim, nodes_.cols());
  with_vectors(dim, [&](auto vector) {
    const double* next = coefficients.data();
    for (const auto& [state, effect] : plan_.rows()) {
      const double coefficient = *next++;
      vector(by_node.data() + state * dim) += coefficient * vector(node(effect));
      vector(by_node.data() + effect * dim) += coefficient * vector(node(state));
    }
  });
  Vector gradient = Vector::Zero(layout_.size());
  Adjoints adjoints(*this, gradient.data());
  const int vectors = layout_.vectors();
  for (int i = static_cast<int>(nodes_.cols()) - 1; i >= vectors; --i) {
    pull_node(i, by_node.col(i).data(), by_node.col(plan_.nodes()[i].parent).data(), adjoints);
  }
  adjoints.finish();
  MatrixMap(gradient.data(), dim, vectors) = by_node.leftCols(vectors);
  return gradient;
}

void Evaluator::add_row_gradient(Index row, double* gradient) const {
  const Index dim = layout_.dim;
  const auto [state, effect] = plan_.rows()[row];
  Adjoints adjoints(*this, gradient);
  Vector adjoint(dim), next(dim);
  for (auto [index, other] : {std::pair(state, effect), std::pair(effect, state)}) {
    adjoint = nodes_.col(other);
    for (; plan_.nodes()[index].parent >= 0; index = plan_.nodes()[index].parent) {
      next.setZero();
      pull_node(index, adjoint.data(), next.data(), adjoints);
      adjoint.swap(next);
    }
    add_scaled(dim, 1, adjoint.data(), gradient + layout_.vector_offset(index));
  }
  adjoints.finish();
}

Matrix Evaluator::jacobian(const Context& context) const {
  Matrix columns(layout_.size(), plan_.row_count());
  context.parallel_for(columns.cols(), [&](Index row) {
    columns.col(row).setZero();
    add_row_gradient(row, columns.col(row).data());
  });
  return columns;
}

}  // namespace gatescope::gst
