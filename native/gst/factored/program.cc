#include "gst/factored/program.h"

#include <algorithm>
#include <map>
#include <set>

#include "gst/algebra.h"
#include "gst/circuits/sequence.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

constexpr double kMaxLayers = 1 << 25;       // Of all circuits, written out.
constexpr double kMaxKeptNumbers = 1 << 25;  // The states along one circuit.
constexpr Index kMaxBlockNumbers = 1 << 22;

bool is_within(int inner, int outer) { return (inner & ~outer) == 0; }

void write_out(const std::vector<Item>& items, std::vector<int>& steps) {
  for (const Item& item : items) {
    if (!item.is_group()) steps.push_back(item.op);
    if (!item.is_group() || length(item) == 0) continue;
    for (int64_t i = 0; i < item.power; ++i) write_out(item.body, steps);
  }
}

}  // namespace

class Program::Builder {
 public:
  explicit Builder(Program& program)
      : program_(program), model_(program.model_), terms_(model_.gates.size()) {
    for (const ErrorTerm& term : model_.terms)
      terms_[term.gate][support_of(term.p | term.q)].push_back(&term);
  }

  std::vector<int> layer(const std::vector<int>& gates) {
    std::vector<Draft> drafts = widest_sets(gates);
    for (const int gate : gates) {
      for (const auto& [mask, terms] : terms_[gate]) {
        const auto holds = [mask = mask](const Draft& d) { return is_within(mask, d.mask); };
        std::find_if(drafts.begin(), drafts.end(), holds)->errors.push_back({gate, mask});
      }
    }
    // An ideal gate joins the first block that touches it, if it fits there.
    for (const int gate : gates) {
      const int mask = mask_of(gate);
      const auto first = std::find_if(drafts.begin(), drafts.end(),
                                      [mask](const Draft& d) { return (d.mask & mask) != 0; });
      if (first == drafts.end()) continue;
      if (is_within(mask, first->mask)) {
        first->gates.push_back(gate);
      } else {
        drafts.insert(drafts.begin(), {mask, {gate}, {}});
      }
    }
    std::vector<int> blocks;
    for (const Draft& draft : drafts) {
      if (!draft.gates.empty() || !draft.errors.empty()) blocks.push_back(block(draft));
    }
    return blocks;
  }

 private:
  struct Draft {
    int mask;
    std::vector<int> gates;
    std::vector<std::pair<int, int>> errors;  // A gate, and the qubits of some of its terms.
  };

  int bit_of(int qubit) const { return 1 << (model_.qubits - 1 - qubit); }

  int mask_of(int gate) const {
    int mask = 0;
    for (const int qubit : model_.gates[gate].qubits) mask |= bit_of(qubit);
    return mask;
  }

  std::vector<Draft> widest_sets(const std::vector<int>& gates) const {
    std::set<int, std::greater<>> own, all;
    for (const int gate : gates) {
      if (mask_of(gate) != 0) own.insert(mask_of(gate));
      for (const auto& entry : terms_[gate]) all.insert(entry.first);
    }
    all.insert(own.begin(), own.end());
    std::vector<Draft> drafts;
    for (const int mask : all) {
      const auto covers = [mask](int other) { return other != mask && is_within(mask, other); };
      if (std::none_of(all.begin(), all.end(), covers)) drafts.push_back({mask, {}, {}});
    }
    std::stable_partition(drafts.begin(), drafts.end(),
                          [&](const Draft& draft) { return own.count(draft.mask) > 0; });
    return drafts;
  }

