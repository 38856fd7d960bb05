#pragma once

#include "gst/algebra.h"

namespace gatescope::gst {

// A smooth function to minimize, in coordinates ("steps") centred on the current point.
class Problem {
 public:
  virtual ~Problem() = default;
  virtual Index size() const = 0;
  // Not finite where the step is not allowed.
  virtual double value(const Vector& step) = 0;
  // At the step last given to value().
  virtual Vector gradient() = 0;
  // Called at step 0, after gradient(), before any curvature() there.
  virtual void linearize() = 0;
  // An approximate Hessian, positive semidefinite, plus `damping` times a positive definite one.
  // Only the lower triangle of `result` counts.
  virtual void curvature(double damping, Matrix& result) = 0;
  // Makes the step the new centre.
  virtual void move(const Vector& step) = 0;
};

struct Settings {
  // Stop when a Newton step promises a smaller decrease than this.
  double tolerance;
  // The damping to start with. Convergence is never declared under a larger one.
  double damping;
  double least_damping;
  int max_iterations;
  // How many steps may use one factorization of the curvature.
  int steps_per_iteration;
  // Whether convergence must be seen with a fresh curvature.
  bool confirm;
  // After a few iterations, also stop when one both promises and gains less than this.
  double negligible = 0;
  // Only a step cut to less than this share raises the damping above the initial one.
  double poor_share = 1;
  // After a few iterations, one factorization may serve this many steps, if that is more.
  int crawling_steps = 0;
};

// Why a search ended. lib/addon/gst.ts names them in this order.
enum class Stop {
  kConverged,
  kIterationLimit,
  kStalled,    // No step went downhill, although the gradient promised a decrease.
  kNotFinite,  // The objective overflowed.
};

struct Minimum {
  double value;
  Stop stop;
};

// Levenberg-Marquardt, which leaves the problem centred on the best point found. A gradient costs
// far less than a curvature, so each factorization goes on to precondition some L-BFGS steps.
// Reports { iteration, value } as progress.
class Optimizer {
 public:
  Optimizer(Problem& problem, const Context& context) : problem_(problem), context_(context) {}

  Minimum minimize(const Settings& settings);

  // The same after a slight change of the function, but not of its coordinates or the settings'
  // damping. It first tries the factorization that the last search ended with, and does not
  // confirm.
  Minimum minimize_again(const Settings& settings);

 private:
  Problem& problem_;
  const Context context_;
  Cholesky curvature_;
  bool reusable_ = false;
};

}  // namespace gatescope::gst
