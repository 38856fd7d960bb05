// Error bars where an estimate is far from linear in the counts.
const assert = require('node:assert/strict');
const g = require('gatescope');
const { simulate } = require('../../../bench/calibration/trial');
const { assertClose, assertRelative } = require('../../support/assert');
const { experiment } = require('../../support/experiments');

const inDefaultGauge = async (device, target) => ({
  model: (await g.optimizeGauge(device, target)).model,
  target,
});

function assertIntervalsHold(result, truth) {
  for (const label of truth.model.gates.keys()) {
    const [low, high] = g.gateQuantity(result, label, 'diamond').interval;
    const { value } = g.gateQuantity(truth, label, 'diamond');
    assert.ok(low <= value && value <= high, `${label}: ${value} is not in ${low} to ${high}`);
  }
}

describe('the centre of a constrained fit’s error bars', () => {
  it('is the weighted least-squares step from the fit, formed row by row', async () => {
    const { data, circuits } = experiment('XY', { length: 4, shots: 1e5, gates: 0, spam: 0.05 });
    const { model, uncertainty } = await g.runGst(data, { mode: 'cptp', confidence: 95 });
    const anchor = model.withElements(model.elements()).with({ parameterization: 'tp' });
    const simulator = new g.ForwardSimulator(anchor, circuits);
    const p = simulator.probabilities();
    const n = anchor.parameterCount;
    const roots = g.Matrix.diagonal([...p].map((one) => one ** -0.5));
    const jacobian = g.Matrix.fromFlat(p.length, n, simulator.derivatives());
    const weighted = roots.mul(jacobian);
    const misses = g.Matrix.column([...data.countTable()].map((count, i) => count / 1e5 - p[i]));
    const step = weighted
      .transpose()
      .mul(weighted)
      .add(g.Matrix.identity(n).scale(1e-6))
      .solve(weighted.transpose().mul(roots.mul(misses)));
    const change = jacobian.mul(step).data;
    const found = new g.ForwardSimulator(uncertainty.centre, circuits).probabilities();
    const largest = Math.max(...change.map(Math.abs));
    assertClose(
      found.map((one, i) => one - p[i]),
      change,
      0.02 * largest,
    );
  });
});

describe('two qubits in a thinned design', () => {
  describe('at 20 shots', () => {
    let result, truth;
    before(async () => {
      const { target, device, data } = simulate(
        { qubits: 2, shots: 20, thinned: true, mode: 'tp' },
        1002,
      );
      result = await g.runGst(data, { confidence: 95 });
      truth = await inDefaultGauge(device, target);
    });

    it('have infidelities and distances that hold the truth', () => {
      assertIntervalsHold(result, truth);
      for (const label of truth.model.gates.keys()) {
        const { value, errorBar } = g.gateQuantity(result, label, 'inf');
        assertClose(value, g.gateQuantity(truth, label, 'inf').value, errorBar, label);
      }
      assert.doesNotMatch(result.warnings.join(), /too narrow/);
    });

    it('get a warning if the Hessian at the estimate is asked for', async () => {
      const { warnings } = await g.reanalyze(result, { confidence: 95, hessian: 'expected' });
      assert.match(warnings.join(), /may be too narrow for .*Gcnot/);
    });
  });

  it('do not take noise for an error in an h+s fit of nearly perfect gates', async () => {
    const { target, device, data } = simulate(
      { qubits: 2, shots: 100, thinned: true, mode: 'h+s' },
      1001,
    );
    const result = await g.runGst(data, { mode: 'h+s', confidence: 95 });
    assertIntervalsHold(result, await inDefaultGauge(device, target));
  });
});

describe('the error bar of a preparation', () => {
  it('is that of a Poisson rate', () => {
    const { target } = g.standardGateSet('XY');
    const n = target.elements().length;
    const event = 1e-3;
    for (const count of [1, 4, 30]) {
      const rate = count * event;
      const rho0 = g.operatorToVector(g.Matrix.diagonal([1 - rate, rate]), 'pp').realPart();
      // The Z element is (1 − 2 rate) / √2.
      const covariance = g.Matrix.fromFunction(n, n, (i, j) =>
        i === 3 && j === 3 ? 2 * count * event ** 2 : 0,
      );
      const uncertainty = { method: 'hessian', confidence: 95, covariance };
      const estimate = { model: target.with({ preps: { rho0 } }), target, uncertainty };
      // The likelihood of the mean count is a gamma density, whose mean and variance are count + 1.
      const meanSquare = count + 1 + (count + 1 - count) ** 2;
      for (const metric of ['stateInfidelity', 'stateFidelity']) {
        const { errorBar } = g.prepQuantity(estimate, 'rho0', metric);
        assertRelative(errorBar, 1.959963984540054 * event * Math.sqrt(meanSquare), 1e-9);
      }
    }
  });

  it('holds the truth where noise splits the equal eigenvalues of two qubits’ effects', async () => {
    for (let seed = 0; seed < 4; seed++) {
      const { data, truth, target } = experiment('XYCPHASE', { length: 2, shots: 1000, seed });
      const result = await g.runGst(data, { confidence: 95, hessian: 'expected' });
      const { value, errorBar } = g.prepQuantity(result, 'rho0', 'stateInfidelity');
      const right = g.prepQuantity(await inDefaultGauge(truth, target), 'rho0', 'stateInfidelity');
      assertClose(value, right.value, errorBar, `seed ${seed}`);
    }
  });
});

describe('a bootstrap', () => {
  it('warns that it misses the push of positivity, in a constrained fit only', async () => {
    const { data } = experiment('XY', { length: 8, shots: 1000 });
    const warningsOf = async (mode) =>
      (await g.runGst(data, { mode, bootstrap: 10 })).warnings.join();
    assert.match(await warningsOf('cptp'), /too narrow.*positivity/);
    assert.doesNotMatch(await warningsOf('tp'), /too narrow/);
  });

  it('of two qubits gives intervals that hold the truth, from few samples', async () => {
    const { data, truth, target } = experiment('XYCPHASE', { length: 2, shots: 1000, angle: 1e-3 });
    const result = await g.runGst(data, { bootstrap: 12 });
    assertIntervalsHold(result, await inDefaultGauge(truth, target));
  });
});
