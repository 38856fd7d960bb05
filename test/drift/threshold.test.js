const { thresholdAt } = require('../../dist/drift/threshold');
const { assertRelative } = require('../support/assert');

describe('the threshold of a drift test', () => {
  it('is −ln p for three outcomes, however small p is', () => {
    for (let exponent = 1; exponent <= 30; exponent++)
      assertRelative(thresholdAt(10 ** -exponent, 2), exponent * Math.LN10, 1e-9);
  });

  it("is SciPy's chi2.isf, for each degree of freedom", () => {
    for (const [dof, chance, expected] of [
      [1, 1e-7, 28.373987361779154],
      [1, 1e-16, 68.96946095851658],
      [1, 1e-20, 87.16173342690982],
      [3, 1e-14, 68.27299024954021],
      [15, 1e-18, 121.42668613737781],
      [1e3, 1e-15, 1397.571510083207],
      [1e6, 1e-16, 1011672.2210169798],
      [1e7, 1e-12, 10031491.49810305],
    ])
      assertRelative(thresholdAt(chance, dof), expected / dof, 1e-9);
  });
});
