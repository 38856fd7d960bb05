#pragma once

// Eigen's logarithm takes a Schur form too. Including this first spares it compiling that again.

#include <Eigen/Eigenvalues>

extern template Eigen::ComplexSchur<Eigen::MatrixXcd>&
Eigen::ComplexSchur<Eigen::MatrixXcd>::compute(const Eigen::EigenBase<Eigen::MatrixXcd>&, bool);
