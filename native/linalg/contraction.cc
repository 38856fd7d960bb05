// Each step is a batch of matrix products. Panels of the factors are gathered through tables of
// offsets and the product is scattered likewise, so that no tensor is ever transposed whole.
#include "linalg/contraction.h"

#include <algorithm>
#include <complex>
#include <memory>

#include "linalg/packets.h"
#include "linalg/products.h"
#include "runtime/error.h"

namespace gatescope::linalg {
namespace {

using Complex = std::complex<double>;
using Eigen::Index;
using Axes = std::vector<ContractionAxis>;

// Rows per task. It is fixed, so that rounding does not depend on the number of threads.
constexpr Index kPanelRows = 256;
// Gathering pays once each entry is used this often, in a product of this many terms.
constexpr Index kLeastReuse = 4;
constexpr Index kLeastTerms = 2048;
// A product of fewer terms is over before another thread has woken.
constexpr Index kLeastSharedTerms = 1 << 17;

// A thin product takes this many rows at once, and this many terms before the next rows.
constexpr Index kBundle = 4;
constexpr Index kChunk = 16;
// Its reads jump about too much for the processor to foresee, so it asks this many rows ahead.
constexpr Index kLookAhead = 16;

struct Offset {
  int32_t a, b, c;
};
using Offsets = std::vector<Offset>;

// The offsets of every value of the chosen axes, the first axis most significant.
template <class Predicate>
Offsets tabulate(const Axes& axes, const Predicate& chosen) {
  size_t count = 1;
  for (const ContractionAxis& axis : axes) count *= chosen(axis) ? axis.size : 1;
  Offsets table(count);
  size_t filled = 1;
  for (auto axis = axes.rbegin(); axis != axes.rend(); ++axis) {
    if (!chosen(*axis)) continue;
    const size_t end = filled * axis->size;
    for (size_t i = filled; i < end; ++i) {
      const Offset& from = table[i - filled];
      table[i] = {static_cast<int32_t>(from.a + axis->a), static_cast<int32_t>(from.b + axis->b),
                  static_cast<int32_t>(from.c + axis->c)};
    }
    filled = end;
  }
  return table;
}

// A sum of products a · b. Adding up a · Re b and a · Im b apart needs no shuffling of parts.
template <class A, class B>
class Sum {
 public:
  void add(const A& a, const B& b) { total_ += a * b; }
  auto value() const { return total_; }

 private:
  decltype(A() * B()) total_ = 0;
};

template <>
class Sum<Complex, Complex> {
 public:
  void add(const Complex& a, const Complex& b) {
    const Eigen::Array2d parts = Eigen::Array2d::Map(reinterpret_cast<const double*>(&a));
    by_real_ += parts * b.real();
    by_imag_ += parts * b.imag();
  }
  Complex value() const { return {by_real_[0] - by_imag_[1], by_real_[1] + by_imag_[0]}; }

 private:
  Eigen::Array2d by_real_{0, 0}, by_imag_{0, 0};
};

template <class A, class B, class C = decltype(A() * B())>
class Product {
 public:
  Product(const Axes& axes, const double* a, const double* b, double* c)
      : axes_(axes),
        a_(reinterpret_cast<const A*>(a)),
        b_(reinterpret_cast<const B*>(b)),
        c_(reinterpret_cast<C*>(c)),
        batches_(tabulate(axes, [](auto& x) { return x.c && x.a && x.b; })),
        rows_(tabulate(axes, [](auto& x) { return x.c && !x.b; })),
        cols_(tabulate(axes, [](auto& x) { return x.c && x.b && !x.a; })) {}

