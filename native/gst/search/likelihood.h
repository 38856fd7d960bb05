#pragma once

#include "gst/engine.h"
#include "gst/families/family.h"
#include "gst/search/objective.h"
#include "gst/search/optimizer.h"

namespace gatescope::gst {

// The search for the member of a family that explains the counts best. It leaves the family
// centred there. It works with any engine.
class CountsSearch : private Problem {
 public:
  CountsSearch(Engine& engine, Family& family, const Counts& counts, Objective objective);

  // Settings for a close search; `max_iterations` bounds the factorizations.
  Settings settings(int max_iterations) const;

  // The engine's present JᵀWJ serves for the first `kept` iterations.
  Minimum solve(const Settings& settings, int kept = 0);

  // For a family whose probabilities can turn negative. Where many of them end at zero, the
  // likelihood has steep walls, between which a search takes tiny steps; so it then starts with
  // soft walls and hardens them. `is_rough` says that the last search ended next to this minimum,
  // and that only its value is wanted.
  Minimum solve_among_walls(Objective objective, Settings settings, bool is_rough = false);

 private:
  Index size() const override { return family_.size(); }
  double value(const Vector& step) override;
  Vector gradient() override { return engine_.gradient(slopes_); }
  void linearize() override;
  void curvature(double damping, Matrix& result) override { engine_.curvature(damping, result); }
  void move(const Vector& step) override { family_.move(step); }

  Engine& engine_;
  Family& family_;
  const Counts& counts_;
  Objective objective_;
  int kept_ = 0;
  double softness_ = 0;
  Vector slopes_, weights_;
  Optimizer optimizer_;
};

}  // namespace gatescope::gst
