// Every way to cut a sequence into a short prefix, a power and a short suffix is a candidate
// reading. Expectation-maximization over a model in which the three are drawn independently then
// concentrates the weight on the few prefixes, powers and suffixes that many sequences share.
#include "gst/circuits/structure.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "gst/circuits/numbering.h"

namespace gatescope::gst {
namespace {

constexpr int kMaxFiducial = 8;
constexpr int kMaxUnrepeatedGerm = 24;
constexpr int kMaxGerm = 64;
constexpr int kMaxWrittenOut = 2048;
constexpr int kRounds = 16;
constexpr size_t kLanes = 4, kReadingsPerLane = 20000;
constexpr size_t kSample = 1500;
constexpr double kNearlyAll = 0.98;
constexpr double kMostFiducials = 12;       // On each side, for each dimension.
constexpr double kNegligibleShare = 1e-17;  // Of one sequence.

using Word = std::vector<int>;

void append(const Item& item, int64_t power, Word& word) {
  if (!item.is_group()) return word.push_back(item.op);
  if (length(item) == 0) return;
  for (int64_t i = 0; i < power; ++i) {
    for (const Item& inner : item.body) append(inner, inner.power, word);
  }
}

// borders[n] is the length of the longest proper border of the first n letters (Knuth, Morris and
// Pratt).
void find_borders(const int* letters, int size, std::vector<int>& borders) {
  borders.assign(size + 1, 0);
  for (int n = 2, border = 0; n <= size; ++n) {
    while (border > 0 && letters[n - 1] != letters[border]) border = borders[border];
    if (letters[n - 1] == letters[border]) ++border;
    borders[n] = border;
  }
}

// The length of the shortest word of which the first n letters are a power.
int root_of(int n, const std::vector<int>& borders) {
  const int period = n - borders[n];
  return 2 * period <= n && n > 0 && n % period == 0 ? period : n;
}

// A quick test that most long random sequences fail, and every one with a reading passes.
bool may_have_reading(const std::vector<Item>& items) {
  const int size = static_cast<int>(std::min<size_t>(items.size(), kMaxWrittenOut + 1));
  if (size <= 2 * kMaxFiducial + kMaxUnrepeatedGerm ||
      std::any_of(items.begin(), items.end(), std::mem_fn(&Item::is_group))) {
    return true;
  }
  const auto first = items.begin() + kMaxFiducial, last = items.end() - kMaxFiducial;
  for (int period = 1; period <= std::min(kMaxGerm, size / 2); ++period) {
    if (std::equal(first + period, last, first, [](auto& a, auto& b) { return a.op == b.op; }))
      return true;
  }
  return false;
}

size_t token_count(const std::vector<Item>& items) {
  size_t count = items.size() + 1;
  for (const Item& item : items) {
    if (item.is_group()) count += token_count(item.body) + 1;
  }
  return count;
}

// A sequence written out, except for `omitted` periods in the middle of its longest power.
struct Outline {
  Word word;
  int period = 0;
  int64_t omitted = 0;
};

bool make_outline(const std::vector<Item>& items, Outline& outline) {
  const double total = length(items);
  if (!(total < 1e15)) return false;
  const auto longest = std::max_element(items.begin(), items.end(),
                                        [](auto& a, auto& b) { return length(a) < length(b); });
  const bool shorten =
      total > 0 && longest->power > 2 && length(*longest) > 0 && length(longest->body) <= kMaxGerm;
  if (total - (shorten ? length(*longest) : 0) > kMaxWrittenOut) return false;
  for (auto item = items.begin(); item != items.end(); ++item) {
    int64_t power = item->power;
    if (shorten && item == longest) {
      Word body;
      std::vector<int> borders;
      append(*item, 1, body);
      const int size = static_cast<int>(body.size());
      find_borders(body.data(), size, borders);
      // Whatever the fiducials take from it, two whole periods stay.
      power = std::min<int64_t>(power, 3 + 2 * kMaxFiducial / size);
      outline.period = root_of(size, borders);
      outline.omitted = (item->power - power) * (size / outline.period);
    }
    append(*item, power, outline.word);
  }
  return true;
}

// Words are nodes of one trie, -1 being the empty word. Parts are pairs: (word, 0) for a prefix,
// (word, -1) for a suffix, and (germ, k + 1) for a power.
struct Reading {
  int prefix, core, suffix;
};

class Readings {
 public:
  void add_sequence(const std::vector<Item>& items) {
    outline_.word.clear();
    outline_.omitted = 0;
    if (may_have_reading(items) && make_outline(items, outline_)) add_candidates(outline_);
    unread_ += all_.size() == (ends_.empty() ? 0 : ends_.back());
    ends_.push_back(all_.size());
  }