  void run(const Context& job) const {
    Index inner = 1;
    for (const ContractionAxis& axis : axes_) inner *= axis.c ? 1 : axis.size;
    const Index rows = rows_.size(), cols = cols_.size();
    const Context context = rows * cols * inner < kLeastSharedTerms ? job.serial() : job;
    if (std::min({rows, cols, inner}) >= kLeastReuse && rows * cols * inner >= kLeastTerms) {
      by_panels(context);
    } else if (rows % kBundle == 0 && rows * inner >= kLeastTerms / 8) {
      by_bundles(context);
    } else {
      by_sums(context);
    }
  }

 private:
  using Matrix = Eigen::Matrix<C, Eigen::Dynamic, Eigen::Dynamic>;

  // Calls body(first, count) for each panel of rows.
  template <class Body>
  void for_panels(const Context& context, const Body& body) const {
    const Index rows = rows_.size();
    context.check_cancelled();
    if (rows <= kPanelRows) return body(0, rows);
    context.parallel_for((rows + kPanelRows - 1) / kPanelRows, [&](std::ptrdiff_t panel) {
      body(panel * kPanelRows, std::min(kPanelRows, rows - panel * kPanelRows));
    });
  }

  void by_panels(const Context& context) const {
    const Offsets terms = tabulate(axes_, [](auto& x) { return !x.c; });
    const Index inner = terms.size(), cols = cols_.size();
    Matrix right(inner, cols);
    for (const Offset& batch : batches_) {
      for (Index j = 0; j < cols; ++j)
        for (Index k = 0; k < inner; ++k) right(k, j) = b_[batch.b + cols_[j].b + terms[k].b];
      for_panels(context, [&](Index first, Index count) {
        const Offset* rows = &rows_[first];
        Matrix left(count, inner);
        for (Index k = 0; k < inner; ++k)
          for (Index i = 0; i < count; ++i) left(i, k) = a_[batch.a + rows[i].a + terms[k].a];
        const Matrix product = multiply(left, right, context.serial());
        for (Index j = 0; j < cols; ++j)
          for (Index i = 0; i < count; ++i) c_[batch.c + rows[i].c + cols_[j].c] = product(i, j);
      });
    }
  }

  // For a large tensor times a small one, where reading the large one is most of the work.
  void by_bundles(const Context& context) const {
    const Offsets terms = tabulate(axes_, [](auto& x) { return !x.c; });
    const Index inner = terms.size(), last = rows_.size() - 1;
    for (const Offset& batch : batches_) {
      for_panels(context, [&](Index first, Index count) {
        for (const Offset& col : cols_) {
          const B* b = b_ + batch.b + col.b;
          C* c = c_ + batch.c + col.c;
          for (Index start = 0; start < inner; start += kChunk) {
            const Index end = std::min(start + kChunk, inner);
            for (Index i = first; i < first + count; i += kBundle) {
              const Offset* row = &rows_[i];
              const int32_t ahead = rows_[std::min(i + kLookAhead, last)].a;
              // Written out, since compilers keep an array of sums in memory.
              Sum<A, B> s0, s1, s2, s3;
              for (Index k = start; k < end; ++k) {
                const A* a = a_ + batch.a + terms[k].a;
                const B& factor = b[terms[k].b];
                prefetch(a + ahead);
                s0.add(a[row[0].a], factor);
                s1.add(a[row[1].a], factor);
                s2.add(a[row[2].a], factor);
                s3.add(a[row[3].a], factor);
              }
              const C sums[kBundle] = {s0.value(), s1.value(), s2.value(), s3.value()};
              for (Index r = 0; r < kBundle; ++r)
                c[row[r].c] = start == 0 ? sums[r] : c[row[r].c] + sums[r];
            }
          }
        }
      });
    }
  }

