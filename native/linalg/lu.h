#pragma once

// Eigen's exponential factors a matrix too. Including this first spares it compiling that again.

#include <Eigen/LU>

extern template void Eigen::PartialPivLU<Eigen::MatrixXd>::compute();
