// The kernels of native/linalg that are not Eigen's, for the programs that run them on their own.
const os = require('node:os');
const { runProgram } = require('./programs');

const KERNEL_SOURCES = [
  'linalg/gemm.cc',
  'linalg/in_place.cc',
  'runtime/context.cc',
  'runtime/thread_pool.cc',
];

/**
 * @param {string[]} cases Each as bench/native/beside_eigen.cc takes it, such as `gram:real:100`.
 * @param {number} rounds How often to time each.
 * @returns {{ name: string, seconds: number, peerSeconds: number, difference: number }[]}
 */
function besideEigen(cases, rounds) {
  const args = [os.availableParallelism(), rounds, ...cases];
  /** @type {number[][]} */
  const results = runProgram('beside_eigen', [...KERNEL_SOURCES, 'linalg/bidiagonal.cc'], args);
  return results.map(([seconds, peerSeconds, difference], i) => {
    return { name: cases[i], seconds, peerSeconds, difference };
  });
}

module.exports = { KERNEL_SOURCES, besideEigen };
