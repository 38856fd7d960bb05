// 2ΔlogL is a sum over outcomes of t(n) = 2 (n ln(n / μ) − n + μ), where n is binomial with mean μ.
// Two counts of a multinomial with correlation ρ have Cov(f, g) = Σᵣ ρʳ fᵣ gᵣ, where fᵣ and gᵣ are
// the coefficients of f and g in the orthonormal (Krawtchouk) polynomials of each binomial.
#include "gst/search/moments.h"

#include <array>
#include <bitset>
#include <cmath>

namespace gatescope::gst {
namespace {

constexpr int kOrders = 3;
// From this mean count on, a series in 1/μ is good to 1e-3.
constexpr double kManyCounts = 16;
constexpr int kMostCounts = 96;

struct Outcome {
  double mean, variance;
  std::array<double, kOrders> coefficients;
};

struct Tables {
  Tables() {
    for (int n = 1; n < kMostCounts; ++n) {
      n_log_n[n] = n * std::log(n);
      reciprocal[n] = 1.0 / n;
    }
  }
  std::array<double, kMostCounts> n_log_n = {}, reciprocal = {};
};

Outcome from_series(double p, double shots) {
  const double q = 1 - p, mu = shots * p;
  // With x = (n − μ) / μ, t = μ (x² − x³/3 + x⁴/6 − …). Then project on each polynomial.
  const double first = -p * std::sqrt(q / mu);
  const double second = std::sqrt(2.0) * (q + q / (2 * shots));
  const double third = -std::sqrt(6 * q * q * q / mu) / 3;
  const double mean = q + q * (1 + p) / (6 * mu) + q * (1 + p * p) / (6 * mu * mu);
  return {mean, first * first + second * second + third * third, {first, second, third}};
}

Outcome from_sum(double p, double shots) {
  static const Tables tables;
  const double q = 1 - p, mu = shots * p, log_mu = std::log(mu), odds = p / q;
  // The three-term recurrence of the polynomials.
  std::array<double, kOrders + 1> norms = {};
  for (int r = 1; r <= kOrders; ++r) norms[r] = std::sqrt(r * std::max(shots - r + 1, 0.0) * p * q);
  Outcome sums = {};
  double chance = std::exp(shots * std::log1p(-p));
  for (int n = 0; n <= shots && n + 1 < kMostCounts && (n <= mu + 1 || chance > 1e-9); ++n) {
    const double t = 2 * (tables.n_log_n[n] - n * (log_mu + 1) + mu);
    sums.mean += chance * t;
    sums.variance += chance * t * t;
    double before = 0, value = 1;
    for (int r = 0; r < kOrders && norms[r + 1] > 0; ++r) {
      const double next = ((n - mu - r * (q - p)) * value - norms[r] * before) / norms[r + 1];
      before = value;
      value = next;
      sums.coefficients[r] += chance * t * value;
    }
    chance *= odds * (shots - n) * tables.reciprocal[n + 1];
  }
  sums.variance -= sums.mean * sums.mean;
  return sums;
}

// from_sum(), interpolated in √μ. Most circuits have the same shots, so each thread keeps the nodes
// that it has needed for the last number of them.
Outcome from_table(double p, double shots) {
  constexpr int kNodes = 512;
  thread_local double known_shots = 0;
  thread_local std::array<Outcome, kNodes + 1> nodes;
  thread_local std::bitset<kNodes + 1> known;
  if (shots != known_shots) known.reset();
  known_shots = shots;
  const double place = kNodes * std::sqrt(shots * p / kManyCounts);
  const int below = std::min(static_cast<int>(place), kNodes - 1);
  for (const int i : {below, below + 1}) {
    if (!known[i]) nodes[i] = from_sum(kManyCounts * i * i / (kNodes * kNodes * shots), shots);
    known[i] = true;
  }
  const Outcome &a = nodes[below], &b = nodes[below + 1];
  const auto mix = [share = place - below](double x, double y) { return x + share * (y - x); };
  Outcome mixed = {mix(a.mean, b.mean), mix(a.variance, b.variance), {}};
  for (int r = 0; r < kOrders; ++r)
    mixed.coefficients[r] = mix(a.coefficients[r], b.coefficients[r]);
  return mixed;
}

Outcome outcome(double p, double shots) {
  if (shots * p >= kManyCounts) return from_series(p, shots);
  return shots * p > 0.1 && p < 0.8 ? from_table(p, shots) : from_sum(p, shots);
}

}  // namespace

Moments deviance_moments(const Eigen::Ref<const Vector>& probabilities, double shots) {
  const double whole = std::max(1.0, std::round(shots));
  const double total = probabilities.cwiseMax(0).sum();
  Moments moments;
  // Σ over pairs of ρʳ fᵣ gᵣ, where ρ is minus the product of the two √(p / q).
  std::array<double, kOrders> earlier = {};
  for (const double given : probabilities) {
    const double p = given / total;
    if (!(p > 1e-12 && p < 1 - 1e-12)) continue;
    const Outcome own = outcome(p, whole);
    moments.mean += own.mean;
    moments.variance += own.variance;
    const double root_odds = std::sqrt(p / (1 - p));
    double power = 1, sign = 1;
    for (int r = 0; r < kOrders; ++r) {
      const double share = (power *= root_odds) * own.coefficients[r];
      moments.variance += 2 * (sign = -sign) * share * earlier[r];
      earlier[r] += share;
    }
  }
  return moments;
}

}  // namespace gatescope::gst
