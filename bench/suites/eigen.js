// The kernels that are kept in place of Eigen's, beside Eigen's, at the sizes of real jobs: 16 to 64
// in channels and semidefinite programs, and 240 gauge directions and about 1,500 parameters in a
// two-qubit fit.
const { besideEigen } = require('../kernels');

const ACCURACY = 1e-13;
const SMALL = ['real:16', 'real:64', 'complex:16', 'complex:64'];

/** @param {{ quick: boolean }} options */
async function run({ quick }) {
  const sizes = [...SMALL, quick ? 'real:400' : 'real:1500'];
  const cases = ['product', 'gram', 'cholesky', 'triangular'].flatMap((kernel) =>
    sizes.map((size) => `${kernel}:${size}`),
  );
  cases.push(...[8, 16, 64, 240].map((n) => `bidiagonal:real:${n}`));
  return besideEigen(cases, quick ? 3 : 15).map(({ name, difference, ...times }) => {
    const work = name.replaceAll(':', ', ');
    if (!(difference <= ACCURACY)) throw new Error(`Eigen differs by ${difference} on ${work}`);
    return { work, peer: 'Eigen', ...times, agreement: `within ${difference.toExponential(0)}` };
  });
}

module.exports = { run };
