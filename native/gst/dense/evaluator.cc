#include "gst/dense/evaluator.h"

#include <map>

#include "gst/dense/sweep.h"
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

// Calls body(part, first, end) for up to `most` parts of the chains, of about equal work.
void for_chains(const Plan& plan, Index most, const Context& context,
                const std::function<void(Index, const Plan::Chain*, const Plan::Chain*)>& body) {
  const Plan::Chain *const first = plan.chains().data(), *const end = first + plan.chains().size();
  const Index steps = static_cast<Index>(plan.steps().size());
  const auto start = [&](Index part) {
    if (part == most) return end;
    return std::partition_point(
        first, end, [&](const Plan::Chain& one) { return one.first_step < part * steps / most; });
  };
  context.parallel_for(most, [&](Index part) { body(part, start(part), start(part + 1)); });
}

// Enough to keep threads busy, but each worth waking one for, and worth its own sums.
Index chain_parts(const Plan& plan) {
  constexpr Index kMostParts = 16, kLeastWork = 1 << 17, kStepsPerWord = 8;
  const Index steps = static_cast<Index>(plan.steps().size()), dim = plan.layout().dim;
  const Index words = static_cast<Index>(plan.words().size()) + 1;
  return std::clamp<Index>(std::min(steps * dim * dim / kLeastWork, steps / words / kStepsPerWord),
                           1, kMostParts);
}

}  // namespace

class Evaluator::Adjoints {
 public:
  Adjoints(const Evaluator& values, double* gradient)
      : values_(values),
        dim_(values.layout_.dim),
        identity_(values.plan_.identity()),
        operators_(gradient + values.layout_.operator_offset(0)) {}

  double* of(int matrix) {
    if (matrix < identity_) return operators_ + matrix * dim_ * dim_;
    return of_product(matrix);
  }

  // Passes the derivative by each product on to its factors, last product first.
  void finish() {
    while (!products_.empty()) {
      const auto entry = products_.extract(std::prev(products_.end()));
      if (entry.key() == identity_) continue;
      const auto [left, right] = values_.plan_.factors(entry.key());
      const double* adjoint = entry.mapped().data();
      multiply_add(dim_, dim_, dim_, adjoint, transposed(values_.matrix(right), dim_), of(left));
      multiply_add(dim_, dim_, dim_, values_.transpose(left), plain(adjoint, dim_), of(right));
    }
  }

 private:
  EIGEN_DONT_INLINE double* of_product(int matrix) {
    Vector& adjoint = products_[matrix];
    if (adjoint.size() == 0) adjoint.setZero(dim_ * dim_);
    return adjoint.data();
  }

  const Evaluator& values_;
  const Index dim_;
  const int identity_;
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

void Evaluator::evaluate(const Vector& elements, const Context& context) {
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
      *p++ = state < 0 ? 0 : vector(node(state)).dot(vector(node(effect)));
  });
  if (!plan_.chains().empty()) evaluate_chains(context);
}

void Evaluator::evaluate_chains(const Context& context) {
  for_chains(plan_, chain_parts(plan_), context, [&](Index, auto* chain, auto* end) {
    with_sweep(*this, [&](auto sweep) {
      for (; chain < end; ++chain) {
        context.check_cancelled();
        sweep.probabilities(*chain, probabilities_.data() + plan_.paths()[chain->path].first_row);
      }
    });
  });
}

void Evaluator::add_chains_gradient(const Vector& coefficients, double* gradient,
                                    Adjoints& adjoints, const Context& context) const {
  const Index area = layout_.dim * layout_.dim, vectors = layout_.operator_offset(0);
  const std::vector<int>& words = plan_.words();
  // For each part: the derivatives by the model's vectors, and then by each word.
  Matrix sums(vectors + area * static_cast<Index>(words.size()), chain_parts(plan_));
  for_chains(plan_, sums.cols(), context, [&](Index part, auto* chain, auto* end) {
    double* const own = sums.col(part).setZero().data();
    with_sweep(*this, [&](auto sweep) {
      for (; chain < end; ++chain) {
        context.check_cancelled();
        sweep.add_gradient(
            *chain, plan_.steps().data() + chain->first_step, chain->steps,
            coefficients.data() + plan_.paths()[chain->path].first_row, own,
            [&](int step) { return words[step]; },
            [by_word = own + vectors, area](int step) { return by_word + step * area; });
      }
    });
  });
  double* const total = sums.data();
  for (Index part = 1; part < sums.cols(); ++part)
    add_scaled(sums.rows(), 1, sums.col(part).data(), total);
  add_scaled(vectors, 1, total, gradient);
  for (size_t i = 0; i < words.size(); ++i)
    add_scaled(area, 1, total + vectors + i * area, adjoints.of(words[i]));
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

Vector Evaluator::gradient(const Vector& coefficients, const Context& context) const {
  const Index dim = layout_.dim;
  Matrix by_node = Matrix::Zero(dim, nodes_.cols());
  with_vectors(dim, [&](auto vector) {
    const double* next = coefficients.data();
    for (const auto& [state, effect] : plan_.rows()) {
      const double coefficient = *next++;
      if (state < 0) continue;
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
  MatrixMap(gradient.data(), dim, vectors) = by_node.leftCols(vectors);
  if (!plan_.chains().empty())
    add_chains_gradient(coefficients, gradient.data(), adjoints, context);
  adjoints.finish();
  return gradient;
}

void Evaluator::pull_to_root(int index, Vector adjoint, double* gradient,
                             Adjoints& adjoints) const {
  Vector next(layout_.dim);
  for (; plan_.nodes()[index].parent >= 0; index = plan_.nodes()[index].parent) {
    pull_node(index, adjoint.data(), next.setZero().data(), adjoints);
    adjoint.swap(next);
  }
  add_scaled(layout_.dim, 1, adjoint.data(), gradient + layout_.vector_offset(index));
}

void Evaluator::add_path_gradient(const Plan::Path& path, const double* coefficients,
                                  double* gradient) const {
  Adjoints adjoints(*this, gradient);
  if (path.chain >= 0) {
    const Plan::Chain& chain = plan_.chains()[path.chain];
    with_sweep(*this, [&](auto sweep) {
      sweep.add_gradient(
          chain, plan_.letters().data() + chain.first_letter, chain.letters, coefficients, gradient,
          [](int letter) { return letter; }, [&](int letter) { return adjoints.of(letter); });
    });
    return adjoints.finish();
  }
  const Plan::Row* const rows = &plan_.rows()[path.first_row];
  Vector effect = Vector::Zero(layout_.dim);
  for (int r = 0; r < path.rows; ++r) effect += coefficients[r] * nodes_.col(rows[r].effect);
  pull_to_root(rows[0].state, std::move(effect), gradient, adjoints);
  for (int r = 0; r < path.rows; ++r) {
    if (coefficients[r] != 0)
      pull_to_root(rows[r].effect, coefficients[r] * nodes_.col(rows[r].state), gradient, adjoints);
  }
  adjoints.finish();
}

void Evaluator::add_row_gradient(Index row, double* gradient) const {
  const Plan::Path& path = plan_.path_of(row);
  const Vector coefficients = Vector::Unit(path.rows, row - path.first_row);
  add_path_gradient(path, coefficients.data(), gradient);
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
