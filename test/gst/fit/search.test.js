const assert = require('node:assert/strict');
const g = require('gatescope');
const { designFor, randomDevice } = require('../../../bench/calibration/devices');
const { assertClose } = require('../../support/assert');
const {
  experiment,
  plainTwoDeltaLogL,
  powersOfTwo,
  stepByStep,
} = require('../../support/experiments');
const { assertPhysical } = require('../../support/physical');

const truthsValue = (data, truth) => plainTwoDeltaLogL(data, (c) => stepByStep(truth, c));

describe('the search for the likeliest model', () => {
  it('does as well as the truth after a jump in length', async () => {
    const set = g.standardGateSet('XYI');
    const circuits = g.gstCircuits({ ...set, maxLengths: [1, 128] });
    for (let seed = 0; seed < 6; seed++) {
      const truth = set.target
        .rotate({ maxAngle: 0.02, seed })
        .depolarize({ gates: 1e-3, spam: 0.02 });
      const data = g.simulateData(truth, circuits, { shots: 500, seed });
      const { fit } = await g.runGst(data);
      assert.ok(fit.twoDeltaLogL <= truthsValue(data, truth), `seed ${seed}: ${fit.twoDeltaLogL}`);
    }
  });

  it('does as well as the truth where a thinned design skips lengths of a germ', async () => {
    const set = g.standardGateSet('XYI');
    const all = g.gstCircuits({ ...set, maxLengths: powersOfTwo(1024) });
    const shortest = g.gstCircuits({ ...set, maxLengths: [1] }).length;
    const thinning = new g.Random(2);
    const circuits = all.filter((_, i) => i < shortest || thinning.uniform() < 0.1);
    for (let seed = 0; seed < 12; seed++) {
      const truth = randomDevice(set.target, 'damping', new g.Random(seed));
      const data = g.simulateData(truth, circuits, { shots: 50, seed });
      const { fit } = await g.runGst(data);
      const own = await g.runModelTest(data, truth);
      assert.ok(fit.twoDeltaLogL <= own.fit.twoDeltaLogL, `seed ${seed}: ${fit.twoDeltaLogL}`);
    }
  });

  it('lets the target settle a sign that the data cannot', async () => {
    // The idle occurs only in pairs, so a start with the other sign fits exactly as well.
    const { target, truth, circuits } = experiment('XYI', { length: 8 });
    const even = circuits.filter((c) => [...c.layers()].filter((l) => l === '[]').length % 2 === 0);
    const data = g.simulateData(truth, even, { shots: 1000, seed: 1 });
    const { model } = await g.runGst(data);
    assertClose(
      g.entanglementInfidelity(model.gates.get('[]'), target.gates.get('[]')),
      1.5e-3,
      1e-3,
    );
  });

  it('converges in the modes h+s and s with asymmetric readout', async () => {
    const { target, circuits } = designFor(1, false);
    for (let seed = 0; seed < 8; seed++) {
      const truth = randomDevice(target, 'h+s', new g.Random(seed));
      const data = g.simulateData(truth, circuits, { shots: 1000, seed });
      const { fit, model } = await g.runGst(data, { mode: 'h+s' });
      assert.ok(fit.converged && fit.twoDeltaLogL <= truthsValue(data, truth), `seed ${seed}`);
      assertPhysical(model);
    }
    const truth = randomDevice(target, 'h+s', new g.Random(9)).with({
      gates: target.depolarize({ gates: 1e-3 }).gates,
    });
    const exact = g.simulateData(truth, circuits, { shots: 1000, noise: 'none' });
    assertClose((await g.runGst(exact, { mode: 's' })).fit.twoDeltaLogL, 0, 0.01);
  });

  it('reaches an instrument that misassigns its outcomes, in the mode cptp', async () => {
    const { prepFiducials, measFiducials, germs } = experiment('XY', { length: 1 });
    const target = g.buildModel({ qubits: 1, gates: ['Gxpi2', 'Gypi2', 'Iz'] });
    const noisy = target.depolarize({ gates: 2e-3, spam: 0.02 });
    const [[label, members]] = target.instruments;
    const [[first, a], [second, b]] = members;
    const mix = (x, y) => x.scale(0.95).add(y.scale(0.05));
    const truth = noisy.with({
      instruments: { [label]: { [first]: mix(a, b), [second]: mix(b, a) } },
    });
    const circuits = g.gstCircuits({
      target,
      prepFiducials,
      measFiducials,
      germs,
      maxLengths: [1, 2, 4],
    });
    const result = await g.runGst(g.simulateData(truth, circuits, { shots: 1e4, noise: 'none' }), {
      mode: 'cptp',
    });
    assertClose(result.fit.twoDeltaLogL, 0, 0.02);
    assertClose(g.instrumentQuantity(result, label, 'inf').value, 0.05, 2e-3);
    assertPhysical(result.model);
  });
});
