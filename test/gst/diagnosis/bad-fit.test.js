const assert = require('node:assert/strict');
const {
  DataSet,
  WildcardBudget,
  fitWildcard,
  runGst,
  runModelTest,
  standardGateSet,
  worstCircuits,
} = require('gatescope');
const { chiSquaredQuantile } = require('../../../dist/gst/diagnosis/chi-squared');
const { slackStatistic } = require('../../../dist/gst/diagnosis/wildcard');
const { assertClose, assertRelative } = require('../../support/assert');
const { experiment } = require('../../support/experiments');

describe('bad fits', () => {
  const { data, circuits } = experiment('XYI', { length: 32, shots: 1000 });
  const spoiled = [100, 400, 700];
  const table = data.countTable().slice();
  for (const row of spoiled) table.set(table[2 * row] > 500 ? [100, 900] : [900, 100], 2 * row);
  const corrupted = DataSet.fromTable(circuits, data.outcomes, table);

  it('use the right χ² quantiles', () => {
    // From SciPy's chi2.ppf.
    const expected = [
      [0.95, 1, 3.841458820694124],
      [0.975, 4626, 4816.410774064505],
      [0.975, 32784, 33287.764874197506],
      [1 - 1e-6, 3, 30.66484970615427],
      [1e-4, 1, 1.5707963350195693e-8],
    ];
    for (const [p, dof, quantile] of expected)
      assertRelative(chiSquaredQuantile(p, dof), quantile, 1e-6);
  });

  it('list the circuits that were spoiled', async () => {
    const result = await runGst(corrupted);
    assert.match(result.warnings.join(), /misses the data/);
    const worst = worstCircuits(result, 3);
    assert.deepEqual(worst.map(({ circuit }) => circuits.indexOf(circuit)).sort(), spoiled);
    const [{ counts, probabilities, twoDeltaLogL, outlier }] = worst;
    assert.ok(outlier);
    assertClose(
      twoDeltaLogL,
      [...counts].reduce(
        (sum, [outcome, n]) => sum + 2 * n * Math.log(n / 1000 / probabilities.get(outcome)),
        0,
      ),
      1e-6,
    );
  });

  it('are repaired by scaling those down and fitting again', async () => {
    const clean = await runGst(data);
    const result = await runGst(corrupted, { badFit: { robust: 'robust+' }, confidence: 95 });
    const { circuitWeights, model, uncertainty } = result.robust;
    for (const row of spoiled)
      assertClose(circuitWeights[row], 1 / result.circuitTwoDeltaLogL[row], 1e-15);
    assert.ok(
      model.frobeniusDistance(clean.model) < 0.2 * result.model.frobeniusDistance(clean.model),
    );
    assert.equal(uncertainty.method, 'hessian');
  });

  it('can be scaled to a χ² distribution without fitting again', async () => {
    const { robust, model } = await runGst(corrupted, { badFit: { robust: 'Robust' } });
    assert.equal(robust.model, model);
    robust.circuitTwoDeltaLogL
      .toSorted()
      .forEach((value, rank) =>
        assert.ok(value < chiSquaredQuantile((rank + 1) / (circuits.length + 1), 1) + 1e-9),
      );
  });

  it('leave a good fit alone', async () => {
    const result = await runGst(data, { badFit: { robust: 'robust+', wildcard: true } });
    assert.deepEqual([result.robust, result.wildcard], [undefined, undefined]);
    assert.equal((await fitWildcard(result)).alpha, 0);
  });
});

describe('wildcard budgets', () => {
  it('add up over a circuit', () => {
    const budget = new WildcardBudget({
      reference: { 'Gx:0': 1, 'Gy:1': 10, 'Gi:0': 100, 'Gi:1': 1000, SPAM: 0.5 },
      alpha: 2,
    });
    assert.equal(budget.circuitBudget('Gx:0([Gx:0Gy:1])^3'), 2 * (1 + 3 * 11 + 0.5));
    const padded = new WildcardBudget({ reference: budget.reference, alpha: 1, idle: 'Gi' });
    assert.equal(padded.circuitBudget('Gx:0[]@(0,1)'), 1001 + 1100 + 0.5);
    assert.throws(() => budget.circuitBudget('Gz:0'), /no reference value for "Gz:0"/);
  });

  it('move probabilities the best way, as a search over a grid finds', () => {
    for (const [seen, p] of [
      [
        [50, 30, 20],
        [0.2, 0.3, 0.5],
      ],
      [
        [70, 30, 0],
        [0.4, 0.55, 0.05],
      ],
      [
        [45, 45, 10],
        [0.1, 0.2, 0.7],
      ],
    ]) {
      for (const budget of [0, 0.03, 0.12, 0.6]) {
        let best = Infinity;
        for (let a = 0; a <= 400; a++) {
          for (let b = 0; a + b <= 400; b++) {
            const q = [a / 400, b / 400, (400 - a - b) / 400];
            if (q.reduce((sum, x, i) => sum + Math.abs(x - p[i]) / 2, 0) > budget + 1e-12) continue;
            best = Math.min(
              best,
              seen.reduce((sum, n, i) => sum + (n && 2 * n * Math.log(n / 100 / q[i])), 0),
            );
          }
        }
        assertClose(
          slackStatistic(Float64Array.from(seen), Float64Array.from(p))(budget),
          best,
          2e-3,
        );
      }
    }
  });

  it('are the least slack that makes the data likely', async () => {
    // One circuit at 60% where the model says 50%. The slack ends where 2ΔlogL is the 97.5% point.
    const data = DataSet.fromTable(['Gxpi2:0'], ['0', '1'], Float64Array.of(6000, 4000));
    const result = await runModelTest(data, standardGateSet('XY').target);
    const { alpha } = await fitWildcard(result, {
      reference: new WildcardBudget({ reference: { 'Gxpi2:0': 1 } }),
    });
    assertClose(
      12000 * Math.log(0.6 / (0.5 + alpha)) + 8000 * Math.log(0.4 / (0.5 - alpha)),
      5.023886,
      1e-3,
    );
    await assert.rejects(fitWildcard(result), /reference of zero/);
  });
});
