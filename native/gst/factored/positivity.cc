#include "gst/factored/positivity.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "gst/algebra.h"
#include "linalg/decompositions.h"
#include "runtime/error.h"

namespace gatescope::gst {
namespace {

using Complex = std::complex<double>;

// Added to χ, because tied rates can make it singular, as those of pure decay do.
constexpr double kSlack = 1e-10;
constexpr double kInnerRate = 1e-5;
constexpr int kMostNewtonSteps = 30;

}  // namespace

Positivity::Positivity(const Register& model) {
  using Key = std::pair<int, int>;  // A gate and a Pauli product.
  std::map<Key, Key> parents;
  const auto root = [&](Key key) {
    for (auto up = parents.find(key); up != parents.end(); up = parents.find(key)) key = up->second;
    return key;
  };
  for (const ErrorTerm& term : model.terms) {
    const Key a = root({term.gate, term.p}), b = root({term.gate, term.q});
    if (a != b) parents[a] = b;
  }
  std::map<Key, Cone> cones;
  std::map<Key, int> rows;
  for (const ErrorTerm& term : model.terms) {
    if (term.type == ErrorType::kH) continue;
    Cone& cone = cones[root({term.gate, term.p})];
    const auto row = [&](int pauli) {
      const auto [place, is_new] = rows.emplace(Key(term.gate, pauli), cone.size);
      cone.size += is_new;
      return place->second;
    };
    const int p = row(term.p), q = row(term.q);
    const Complex factor = term.type == ErrorType::kA ? Complex(0, term.factor) : term.factor;
    cone.entries.push_back({p, q, term.parameter, factor});
    if (p != q) cone.entries.push_back({q, p, term.parameter, std::conj(factor)});
  }
  for (auto& [key, cone] : cones) {
    const auto is_free = [](const Entry& entry) { return entry.parameter >= 0; };
    if (std::any_of(cone.entries.begin(), cone.entries.end(), is_free))
      cones_.push_back(std::move(cone));
  }
}

Eigen::MatrixXcd Positivity::Cone::at(const Vector& parameters) const {
  Eigen::MatrixXcd chi = kSlack * Eigen::MatrixXcd::Identity(size, size);
  for (const auto& [row, column, parameter, factor] : entries)
    chi(row, column) += parameter < 0 ? factor : factor * parameters[parameter];
  return chi;
}

double Positivity::value(const Vector& parameters) const {
  double sum = 0;
  for (const Cone& cone : cones_) {
    const auto root = linalg::cholesky(cone.at(parameters));
    if (!root) return INFINITY;
    sum -= 2 * root->diagonal().real().array().log().sum();
  }
  return sum;
}

Vector Positivity::inside(Vector parameters) const {
  const Vector given = parameters;
  for (const bool on_diagonal : {false, true}) {
    for (const Cone& cone : cones_) {
      for (const auto& [row, column, parameter, factor] : cone.entries) {
        if (parameter < 0 || (row == column) != on_diagonal) continue;
        const double rate = std::max(factor.real() * given[parameter], kInnerRate);
        parameters[parameter] = on_diagonal ? rate / factor.real() : 0;
      }
    }
  }
  // A held C or A rate needs S rates at least as large.
  for (int tries = 0; tries < 20; ++tries) {
    if (std::isfinite(value(parameters))) return parameters;
    for (const Cone& cone : cones_) {
      if (linalg::cholesky(cone.at(parameters))) continue;
      for (const Entry& entry : cone.entries) {
        if (entry.parameter >= 0 && entry.row == entry.column) parameters[entry.parameter] *= 2;
      }
    }
  }
  throw Error(kInvalidArgument,
              "The held and tied rates leave no completely positive model. S rates cannot be "
              "negative, and they bound the C and A rates");
}

void Positivity::add_derivatives(const Vector& parameters, Vector& gradient, double weight,
                                 Matrix& hessian) const {
  for (const Cone& cone : cones_) {
    const Eigen::MatrixXcd inverse = linalg::inverse(cone.at(parameters));
    for (const Entry& a : cone.entries) {
      if (a.parameter < 0) continue;
      gradient[a.parameter] -= (a.factor * inverse(a.column, a.row)).real();
      for (const Entry& b : cone.entries) {
        if (b.parameter < a.parameter) continue;
        hessian(b.parameter, a.parameter) +=
            weight *
            (a.factor * b.factor * inverse(a.column, b.row) * inverse(b.column, a.row)).real();
      }
    }
  }
}

bool Positivity::minimize(const Matrix& a, const Vector& g, const Vector& centre, double tau,
                          double before, Vector& point, const Context& context) const {
  Cholesky factor;
  for (int step = 0; step < kMostNewtonSteps; ++step) {
    context.check_cancelled();
    // With the curvature of the last τ, the first step follows the path of the minima.
    Vector barrier = Vector::Zero(point.size());
    factor.storage() = a;
    add_derivatives(point, barrier, step == 0 ? before : tau, factor.storage());
    if (!factor.factor_stored(context)) return false;
    const Vector slope = g + a * (point - centre);
    const Vector direction = factor.solve(-slope - tau * barrier);
    const double promise = -direction.dot(slope + tau * barrier);
    const bool is_near = promise < 2 * tau && (step > 0 || before == tau);
    const double linear = slope.dot(direction), square = 0.5 * direction.dot(a * direction);
    const double wall = value(point);
    // Going all the way to the wall would leave the next steps no room.
    double share = 1;
    for (; share > 1e-9; share *= 0.7) {
      const double change =
          share * (linear + share * square) + tau * (value(point + share * direction) - wall);
      if (change < -0.3 * share * promise) break;
    }
    if (share <= 1e-9) return is_near;
    point += share * direction;
    if (is_near) return true;
  }
  return false;
}

}  // namespace gatescope::gst
