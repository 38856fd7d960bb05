#include "gst/factored/block_values.h"

#include <atomic>

#include "gst/kernels.h"
#include "linalg/functions.h"

namespace gatescope::gst {
namespace {

// Beyond it the series for derivatives would lose digits. A turn by π has the norm π.
constexpr double kLargestNorm = 8;
constexpr Index kBlocksPerTask = 64;

}  // namespace

bool BlockValues::set(const Vector& parameters, const Context& context) {
  const Index count = static_cast<Index>(values_.size());
  std::atomic<bool> is_sound = true;
  context.parallel_for((count + kBlocksPerTask - 1) / kBlocksPerTask, [&](Index task) {
    for (Index b = task * kBlocksPerTask; b < std::min(count, (task + 1) * kBlocksPerTask); ++b) {
      const Program::Block& block = program_.blocks()[b];
      Value& value = values_[b];
      const int size = block.size;
      value.generator.setZero(size, size);
      for (const auto* entries : block.errors) {
        for (const auto& [generator, parameter, factor] : *entries) {
          const double rate = parameter < 0 ? factor : factor * parameters[parameter];
          for (int j = 0; j < size; ++j)
            value.generator(j ^ generator->shift, j) += rate * generator->entries[j];
        }
      }
      value.norm = value.generator.cwiseAbs().colwise().sum().maxCoeff();
      if (!value.generator.allFinite() || value.norm > kLargestNorm) {
        is_sound = false;
        return;
      }
      value.forward = block.ideal;
      if (value.norm > 0) {
        multiply(size, size, size, linalg::exp(value.generator).data(),
                 plain(block.ideal.data(), size), value.forward.data(), size);
      }
      value.backward = value.forward.transpose();
    }
  });
  return is_sound;
}

int BlockValues::orders(int block, double tolerance) const {
  const double ratio = 2 * values_[block].norm;
  int order = 0;
  for (double next = ratio / 2; next > tolerance; next *= ratio / (order + 2)) ++order;
  return order;
}

void BlockValues::pull(int block, Matrix outer, Vector& gradient) const {
  const Index size = outer.rows();
  const Matrix transpose = values_[block].generator.transpose();
  Matrix term = outer, left(size, size), right(size, size);
  for (int order = 1, last = orders(block, 1e-13); order <= last; ++order) {
    multiply(size, size, size, transpose.data(), plain(term.data(), size), left.data(), size);
    multiply(size, size, size, term.data(), plain(transpose.data(), size), right.data(), size);
    term = (left - right) / (order + 1);
    outer += term;
  }
  for (const auto* entries : program_.blocks()[block].errors) {
    for (const auto& [generator, parameter, factor] : *entries) {
      if (parameter < 0) continue;
      double sum = 0;
      for (int j = 0; j < size; ++j) sum += outer(j ^ generator->shift, j) * generator->entries[j];
      gradient[parameter] += factor * sum;
    }
  }
}

}  // namespace gatescope::gst
