const assert = require('node:assert/strict');
const { besideEigen } = require('../../bench/kernels');
const { hasCommand } = require('../../scripts/toolchain');

describe('the kernels kept in place of Eigen’s', () => {
  it('agree with Eigen’s across the edges of tiles, panels and tasks', function () {
    // The comparison is a program of its own, which the sanitizers' build does not cover.
    if (process.env.GATESCOPE_SANITIZER || !hasCommand(process.env.CXX ?? 'c++')) this.skip();
    this.timeout(600_000);
    const cases = ['product', 'gram', 'cholesky', 'triangular'].flatMap((kernel) =>
      [1, 2, 7, 8, 9, 16, 25, 97, 129, 530].flatMap((n) => [
        `${kernel}:real:${n}`,
        `${kernel}:complex:${n}`,
      ]),
    );
    cases.push(...[2, 5, 16, 25, 40].map((n) => `bidiagonal:real:${n}`));
    const results = besideEigen(cases, 0);
    assert.equal(results.length, cases.length);
    for (const { name, difference } of results)
      assert.ok(difference <= 1e-14, `${name} differs by ${difference}`);
  });
});
