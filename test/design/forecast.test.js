const assert = require('node:assert/strict');
const g = require('gatescope');
const { DEVICES, simulatedDevice } = require('../../bench/devices');
const { powersOfTwo } = require('../support/experiments');
const { amplifiedRank } = require('./ranks');

const set = g.standardGateSet('XYI');
const { target } = set;
const maxLengths = powersOfTwo(64);
const lite = g.gstCircuits({ ...set, maxLengths });
const assertNear = (ratio, tolerance) => assert.ok(Math.abs(ratio - 1) < tolerance, `${ratio}`);

describe('forecastGst', () => {
  it('predicts the fitted bars of infidelity and angle within 20%', async () => {
    const optimized = await g.designGst(target, { maxLengths, maxCircuits: 120 });
    for (const circuits of [lite, optimized.circuits]) {
      for (const [seed, noise] of Object.values(DEVICES).entries()) {
        const device = simulatedDevice(target, noise, seed);
        const { gates } = await g.forecastGst(target, circuits, { device, confidence: 90 });
        const data = g.simulateData(device, circuits, { shots: 1000, seed });
        const result = await g.runGst(data, { confidence: 90 });
        const bar = (label, metric) => g.gateQuantity(result, label, metric).errorBar;
        for (const [label, { infidelityBar, angleBar }] of Object.entries(gates)) {
          assertNear(infidelityBar / bar(label, 'entanglementInfidelity'), 0.2);
          if (label !== '[]') assertNear(angleBar / bar(label, 'rotationAngle'), 0.2);
        }
      }
    }
  });

  it('needs no more than the strength of the noise for that, with a gate fixed too', async () => {
    const fix = ['Gypi2:0'];
    const { gates } = await g.forecastGst(target, lite, { depolarize: 0.004, fix });
    assert.deepEqual(Object.keys(gates), ['[]', 'Gxpi2:0']);
    const noise = { angle: 0.003, decay: 0.004, damping: 0, readout: 0.03 };
    const device = simulatedDevice(target.with({ fixedGates: fix }), noise, 5);
    const data = g.simulateData(device, lite, { shots: 1000, seed: 5 });
    const result = await g.runGst(data, { confidence: 95, fix });
    for (const [label, { infidelity, infidelityBar }] of Object.entries(gates)) {
      assertNear(infidelity / (0.75 * 0.004), 0.01);
      const fitted = g.gateQuantity(result, label, 'entanglementInfidelity');
      assertNear(infidelityBar / fitted.errorBar, 0.2);
    }
  });

  it('gives the shots at which the widest bar is the wanted one', async () => {
    const { neededShots } = await g.forecastGst(target, lite, { angleBar: 1e-4 });
    const { gates } = await g.forecastGst(target, lite, { totalShots: neededShots });
    assertNear(Math.max(...Object.values(gates).map(({ angleBar }) => angleBar)) / 1e-4, 1e-3);
  });

  it('counts the unamplified directions as a rank test does, however powers are written', async () => {
    for (const count of [2, 3, 4, 5]) {
      const germs = set.germs.slice(-count);
      const expected = 25 - amplifiedRank({ target, germs });
      for (const length of [32, 1e6]) {
        const circuits = g.gstCircuits({ ...set, germs, maxLengths: [length] });
        const written = circuits.map((own) =>
          length > 32 ? own : [...own.layers()].join('') || '{}',
        );
        const { unamplified } = await g.forecastGst(target, written, { depolarize: 1e-7 });
        assert.equal(unamplified.count, expected);
      }
    }
  });

  it('names the errors that no germ amplifies', async () => {
    const circuits = g.gstCircuits({ ...set, germs: set.germs.slice(1), maxLengths });
    const { unamplified } = await g.forecastGst(target, circuits);
    assert.deepEqual(Object.keys(unamplified.shares), ['[]']);
    assert.equal(unamplified.count, 12);
    assert.ok(unamplified.errors.includes('H(Z) of []'));
  });

  it('gives directions that change no probability, and then no bars', async () => {
    const few = set.prepFiducials.slice(0, 2);
    const circuits = g.gstCircuits({
      ...set,
      prepFiducials: few,
      measFiducials: few,
      maxLengths: [1],
    });
    const { undetermined, gates } = await g.forecastGst(target, circuits);
    assert.deepEqual(gates, {});
    const full = target.with({ parameterization: 'full' });
    const slopes = (model) =>
      g.Matrix.from(circuits.map((own) => g.probabilityDerivatives(model, own).get('0')));
    const rank = slopes(target)
      .singularValues()
      .filter((value) => value > 1e-8).length;
    assert.equal(undetermined.count, 31 - rank);
    for (const direction of undetermined.directions)
      assert.ok(slopes(full).mul(g.Matrix.column(direction)).norm() < 1e-9);
  });

  it('refuses shots that do not fit the circuits, and two devices', async () => {
    await assert.rejects(g.forecastGst(target, lite, { shots: [1, 2] }), /952 numbers/);
    await assert.rejects(
      g.forecastGst(target, lite, { device: target, depolarize: 0 }),
      /not both/,
    );
  });
});
