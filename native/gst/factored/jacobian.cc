#include "gst/factored/jacobian.h"

#include <utility>

#include "gst/kernels.h"
#include "linalg/packets.h"

namespace gatescope::gst {
namespace {

template <int Lanes>
using Pack = Eigen::Array<double, Lanes, 1>;

template <int Lanes, int Size, class Place, size_t... Column>
EIGEN_ALWAYS_INLINE void some_columns(const double* in, const double* matrix, int first,
                                      double* out, Place place, std::index_sequence<Column...>) {
  Pack<Lanes> sums[] = {(static_cast<void>(Column), Pack<Lanes>(Pack<Lanes>::Zero()))...};
  for (int i = 0; i < Size; ++i) {
    const Pack<Lanes> entry = Pack<Lanes>::Map(in + i * Lanes);
    ((sums[Column] += entry * matrix[i + (first + Column) * Size]), ...);
  }
  ((Pack<Lanes>::Map(out + place(first + Column) * Lanes) = sums[Column]), ...);
}

// Multiplies each of `count` vectors of packs by the transpose of a matrix. Entry i of the result
// goes to `places[i]`, or without them to i.
template <int Lanes, int Size>
#ifdef __GNUC__
__attribute__((flatten))
#endif
void transpose_times(const double* matrix, const double* in, Index count, const uint16_t* places,
                     double* out) {
  constexpr int kColumns = std::min(Size, 8);
  for (Index start = 0; start < count * Size; start += Size) {
    const auto place = [=](Index i) -> Index { return places ? places[start + i] : start + i; };
    for (int first = 0; first < Size; first += kColumns) {
      some_columns<Lanes, Size>(in + start * Lanes, matrix, first, out, place,
                                std::make_index_sequence<kColumns>());
    }
  }
}

template <int Lanes>
void transpose_times(const Matrix& matrix, const Vector& in, const uint16_t* places, Vector& out) {
  const auto kernel = matrix.rows() == 4    ? transpose_times<Lanes, 4>
                      : matrix.rows() == 16 ? transpose_times<Lanes, 16>
                                            : transpose_times<Lanes, 64>;
  out.resize(in.size());
  kernel(matrix.data(), in.data(), in.size() / (Lanes * matrix.rows()), places, out.data());
}

}  // namespace

// BlockValues::pull, in each lane.
template <int Lanes>
void Jacobian::pull(int block, double tolerance) {
  Vector& outer = uses_[block].outer;
  const Matrix& generator = values_[block].generator;
  const Index size = generator.rows();
  for (int order = 1, last = values_.orders(block, tolerance); order <= last; ++order) {
    const Vector& before = order == 1 ? outer : term_;
    transpose_times<Lanes>(generator, before, nullptr, left_);
    right_.resize(outer.size());
    multiply(size * Lanes, size, size, before.data(), transposed(generator.data(), size),
             right_.data(), size * Lanes);
    term_ = (left_ - right_) * (1.0 / (order + 1));
    outer += term_;
  }
  for (const auto* entries : values_.program().blocks()[block].errors) {
    for (const auto& [pauli, parameter, factor] : *entries) {
      if (parameter < 0) continue;
      Pack<Lanes> even = Pack<Lanes>::Zero(), odd = even;
      const auto at = [&, shift = pauli->shift](Index j) {
        return Pack<Lanes>::Map(outer.data() + ((j ^ shift) + j * size) * Lanes);
      };
      for (Index j = 0; j < size; j += 2) {
        even += at(j) * pauli->entries[j];
        odd += at(j + 1) * pauli->entries[j + 1];
      }
      Pack<Lanes>::Map(sums_.col(parameter).data()) += factor * (even + odd);
    }
  }
}

template <int Lanes>
void Jacobian::go_back(double tolerance) {
  const Program& program = values_.program();
  for (size_t step = passage_.blocks().size(); step-- > 0;) {
    const int index = passage_.blocks()[step];
    const Program::Block& block = program.blocks()[index];
    Use& use = uses_[index];
    if (!block.errors.empty()) {
      const Index rows = block.size * Lanes, rest = program.model().size() / block.size;
      const Strided state = transposed(passage_.state(step), block.size);
      if (use.outer.size() > 0) {
        multiply_add(rows, block.size, rest, adjoint_.data(), state, use.outer.data());
      } else {
        if (!spare_.empty()) {
          use.outer.swap(spare_.back());
          spare_.pop_back();
        }
        use.outer.resize(rows * block.size);
        multiply(rows, block.size, rest, adjoint_.data(), state, use.outer.data(), rows);
      }
      if (step == use.first) {
        pull<Lanes>(index, tolerance);
        spare_.emplace_back().swap(use.outer);
      }
    }
    transpose_times<Lanes>(values_[index].forward, adjoint_,
                           program.reordering(passage_.mask_before(step), block.mask), earlier_);
    adjoint_.swap(earlier_);
  }
}

void Jacobian::compute(Index circuit, const Matrix& mixtures, double tolerance,
                       Eigen::Ref<Matrix> gradients) {
  constexpr int kWidest = std::max(2, int{linalg::kLanes});
  const Index lanes = std::min<Index>(kWidest, mixtures.cols());
  passage_.forward(circuit, true);
  for (size_t step = passage_.blocks().size(); step-- > 0;)
    uses_[passage_.blocks()[step]].first = step;
  for (Index first = 0; first < mixtures.cols(); first += lanes) {
    adjoint_.setZero(values_.program().model().size() * lanes);
    for (Index lane = 0; lane < lanes; ++lane)
      passage_.seed(mixtures.col(first + lane).data(), adjoint_.data() + lane, lanes);
    sums_.setZero(lanes, gradients.rows());
    if (lanes == kWidest) {
      go_back<kWidest>(tolerance);
    } else if (lanes == 2) {
      go_back<2>(tolerance);
    } else {
      go_back<std::min(4, kWidest)>(tolerance);
    }
    gradients.middleCols(first, lanes) = sums_.transpose();
  }
}

}  // namespace gatescope::gst
