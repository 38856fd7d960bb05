#include "gst/kernels.h"

#include <utility>

#include "linalg/packets.h"

namespace gatescope::gst {
namespace {

// Two SIMD registers of rows times four columns keeps eight independent sums in flight.
constexpr int kTileRows = std::max(4, 2 * int{linalg::kLanes});
constexpr Index kMaxPacked = 32;

template <bool Add, int Rows, size_t... Column>
EIGEN_ALWAYS_INLINE void tile(Index k, const double* a, Index a_step, Strided b, double* c,
                              Index c_step, std::index_sequence<Column...>) {
  using Part = Eigen::Matrix<double, Rows, 1>;
  Part sums[] = {Add ? Part(Part::Map(c + Column * c_step)) : Part(Part::Zero())...};
  for (Index p = 0; p < k; ++p, a += a_step, b.data += b.row_step) {
    const Part left = Part::Map(a);
    ((sums[Column] += left * b.data[Column * b.column_step]), ...);
  }
  ((Part::Map(c + Column * c_step) = sums[Column]), ...);
}

// `Rows` rows of the product, all n columns.
template <bool Add, int Rows>
EIGEN_ALWAYS_INLINE void strip(Index m, Index n, Index k, const double* a, Strided b, double* c,
                               Index c_step) {
  // Columns of a tall matrix are a power of two apart and would evict each other from the cache.
  Eigen::Matrix<double, Rows * kMaxPacked, 1> packed;
  Index a_step = m;
  if (m >= 256 && n > 4 && k > 4 && k <= kMaxPacked) {
    for (Index p = 0; p < k; ++p) {
      packed.template segment<Rows>(p * Rows) = Eigen::Matrix<double, Rows, 1>::Map(a + p * m);
    }
    a = packed.data();
    a_step = Rows;
  }
  for (; n >= 4; n -= 4, b.data += 4 * b.column_step, c += 4 * c_step) {
    tile<Add, Rows>(k, a, a_step, b, c, c_step, std::make_index_sequence<4>());
  }
  for (; n > 0; --n, b.data += b.column_step, c += c_step) {
    tile<Add, Rows>(k, a, a_step, b, c, c_step, std::make_index_sequence<1>());
  }
}

template <bool Add>
EIGEN_ALWAYS_INLINE void strips(Index m, Index n, Index k, const double* a, Strided b, double* c,
                                Index c_step) {
  Index row = 0;
  for (; row + kTileRows <= m; row += kTileRows)
    strip<Add, kTileRows>(m, n, k, a + row, b, c + row, c_step);
  for (; row + 4 <= m; row += 4) strip<Add, 4>(m, n, k, a + row, b, c + row, c_step);
  for (; row < m; ++row) strip<Add, 1>(m, n, k, a + row, b, c + row, c_step);
}

// The one- and two-qubit sizes get copies in which they are constants.
template <bool Add>
#ifdef __GNUC__
__attribute__((flatten))
#endif
void by_size(Index m, Index n, Index k, const double* a, Strided b, double* c, Index c_step) {
  if (k == 4 && m == 4) return strips<Add>(4, n, 4, a, b, c, c_step);
  if (k == 16 && m == 16) return strips<Add>(16, n, 16, a, b, c, c_step);
  if (k == 4) return strips<Add>(m, n, 4, a, b, c, c_step);
  if (k == 16) return strips<Add>(m, n, 16, a, b, c, c_step);
  strips<Add>(m, n, k, a, b, c, c_step);
}

}  // namespace

void multiply_add(Index m, Index n, Index k, const double* a, Strided b, double* c) {
  by_size<true>(m, n, k, a, b, c, m);
}

void multiply(Index m, Index n, Index k, const double* a, Strided b, double* c, Index c_step) {
  by_size<false>(m, n, k, a, b, c, c_step);
}

}  // namespace gatescope::gst
