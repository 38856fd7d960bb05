#include "gst/circuits/plan.h"

#include <algorithm>

#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr Index kMaxStoredNumbers = Index{1} << 28;  // 2 GiB of intermediate results.
constexpr Index kMaxFiducial = 16;
constexpr Index kMaxTable = 16384;  // Numbers in the longest words, which should stay in the cache.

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
  letters_.reserve(tokens.size());
  decode_sequences(tokens, layout_, [this](const Sequence& sequence) {
    add_path(sequence);
    const Index vectors = static_cast<Index>(nodes_.size() + sequence.items.size());
    check_size((vectors + 2 * matrix_count() * layout_.dim) * layout_.dim + row_count() +
               static_cast<Index>(letters_.size()));
  });
  cut_into_words();
}

const Plan::Path& Plan::path_of(Index row) const {
  return *std::partition_point(paths_.begin(), paths_.end(), [row](const Path& path) {
    return path.first_row + path.rows <= row;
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
  const bool periodic = group != items.end() && group - items.begin() <= kMaxFiducial &&
                        items.end() - (group + 1) <= kMaxFiducial &&
                        std::none_of(group + 1, items.end(), is_group) &&
                        std::none_of(group->body.begin(), group->body.end(), is_group);
  if (!periodic) return add_chain(sequence);

  const auto suffix = group + 1;
  int state = sequence.prep;
  for (auto item = items.begin(); item != suffix; ++item) state = child(state, matrix_of(*item));
  const int core = nodes_[state].matrix, rows = layout_.povms[sequence.povm];
  const int germ = core == identity_ ? identity_ : matrix_of(group->body);
  paths_.push_back({row_count(), rows, germ, core, -1, length(items)});
  for (int outcome = 0; outcome < rows; ++outcome) {
    int effect = layout_.first_effect(sequence.povm) + outcome;
    for (auto item = items.end(); item != suffix;) effect = child(effect, (--item)->op);
    rows_.push_back({state, effect});
  }
}

void Plan::add_chain(const Sequence& sequence) {
  const int chain = static_cast<int>(chains_.size()), rows = layout_.povms[sequence.povm];
  chains_.push_back({static_cast<int>(paths_.size()), sequence.prep,
                     static_cast<Index>(letters_.size()), static_cast<Index>(sequence.items.size()),
                     0, 0});
  for (const Item& item : sequence.items)
    letters_.push_back(item.is_group() ? matrix_of(item) : item.op);
  paths_.push_back({row_count(), rows, -1, -1, chain, length(sequence.items)});
  for (int outcome = 0; outcome < rows; ++outcome)
    rows_.push_back({-1, layout_.first_effect(sequence.povm) + outcome});
}

// A word costs as much as `dim` steps, and some overhead. The table should cost less than it saves.
int Plan::word_length() const {
  const Index base = std::max(identity_, 2), letters = static_cast<Index>(letters_.size());
  int length = 1;
  for (Index words = base * base; words * layout_.dim * layout_.dim <= kMaxTable &&
                                  words * (layout_.dim + 16) * length * (length + 1) <= letters;
       words *= base) {
    ++length;
  }
  return length;
}

void Plan::cut_into_words() {
  const int longest = word_length();
  Numbering numbers;
  // A word's code has its operators, counted from 1, as digits.
  std::vector<int> step_of_code;
  for (Chain& chain : chains_) {
    chain.first_step = static_cast<Index>(steps_.size());
    const int *next = letters_.data() + chain.first_letter, *const end = next + chain.letters;
    while (next < end) {
      const int *const first = next, *const stop = next + std::min<Index>(longest, end - next);
      size_t code = 0;
      for (; next < stop && *next < identity_; ++next) code = code * identity_ + *next + 1;
      if (code == 0) {
        steps_.push_back(numbers.number(*next++, 0));
        continue;
      }
      if (code >= step_of_code.size()) step_of_code.resize(code + 1, -1);
      if (step_of_code[code] < 0) {
        int word = identity_;
        for (const int* op = first; op < next; ++op) word = multiply(word, *op);
        step_of_code[code] = numbers.number(word, 0);
      }
      steps_.push_back(step_of_code[code]);
    }
    chain.steps = static_cast<Index>(steps_.size()) - chain.first_step;
  }
  for (int i = 0; i < numbers.size(); ++i) words_.push_back(numbers[i].first);
}

}  // namespace gatescope::gst
