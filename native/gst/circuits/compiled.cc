#include "gst/circuits/compiled.h"

namespace gatescope::gst {

std::shared_ptr<const Compiled> Compiled::select(const std::vector<int32_t>& indices) const {
  std::vector<double> tokens;
  std::vector<size_t> ends;
  for (const int32_t i : indices) {
    tokens.insert(tokens.end(), tokens_.begin() + (i > 0 ? ends_[i - 1] : 0),
                  tokens_.begin() + ends_[i]);
    ends.push_back(tokens.size());
  }
  return std::make_shared<const Compiled>(layout_, std::move(tokens), std::move(ends));
}

const Plan& Compiled::plan() const {
  const std::lock_guard lock(mutex_);
  if (!plan_) plan_ = std::make_unique<const Plan>(layout_, tokens_);
  return *plan_;
}

}  // namespace gatescope::gst
