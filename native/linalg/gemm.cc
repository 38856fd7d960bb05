// Goto and van de Geijn's scheme: a block of a is packed to stay in the second-level cache, a few
// columns of b stay in the first, and a tile of c stays in registers.
//
// There is only a real kernel. A complex b and c are read as real matrices of twice the height, and
// each column x of a is packed as the two real columns x and i x (Van Zee's 1m method). The
// arithmetic is that of the ordinary complex product.
#include "linalg/gemm.h"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include "linalg/packets.h"
#include "runtime/error.h"

namespace gatescope::linalg {
namespace {

// A tile's sums, one column of a and one entry of b fill the registers. Sizes count doubles.
#ifdef EIGEN_HAS_SINGLE_INSTRUCTION_MADD
constexpr int kTilePackets = kLanes > 1 ? 3 : 2;
#else
constexpr int kTilePackets = 2;
#endif
#if defined(EIGEN_VECTORIZE_AVX512) || EIGEN_ARCH_ARM64
constexpr Index kTileCols = 8;
#else
constexpr Index kTileCols = 4;
#endif
constexpr Index kTileRows = kTilePackets * kLanes;
constexpr Index kBlockRows = 96, kBlockDepth = 256;
constexpr Index kTaskRows = 16 * kBlockRows, kTaskCols = 192;
// A product of fewer real multiplications is over before another thread has woken.
constexpr double kLeastSharedWork = 3e6;

constexpr Index round_up(Index n, Index step) { return (n + step - 1) / step * step; }

// Uninitialized doubles that start a cache line, on the stack if they are few.
class Scratch {
 public:
  explicit Scratch(Index count) : heap_(count > kLocal ? new double[count + kLine] : nullptr) {
    void* start = heap_ ? heap_.get() : local_;
    size_t space = (count + kLine) * sizeof(double);
    data_ = static_cast<double*>(
        std::align(kLine * sizeof(double), count * sizeof(double), start, space));
  }
  double* data() const { return data_; }

 private:
  static constexpr Index kLocal = 2048, kLine = 8;
  double local_[kLocal + kLine];
  std::unique_ptr<double[]> heap_;
  double* data_;
};

// One column of a tile. Its packets have names, since compilers keep an array of them in memory.
template <int kPackets>
struct Column {
  Packet first, second, third;

  EIGEN_ALWAYS_INLINE static Column zero() {
    const Packet none = pset1<Packet>(0);
    return {none, none, none};
  }

  EIGEN_ALWAYS_INLINE void load(const double* x) {
    first = ploadu<Packet>(x);
    if constexpr (kPackets > 1) second = ploadu<Packet>(x + kLanes);
    if constexpr (kPackets > 2) third = ploadu<Packet>(x + 2 * kLanes);
  }

  EIGEN_ALWAYS_INLINE void add(const Column& x, double weight) {
    const Packet w = pset1<Packet>(weight);
    first = pmadd(x.first, w, first);
    if constexpr (kPackets > 1) second = pmadd(x.second, w, second);
    if constexpr (kPackets > 2) third = pmadd(x.third, w, third);
  }

