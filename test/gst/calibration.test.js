// A quick part of `npm run calibrate`. With 60 runs, chance alone moves a share of 95% by ±5.5.
const assert = require('node:assert/strict');
const { rates, trial } = require('../../bench/calibration/trial');

describe('over simulated one-qubit devices of every kind', () => {
  for (const cell of [
    { mode: 'tp', shots: 100, thinned: false },
    { mode: 'tp', shots: 20, thinned: true },
    { mode: 'cptp', shots: 10000, thinned: true },
    { mode: 'h+s', shots: 1000, thinned: true },
  ]) {
    it(`what a result says is true as often as it should be: ${JSON.stringify(cell)}`, async () => {
      const trials = [];
      for (let run = 0; run < 60; run++) trials.push(await trial({ qubits: 1, ...cell }, run));
      const found = rates(trials);
      const shown = JSON.stringify(found);
      assert.ok(found.reached === 1 && found.misfit <= 0.02 && Math.abs(found.mean) < 0.5, shown);
      for (const figure of ['infidelity', 'angle', 'preparation', 'measurement', 'diamond'])
        assert.ok(found[figure] >= 0.895, `${figure} in ${shown}`);
      assert.ok(found.angle <= 0.99 && found.ratio < 1.5 && found.ratio > 1 / 1.5, shown);
    });
  }
});
