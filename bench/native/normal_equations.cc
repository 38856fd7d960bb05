// Times the two kernels behind a fit's update_lower and Cholesky::factor (native/gst/algebra.cc).
//   normal_equations PREFIX PARAMETERS ROWS THREADS REPEATS
// Reads the Jacobian by rows from PREFIX-jacobian, writes JᵀJ and its factor by columns to
// PREFIX-gram and PREFIX-factor, and prints the least seconds for each.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

#include "linalg/gemm.h"
#include "linalg/in_place.h"
#include "runtime/thread_pool.h"

namespace {

using namespace gatescope;
using Clock = std::chrono::steady_clock;
using Doubles = std::vector<double>;

template <class Prepare, class Work>
double least_seconds(int repeats, const Prepare& prepare, const Work& work) {
  double best = 1e9;
  while (repeats-- > 0) {
    prepare();
    const Clock::time_point start = Clock::now();
    work();
    best = std::min(best, std::chrono::duration<double>(Clock::now() - start).count());
  }
  return best;
}

void write(const std::string& file, const Doubles& values) {
  std::ofstream(file, std::ios::binary)
      .write(reinterpret_cast<const char*>(values.data()), sizeof(double) * values.size());
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 6) return 2;
  const std::string prefix = arguments[1];
  const int n = std::stoi(arguments[2]), rows = std::stoi(arguments[3]);
  const int threads = std::stoi(arguments[4]), repeats = std::stoi(arguments[5]);
  const std::atomic<bool> cancelled{false};
  const Context context(ThreadPool::shared(threads), threads, cancelled, {});

  Doubles jacobian(n * rows), gram, factor;
  std::ifstream(prefix + "-jacobian", std::ios::binary)
      .read(reinterpret_cast<char*>(jacobian.data()), sizeof(double) * jacobian.size());
  const linalg::View<const double> gradients{jacobian.data(), n, rows, 1, n};
  const auto square = [n](Doubles& m) { return linalg::View<double>{m.data(), n, n, 1, n}; };

  const double accumulating = least_seconds(
      repeats, [&] { gram.assign(n * n, 0); },
      [&] {
        gemm(square(gram), linalg::Store::kAddLower, 1, gradients, gradients.transpose(), context);
      });
  bool definite = false;
  const double factoring = least_seconds(
      repeats, [&] { factor = gram; },
      [&] { definite = factor_definite(square(factor), context); });
  write(prefix + "-gram", gram);
  write(prefix + "-factor", factor);
  std::printf("[%g, %g]\n", accumulating, factoring);
  return definite ? 0 : 1;
}
