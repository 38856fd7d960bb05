#pragma once

#include <Eigen/Core>
#include <map>
#include <numeric>
#include <vector>

namespace gatescope::gst {

using Eigen::Index;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using MatrixMap = Eigen::Map<Matrix>;
using ConstMatrixMap = Eigen::Map<const Matrix>;

// Where the parts of a model lie in its vector of elements: preparations, the effects of each
// POVM, gates, then the members of each instrument. Gates and members are both "operators".
//
// A superoperator G is stored row by row, so read column by column it is X = Gᵀ. All of this
// folder works with X, because then products run in time order: p = ρᵀ X₁ X₂ … Xₙ E.
struct Layout {
  Index dim = 0;  // D = d², the length of a preparation or effect.
  int preps = 0;
  std::vector<int> povms;  // The number of effects in each.
  int gates = 0;
  std::vector<int> instruments;  // The number of members in each.
  std::map<int, Vector> fixed;   // The elements of the gates that no family or gauge may change.

  // The index, among the vectors, of a POVM's first effect.
  int first_effect(int povm) const {
    return std::accumulate(povms.begin(), povms.begin() + povm, preps);
  }
  int vectors() const { return first_effect(static_cast<int>(povms.size())); }
  int operators() const { return std::accumulate(instruments.begin(), instruments.end(), gates); }
  Index vector_offset(int vector) const { return vector * dim; }
  Index operator_offset(int op) const { return (vectors() + op * dim) * dim; }
  Index size() const { return operator_offset(operators()); }
};

}  // namespace gatescope::gst
