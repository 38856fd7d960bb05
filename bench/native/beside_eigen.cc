// Runs each kernel that native/linalg keeps beside Eigen's own, on the same random input.
//   beside_eigen THREADS ROUNDS KERNEL:SCALAR:SIZE...
// KERNEL is product, gram, cholesky, triangular or bidiagonal, and SCALAR is real or complex. For
// each it prints our least seconds, Eigen's, and the difference of the results as a fraction of
// their norm.
#include <Eigen/Cholesky>
#include <Eigen/SVD>
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <functional>
#include <string>

#include "linalg/bidiagonal.h"
#include "linalg/gemm.h"
#include "linalg/in_place.h"
#include "runtime/thread_pool.h"

namespace {

using namespace gatescope;
using linalg::Store;
using linalg::view;
using Work = std::function<void()>;

double seconds_each(const Work& work, int calls) {
  const auto start = std::chrono::steady_clock::now();
  for (int i = 0; i < calls; ++i) work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / calls;
}

template <class Matrix>
void compare(const std::string& kernel, int n, int rounds, const Context& context) {
  const Matrix a = Matrix::Random(n, n), b = Matrix::Random(n, n);
  const Matrix definite = a + a.adjoint() + 3.0 * n * Matrix::Identity(n, n);
  Matrix ours = Matrix::Zero(n, n), eigens = ours;
  Eigen::MatrixXd banded = Eigen::MatrixXd::Zero(n, n);
  Work our_work, eigens_work;
  if (kernel == "product") {
    our_work = [&] { gemm(view(ours), Store::kAssign, 1, view(a), view(b), context); };
    eigens_work = [&] { eigens.noalias() = a * b; };
  } else if (kernel == "gram") {
    our_work = [&] { gemm(view(ours), Store::kAddLower, 1, view(a), view(a).adjoint(), context); };
    eigens_work = [&] { eigens.template selfadjointView<Eigen::Lower>().rankUpdate(a); };
  } else if (kernel == "cholesky") {
    our_work = [&] { factor_definite(view(ours = definite), context); };
    eigens_work = [&] { Eigen::LLT<Eigen::Ref<Matrix>> in_place(eigens = definite); };
  } else if (kernel == "bidiagonal") {
    // Singular values are compared, but the vectors are computed too.
    banded.diagonal() = a.col(0).real();
    for (int k = 1; k < n; ++k) banded(k - 1, k) = std::real(b(k, 0));
    our_work = [&] {
      ours.col(0) =
          linalg::bidiagonal_svd(banded.diagonal(), banded.diagonal(1), true, context).values;
    };
    eigens_work = [&] {
      using Jacobi = Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner>;
      eigens.col(0) = Jacobi(banded, Eigen::ComputeFullU | Eigen::ComputeFullV).singularValues();
    };
  } else {
    our_work = [&] {
      solve_triangular(view(definite), linalg::Triangle::kLower, view(ours = b), context);
    };
    eigens_work = [&] {
      definite.template triangularView<Eigen::Lower>().solveInPlace(eigens = b);
    };
  }
  our_work();
  eigens_work();
  const double difference = (ours - eigens).norm() / eigens.norm();
  // The two sides take turns, so that a busy machine slows both.
  const int calls = static_cast<int>(1 + 3e6 / (1.0 * n * n * n + 1000));
  double our_time = 1e9, eigens_time = 1e9;
  while (rounds-- > 0) {
    our_time = std::min(our_time, seconds_each(our_work, calls));
    eigens_time = std::min(eigens_time, seconds_each(eigens_work, calls));
  }
  std::printf("[%g, %g, %g]", our_time, eigens_time, difference);
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 4) return 2;
  const int threads = std::stoi(arguments[1]), rounds = std::stoi(arguments[2]);
  const std::atomic<bool> cancelled{false};
  const Context context(ThreadPool::shared(threads), threads, cancelled, {});
  for (int i = 3; i < count; ++i) {
    const std::string name = arguments[i];
    std::printf(i == 3 ? "[" : ",");
    (name.find(":real:") != name.npos
         ? &compare<Eigen::MatrixXd>
         : &compare<Eigen::MatrixXcd>)(name.substr(0, name.find(':')),
                                       std::stoi(name.substr(name.rfind(':') + 1)), rounds,
                                       context);
  }
  std::printf("]\n");
}
