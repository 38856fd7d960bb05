#pragma once

#include "gst/layout.h"

namespace gatescope::gst {

// For each row: how often its outcome was seen, and the shots of its circuit, which are positive.
struct Counts {
  Vector seen, shots;
};

enum class Objective {
  // Σ N (p − f)² / p
  kChiSquared,
  // The same near p = f, but no steeper below p = f/2 or 1/2N than there. A seed whose
  // probabilities are slightly negative is then corrected by a short step, not thrown far away.
  kGentleChiSquared,
  // 2ΔlogL = 2 Σ n ln(f / p) − n + N p. The last two terms cancel if probabilities sum to 1.
  kLikelihood,
};

// One row's term of the objective and its derivatives by p. Below a small probability each term
// is continued as a parabola, so it is finite, smooth and convex for every real p.
struct Term {
  double value, slope, curvature;
  // The curvature to step by: that of the parabola with this slope and the term's own minimum.
  // For the likelihood it is the Fisher information. Unlike `curvature` it is never zero.
  double weight;
};

// `softness` raises that small probability to so many expected counts.
Term term(Objective objective, double p, double seen, double shots, double softness = 0);

// The same for `count` rows from `first` on, several at a time. Returns the sum of their values.
double sum_terms(Objective objective, const Vector& probabilities, const Counts& counts,
                 Index first, Index count, Vector& slopes, Vector& weights, double softness = 0);

// Each row's share of 2ΔlogL, as it is reported.
Vector reported_terms(const Vector& probabilities, const Counts& counts);

// The expected curvature of −logL by p.
double fisher_weight(double p, double shots);

}  // namespace gatescope::gst