  EIGEN_ALWAYS_INLINE void write(double* x, double alpha, bool accumulate) const {
    Column result = zero();
    if (accumulate) result.load(x);
    result.add(*this, alpha);
    pstoreu(x, result.first);
    if constexpr (kPackets > 1) pstoreu(x + kLanes, result.second);
    if constexpr (kPackets > 2) pstoreu(x + 2 * kLanes, result.third);
  }
};

// Up to kTileCols real columns of b, and what to do with their products.
struct Strip {
  View<const double> b;
  double alpha;
  bool accumulate;
};

template <int kPackets, Index... kCol>
void multiply_tile(const double* a, const Strip& strip, double* c, Index c_across,
                   std::integer_sequence<Index, kCol...>) {
  const Index cols = strip.b.cols, down = strip.b.down;
  // A narrow strip repeats its last column.
  const Index offsets[] = {std::min(kCol, cols - 1) * strip.b.across...};
  ((kCol < cols
        ? (prefetch(c + kCol * c_across), prefetch(c + kCol * c_across + kPackets * kLanes - 1))
        : void()),
   ...);
  Column<kPackets> x = Column<kPackets>::zero(), sums[] = {(void(kCol), x)...};
  const double* b = strip.b.data;
  for (const double* end = a + strip.b.rows * kPackets * kLanes;; b += down) {
    x.load(a);
    (sums[kCol].add(x, b[offsets[kCol]]), ...);
    if ((a += kPackets * kLanes) == end) break;
  }
  const double alpha = strip.alpha;
  const bool accumulate = strip.accumulate;
  ((kCol < cols ? sums[kCol].write(c + kCol * c_across, alpha, accumulate) : void()), ...);
}

// Writes `rows` rows of c, rounded up to whole packets.
void multiply_tile(Index rows, const double* a, const Strip& strip, double* c, Index c_across) {
  constexpr auto cols = std::make_integer_sequence<Index, kTileCols>();
  if (rows > 2 * kLanes) return multiply_tile<kTilePackets>(a, strip, c, c_across, cols);
  if (rows > kLanes) return multiply_tile<2>(a, strip, c, c_across, cols);
  multiply_tile<1>(a, strip, c, c_across, cols);
}

// Stores x, a scalar or a packet, and for complex numbers i x in the next column.
template <class Scalar, class Value>
EIGEN_ALWAYS_INLINE void pack_value(Value x, bool conjugated, Scalar* to, Index height) {
  if constexpr (kParts<Scalar> == 2) {
    if (conjugated) x = pconj(x);
    pstoreu(to + height, pcplxflip(pconj(x)));
  }
  pstoreu(to, x);
}

// The usual case, with no loop over rows.
template <class Scalar, Index... kPacket>
void pack_full_slice(const View<const Scalar> a, Scalar* to,
                     std::integer_sequence<Index, kPacket...>) {
  constexpr Index lanes = kLanesOf<Scalar>, height = kTileRows / kParts<Scalar>;
  for (Index k = 0; k < a.cols; ++k, to += kTileRows) {
    const Scalar* from = a.data + k * a.across;
    (pack_value(ploadu<PacketOf<Scalar>>(from + kPacket * lanes), false, to + kPacket * lanes,
                height),
     ...);
  }
}

// Slices of kTileRows rows, each stored by columns. The last is padded to whole packets.
template <class Scalar>
void pack_left(const View<const Scalar> a, Scalar* packed) {
  constexpr Index parts = kParts<Scalar>, lanes = kLanesOf<Scalar>, full = kTileRows / parts;
  for (Index first = 0; first < a.rows; first += full) {
    const Index rows = std::min(full, a.rows - first), height = round_up(rows, lanes);
    const Index whole = a.down == 1 ? rows / lanes * lanes : 0;
    Scalar* to = packed + first * parts * a.cols;
    if (whole == full && !a.conjugated) {
      pack_full_slice(a.from(first, 0), to, std::make_integer_sequence<Index, full / lanes>());
      continue;
    }
    for (Index k = 0; k < a.cols; ++k, to += parts * height) {
      const Scalar* from = &a(first, k);
      Index i = 0;
      for (; i < whole; i += lanes)
        pack_value(ploadu<PacketOf<Scalar>>(from + i), a.conjugated, to + i, height);
      if (i == height) continue;
      pack_value(pset1<PacketOf<Scalar>>(Scalar(0)), false, to + height - lanes, height);
      for (; i < rows; ++i) pack_value(from[i * a.down], a.conjugated, to + i, height);
    }
  }
}

// Strips of kTileCols real columns, each stored by rows.
template <class Scalar>
void pack_right(const View<const Scalar> b, double* packed) {
  constexpr Index parts = kParts<Scalar>;
  const double sign = b.conjugated ? -1 : 1;
  for (Index k = 0; k < b.rows; ++k) {
    for (Index first = 0; first < b.cols; first += kTileCols) {
      double* to = packed + parts * (first * b.rows + k * kTileCols);
      const Index cols = std::min(kTileCols, b.cols - first);
      if (parts == 1 && b.across == 1 && cols == kTileCols) {
        std::memcpy(to, &b(k, first), kTileCols * sizeof(double));
        continue;
      }
      for (Index j = 0; j < cols; ++j) {
        to[j] = std::real(b(k, first + j));
        if (parts == 2) to[kTileCols + j] = sign * std::imag(b(k, first + j));
      }
    }
  }
}

// The real rows of c times one strip. Column j is written from row top + parts j down.
void multiply_strip(const double* packed, const Strip& strip, const View<double>& c, Index top,
                    Index parts) {
  const Index last_top = top + parts * (c.cols - 1);
  for (Index i = std::max<Index>(top, 0) / kTileRows * kTileRows; i < c.rows; i += kTileRows) {
    const Index rows = std::min(kTileRows, c.rows - i);
    const double* a = packed + i * strip.b.rows;
    if (rows % kLanes == 0 && i >= last_top) {
      multiply_tile(rows, a, strip, c.data + i, c.across);
      continue;
    }
    double tile[kTileRows * kTileCols];
    multiply_tile(rows, a, {strip.b, strip.alpha, false}, tile, kTileRows);
    for (Index j = 0; j < c.cols; ++j) {
      double* to = c.data + i + j * c.across;
      for (Index r = std::max<Index>(top + parts * j - i, 0); r < rows; ++r)
        to[r] = tile[r + j * kTileRows] + (strip.accumulate ? to[r] : 0);
    }
  }
}

template <class Scalar>
void multiply_task(const View<Scalar>& c, Store store, double alpha, const View<const Scalar>& a,
                   const View<const Scalar>& b, const Context& context) {
  constexpr Index parts = kParts<Scalar>, block_rows = kBlockRows / parts;
  const Index blocks = (parts * a.cols + kBlockDepth - 1) / kBlockDepth;
  const Index step = blocks == 1 ? a.cols : (a.cols + blocks - 1) / blocks;
  // Contiguous columns of b are read where they are.
  const bool in_place = b.down == 1 && !(parts == 2 && b.conjugated);
  const Index left_size = round_up(std::min(kBlockRows, parts * c.rows), kLanes) * parts * step;
  const Scratch scratch(left_size + (in_place ? 0 : round_up(c.cols, kTileCols) * parts * step));
  double *left = scratch.data(), *right = left + left_size;
  for (Index k = 0; k < a.cols; k += step) {
    if (k > 0) context.check_cancelled();
    const Index depth = std::min(step, a.cols - k);
    if (!in_place) pack_right(b.row_range(k, depth), right);
    Strip strip{
        {nullptr, parts * depth, 0, in_place ? 1 : kTileCols, in_place ? parts * b.across : 1},
        alpha,
        k > 0 || store != Store::kAssign};
    for (Index i = 0; i < c.rows; i += block_rows) {
      const Index rows = std::min(block_rows, c.rows - i);
      pack_left(a.block(i, k, rows, depth), reinterpret_cast<Scalar*>(left));
      const bool lower = store == Store::kAddLower;
      for (Index j = 0; j < (lower ? std::min(c.cols, i + rows) : c.cols); j += kTileCols) {
        strip.b.cols = std::min(kTileCols, c.cols - j);
        strip.b.data =
            in_place ? reinterpret_cast<const double*>(&b(k, j)) : right + j * parts * depth;
        const View<double> target{reinterpret_cast<double*>(&c(i, j)), parts * rows, strip.b.cols,
                                  1, parts * c.across};
        multiply_strip(left, strip, target, parts * (lower ? j - i : -kTileCols), parts);
      }
    }
  }
}

template <class Scalar>
void multiply(const View<Scalar>& c, Store store, double alpha, const View<const Scalar>& a,
              const View<const Scalar>& b, const Context& context) {
  constexpr Index parts = kParts<Scalar>;
  if (a.cols == 0 && store == Store::kAssign) {
    for (Index j = 0; j < c.cols && c.rows > 0; ++j) std::fill_n(&c(0, j), c.rows, Scalar(0));
  }
  const double work = 1.0 * parts * parts * c.rows * c.cols * a.cols;
  if (work == 0) return;
  if (work < kLeastSharedWork && c.cols <= kTaskCols)
    return multiply_task(c, store, alpha, a, b, context);
  // An even number of equal panels, so that two threads finish together.
  const Index panels = round_up((c.cols + kTaskCols - 1) / kTaskCols, c.cols >= 96 ? 2 : 1);
  const Index width = round_up((c.cols + panels - 1) / panels, kTileCols);
  const Index height = kTaskRows / parts, layers = (c.rows + height - 1) / height;
  const auto task = [&](Index index) {
    const Index j = index / layers * width;
    const Index i = index % layers * height + (store == Store::kAddLower ? j : 0);
    if (i >= c.rows || j >= c.cols) return;
    const Index rows = std::min(height, c.rows - i), cols = std::min(width, c.cols - j);
    multiply_task(c.block(i, j, rows, cols),
                  store == Store::kAddLower && i > j ? Store::kAdd : store, alpha,
                  a.row_range(i, rows), b.col_range(j, cols), context);
  };
  (work < kLeastSharedWork ? context.serial() : context).parallel_for(panels * layers, task);
}

// With one column there is nothing to gain from packing. These take four columns or rows of a at
// a time, which keeps as many streams from memory going.
void add_columns(double* y, double alpha, const View<const double> a, const View<const double> x) {
  using Vector = Eigen::Map<const Eigen::VectorXd>;
  const auto column = [&](Index j) { return alpha * x(j, 0) * Vector(&a(0, j), a.rows); };
  Eigen::Map<Eigen::VectorXd> sum(y, a.rows);
  Index j = 0;
  for (; j + 4 <= a.cols; j += 4)
    sum += (column(j) + column(j + 1)) + (column(j + 2) + column(j + 3));
  for (; j < a.cols; ++j) sum += column(j);
}

void add_row_products(double* y, double alpha, const View<const double> a, const double* x) {
  for (Index i = 0; i < a.rows; i += 4) {
    const auto row = [&](Index r) { return &a(std::min(i + r, a.rows - 1), 0); };
    const double* rows[] = {row(0), row(1), row(2), row(3)};
    Packet s0 = pset1<Packet>(0), s1 = s0, s2 = s0, s3 = s0;
    Index k = 0;
    for (; k + kLanes <= a.cols; k += kLanes) {
      const Packet weights = ploadu<Packet>(x + k);
      s0 = pmadd(ploadu<Packet>(rows[0] + k), weights, s0);
      s1 = pmadd(ploadu<Packet>(rows[1] + k), weights, s1);
      s2 = pmadd(ploadu<Packet>(rows[2] + k), weights, s2);
      s3 = pmadd(ploadu<Packet>(rows[3] + k), weights, s3);
    }
    double sums[] = {predux(s0), predux(s1), predux(s2), predux(s3)};
    for (Index r = 0; r < std::min<Index>(4, a.rows - i); ++r) {
      for (Index rest = k; rest < a.cols; ++rest) sums[r] += rows[r][rest] * x[rest];
      y[i + r] += alpha * sums[r];
    }
  }
}

template <class Scalar>
void expect_shapes(const View<Scalar>& c, const View<const Scalar>& a,
                   const View<const Scalar>& b) {
  expect(a.cols == b.rows, "factors whose inner dimensions agree");
  expect(c.rows == a.rows && c.cols == b.cols && (c.down == 1 || c.rows <= 1),
         "a result of the product's shape, stored by columns");
}

}  // namespace

void gemm(const View<double>& c, Store store, double alpha, const View<const double>& a,
          const View<const double>& b, const Context& context) {
  expect_shapes(c, a, b);
  const bool by_rows = a.across == 1 && b.down == 1;
  if (c.cols != 1 || c.rows == 0 || a.cols == 0 || !(by_rows || a.down == 1))
    return multiply(c, store, alpha, a, b, context);
  if (store == Store::kAssign) std::fill_n(c.data, c.rows, 0.0);
  by_rows ? add_row_products(c.data, alpha, a, b.data) : add_columns(c.data, alpha, a, b);
}

void gemm(const View<std::complex<double>>& c, Store store, double alpha,
          const View<const std::complex<double>>& a, const View<const std::complex<double>>& b,
          const Context& context) {
  expect_shapes(c, a, b);
  multiply(c, store, alpha, a, b, context);
}

}  // namespace gatescope::linalg
