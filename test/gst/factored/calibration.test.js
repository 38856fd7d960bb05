// A quick part of bench/calibration/rates.js.
const assert = require('node:assert/strict');
const { pooled, rateTrial, selectionTrial } = require('../../../bench/calibration/rate-trial');

async function over(runs, trial) {
  const trials = [];
  for (let run = 0; run < runs; run++) trials.push(await trial(run));
  return pooled(trials);
}

describe('over simulated registers', () => {
  it('the bars of invariant rates, and the verdict, are right as often as they should be', async () => {
    const cell = { qubits: 3, errors: 'pairs', mode: 'h+s', circuits: 300, shots: 1000 };
    const { mean } = await over(12, (run) => rateTrial(cell, run));
    assert.deepEqual([mean('reached'), mean('misfit')], [1, 0]);
    for (const key of ['coherent', 'others'])
      assert.ok(mean(key) >= 0.92 && mean(key) <= 0.98, `${key}: ${mean(key)}`);
    for (const key of ['infidelity', 'diamond'])
      assert.ok(mean(key) >= 0.92, `${key}: ${mean(key)}`);
  });

  it('selection finds the planted errors, and few others', async () => {
    const cell = { qubits: 3, mode: 'h+s', circuits: 400, shots: 1000 };
    const { mean, count } = await over(30, (run) => selectionTrial(cell, run));
    assert.ok(
      count('found') > 100 && mean('found') >= 0.9,
      `${mean('found')} of ${count('found')}`,
    );
    // With about 150 discoveries, chance alone moves a share of 5% by 3.5 points.
    assert.ok(mean('false') <= 0.085, `${mean('false')} of ${count('false')}`);
  });
});
