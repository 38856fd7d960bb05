#include "linalg/interruptible.h"

#include <Eigen/Householder>
#include <algorithm>

#include "linalg/householder.h"

namespace gatescope::linalg {

using Eigen::Index;
using Eigen::MatrixX;
using Eigen::VectorX;

template <class Scalar>
MatrixX<Scalar> reflect(const MatrixX<Scalar>& packed, const VectorX<Scalar>& coefficients,
                        Index shift, MatrixX<Scalar> a, const Context& context) {
  constexpr Index kPanel = 256;
  if (a.cols() <= kPanel) {
    const Interruptible interruptible(context, packed.size());
    const VectorX<Scalar> conjugates = coefficients.conjugate();
    auto q = Eigen::householderSequence(packed, conjugates);
    // Eigen keeps one unused coefficient for a matrix that is too small to need any.
    a.applyOnTheLeft(
        q.setLength(std::min(conjugates.size(), packed.rows() - shift)).setShift(shift));
    return a;
  }
  context.parallel_for((a.cols() + kPanel - 1) / kPanel, [&](Index index) {
    auto columns = a.middleCols(index * kPanel, std::min(kPanel, a.cols() - index * kPanel));
    columns = reflect<Scalar>(packed, coefficients, shift, columns, context.serial());
  });
  return a;
}

template Eigen::MatrixXd reflect(const Eigen::MatrixXd&, const Eigen::VectorXd&, Index,
                                 Eigen::MatrixXd, const Context&);
template Eigen::MatrixXcd reflect(const Eigen::MatrixXcd&, const Eigen::VectorXcd&, Index,
                                  Eigen::MatrixXcd, const Context&);

}  // namespace gatescope::linalg
