#pragma once

#include "gst/circuits/sequence.h"
#include "runtime/context.h"

namespace gatescope::gst {

// How one sequence reads as `fiducial, germ^k, fiducial`. The three are indices into
// Structure::words, or all -1 if the sequence shares no such form with others.
struct Split {
  int prefix = -1;
  int germ = -1;
  int suffix = -1;
  // The length at which a GST design first holds this sequence: that of the shortest germ power
  // among its readings, or of the whole sequence if it has none.
  double depth = 0;
};

struct Structure {
  std::vector<std::vector<int>> words;
  std::vector<Split> splits;
  std::vector<double> tokens;  // The rewritten stream; empty if the given one stands.
  std::vector<size_t> ends;    // Where each sequence ends in the stream.
};

// Finds the fiducials and germs that explain the sequences best, from their operators alone,
// however they were written. Each sequence that fits is rewritten, to the same operators, as
// literals, one group of literals (perhaps empty), and literals: the form that Plan shares.
// Where most sequences share no such form, the others mostly do so by chance, so none is split.
Structure factor_sequences(const Layout& layout, const std::vector<double>& tokens,
                           const Context& context);

}  // namespace gatescope::gst