  const Reading* begin(size_t sequence) const {
    return all_.data() + (sequence ? ends_[sequence - 1] : 0);
  }
  const Reading* end(size_t sequence) const { return all_.data() + ends_[sequence]; }
  size_t size() const { return all_.size(); }
  size_t unread() const { return unread_; }  // Sequences with no reading.
  int parts() const { return parts_.size(); }
  int64_t power(int part) const { return parts_[part].second - 1; }  // Negative for a fiducial.
  int germ_node(int core) const { return parts_[core].first; }
  int word_length(int part) const { return lengths_[part]; }
  int trie_size() const { return trie_.size(); }
  double core_length(int core) const { return static_cast<double>(power(core) * lengths_[core]); }

  Word word(int part) const {
    Word letters;
    for (int node = parts_[part].first; node >= 0; node = trie_[node].first)
      letters.push_back(static_cast<int>(trie_[node].second));
    std::reverse(letters.begin(), letters.end());
    return letters;
  }

 private:
  // `path` remembers the nodes of the first letters, for the next word that starts with them.
  int part(const int* letters, int size, int64_t kind, std::vector<int>& path) {
    for (int i = static_cast<int>(path.size()); i < size; ++i)
      path.push_back(trie_.number(i == 0 ? -1 : path.back(), letters[i]));
    const int number = parts_.number(size == 0 ? -1 : path[size - 1], kind);
    if (number == static_cast<int>(lengths_.size())) lengths_.push_back(size);
    return number;
  }

  void add_candidates(const Outline& outline) {
    const int* letters = outline.word.data();
    const int size = static_cast<int>(outline.word.size());
    const int most = std::min(size, kMaxFiducial);
    int suffixes[kMaxFiducial + 1];
    std::fill_n(suffixes, most + 1, -1);
    prefix_path_.clear();
    for (int head = 0; head <= most; ++head) {
      find_borders(letters + head, size - head, borders_);
      germ_path_.clear();
      int prefix = -1;
      for (int tail = 0; tail <= std::min(most, size - head); ++tail) {
        const int middle = size - head - tail;
        const int root = root_of(middle, borders_);
        if (root > (root == middle ? kMaxUnrepeatedGerm : kMaxGerm)) continue;
        if (outline.omitted > 0 && root != outline.period) continue;
        if (prefix < 0) prefix = part(letters, head, 0, prefix_path_);
        if (suffixes[tail] < 0) {
          suffix_path_.clear();
          suffixes[tail] = part(letters + size - tail, tail, -1, suffix_path_);
        }
        const int64_t power = root == 0 ? 0 : middle / root + outline.omitted;
        all_.push_back({prefix, part(letters + head, root, power + 1, germ_path_), suffixes[tail]});
      }
    }
  }

