#pragma once

#include "design/germ.h"

namespace gatescope::design {

struct GermChoice {
  std::vector<int> chosen;  // Indices into the candidates.
  Index unamplified;        // The directions, other than gauge, that none of them amplifies.
};

// Takes the first `required` candidates, and then one at a time the germ that amplifies the most
// of what is left, until nothing is left or no candidate helps.
GermChoice choose_germs(const UnitaryGates& gates, const std::vector<Word>& candidates,
                        Index required, const Context& context);

}  // namespace gatescope::design
