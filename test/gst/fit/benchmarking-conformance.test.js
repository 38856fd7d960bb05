const assert = require('node:assert/strict');
const { ForwardSimulator, Matrix, gateQuantity, parseDataSet, runGst } = require('gatescope');
const { spelledOut } = require('../../../bench/random-circuits');
const { assertClose, assertRelative } = require('../../support/assert');
const { plainTwoDeltaLogL, stepByStep } = require('../../support/experiments');
const { describeConformance, sharedPath } = require('../../support/shared');

/** The authors' fit of the survival against the number of gates. */
const ERROR_PER_GATE = 5.35e-5;

describeConformance('GST of a trapped ion’s randomized benchmarking', () => {
  let data, result;
  before(async () => {
    data = parseDataSet(spelledOut(sharedPath('data', 'rb-ion-2015-03-30')));
    result = await runGst(data, { allowUndetermined: true, confidence: 95 });
  });

  it('says how many parameters such circuits leave open', async () => {
    const { target, fit, warnings } = result;
    const some = data.circuits.filter((_, i) => i % 10 === 0);
    const simulator = new ForwardSimulator(target, some);
    const differences = Array.from(target.parameters(), (_, index) => {
      const [above, below] = [1e-7, -1e-7].map((step) =>
        simulator.probabilities(
          target.withParameters(target.parameters().map((x, i) => x + step * (i === index))),
        ),
      );
      return above.map((p, row) => (p - below[row]) / 2e-7);
    });
    const singular = Matrix.from(differences).singularValues();
    const rank = singular.filter((value) => value > 1e-3).length;
    const message = new RegExp(`${31 - rank} of the model's 31 parameters`);
    await assert.rejects(runGst(data), { code: 'ERR_INSUFFICIENT_DATA', message });
    assert.ok(warnings.some((warning) => message.test(warning)));
    assert.equal(fit.dof, data.size - rank);
  });

  it('reports the likelihood of its estimate, which fits', () => {
    const { model, fit } = result;
    const p = new ForwardSimulator(model, data.circuits).probabilities();
    for (let i = 0; i < data.size; i += 200)
      assertClose(p.subarray(2 * i, 2 * i + 2), stepByStep(model, data.circuits[i]), 1e-11);
    let row = 0;
    const plain = plainTwoDeltaLogL(data, () => p.subarray(row, (row += 2)));
    assertClose(fit.twoDeltaLogL, plain, 1e-3);
    assert.deepEqual([fit.converged, fit.verdict], [true, 'fits']);
  });

  it('finds the published error per gate, within bars that allow for what is open', () => {
    const uses = new Map();
    for (const circuit of data.circuits)
      for (const layer of circuit.layers()) uses.set(layer, (uses.get(layer) ?? 0) + 1);
    const total = [...uses.values()].reduce((a, b) => a + b);
    let [mean, bar] = [0, 0];
    for (const [label, count] of uses) {
      const { value, errorBar } = gateQuantity(result, label, 'avgGateInfidelity');
      mean += (value * count) / total;
      bar += (errorBar * count) / total;
    }
    assertClose(mean, ERROR_PER_GATE, bar);
    // Benchmarking's rate and the mean infidelity differ by what the gauge adds to the latter.
    assertRelative(mean, ERROR_PER_GATE, 0.2);
  });
});
