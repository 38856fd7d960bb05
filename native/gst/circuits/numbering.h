#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace gatescope::gst {

// Gives each distinct pair of integers a number, counting from 0 in order of first appearance.
// Tries and shared products are built from millions of such look-ups, hence the flat table.
class Numbering {
 public:
  using Pair = std::pair<int, int64_t>;

  // The pair is new if its number is the size before the call.
  int number(int first, int64_t second) {
    if (2 * pairs_.size() >= slots_.size()) grow();
    int& slot = find({first, second});
    if (slot < 0) {
      slot = size();
      pairs_.emplace_back(first, second);
    }
    return slot;
  }

  int size() const { return static_cast<int>(pairs_.size()); }
  const Pair& operator[](int number) const { return pairs_[number]; }

 private:
  int& find(Pair pair) {
    constexpr uint64_t kMix = 0x9e3779b97f4a7c15;
    std::size_t at =
        ((static_cast<uint64_t>(pair.first) * kMix + static_cast<uint64_t>(pair.second)) * kMix) >>
        32;
    for (;; ++at) {
      int& slot = slots_[at & (slots_.size() - 1)];
      if (slot < 0 || pairs_[slot] == pair) return slot;
    }
  }

  void grow() {
    slots_.assign(slots_.empty() ? 64 : 2 * slots_.size(), -1);
    for (int i = 0; i < size(); ++i) find(pairs_[i]) = i;
  }

  std::vector<Pair> pairs_;
  std::vector<int> slots_;
};

}  // namespace gatescope::gst
