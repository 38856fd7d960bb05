#pragma once

// Lets an abort stop one of Eigen's decompositions, which take no callback. Eigen does let its user
// define eigen_assert, and lets that throw. Every step of a decomposition constructs a Block, and
// every panel of a product a blas_data_mapper, so the assertions of those two constructors also
// look for an abort. No result depends on this.
//
// Include this before any of Eigen's headers.

#ifdef EIGEN_WORLD_VERSION
#error "linalg/interruptible.h must come before Eigen"
#endif

#include <atomic>
#include <cstddef>
#include <string_view>

#include "runtime/context.h"

namespace gatescope::linalg {

// While one of these lives, Eigen's work on this thread checks the context. Work on a small matrix
// is over too soon to need that.
class Interruptible {
 public:
  Interruptible(const Context& context, std::ptrdiff_t entries) : large_(entries >= kLeastEntries) {
    context.check_cancelled();
    if (!large_) return;
    outer_ = current_;
    current_ = &context;
    ++living_;
  }
  ~Interruptible() {
    if (!large_) return;
    current_ = outer_;
    --living_;
  }
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;

  static constexpr bool checks_in(std::string_view function) {
    return function == "Block" || function == "blas_data_mapper";
  }
  // The count spares small work the cost of reading a thread's own variable.
  static void check() {
    if (living_.load(std::memory_order_relaxed) > 0) check_this_thread();
  }

 private:
  static constexpr std::ptrdiff_t kLeastEntries = 100 * 100;
  static void check_this_thread();

  static std::atomic<int> living_;
  // Defined here, or each user of this header would import a weak initializer that nothing has.
  static inline thread_local const Context* current_ = nullptr;
  const Context* outer_ = nullptr;
  bool large_;
};

}  // namespace gatescope::linalg

#define eigen_assert(condition)                                            \
  do {                                                                     \
    if constexpr (::gatescope::linalg::Interruptible::checks_in(__func__)) \
      ::gatescope::linalg::Interruptible::check();                         \
    eigen_plain_assert(condition);                                         \
  } while (false)

// Eigen would put buffers of 128 KiB on the stack, which is all that a thread has under musl.
#define EIGEN_STACK_ALLOCATION_LIMIT 32768
