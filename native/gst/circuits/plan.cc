#include "gst/circuits/plan.h"

#include <algorithm>

#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr Index kMaxStoredNumbers = Index{1} << 28;  // 2 GiB of intermediate results.

bool is_group(const Item& item) { return item.is_group(); }

void check_size(Index numbers) {
  if (numbers > kMaxStoredNumbers) {
    throw Error(kLimit,
                "These circuits share too little to be evaluated together in 2 GiB; use fewer or "
                "shorter ones at a time");
  }
}

}  // namespace

Plan::Plan(Layout layout, const std::vector<double>& tokens)
    : layout_(std::move(layout)), identity_(layout_.operators()), vectors_(layout_.vectors()) {
  for (int vector = 0; vector < vectors_; ++vector)
    nodes_.push_back({-1, -1, vector >= layout_.preps});
  decode_sequences(tokens, layout_, [this](const Sequence& sequence) {
    add_path(sequence);
    check_size((static_cast<Index>(nodes_.size()) + 2 * matrix_count() * layout_.dim) *
                   layout_.dim +
               row_count());
  });
}

int Plan::multiply(int left, int right) {
  if (left == identity_) return right;
  if (right == identity_) return left;
  return identity_ + 1 + products_.number(left, right);
}

int Plan::raise(int matrix, int64_t power) {
  if (power == 0) return identity_;
  const int half = raise(matrix, power / 2);
  const int square = multiply(half, half);
  return power % 2 == 1 ? multiply(square, matrix) : square;
}

int Plan::matrix_of(const Item& item) {
  return item.is_group() ? raise(matrix_of(item.body), item.power) : item.op;
}

int Plan::matrix_of(const std::vector<Item>& items) {
  int matrix = identity_;
  for (const Item& item : items) matrix = multiply(matrix, matrix_of(item));
  return matrix;
}

int Plan::child(int parent, int matrix) {
  const int node = vectors_ + children_.number(parent, matrix);
  if (node == static_cast<int>(nodes_.size()))
    nodes_.push_back({parent, matrix, nodes_[parent].effect_side});
  return node;
}

void Plan::add_path(const Sequence& sequence) {
  const std::vector<Item>& items = sequence.items;
  const auto group = std::find_if(items.begin(), items.end(), is_group);
  const bool periodic = group != items.end() && std::none_of(group + 1, items.end(), is_group) &&
                        std::none_of(group->body.begin(), group->body.end(), is_group);
  const auto suffix = periodic ? group + 1 : items.end();

  int state = sequence.prep;
  for (auto item = items.begin(); item != suffix; ++item) state = child(state, matrix_of(*item));
  Path path = {row_count(), layout_.povms[sequence.povm], -1, -1, length(items)};
  if (periodic) {
    path.core = nodes_[state].matrix;
    path.germ = path.core == identity_ ? identity_ : matrix_of(group->body);
  }
  paths_.push_back(path);
  for (int outcome = 0; outcome < path.rows; ++outcome) {
    int effect = layout_.first_effect(sequence.povm) + outcome;
    for (auto item = items.end(); item != suffix;) effect = child(effect, (--item)->op);
    rows_.push_back({state, effect});
  }
}

}  // namespace gatescope::gst
