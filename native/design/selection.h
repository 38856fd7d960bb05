#pragma once

#include "design/precision.h"

namespace gatescope::design {

// From the `count` candidates that start at `first`, take `picks` that are not yet taken. A
// negative number gives back those that are missed least.
struct Round {
  int first, count, picks;
};

struct Selection {
  std::vector<int> chosen;
  bool determined;  // Whether they leave only the gauge open.
};

// Takes, round by round, the circuits that lower the loss most for their cost, at equal shots.
Selection select_circuits(const Candidates& candidates, const Vector& costs,
                          const std::vector<Round>& rounds, const Context& context);

// Relative shots for all the candidates that lower the loss at a given total cost. None is below
// `least`, where equal shots would be 1.
Vector share_shots(const Candidates& candidates, const Vector& costs, double least,
                   const Context& context);

}  // namespace gatescope::design
