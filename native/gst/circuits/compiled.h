#pragma once

#include <memory>
#include <mutex>

#include "gst/circuits/plan.h"

namespace gatescope::gst {

// A list of sequences that many jobs share, on any threads. It never changes.
class Compiled {
 public:
  // `ends` says where each sequence ends in `tokens`. Only select() needs it.
  Compiled(Layout layout, std::vector<double> tokens, std::vector<size_t> ends = {})
      : layout_(std::move(layout)),
        tokens_(std::make_shared<const std::vector<double>>(std::move(tokens))),
        ends_(std::move(ends)) {}
  // The same sequences, without a copy of them.
  Compiled(const Compiled& other, std::vector<size_t> ends)
      : layout_(other.layout_), tokens_(other.tokens_), ends_(std::move(ends)) {}

  const Layout& layout() const { return layout_; }
  const std::vector<double>& tokens() const { return *tokens_; }
  size_t size() const { return ends_.size(); }

  // These of the sequences, in this order.
  std::shared_ptr<const Compiled> select(const std::vector<int32_t>& indices) const;

  // Made by the first job that asks.
  const Plan& plan() const;

 private:
  const Layout layout_;
  const std::shared_ptr<const std::vector<double>> tokens_;
  const std::vector<size_t> ends_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const Plan> plan_;
};

}  // namespace gatescope::gst
