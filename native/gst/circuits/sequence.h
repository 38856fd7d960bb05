#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "gst/layout.h"

namespace gatescope::gst {

// One operator, or a repeated list of items.
struct Item {
  int op = -1;
  std::vector<Item> body;
  int64_t power = 1;

  bool is_group() const { return op < 0; }
};

// One path through a circuit: a circuit with instruments has one for each choice of members.
// It has one row of probabilities and counts for each effect of its POVM.
struct Sequence {
  int prep = 0;
  int povm = 0;
  std::vector<Item> items;
};

// The number of operators when written out.
double length(const Item& item);
double length(const std::vector<Item>& items);

// Sequences cross to and from JavaScript as one stream of numbers. Each is its preparation, its
// POVM, its items and kEnd. An item is an operator's index, or kOpen, items, kEnd and the power.
inline constexpr double kOpen = -1;
inline constexpr double kEnd = -2;

// Calls `visit` with each sequence, which lasts only for that call. Throws kInvalidArgument on a
// malformed stream or an index that the layout lacks.
void decode_sequences(const std::vector<double>& tokens, const Layout& layout,
                      const std::function<void(const Sequence&)>& visit);
void encode_sequence(const Sequence& sequence, std::vector<double>& tokens);

}  // namespace gatescope::gst