  // For any other product. The longest summed axis is a plain loop, which needs no table.
  void by_sums(const Context& context) const {
    const ContractionAxis none{1, 0, 0, 0};
    const ContractionAxis* longest = &none;
    for (const ContractionAxis& axis : axes_)
      if (!axis.c && axis.size >= longest->size) longest = &axis;
    const ContractionAxis run = *longest;
    const Offsets terms = tabulate(axes_, [&](auto& x) { return !x.c && &x != longest; });
    for (const Offset& batch : batches_) {
      for_panels(context, [&](Index first, Index count) {
        for (Index i = first; i < first + count; ++i) {
          for (const Offset& col : cols_) {
            Sum<A, B> sum;
            for (const Offset& term : terms) {
              const A* a = a_ + batch.a + rows_[i].a + term.a;
              const B* b = b_ + batch.b + col.b + term.b;
              for (Index k = 0; k < run.size; ++k) sum.add(a[k * run.a], b[k * run.b]);
            }
            c_[batch.c + rows_[i].c + col.c] = sum.value();
          }
        }
      });
    }
  }

  const Axes& axes_;
  const A* a_;
  const B* b_;
  C* c_;
  Offsets batches_, rows_, cols_;
};

// The product of the sizes of the axes that are summed, or else of those that are kept.
int64_t count_values(const Axes& axes, bool summed) {
  int64_t count = 1;
  for (const ContractionAxis& axis : axes) {
    expect(axis.size >= 1 && axis.size <= kMaxTensorEntries, "axes of 1 to 2^24 values");
    if ((axis.c == 0) == summed) count *= axis.size;
    if (count > kMaxTensorEntries)
      throw Error(kLimit, "A tensor is past the limit of 2^24 entries");
  }
  return count;
}

void check_reach(const Axes& axes, int64_t ContractionAxis::* stride, int64_t entries) {
  int64_t last = 0;
  for (const ContractionAxis& axis : axes) {
    expect(axis.*stride >= 0 && axis.*stride <= kMaxTensorEntries, "strides from 0 to 2^24");
    last += (axis.size - 1) * axis.*stride;
    expect(last < std::min(entries, kMaxTensorEntries), "axes that stay inside their tensors");
  }
}

void run_step(const Axes& axes, const TensorView& a, const TensorView& b, double* c,
              const Context& context) {
  if (a.is_complex && b.is_complex) {
    Product<Complex, Complex>(axes, a.data, b.data, c).run(context);
  } else if (a.is_complex) {
    Product<Complex, double>(axes, a.data, b.data, c).run(context);
  } else if (b.is_complex) {
    Product<double, Complex>(axes, a.data, b.data, c).run(context);
  } else {
    Product<double, double>(axes, a.data, b.data, c).run(context);
  }
}

}  // namespace

int64_t result_entries(const ContractionStep& step) { return count_values(step.axes, false); }

void contract(std::vector<TensorView> tensors, const std::vector<ContractionStep>& steps,
              double* result, size_t result_length, const Context& context) {
  expect(!steps.empty(), "at least one step");
  std::vector<std::unique_ptr<double[]>> owned(tensors.size() + steps.size());
  tensors.reserve(owned.size());
  for (const ContractionStep& step : steps) {
    expect(step.a < tensors.size() && step.b < tensors.size(), "steps on existing tensors");
    const TensorView a = tensors[step.a], b = tensors[step.b];
    expect(a.entries > 0 && b.entries > 0, "tensors that are not empty or used up");
    const int64_t entries = result_entries(step);
    count_values(step.axes, true);
    check_reach(step.axes, &ContractionAxis::a, a.entries);
    check_reach(step.axes, &ContractionAxis::b, b.entries);
    check_reach(step.axes, &ContractionAxis::c, entries);

    const bool is_complex = a.is_complex || b.is_complex;
    const size_t length = entries * (is_complex ? 2 : 1);
    double* c = result;
    if (&step == &steps.back()) {
      expect(length == result_length, "a result of the last step's length");
    } else {
      owned[tensors.size()].reset(c = new double[length]);
    }
    run_step(step.axes, a, b, c, context);
    for (const size_t used : {step.a, step.b}) {
      owned[used].reset();
      tensors[used].entries = 0;
    }
    tensors.push_back({c, entries, is_complex});
  }
}

}  // namespace gatescope::linalg
