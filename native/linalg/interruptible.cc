#include "linalg/interruptible.h"

namespace gatescope::linalg {

std::atomic<int> Interruptible::living_{0};
void Interruptible::check_this_thread() {
  if (current_) current_->check_cancelled();
}

}  // namespace gatescope::linalg
