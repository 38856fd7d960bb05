const assert = require('node:assert/strict');
const { binomialTail } = require('../../dist/report/figures/binomial');
const { summarizeShapes } = require('../../dist/report/figures/capability');
const { assertRelative } = require('../support/assert');

describe('the tail of the binomial distribution', () => {
  it('is the sum of its terms for few shots', () => {
    for (const n of [1, 2, 7, 24, 25, 60]) {
      for (const p of [0.001, 0.25, 0.5, 0.99]) {
        for (let k = n, ways = 1, total = 0; k >= 0; ways *= k / (n - k + 1), k--) {
          total += ways * p ** k * (1 - p) ** (n - k);
          assertRelative(binomialTail(k, n, p), total, 1e-11);
        }
      }
    }
  });

  it('is ½ for the majority of any odd number of fair shots', () => {
    for (const half of [50, 5e5, 5e8, 5e11])
      assertRelative(binomialTail(half + 1, 2 * half + 1, 0.5), 0.5, 1e-9);
  });

  it("is SciPy's binom.sf for many shots", () => {
    for (const [k, n, p, expected] of [
      [367880, 1e6, 0.367879, 0.4995499213558585],
      [368700, 1e6, 0.367879, 0.044442970073977454],
      [367879441, 1e9, 0.367879441, 0.5000119284459894],
      [367910000, 1e9, 0.367879441, 0.022540044864844705],
      [367860000, 1e9, 0.367879441, 0.8988284843191883],
      [368000000, 1e9, 0.367879441, 1.333127670305162e-15],
      [3, 1e9, 1e-9, 0.08030139697942444],
      [999999990, 1e9, 1 - 2 ** -27, 0.8664446198661171],
    ])
      assertRelative(binomialTail(k, n, p), expected, 1e-7);
  });

  it('is 0 or 1 if the outcome is certain', () => {
    const tails = (p) => [0, 1, 5].map((k) => binomialTail(k, 5, p));
    assert.deepEqual([...tails(0), ...tails(1)], [1, 0, 0, 1, 1, 1]);
  });

  it('finds no significance in a circuit that lies on the threshold', () => {
    for (const shots of [1e4, 1e6, 1e9]) {
      for (const offset of [-2, -1, 0, 1, 2]) {
        const circuits = [shots / 2 + offset, 0.9 * shots].map((successes) => ({
          ...{ width: 1, depth: 1, successes, shots },
        }));
        assert.equal(summarizeShapes(circuits, 'successProbability', 0.5, 0.05)[0].capability, 2);
      }
    }
  });
});
