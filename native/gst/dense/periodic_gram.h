#pragma once

#include "gst/dense/evaluator.h"

namespace gatescope::gst {

// JᵀWJ for the rows of the form p = uᵀ Mᵏ v whose germ power Mᵏ and fiducials u, v are shared
// by many others. No row of J is ever formed. The sums over rows are taken in the small spaces of
// M, u and v, and the chain rule to the model's elements is applied once to the sums.
class PeriodicGram {
 public:
  // Takes the paths for which this pays, and lists the others in `left_over`.
  PeriodicGram(const Plan& plan, std::vector<int>& left_over);
  PeriodicGram(const PeriodicGram&) = delete;

  // Sets `gram` to the sum over those paths.
  void compute(const Evaluator& values, const Vector& weights, Matrix& gram,
               const Context& context);

 private:
  // A node of the plan that a fiducial leads to or through.
  struct Fiducial {
    int node;
    int parent;  // In fiducials_.
  };
  struct Entry {
    Index row;
    int u, v;  // Slots of the germ.
  };
  // The rows of one power W = Mᵏ, and what compute() keeps of them.
  struct Block {
    int core;
    std::vector<Entry> entries;
    Matrix weights;    // By v and u.
    Matrix w_v, wt_u;  // W v and Wᵀu in columns: the derivatives of p by u and by v.
  };
  struct Germ {
    int matrix;
    std::vector<int> word, ops;  // The operators of M in order, and the distinct ones.
    std::vector<int> us, vs;     // The fiducial in each slot.
    std::vector<int> slots;      // The slot of each fiducial, or -1. The vs count on from the us.
    std::vector<Block> blocks;
  };
  // A germ's share of JᵀWJ, between the derivatives by M and by the fiducial in each slot.
  struct Sums {
    MatrixMap m_fiducial;  // D² × D·slots
    MatrixMap ops_m;  // D²·ops × D²: half of the M-M block, one side already chained to the ops.
    Matrix fiducial;  // D² × slots: half of each one's D × D block with itself.
    Matrix tails;     // The product of the word after each position.
  };
  // Some consecutive rows of a matrix with a column for each element.
  struct Band {
    Index first;
    MatrixMap rows;
  };

  void lay_out_storage();
  int add_fiducial(int node, std::vector<int>& numbers);
  void sum_germ(const Evaluator& values, const Vector& weights, Germ& germ, Sums& sums,
                const Context& context) const;
  void chain_germ(const Evaluator& values, const Germ& germ, const Sums& sums, Matrix& by_m,
                  const std::function<double*(int op)>& by_op) const;
  void chain_fiducials(const Evaluator& values, Matrix& by_fiducial, MatrixMap by_element) const;
  void add_to_fiducial_band(const Evaluator& values, size_t first, size_t last, Band& band) const;
  void add_to_element_band(const Evaluator& values, size_t first, size_t last, Band& band) const;

  const Plan& plan_;
  const Index dim_;
  std::vector<Fiducial> fiducials_;  // Parents first.
  std::vector<Germ> germs_;
  Matrix storage_;          // Of the sums and the bands.
  std::vector<Sums> sums_;  // For each germ. Every wave of them reuses the same storage.
  std::vector<Band> fiducial_bands_, element_bands_;
};

}  // namespace gatescope::gst
