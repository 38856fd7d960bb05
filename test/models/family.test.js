const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const g = require('gatescope');
const { assertClose } = require('../support/assert');
const { experiment, randomGauge } = require('../support/experiments');

describe('the parameters of a constrained estimate', () => {
  const fits = {};
  before(async () => {
    const { data } = experiment('XYI', { length: 4, shots: 1000 });
    for (const mode of ['s', 'h+s', 'cptp']) fits[mode] = (await g.runGst(data, { mode })).model;
  });

  it('are seven for preparation and measurement, and the rates of each gate', () => {
    const counts = Object.values(fits).map((model) => model.parameterCount);
    assert.deepEqual(counts, [7 + 3 * 3, 7 + 3 * 6, 7 + 3 * 12]);
  });

  it('are the planted rates', async () => {
    const { target, circuits } = experiment('XYI', { length: 16 });
    const rates = [1e-3, 2e-3, 4e-3];
    const error = ['X', 'Y', 'Z']
      .map((p, i) => g.elementaryGenerator('S', p, 2).scale(rates[i]))
      .reduce((a, b) => a.add(b));
    const noisy = target.depolarize({ gates: 1e-3, spam: 0.02 });
    const truth = noisy.with({ gates: new Map(noisy.gates).set('[]', error.exp()) });
    const data = g.simulateData(truth, circuits, { shots: 1e5, noise: 'none' });
    const { model } = await g.runGst(data, { mode: 's' });
    const first = 7 + 3 * [...model.gates.keys()].indexOf('[]');
    assertClose(model.parameters().subarray(first, first + 3), rates, 1e-7);
  });

  it('give the model back, in any gauge and through JSON', () => {
    for (const fitted of Object.values(fits)) {
      const moved = fitted.transform(randomGauge(4, 0.05, 1, true));
      for (const model of [fitted, moved, g.Model.fromJSON(JSON.parse(JSON.stringify(moved)))]) {
        assert.deepEqual(model.parameters(), fitted.parameters());
        assertClose(model.withParameters(model.parameters()).elements(), model.elements(), 1e-12);
      }
    }
  });

  it('are what probabilities are differentiated by', () => {
    const circuit = 'Gxpi2:0([]Gypi2:0)^3';
    for (const model of Object.values(fits)) {
      const at = model.parameters();
      const slope = (k, read) => {
        const [up, down] = [1e-5, -1e-5].map((h) =>
          read(model.withParameters(at.with(k, at[k] + h))),
        );
        return up.map((value, i) => (value - down[i]) / 2e-5);
      };
      const gradient = (m) => g.probabilityDerivatives(m, circuit).get('0');
      const hessian = g.probabilityHessians(model, circuit).get('0').toArray();
      for (let k = 0; k < at.length; k++) {
        assertClose(
          gradient(model)[k],
          slope(k, (m) => [g.probabilities(m, circuit).get('0')])[0],
          1e-6,
        );
        assertClose(hessian[k], [...slope(k, gradient)], 1e-5);
      }
    }
  });

  it('are read from version 2 of the JSON, unless they contradict the gates', () => {
    const json = JSON.parse(
      fs.readFileSync(path.join(__dirname, '../fixtures/models/v2.model.json')),
    );
    const model = g.Model.fromJSON(json);
    assert.deepEqual([model.parameterCount, model.fixedGates], [7 + 2 * 6, ['[]']]);
    json.rates.parameters[8] += 0.01;
    assert.throws(() => g.Model.fromJSON(json), { code: 'ERR_PARSE', message: /do not give/ });
  });

  it('decide the mode when the model is a target', async () => {
    const { data, target } = experiment('XY', { length: 2, shots: 100 });
    const modeFor = async (parameterization, mode) =>
      (await g.runGst(data, { target: target.with({ parameterization }), mode })).mode;
    assert.deepEqual(
      [await modeFor('cptp'), await modeFor('full'), await modeFor('cptp', 'tp')],
      ['cptp', 'tp', 'tp'],
    );
  });
});

describe('fixed gates', () => {
  const { target, circuits } = experiment('XYZI', { length: 8 });
  const z = 'Gzpi2:0';
  const noisy = target.rotate({ maxAngle: 0.02, seed: 3 }).depolarize({ gates: 2e-3, spam: 0.02 });
  const truth = noisy.with({ gates: new Map(noisy.gates).set(z, target.gates.get(z)) });
  const data = g.simulateData(truth, circuits, { shots: 1000, seed: 1 });

  for (const mode of ['tp', 'cptp', 'h+s', 'full']) {
    it(`stay ideal in a ${mode} fit, with no error bar`, async () => {
      const result = await g.runGst(data, { mode, fix: [z], confidence: 95 });
      assertClose(result.model.gates.get(z).toArray(), target.gates.get(z).toArray(), 1e-12);
      assertClose(g.gateQuantity(result, z, 'inf').errorBar, 0, 1e-12);
      const { value, errorBar } = g.gateQuantity(result, 'Gxpi2:0', 'inf');
      assertClose(
        value,
        g.gateQuantity({ model: truth, target }, 'Gxpi2:0', 'inf').value,
        2 * errorBar,
      );
      assert.equal(result.fit.verdict, 'fits');
    });
  }

  it('leave only the gauge that commutes with them', async () => {
    // Z by π/2 has the eigenvalues 1, 1, i, −i: six matrices commute with it, four of them trace-preserving.
    const { fit } = await g.runGst(data, { fix: [z] });
    assert.equal(fit.dof, circuits.length - (7 + 3 * 12 - 4));
  });

  it('are those marked static in a file, unless all are', () => {
    for (const format of ['pygsti-json', 'pygsti-text']) {
      const reread = (fixedGates) =>
        g.parseModel(g.formatModel(target.with({ fixedGates }), { format })).fixedGates;
      assert.deepEqual([reread([z]), reread([...target.gates.keys()])], [[z], []]);
    }
  });

  it('must be gates of the target', () =>
    assert.rejects(g.runGst(data, { fix: ['Gh:0'] }), /no gate "Gh:0" to fix/));
});
