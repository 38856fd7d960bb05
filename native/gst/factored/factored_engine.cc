#include "gst/factored/factored_engine.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gst/algebra.h"
#include "gst/factored/jacobian.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr Index kMostTasks = 16;
constexpr double kLeastWork = 2e5;  // Entries of states, in one task.
constexpr Index kSketch = 8;
constexpr Index kNumbersPerBatch = Index{1} << 21;

// Of mean 0 and variance 1. Sizes differ a little, so that no rows cancel by symmetry.
double scatter(uint64_t key) {
  key = (key + 1) * 0x9e3779b97f4a7c15u;
  key = (key ^ (key >> 31)) * 0xbf58476d1ce4e5b9u;
  key ^= key >> 29;
  const double size = std::sqrt(0.8 + 0.4 * static_cast<double>(key >> 12) * 0x1p-52);
  return (key >> 11) % 2 == 1 ? size : -size;
}

}  // namespace

std::vector<int> every_circuit(const Program& program) {
  std::vector<int> all(program.circuits());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

FactoredEngine::FactoredEngine(const Program& program, std::vector<int> circuits,
                               const RateFamily& family, const Context& context)
    : program_(program),
      circuits_(std::move(circuits)),
      family_(family),
      context_(context),
      outcomes_(program.model().outcomes()),
      work_(1),
      values_(program),
      probabilities_(outcomes_ * circuits_.size()) {
  const double per_layer = (program.model().size() + 32) * program.model().qubits;
  for (const int circuit : circuits_)
    work_.push_back(work_.back() + per_layer * static_cast<double>(program.length(circuit) + 2));
}

void FactoredEngine::in_tasks(Index first, Index end,
                              const std::function<void(Index, Index, Index)>& body) const {
  const double total = work_[end] - work_[first];
  const Index tasks = std::clamp<Index>(std::lround(total / kLeastWork), 1, kMostTasks);
  const auto edge = [&](Index task) -> Index {
    if (task == tasks) return end;
    const double before = work_[first] + total * static_cast<double>(task) / tasks;
    return std::lower_bound(work_.begin() + first, work_.begin() + end, before) - work_.begin();
  };
  context_.parallel_for(tasks, [&](Index task) { body(task, edge(task), edge(task + 1)); });
}

const Vector& FactoredEngine::probabilities(const Vector& step) {
  const Vector wanted = family_.elements(step);
  if (parameters_.size() > 0 && wanted == parameters_) return probabilities_;
  parameters_ = wanted;
  if (!values_.set(parameters_, context_)) return probabilities_.setConstant(NAN);
  in_tasks(0, static_cast<Index>(circuits_.size()), [&](Index, Index first, Index end) {
    Passage passage(values_);
    for (Index i = first; i < end; ++i) {
      context_.check_cancelled();
      probabilities_.segment(i * outcomes_, outcomes_) = passage.forward(circuits_[i], false);
    }
  });
  return probabilities_;
}

Vector FactoredEngine::gradient(const Vector& slopes) {
  const Index blocks = static_cast<Index>(program_.blocks().size());
  std::vector<std::vector<Matrix>> outers(kMostTasks);
  in_tasks(0, static_cast<Index>(circuits_.size()), [&](Index task, Index first, Index end) {
    Passage passage(values_);
    outers[task].resize(blocks);
    for (Index i = first; i < end; ++i) {
      context_.check_cancelled();
      passage.forward(circuits_[i], true);
      passage.backward(slopes.data() + i * outcomes_, outers[task]);
    }
  });
  std::vector<Vector> parts(std::min(kMostTasks, 1 + blocks / 64), Vector::Zero(family_.size()));
  const Index count = static_cast<Index>(parts.size());
  context_.parallel_for(count, [&](Index part) {
    for (Index block = part; block < blocks; block += count) {
      const int size = program_.blocks()[block].size;
      Matrix sum = Matrix::Zero(size, size);
      for (const std::vector<Matrix>& own : outers) {
        if (!own.empty() && own[block].size() > 0) sum += own[block];
      }
      values_.pull(static_cast<int>(block), std::move(sum), parts[part]);
    }
  });
  return std::accumulate(parts.begin(), parts.end(), family_.penalty_gradient(parameters_));
}

Matrix FactoredEngine::form_gram(const Vector& weights, Index sums) const {
  const Index size = family_.size(), count = static_cast<Index>(circuits_.size());
  const Index batch = std::max<Index>(kMostTasks, kNumbersPerBatch / (sums * (size + 1)));
  Matrix gram = Matrix::Zero(size, size), columns;
  for (Index start = 0; start < count; start += batch) {
    const Index stop = std::min(count, start + batch);
    columns.resize(size, (stop - start) * sums);
    in_tasks(start, stop, [&](Index, Index first, Index end) {
      Jacobian jacobian(values_);
      Matrix mixtures = Matrix::Zero(outcomes_, sums);
      for (Index i = first; i < end; ++i) {
        context_.check_cancelled();
        for (Index k = 0, row = i * outcomes_; k < outcomes_; ++k, ++row)
          mixtures(k, k % sums) = std::sqrt(weights[row]) * (sums < outcomes_ ? scatter(row) : 1);
        // A long circuit amplifies some directions, and so their errors against the others.
        const double length = static_cast<double>(program_.length(circuits_[i]));
        jacobian.compute(circuits_[i], mixtures, 0.1 / (10 + length),
                         columns.middleCols((i - start) * sums, sums));
      }
    });
    update_lower(gram, 1, columns, columns, context_);
  }
  return gram;
}

// Each gate must be in so many circuits that the sums far outnumber its rates.
bool FactoredEngine::can_sketch() const {
  const Register& model = program_.model();
  if (outcomes_ <= kSketch || kSketch * static_cast<Index>(circuits_.size()) < 4 * family_.size())
    return false;
  std::vector<int> spare(model.gates.size()), last(model.gates.size(), -1);
  for (const int circuit : circuits_) {
    for (Index i = 0; i < program_.length(circuit); ++i) {
      for (const int gate : model.layers[program_.layers_in(circuit)[i]])
        spare[gate] += std::exchange(last[gate], circuit) != circuit;
    }
  }
  for (const ErrorTerm& term : model.terms) {
    if (last[term.gate] >= 0 && --spare[term.gate] < 0) return false;
  }
  return true;
}

void FactoredEngine::linearize(const Vector& weights) {
  gram_ = form_gram(weights, can_sketch() ? kSketch : outcomes_);
}

void FactoredEngine::curvature(double damping, Matrix& result) {
  result = gram_ + family_.penalty_curvature();
  result.diagonal().array() += damping;
}

Matrix FactoredEngine::hessian(const Vector& weights, const Vector& slopes) {
  expect(slopes.size() == 0, "the expected Hessian for a factored model");
  if (prior_.size() == 0) return form_gram(weights, outcomes_);
  return form_gram(weights, can_sketch() ? kSketch : outcomes_) + prior_;
}

Matrix FactoredEngine::row_gradients() {
  Matrix columns(family_.size(), probabilities_.size());
  in_tasks(0, static_cast<Index>(circuits_.size()), [&](Index, Index first, Index end) {
    Jacobian jacobian(values_);
    for (Index i = first; i < end; ++i) {
      context_.check_cancelled();
      jacobian.compute(circuits_[i], Matrix::Identity(outcomes_, outcomes_), 1e-15,
                       columns.middleCols(i * outcomes_, outcomes_));
    }
  });
  return columns;
}

}  // namespace gatescope::gst