  Numbering trie_, parts_;
  Outline outline_;
  std::vector<int> lengths_, borders_, prefix_path_, germ_path_, suffix_path_;
  std::vector<Reading> all_;
  std::vector<size_t> ends_;
  size_t unread_ = 0;
};

double score(const Reading& reading, const std::vector<double>& weights) {
  return weights[reading.prefix] * weights[reading.core] * weights[reading.suffix];
}

void credit(const Reading& reading, double share, std::vector<double>& weights) {
  for (const int part : {reading.prefix, reading.core, reading.suffix}) weights[part] += share;
}

// The expected number of sequences that use each part. At the start, each letter of a fiducial
// multiplies its weight by `bias`.
std::vector<double> estimate_weights(const Readings& readings, size_t count, double bias,
                                     const Context& context) {
  std::vector<double> weights(readings.parts(), 1.0);
  for (int part = 0; part < readings.parts(); ++part) {
    if (readings.power(part) < 0) weights[part] = std::pow(bias, readings.word_length(part));
  }
  const size_t lanes = readings.size() < kReadingsPerLane ? 1 : kLanes;
  std::vector<std::vector<double>> uses(lanes);
  for (int round = 0; round < kRounds; ++round) {
    context.parallel_for(lanes, [&](size_t lane) {
      uses[lane].assign(weights.size(), 0);
      std::vector<double> scores;
      for (size_t s = lane; s < count; s += lanes) {
        const Reading* const first = readings.begin(s);
        scores.resize(readings.end(s) - first);
        double total = 0;
        for (size_t r = 0; r < scores.size(); ++r) total += scores[r] = score(first[r], weights);
        for (size_t r = 0; r < scores.size(); ++r) {
          if (scores[r] > kNegligibleShare * total) credit(first[r], scores[r] / total, uses[lane]);
        }
      }
    });
    for (size_t part = 0; part < weights.size(); ++part) {
      double sum = 0;
      for (const std::vector<double>& lane : uses) sum += lane[part];
      // A part that only one or two sequences use explains nothing, so it is made to fade.
      weights[part] = std::max(sum * sum / (sum + 4), 1e-30);
    }
  }
  return weights;
}

// Weights of 1 for the parts of a design in which nearly every prefix, power and suffix occur
// together, if one explains nearly all the sequences. Short sequences have many readings, and can
// leave the estimate at a mixture of such a design with shifted copies of itself.
std::optional<std::vector<double>> complete_design(const Readings& readings, size_t count,
                                                   std::vector<double> weights) {
  constexpr int Reading::* kRoles[] = {&Reading::core, &Reading::prefix, &Reading::suffix};
  std::vector<int> role_of(weights.size());
  for (auto r = readings.begin(0); r != readings.end(count - 1); ++r) {
    for (int role = 0; role < 3; ++role) role_of[r->*kRoles[role]] = role;
  }
  for (const double density : {0.75, 0.95}) {
    for (int role = 0; role < 3; ++role) {
      // Keep the parts that occur with most pairs of the other two.
      double totals[3] = {};
      for (size_t part = 0; part < weights.size(); ++part) totals[role_of[part]] += weights[part];
      const int second = (role + 1) % 3, third = (role + 2) % 3;
      std::vector<double> pairs(weights.size());
      for (auto r = readings.begin(0); r != readings.end(count - 1); ++r) {
        pairs[r->*kRoles[role]] += weights[r->*kRoles[second]] * weights[r->*kRoles[third]];
      }
      for (size_t part = 0; part < weights.size(); ++part) {
        if (role_of[part] == role)
          weights[part] = pairs[part] > density * totals[second] * totals[third] ? 1 : 1e-30;
      }
    }
  }
  size_t explained = 0;
  for (size_t s = 0; s < count; ++s) {
    explained += std::any_of(readings.begin(s), readings.end(s),
                             [&](auto& r) { return score(r, weights) == 1; });
  }
  if (explained < kNearlyAll * count) return std::nullopt;
  return weights;
}

// Those of a complete design, if any of a few starts leads to one.
std::vector<double> best_weights(const Readings& readings, size_t count,
                                 const std::vector<double>& unbiased, const Context& context) {
  if (count - readings.unread() < kNearlyAll * count) return unbiased;
  auto complete = complete_design(readings, count, unbiased);
  for (const double bias : {0.8, 1.4}) {
    if (!complete)
      complete = complete_design(readings, count, estimate_weights(readings, count, bias, context));
  }
  return complete.value_or(unbiased);
}

// Each sequence's best reading, and how many of those use each part.
struct Choice {
  Choice(const Readings& readings, size_t count, const std::vector<double>& weights)
      : uses(weights.size()) {
    for (size_t s = 0; s < count; ++s) {
      const Reading* const one =
          std::max_element(readings.begin(s), readings.end(s),
                           [&](auto& a, auto& b) { return score(a, weights) < score(b, weights); });
      best.push_back(one == readings.end(s) ? nullptr : one);
      if (best[s]) credit(*one, 1, uses);
    }
  }

  bool is_shared(const Reading* r, double fiducial_uses = 2) const {
    return r && uses[r->core] >= 2 && std::min(uses[r->prefix], uses[r->suffix]) >= fiducial_uses;
  }

  // Many short random sequences do share their parts, but then nearly every short word is a
  // fiducial. A design has a few for each dimension.
  size_t designed(Index dim) const {
    const double least = std::max(2.0, static_cast<double>(best.size()) / (kMostFiducials * dim));
    return std::count_if(best.begin(), best.end(), [&](auto* r) { return is_shared(r, least); });
  }