  // The gate's superoperator on the qubits of the mask.
  Matrix embedded(int gate, int mask, int size) const {
    const SmallGate& small = model_.gates[gate];
    std::vector<int> inner(size), rest(size);
    for (int j = 0; j < size; ++j) {
      rest[j] = j;
      for (const int qubit : small.qubits) {
        const int shift = 2 * count_qubits(mask & (bit_of(qubit) - 1));
        inner[j] = 4 * inner[j] + ((j >> shift) & 3);
        rest[j] &= ~(3 << shift);
      }
    }
    Matrix result(size, size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i)
        result(i, j) = rest[i] == rest[j] ? small.ideal(inner[i], inner[j]) : 0;
    }
    return result;
  }

  const std::vector<Entry>* entries(int gate, int support, int mask, int size) {
    auto& known = entries_[{gate, support, mask}];
    if (known != nullptr) return known;
    std::vector<Entry>& list = program_.errors_.emplace_back();
    for (const ErrorTerm* term : terms_[gate][support]) {
      const int p = digits_in(term->p, mask), q = digits_in(term->q, mask);
      auto& generator = generators_[{static_cast<int>(term->type), p, q, size}];
      if (generator == nullptr)
        generator = &program_.generators_.emplace_back(pauli_generator(term->type, p, q, size));
      list.push_back({generator, term->parameter, term->factor});
    }
    return known = &list;
  }

  int block(const Draft& draft) {
    std::vector<int> key = {draft.mask};
    for (const int gate : draft.gates) key.push_back(-1 - gate);
    for (const auto& [gate, support] : draft.errors) key.insert(key.end(), {gate, support});
    const auto [place, is_new] = blocks_.emplace(key, static_cast<int>(blocks_.size()));
    if (!is_new) return place->second;
    const int size = 1 << (2 * count_qubits(draft.mask));
    if ((numbers_ += size * size) > kMaxBlockNumbers)
      throw Error(kLimit, "The circuits have too many different layers for these errors");
    Block block = {draft.mask, size, Matrix::Identity(size, size), {}};
    for (const int gate : draft.gates)
      block.ideal = product(embedded(gate, draft.mask, size), block.ideal);
    for (const auto& [gate, support] : draft.errors)
      block.errors.push_back(entries(gate, support, draft.mask, size));
    program_.blocks_.push_back(std::move(block));
    return place->second;
  }

  Program& program_;
  const Register& model_;
  std::vector<std::map<int, std::vector<const ErrorTerm*>>> terms_;  // By gate and support.
  std::map<std::vector<int>, const PauliGenerator*> generators_;
  std::map<std::vector<int>, const std::vector<Entry>*> entries_;
  std::map<std::vector<int>, int> blocks_;
  Index numbers_ = 0;
};

Program::Program(Register model, const std::vector<double>& tokens)
    : model_(std::move(model)), reorderings_(kMasks) {
  Builder builder(*this);
  size_t widest = 1;
  for (const std::vector<int>& gates : model_.layers)
    widest = std::max(widest, layers_.emplace_back(builder.layer(gates)).size());

  const int size = model_.size();
  const Layout layout = {size, 1, {model_.outcomes()}, static_cast<int>(layers_.size()), {}, {}};
  decode_sequences(tokens, layout, [&](const Sequence& sequence) {
    const double own = gst::length(sequence.items);
    if (own + static_cast<double>(steps_.size()) > kMaxLayers ||
        own * static_cast<double>(widest) * size > kMaxKeptNumbers)
      throw Error(kLimit, "The circuits are too long for a model that applies each gate in turn");
    write_out(sequence.items, steps_);
    starts_.push_back(static_cast<Index>(steps_.size()));
  });

  std::map<int, std::vector<int>> places = {{0, {}}};
  for (const Block& block : blocks_) places[block.mask];
  for (auto& [mask, place] : places) {
    const int rest = (model_.outcomes() - 1) & ~mask;
    for (int p = 0; p < size; ++p)
      place.push_back((digits_in(p, rest) << (2 * count_qubits(mask))) + digits_in(p, mask));
  }
  for (const auto& [from, before] : places) {
    for (const auto& [to, after] : places) {
      std::vector<uint16_t>& table = reorderings_[from][to];
      table.resize(size);
      for (int p = 0; p < size; ++p) table[after[p]] = static_cast<uint16_t>(before[p]);
    }
  }
}

void Program::list_blocks(Index circuit, std::vector<int>& blocks) const {
  blocks = layers_[kPreparation];
  const auto add = [&](int layer) {
    for (const int block : layers_[layer]) blocks.push_back(block);
  };
  std::for_each(layers_in(circuit), layers_in(circuit) + length(circuit), add);
  add(kReadout);
}

}  // namespace gatescope::gst
