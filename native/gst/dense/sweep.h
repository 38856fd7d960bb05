#pragma once

// Moves vectors through the matrices of a plan's chain, in kernels of a fixed size.

#include "gst/dense/evaluator.h"
#include "gst/kernels.h"

namespace gatescope::gst {

// D is the length of a vector: a multiple of 4, or Eigen::Dynamic. One sweep serves one thread.
template <int D>
class Sweep {
 public:
  explicit Sweep(const Evaluator& values)
      : values_(values), plan_(values.plan()), dim_(values.layout().dim) {}

  // One for each outcome.
  void probabilities(const Plan::Chain& chain, double* result) {
    const Plan::Path& path = plan_.paths()[chain.path];
    const int* const steps = plan_.steps().data() + chain.first_step;
    const int* const words = plan_.words().data();
    const double *const matrices = values_.matrix(0), *const transposes = values_.transpose(0);
    const Index d = dim();
    double *state = room(6), *next = state + 3 * d;
    column(state) = column(values_.node(chain.prep));
    const double* effects = values_.node(plan_.rows()[path.first_row].effect);
    // A small step takes far less time than waiting for its result. So a qubit's two effects come
    // to meet the state halfway.
    const Index met = D == 4 && path.rows == 2 ? chain.steps / 2 : 0;
    for (Index t = 0; t < chain.steps - met; ++t, std::swap(state, next)) {
      apply(transposes + words[steps[t]] * d * d, state, next);
      if (t >= met) continue;
      const double* const back = matrices + words[steps[chain.steps - 1 - t]] * d * d;
      apply(back, effects, next + d);
      apply(back, effects + d, next + 2 * d);
      effects = next + d;
    }
    for (int r = 0; r < path.rows; ++r) result[r] = column(state).dot(column(effects + r * d));
  }

  // Adds the gradient of the sum of the chain's probabilities, each times its coefficient: that by
  // the model's vectors to `by_vectors`, and that by matrix_of(item) to by_matrix(item). The
  // product of the `count` items must be the chain's.
  template <class MatrixOf, class ByMatrix>
  void add_gradient(const Plan::Chain& chain, const int* items, Index count,
                    const double* coefficients, double* by_vectors, MatrixOf matrix_of,
                    ByMatrix by_matrix) {
    const Plan::Path& path = plan_.paths()[chain.path];
    const int first_effect = plan_.rows()[path.first_row].effect;
    const Index d = dim();
    // The state before item t, and the effect before it.
    double *const states = room(2 * (count + 1)), *const effects = states + (count + 1) * d;
    column(states) = column(values_.node(chain.prep));
    auto last = column(effects + count * d);
    last.setZero();
    for (int r = 0; r < path.rows; ++r)
      last += coefficients[r] * column(values_.node(first_effect + r));

    // Each step waits for the one before, so the two directions take no longer than one.
    const double *const matrices = values_.matrix(0), *const transposes = values_.transpose(0);
    for (Index t = 0, back = count - 1; t < count; ++t, --back) {
      apply(transposes + matrix_of(items[t]) * d * d, states + t * d, states + (t + 1) * d);
      apply(matrices + matrix_of(items[back]) * d * d, effects + (back + 1) * d,
            effects + back * d);
    }
    for (Index t = 0; t < count; ++t)
      add_outer(states + t * d, effects + (t + 1) * d, by_matrix(items[t]));

    column(by_vectors + chain.prep * d) += column(effects);
    for (int r = 0; r < path.rows; ++r)
      column(by_vectors + (first_effect + r) * d) += coefficients[r] * column(states + count * d);
  }

 private:
  using Column = Eigen::Matrix<double, D, 1>;

  Index dim() const { return D == Eigen::Dynamic ? dim_ : D; }
  template <class Number>
  EIGEN_ALWAYS_INLINE auto column(Number* data) const {
    return Column::Map(data, dim());
  }

  double* room(Index vectors) {
    if (room_.size() < vectors * dim()) room_.resize(vectors * dim());
    return room_.data();
  }

  // y = A x
  EIGEN_ALWAYS_INLINE void apply(const double* a, const double* x, double* y) const {
    if constexpr (D == Eigen::Dynamic) {
      multiply(dim_, 1, dim_, a, plain(x, dim_), y, dim_);
    } else {
      const auto four = [&](int k) {
        return (column(a + k * D) * x[k] + column(a + (k + 1) * D) * x[k + 1]) +
               (column(a + (k + 2) * D) * x[k + 2] + column(a + (k + 3) * D) * x[k + 3]);
      };
      Column sum = four(0);
      for (int k = 4; k < D; k += 4) sum += four(k);
      column(y) = sum;
    }
  }

  // A += x yᵀ
  EIGEN_ALWAYS_INLINE void add_outer(const double* x, const double* y, double* a) const {
    if constexpr (D == Eigen::Dynamic) {
      multiply_add(dim_, dim_, 1, x, transposed(y, dim_), a);
    } else {
      const Column left = column(x);
      for (int k = 0; k < D; k += 4) {
        column(a + k * D) += left * y[k];
        column(a + (k + 1) * D) += left * y[k + 1];
        column(a + (k + 2) * D) += left * y[k + 2];
        column(a + (k + 3) * D) += left * y[k + 3];
      }
    }
  }

  const Evaluator& values_;
  const Plan& plan_;
  const Index dim_;
  Vector room_;
};

// Calls body(sweep) with the sweep for the evaluator's dimension. One qubit has 4, and 8 for its
// second derivatives; two have 16.
template <class Body>
#ifdef __GNUC__
__attribute__((flatten))
#endif
void with_sweep(const Evaluator& values, Body body) {
  if (values.layout().dim == 4) return body(Sweep<4>(values));
  if (values.layout().dim == 8) return body(Sweep<8>(values));
  if (values.layout().dim == 16) return body(Sweep<16>(values));
  body(Sweep<Eigen::Dynamic>(values));
}

}  // namespace gatescope::gst
