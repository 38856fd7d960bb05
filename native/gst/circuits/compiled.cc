#include "gst/circuits/compiled.h"

namespace gatescope::gst {

std::shared_ptr<const Compiled> Compiled::select(const std::vector<int32_t>& indices) const {
  const auto start = [this](int32_t i) { return i > 0 ? ends_[i - 1] : 0; };
  std::vector<size_t> ends;
  size_t size = 0;
  for (const int32_t i : indices) ends.push_back(size += ends_[i] - start(i));
  std::vector<double> tokens;
  tokens.reserve(size);
  for (const int32_t i : indices)
    tokens.insert(tokens.end(), tokens_->begin() + start(i), tokens_->begin() + ends_[i]);
  return std::make_shared<const Compiled>(layout_, std::move(tokens), std::move(ends));
}

const Plan& Compiled::plan() const {
  const std::lock_guard lock(mutex_);
  if (!plan_) plan_ = std::make_unique<const Plan>(layout_, *tokens_);
  return *plan_;
}

}  // namespace gatescope::gst
