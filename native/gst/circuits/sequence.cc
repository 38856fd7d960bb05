#include "gst/circuits/sequence.h"

#include <cmath>

#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr int kMaxDepth = 256;
constexpr double kPowerLimit = 9007199254740992.0;  // 2^53

class Decoder {
 public:
  Decoder(const std::vector<double>& tokens, int operators)
      : tokens_(tokens), operators_(operators) {}

  bool at_end() const { return position_ == tokens_.size(); }

  int64_t index(double limit) {
    const double token = peek();
    expect(token >= 0 && token < limit && token == std::floor(token),
           "indices and powers within range in the sequences");
    ++position_;
    return static_cast<int64_t>(token);
  }

  void read_items(int depth, std::vector<Item>& list) {
    expect(depth <= kMaxDepth, "sequences nested at most 256 deep");
    list.clear();
    list.reserve(4);
    while (!accept(kEnd)) {
      Item& item = list.emplace_back();
      if (accept(kOpen)) {
        read_items(depth + 1, item.body);
        item.power = index(kPowerLimit);
      } else {
        item.op = static_cast<int>(index(operators_));
      }
    }
  }

 private:
  double peek() const {
    expect(!at_end(), "every sequence and group to be closed");
    return tokens_[position_];
  }

  bool accept(double token) { return peek() == token && ++position_; }

  const std::vector<double>& tokens_;
  const int operators_;
  size_t position_ = 0;
};

void encode_items(const std::vector<Item>& items, std::vector<double>& tokens) {
  for (const Item& item : items) {
    tokens.push_back(item.is_group() ? kOpen : item.op);
    if (!item.is_group()) continue;
    encode_items(item.body, tokens);
    tokens.push_back(static_cast<double>(item.power));
  }
  tokens.push_back(kEnd);
}

}  // namespace

double length(const Item& item) {
  if (!item.is_group()) return 1;
  return item.power == 0 ? 0 : static_cast<double>(item.power) * length(item.body);
}

double length(const std::vector<Item>& items) {
  double total = 0;
  for (const Item& item : items) total += length(item);
  return total;
}

void decode_sequences(const std::vector<double>& tokens, const Layout& layout,
                      const std::function<void(const Sequence&)>& visit) {
  Sequence sequence;
  for (Decoder decoder(tokens, layout.operators()); !decoder.at_end(); visit(sequence)) {
    sequence.prep = static_cast<int>(decoder.index(layout.preps));
    sequence.povm = static_cast<int>(decoder.index(static_cast<double>(layout.povms.size())));
    decoder.read_items(0, sequence.items);
  }
}

void encode_sequence(const Sequence& sequence, std::vector<double>& tokens) {
  tokens.push_back(sequence.prep);
  tokens.push_back(sequence.povm);
  encode_items(sequence.items, tokens);
}

}  // namespace gatescope::gst
