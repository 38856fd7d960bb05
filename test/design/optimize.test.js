const assert = require('node:assert/strict');
const g = require('gatescope');
const { DEVICES, mean, simulatedDevice } = require('../../bench/devices');
const { powersOfTwo } = require('../support/experiments');

const set = g.standardGateSet('XYI');
const { target } = set;
const maxLengths = powersOfTwo(64);
const total = (values) => values.reduce((a, b) => a + b);
const longest = ({ circuits }) => Math.max(...circuits.map(({ length }) => length));
const meanBar = ({ gates }) => mean(Object.values(gates).map((gate) => gate.infidelityBar));

/** What a fit to noiseless counts expects of its infidelities and of its predictions. */
async function precision(device, circuits, totalShots) {
  const shots = Math.floor(totalShots / circuits.length);
  const data = g.simulateData(device, circuits, { shots, noise: 'none' });
  const result = await g.runGst(data, { confidence: 95 });
  const full = result.model.with({ parameterization: 'full' });
  const labels = [...target.gates.keys()];
  const random = new g.Random(3);
  const variances = Array.from({ length: 100 }, () => {
    const layers = Array.from({ length: 64 }, () => labels[random.integer(3)]);
    const slope = g.Matrix.column(
      g.probabilityDerivatives(full, g.Circuit.fromLayers(layers)).get('0'),
    );
    return slope.transpose().mul(result.uncertainty.covariance).mul(slope).real(0, 0);
  });
  const barOf = (label) => g.gateQuantity(result, label, 'entanglementInfidelity').errorBar;
  return { prediction: Math.sqrt(mean(variances)), bar: mean(labels.map(barOf)) };
}

describe('optimized designs', () => {
  let design;
  before(async () => {
    design = await g.designGst(target, { maxLengths, optimize: true, maxCircuits: 120 });
  });

  it('beat the 952 standard circuits of XYI with 120, at equal shots', async () => {
    assert.equal(new Set(design.circuits.map(({ key }) => key)).size, 120);
    const lite = g.gstCircuits({ ...set, maxLengths });
    for (const [kind, noise] of Object.entries(DEVICES)) {
      const device = simulatedDevice(target, noise, 7);
      const own = await precision(device, design.circuits, 952_000);
      const standard = await precision(device, lite, 952_000);
      assert.ok(own.prediction < standard.prediction, kind);
      assert.ok(own.bar < standard.bar, kind);
    }
  });

  it('are fitted from their circuits alone on devices far from the target', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const device = simulatedDevice(target, { ...DEVICES.damped, angle: 0.08 }, seed);
      const { fit } = await g.runGst(g.simulateData(device, design.circuits, { shots: 500, seed }));
      assert.ok(fit.converged && fit.nSigma < 4, `seed ${seed}: ${fit.nSigma}`);
    }
  });

  it('reveal a gate whose angle depends on the gate before it', async () => {
    const device = simulatedDevice(target, DEVICES.typical, 1);
    const turned = device.rotate({ angles: { 'Gxpi2:0': [0.01, 0, 0] } }).gates.get('Gxpi2:0');
    const truth = device.with({ gates: new Map([...device.gates, ['Gafter:0', turned]]) });
    // How strongly it shows depends on the circuits that were drawn, so several designs are tried.
    for (let seed = 0; seed < 6; seed++) {
      const options = { maxLengths, optimize: true, maxCircuits: 120, seed };
      const { circuits } = await g.designGst(target, options);
      const asRun = circuits.map((circuit) =>
        g.Circuit.fromLayers(
          [...circuit.layers()].map((layer, i, all) =>
            layer === 'Gxpi2:0' && all[i - 1] === 'Gypi2:0' ? 'Gafter:0' : layer,
          ),
        ),
      );
      const counts = g.simulateData(truth, asRun, { shots: 8000, seed: 1 });
      const data = g.DataSet.fromTable(circuits, counts.outcomes, counts.countTable());
      assert.equal((await g.runGst(data)).fit.verdict, 'misfit', `seed ${seed}`);
    }
  });

  it('keep a first stage for two qubits that is well determined', async () => {
    const pair = g.standardGateSet('XYCPHASE').target;
    const { circuits } = await g.designGst(pair, { maxLengths, optimize: true, maxCircuits: 1500 });
    assert.equal(circuits.length, 1500);
    const device = simulatedDevice(pair, DEVICES.miscalibrated, 2);
    const { fit, stages } = await g.runGst(
      g.simulateData(device, circuits, { shots: 1600, seed: 2 }),
    );
    assert.ok(3 * stages[0].circuits > 1.4 * 1023);
    assert.ok(fit.converged && Math.abs(fit.nSigma) < 4);
  });

  it('stop where decoherence, or the number of circuits, makes length useless', async () => {
    const long = { maxLengths: [4096], optimize: true };
    const noisy = await g.designGst(target, { ...long, depolarize: 0.02 });
    assert.deepEqual(noisy.maxLengths, maxLengths);
    assert.match(noisy.warnings[0], /beyond length 64 decohere/);
    assert.ok(longest(await g.designGst(target, { ...long, depolarize: 1e-5 })) >= 4096);
    const few = await g.designGst(target, { maxLengths, maxCircuits: 55 });
    assert.equal(few.circuits.length, 55);
    assert.match(few.warnings[0], /cannot safely climb/);
    await assert.rejects(g.designGst(target, { maxCircuits: 40 }), /at least 47/);
  });

  it('gain from shots that vary, within the same total', async () => {
    const options = { maxLengths, optimize: true, maxCircuits: 120, totalShots: 120_000 };
    const { circuits, shots } = await g.designGst(target, { ...options, varyShots: true });
    assert.ok(total(shots) <= 120_000 && total(shots) > 120_000 - 120);
    assert.ok(Math.min(...shots) >= 399);
    const varied = await g.forecastGst(target, circuits, { shots });
    assert.ok(meanBar(varied) < 0.95 * meanBar(await g.forecastGst(target, circuits)));
  });

  it('keep to a device time, and avoid a slow gate for it', async () => {
    const durations = { '[]': 2e-5, Gxpi2: 1e-6, 'Gypi2:0': 1e-6 };
    const budget = { durations, resetTime: 1e-5, seconds: 60 };
    const timed = await g.designGst(target, { maxLengths, maxCircuits: 120, ...budget });
    const idles = ({ circuits }) =>
      total(circuits.map((circuit) => [...circuit.layers()].filter((l) => l === '[]').length));
    const layers = total(timed.circuits.map(({ length }) => length));
    const perRound = 120 * 1e-5 + 2e-5 * idles(timed) + 1e-6 * (layers - idles(timed));
    assert.equal(timed.shots[0], Math.floor(60 / perRound));
    assert.ok(Math.abs(timed.seconds - timed.shots[0] * perRound) < 1e-9);
    assert.ok(idles(timed) < 0.7 * idles(design));
    await assert.rejects(
      g.designGst(target, { ...budget, durations: { Gxpi2: 1 } }),
      /no duration/,
    );
    await assert.rejects(g.designGst(target, { seconds: 1 }), /needs both/);
    await assert.rejects(g.designGst(target, { totalShots: 10 }), /one shot for each/);
  });

  it('are the same on any number of threads', async () => {
    const options = { maxLengths, optimize: true, maxCircuits: 120, threads: 1 };
    assert.equal(String((await g.designGst(target, options)).circuits), String(design.circuits));
  });
});
