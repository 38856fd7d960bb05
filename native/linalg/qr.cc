#include "linalg/interruptible.h"

#include <Eigen/QR>

#include "linalg/columns.h"
#include "linalg/decompositions.h"
#include "linalg/householder.h"
#include "linalg/input.h"

namespace gatescope::linalg {

using Eigen::Index;

Qr<MatrixXcd> qr(const MatrixXcd& a, bool full, const Context& context) {
  const double scale = scale_of(a);
  const Interruptible interruptible(context, a.size());
  const Eigen::HouseholderQR<MatrixXcd> h(evaluate(a * (1 / scale), context));
  const Index steps = h.hCoeffs().size(), width = full ? a.rows() : steps;
  Qr<MatrixXcd> result{reflect(h.matrixQR(), h.hCoeffs(), 0,
                               evaluate(MatrixXcd::Identity(a.rows(), width), context), context),
                       h.matrixQR().topRows(width).triangularView<Eigen::Upper>()};
  result.r *= scale;
  // The reflections leave a real diagonal, so only signs remain to be fixed.
  for (Index k = 0; k < steps; ++k) {
    if (result.r(k, k).real() >= 0) continue;
    result.r.row(k).tail(a.cols() - k) *= -1.0;
    result.q.col(k) *= -1.0;
  }
  return result;
}

// Reflections made from real columns are exactly real.
Qr<MatrixXd> qr(const MatrixXd& a, bool full, const Context& context) {
  const auto [q, r] = qr(evaluate(a.cast<std::complex<double>>(), context), full, context);
  return {q.real(), r.real()};
}

}  // namespace gatescope::linalg
