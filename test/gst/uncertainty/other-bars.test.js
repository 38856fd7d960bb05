const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertRelative } = require('../../support/assert');
const { experiment } = require('../../support/experiments');

const bars = (result) =>
  [
    g.gateQuantity(result, 'Gxpi2:0', 'inf'),
    g.gateQuantity(result, 'Gxpi2:0', 'logGTiProjections').hamiltonian.Z,
    g.gateQuantity(result, 'Gypi2:0', 'rotationAngle'),
    g.prepQuantity(result, 'rho0', 'stateInfidelity'),
  ].map(({ errorBar }) => errorBar);

function assertBars(actual, expected, tolerance) {
  const wanted = bars(expected);
  bars(actual).forEach((bar, i) => assertRelative(bar, wanted[i], tolerance, `bar ${i}`));
}

describe('Hessian error bars in a gauge of several steps', () => {
  const data = () => experiment('XY', { length: 16, shots: 2000, spam: 0.08 }).data;

  it('equal the differentiated ones where the steps end in the default gauge', async () => {
    const direct = await g.runGst(data(), { confidence: 95, gauge: {} });
    const gauge = [{ spamWeight: 1 }, {}];
    assertBars(await g.reanalyze(direct, { confidence: 95, gauge }), direct, 0.01);
  });

  it("equal the bootstrap's in pyGSTi's staged gauge", async () => {
    const result = await g.runGst(data(), { confidence: 95, gauge: 'staged' });
    // 400 samples know a bar to 3.5%.
    assertBars(result, await g.reanalyze(result, { bootstrap: 400, gauge: 'staged' }), 0.12);
  });
});

describe('non-Markovian error bars', () => {
  let result;
  before(async () => {
    result = await g.runGst(experiment('XY', { length: 4, shots: 1000 }).data, {
      confidence: 95,
      hessian: 'observed',
      everyLength: true,
    });
  });
  const missing = (excess) =>
    g.withNonMarkovianBars({
      ...result,
      fit: { ...result.fit, twoDeltaLogL: result.fit.dof + excess },
    });
  const ratio = (widened) => bars(widened)[0] / bars(result)[0];

  it('follow the non-central χ² quantile, over the root of the 19 parameters', () => {
    // scipy.stats.ncx2.ppf(0.95, 1, excess), and chi2.ppf(0.95, 1)
    for (const [excess, quantile] of [
      [9, 21.574665215805194],
      [1e4, 10331.676268844385],
    ])
      assertRelative(
        ratio(missing(excess)),
        Math.sqrt(quantile / 19 ** 0.5 / 3.841458820694124),
        1e-9,
      );
  });

  it('are never narrower than the ordinary ones', () => {
    for (const excess of [-5, 0, 1]) assertRelative(ratio(missing(excess)), 1, 1e-12);
  });

  it('mark their quantities, at every length and after storing', () => {
    const widened = g.parseGstResult(g.formatGstResult(missing(100)));
    assert.equal(ratio(widened), ratio(missing(100)));
    for (const estimate of [widened, widened.stages[1].estimate])
      assert.equal(g.gateQuantity(estimate, 'Gxpi2:0', 'inf').nonMarkovian, true);
    assert.equal(g.gateQuantity(result, 'Gxpi2:0', 'inf').nonMarkovian, false);
  });

  it('need error bars to widen', () => {
    assert.throws(
      () => g.withNonMarkovianBars({ ...result, uncertainty: undefined }),
      /no error bars/,
    );
  });
});