  std::vector<const Reading*> best;  // Null for a sequence with none.
  std::vector<double> uses;
};

// Whether a sample of many sequences shows next to no design. A real one loses few of its shared
// parts by sampling, so that spares random sequences the whole search.
bool is_plainly_random(const Layout& layout, const std::vector<double>& tokens, size_t count,
                       const Context& context) {
  if (count < 4 * kSample) return false;
  Readings readings;
  size_t index = 0, taken = 0;
  decode_sequences(tokens, layout, [&](const Sequence& sequence) {
    // The golden ratio keeps in step with no period of the list.
    if (std::fmod(0.6180339887498949 * static_cast<double>(index++), 1) * count >= kSample) return;
    readings.add_sequence(sequence.items);
    ++taken;
  });
  const Choice choice(readings, taken, estimate_weights(readings, taken, 1, context));
  return 10 * choice.designed(layout.dim) < taken;
}

void append_literals(const Word& word, std::vector<Item>& items) {
  items.reserve(items.size() + word.size());
  for (const int op : word) items.push_back({op, {}, 1});
}

}  // namespace

Structure factor_sequences(const Layout& layout, const std::vector<double>& tokens,
                           const Context& context) {
  Structure as_given;
  size_t hopeful = 0, end = 0;
  decode_sequences(tokens, layout, [&](const Sequence& sequence) {
    context.check_cancelled();
    as_given.splits.emplace_back().depth = length(sequence.items);
    as_given.ends.push_back(end += 2 + token_count(sequence.items));
    hopeful += may_have_reading(sequence.items);
  });
  const size_t count = as_given.ends.size();
  const auto are_few = [count](size_t some) { return some == 0 || 2 * some < count; };
  if (are_few(hopeful) || is_plainly_random(layout, tokens, count, context)) return as_given;

  Readings readings;
  decode_sequences(tokens, layout, [&](const Sequence& sequence) {
    context.check_cancelled();
    readings.add_sequence(sequence.items);
  });
  if (are_few(count - readings.unread())) return as_given;
  const std::vector<double> unbiased = estimate_weights(readings, count, 1, context);
  if (are_few(Choice(readings, count, unbiased).designed(layout.dim))) return as_given;
  const Choice choice(readings, count, best_weights(readings, count, unbiased, context));
  const std::vector<const Reading*>& best = choice.best;
  const std::vector<double>& uses = choice.uses;

  // A short power can lose all its sequences to other readings, though a design holds it.
  std::vector<bool> is_germ(readings.trie_size() + 1);
  for (const Reading* reading : best) {
    if (choice.is_shared(reading)) is_germ[readings.germ_node(reading->core) + 1] = true;
  }
  const auto is_designed = [&](const Reading& r) {
    if (std::min(uses[r.prefix], uses[r.suffix]) < 2) return false;
    const double size = readings.core_length(r.core);
    if (uses[r.core] >= 2 || size <= 1) return true;
    return is_germ[readings.germ_node(r.core) + 1] &&
           size + readings.word_length(r.core) > std::exp2(std::ceil(std::log2(size)));
  };

  Structure structure;
  std::map<Word, int> numbers;
  std::vector<int> word_of_part(uses.size(), -1);
  const auto word_number = [&](int part) {
    if (word_of_part[part] < 0) {
      const auto [entry, is_new] =
          numbers.emplace(readings.word(part), static_cast<int>(numbers.size()));
      if (is_new) structure.words.push_back(entry->first);
      word_of_part[part] = entry->second;
    }
    return word_of_part[part];
  };
  Sequence rewritten;
  const auto rewrite = [&](const Sequence& sequence) -> const Sequence& {
    const size_t s = structure.splits.size();
    Split& split = structure.splits.emplace_back();
    split.depth = length(sequence.items);
    if (!best[s]) return sequence;
    const Split chosen = {word_number(best[s]->prefix), word_number(best[s]->core),
                          word_number(best[s]->suffix), split.depth};
    if (choice.is_shared(best[s])) split = chosen;
    for (auto r = readings.begin(s); r != readings.end(s); ++r) {
      if (readings.core_length(r->core) < split.depth && is_designed(*r))
        split.depth = readings.core_length(r->core);
    }
    rewritten.prep = sequence.prep;
    rewritten.povm = sequence.povm;
    rewritten.items.clear();
    append_literals(structure.words[chosen.prefix], rewritten.items);
    rewritten.items.push_back({-1, {}, readings.power(best[s]->core)});
    append_literals(structure.words[chosen.germ], rewritten.items.back().body);
    append_literals(structure.words[chosen.suffix], rewritten.items);
    return rewritten;
  };
  decode_sequences(tokens, layout, [&](const Sequence& sequence) {
    context.check_cancelled();
    encode_sequence(rewrite(sequence), structure.tokens);
    structure.ends.push_back(structure.tokens.size());
  });
  return structure;
}

}  // namespace gatescope::gst
