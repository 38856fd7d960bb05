#include "gst/factored/passage.h"

#include <utility>

#include "gst/kernels.h"
#include "linalg/packets.h"

namespace gatescope::gst {
namespace {

// Between probabilities and the means of products of Z. It is its own transpose.
void walsh_hadamard(Vector& values) {
  for (Index half = 1; half < values.size(); half *= 2) {
    for (Index i = 0; i < values.size(); ++i) {
      if ((i & half) != 0) continue;
      const double a = values[i], b = values[i + half];
      values[i] = 0.5 * (a + b);
      values[i + half] = 0.5 * (a - b);
    }
  }
}

template <int Size, int Rows, size_t... Column>
EIGEN_ALWAYS_INLINE void gathered_tile(const double* matrix, const double* in, const uint16_t* from,
                                       double* out, std::index_sequence<Column...>) {
  using Part = Eigen::Matrix<double, Rows, 1>;
  Part sums[] = {Part(Part::Map(matrix) * in[from[Column * Size]])...};
  for (int j = 1; j < Size; ++j) {
    const Part left = Part::Map(matrix + j * Size);
    ((sums[Column] += left * in[from[Column * Size + j]]), ...);
  }
  ((Part::Map(out + Column * Size) = sums[Column]), ...);
}

template <int Size>
#ifdef __GNUC__
__attribute__((flatten))
#endif
void gathered_product(const double* matrix, const double* in, const uint16_t* from, Index count,
                      double* out) {
  constexpr int kRows = std::min(Size, std::max(4, 2 * int{linalg::kLanes}));
  for (Index at = 0; at < count; at += 4 * Size) {
    for (int row = 0; row < Size; row += kRows) {
      if (count == Size) {
        gathered_tile<Size, kRows>(matrix + row, in, from, out + row,
                                   std::make_index_sequence<1>());
      } else {
        gathered_tile<Size, kRows>(matrix + row, in, from + at, out + at + row,
                                   std::make_index_sequence<4>());
      }
    }
  }
}

// Applies a block to the state whose entry i is in[from[i]].
void apply(const Matrix& block, const double* in, const uint16_t* from, Index count, double* out) {
  const auto kernel = block.rows() == 4    ? gathered_product<4>
                      : block.rows() == 16 ? gathered_product<16>
                                           : gathered_product<64>;
  kernel(block.data(), in, from, count, out);
}

}  // namespace

Passage::Passage(const BlockValues& values)
    : values_(values),
      program_(values.program()),
      size_(program_.model().size()),
      diagonal_(program_.model().outcomes()),
      ground_(Vector::Zero(size_)),
      moved_(size_),
      adjoint_(size_),
      probabilities_(diagonal_.size()) {
  for (size_t k = 1; k < diagonal_.size(); ++k)
    diagonal_[k] = 4 * diagonal_[k / 2] + (k % 2 == 1 ? 3 : 0);
  for (const int p : diagonal_) ground_[p] = 1;
}

const double* Passage::run(const double* state, bool keep) {
  const Index needed = static_cast<Index>(keep ? blocks_.size() : 2) * size_;
  if (states_.size() < needed) states_.resize(needed);
  for (size_t step = 0; step < blocks_.size(); ++step) {
    double* next = states_.data() + (keep ? step : step % 2) * size_;
    apply(values_[blocks_[step]].forward, state,
          program_.reordering(mask_before(step), mask_before(step + 1)), size_, next);
    state = next;
  }
  return state;
}

const Vector& Passage::forward(Index circuit, bool keep) {
  program_.list_blocks(circuit, blocks_);
  const double* last = run(ground_.data(), keep);
  const uint16_t* from = program_.reordering(mask_before(blocks_.size()), 0);
  for (Index k = 0; k < probabilities_.size(); ++k) probabilities_[k] = last[from[diagonal_[k]]];
  walsh_hadamard(probabilities_);
  return probabilities_;
}

Vector Passage::through(int layer, const Vector& state) {
  blocks_ = program_.blocks_of(layer);
  const double* last = run(state.data(), false);
  const uint16_t* from = program_.reordering(mask_before(blocks_.size()), 0);
  Vector result(size_);
  for (Index i = 0; i < size_; ++i) result[i] = last[from[i]];
  return result;
}

void Passage::seed(const double* slopes, double* adjoint, Index stride) {
  parities_ = Vector::Map(slopes, probabilities_.size());
  walsh_hadamard(parities_);
  const uint16_t* from = program_.reordering(mask_before(blocks_.size()), 0);
  for (Index k = 0; k < parities_.size(); ++k) adjoint[stride * from[diagonal_[k]]] = parities_[k];
}

void Passage::backward(const double* slopes, std::vector<Matrix>& outers) {
  seed(slopes, adjoint_.setZero().data(), 1);
  for (size_t step = blocks_.size(); step-- > 0;) {
    const int index = blocks_[step];
    const Program::Block& block = program_.blocks()[index];
    const Index rest = size_ / block.size;
    if (!block.errors.empty()) {
      if (outers[index].size() == 0) outers[index].setZero(block.size, block.size);
      multiply_add(block.size, block.size, rest, adjoint_.data(),
                   transposed(state(step), block.size), outers[index].data());
    }
    multiply(block.size, rest, block.size, values_[index].backward.data(),
             plain(adjoint_.data(), block.size), moved_.data(), block.size);
    if (mask_before(step) == block.mask) {
      adjoint_.swap(moved_);
      continue;
    }
    const uint16_t* from = program_.reordering(block.mask, mask_before(step));
    const double* moved = moved_.data();
    double* adjoint = adjoint_.data();
    for (Index i = 0; i < size_; i += 4) {
      adjoint[i] = moved[from[i]];
      adjoint[i + 1] = moved[from[i + 1]];
      adjoint[i + 2] = moved[from[i + 2]];
      adjoint[i + 3] = moved[from[i + 3]];
    }
  }
}

}  // namespace gatescope::gst
