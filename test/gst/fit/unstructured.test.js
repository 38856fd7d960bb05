const assert = require('node:assert/strict');
const {
  Circuit,
  ForwardSimulator,
  Matrix,
  Random,
  buildModel,
  runGst,
  simulateData,
  standardGateSet,
} = require('gatescope');
const { DEVICES } = require('../../../bench/devices');
const {
  oneQubitTarget,
  randomCircuits,
  simulateRandom,
} = require('../../../bench/random-circuits');
const { assertClose } = require('../../support/assert');
const { experiment, plainTwoDeltaLogL, stepByStep } = require('../../support/experiments');

const one = oneQubitTarget();
const two = standardGateSet('XYCNOT').target;
const gatesOf = (model) => [...model.gates.keys()];
const noisy = (model) =>
  model.rotate({ maxAngle: 0.05, seed: 1 }).depolarize({ gates: 0.002, spam: 0.05 });
const PARALLEL = [...gatesOf(two), '[Gxpi2:0Gypi2:1]', '[Gypi2:0Gxpi2:1]'];

describe('many random circuits at once', () => {
  // Enough gates for tables of words, which powers and the circuits' ends cut short.
  const cases = {
    'one qubit': [one, [...gatesOf(one), 'GxGyGi', 'GyGxGx', '(GxGi)^37'], 150, 400],
    'one qubit without powers': [one, gatesOf(one), 400, 2000],
    'two qubits': [two, [...PARALLEL, '(Gcnot:0:1Gxpi2:1)^3'], 200, 60],
    'three qubits': [buildModel({ qubits: 3, gates: ['Gx'] }), ['Gx:0', 'Gx:1', 'Gx:2'], 10, 20],
  };
  for (const [name, [target, layers, count, most]] of Object.entries(cases)) {
    it(`have the probabilities of multiplying layer by layer, on ${name}`, () => {
      const model = noisy(target);
      const circuits = randomCircuits(layers, { count, lengths: [0, most] }, 1);
      const found = new ForwardSimulator(model, circuits).probabilities();
      const outcomes = found.length / count;
      for (let i = 0; i < count; i += Math.ceil(count / 15)) {
        const own = found.subarray(i * outcomes, (i + 1) * outcomes);
        assertClose(own, stepByStep(model, circuits[i]), 1e-12);
      }
    });
  }

  it('have the derivatives of finite differences', () => {
    for (const [target, layers] of [cases['one qubit'], cases['two qubits']]) {
      const model = noisy(target).with({ parameterization: 'full' });
      const circuits = randomCircuits(layers, { count: 20, lengths: [0, 30] }, 2);
      const simulator = new ForwardSimulator(model, circuits);
      const random = new Random(3);
      const direction = model.parameters().map(() => random.normal());
      const [above, below] = [1e-8, -1e-8].map((step) =>
        simulator.probabilities(
          model.withParameters(model.parameters().map((x, i) => x + step * direction[i])),
        ),
      );
      assertClose(
        jacobianOf(model, circuits).mul(Matrix.column(direction)).data,
        above.map((p, row) => (p - below[row]) / 2e-8),
        1e-5,
      );
    }
  });
});

/** By the model's elements. */
function jacobianOf(model, circuits) {
  const full = model.with({ parameterization: 'full', fixedGates: [] });
  const flat = new ForwardSimulator(full, circuits).derivatives();
  const n = full.parameterCount;
  return Matrix.fromFunction(flat.length / n, n, (row, j) => flat[row * n + j]);
}

describe('the covariance of a fit to random circuits', () => {
  const measuring = buildModel({ qubits: 1, gates: ['Gx', 'Gy', 'Iz'] });
  const cases = [
    ['one qubit', one, noisy(one), gatesOf(one), 1000, {}],
    ['one qubit in full mode', one, noisy(one), gatesOf(one), 300, { mode: 'full' }],
    ['a fixed gate', one, noisy(one), gatesOf(one), 300, { fix: ['Gi'] }],
    [
      'an instrument',
      measuring,
      noisy(measuring),
      [...Array(4).fill(gatesOf(measuring)).flat(), 'Iz:0'],
      300,
      {},
    ],
    ['two qubits', two, noisy(two), PARALLEL, 800, {}],
  ];
  for (const [name, target, device, layers, count, options] of cases) {
    // J C F C = J C, whatever C holds along the gauge, for the information F = JᵀWJ.
    it(`inverts the information of every outcome, for ${name}`, async () => {
      const shots = 1e5;
      const circuits = randomCircuits(layers, { count, lengths: [1, 14] }, 4);
      const data = simulateData(device, circuits, { shots, seed: 1 });
      const asked = { ...options, target, confidence: 95, hessian: 'expected' };
      const { model, uncertainty } = await runGst(data, asked);
      const p = new ForwardSimulator(model, circuits).probabilities();
      const jacobian = jacobianOf(model, circuits);
      const random = new Random(5);
      const probe = uncertainty.covariance.mul(
        Matrix.fromFunction(jacobian.cols, 1, () => random.normal()),
      );
      const weighted = jacobian
        .mul(probe)
        .data.map((x, row) => (x * shots) / Math.max(p[row], 0.5 / shots));
      const again = uncertainty.covariance.mul(jacobian.transpose().mul(Matrix.column(weighted)));
      assertClose(jacobian.mul(again.sub(probe)).norm() / jacobian.mul(probe).norm(), 0, 1e-9);
    });
  }
});

describe('fits of random circuits', () => {
  const { good, typical, miscalibrated } = DEVICES;
  const cases = [
    ['ten shots', one, 6, { count: 300, lengths: [1, 30], shots: 10, noise: typical }],
    ['few circuits', one, 6, { count: 100, lengths: [1, 1000], shots: 100, noise: miscalibrated }],
    ['only long circuits', one, 4, { count: 300, lengths: [900, 1100], shots: 100, noise: good }],
    [
      'only long circuits that have dephased',
      one,
      8,
      { count: 1000, lengths: [900, 1100], shots: 1000, noise: miscalibrated },
    ],
    [
      'parallel layers',
      two,
      2,
      { layers: PARALLEL, count: 1000, lengths: [1, 16], shots: 1000, noise: miscalibrated },
    ],
  ];
  for (const [name, target, seeds, design] of cases) {
    it(`find the maximum that lies next to the true model, from ${name}`, async () => {
      for (let seed = 1; seed <= seeds; seed++) {
        const { device, data } = simulateRandom(target, design, seed);
        const { fit } = await runGst(data, { target });
        const informed = await runGst(data, { target, start: device, maxLengths: [4096] });
        assert.ok(fit.converged);
        assertClose(fit.twoDeltaLogL, informed.fit.twoDeltaLogL, 0.01, `seed ${seed}`);
      }
    });
  }

  it('end where the likelihood, by its definition, is stationary', async () => {
    const design = { count: 2000, lengths: [1, 200], shots: 1000, noise: typical };
    const { data } = simulateRandom(one, design, 1);
    const { model, fit } = await runGst(data);
    const valueAt = (index, step) => {
      const moved = model.withParameters(
        model.parameters().map((x, i) => x + step * (i === index)),
      );
      const p = new ForwardSimulator(moved, data.circuits).probabilities();
      let row = 0;
      return plainTwoDeltaLogL(data, () => p.subarray(row, (row += 2)));
    };
    assertClose(valueAt(0, 0), fit.twoDeltaLogL, 1e-6);
    for (let index = 0; index < model.parameterCount; index += 5) {
      const [above, below] = [valueAt(index, 1e-6), valueAt(index, -1e-6)];
      const gain = (above - below) ** 2 / (8 * (above + below - 2 * fit.twoDeltaLogL));
      assertClose(gain, 0, 1e-5, `the gain along parameter ${index}`);
    }
  });

  it('read no fiducials or germs into chance matches, and are staged by length', async () => {
    const design = { count: 5000, lengths: [1, 12], shots: 1000, noise: typical };
    const { data } = simulateRandom(one, design, 1);
    const { design: found, stages } = await runGst(data);
    assert.deepEqual([found.prepFiducials, found.measFiducials, found.germs], [[], [], []]);
    assert.deepEqual(
      stages.map(({ circuits }) => circuits),
      [4, 8, 16].map((most) => data.circuits.filter(({ length }) => length <= most).length),
    );
  });

  it('take a GST design that is outnumbered by them', async () => {
    const { truth, target, circuits } = experiment('XYI', { length: 256, angle: 0.02 });
    const others = randomCircuits(gatesOf(target), { count: 2500, lengths: [50, 80] }, 1);
    const data = simulateData(truth, [...circuits, ...others], { shots: 1000, noise: 'none' });
    const { model } = await runGst(data);
    const unseen = Circuit.parse('(Gxpi2:0[]Gypi2:0Gypi2:0)^50');
    assertClose(stepByStep(model, unseen), stepByStep(truth, unseen), 1e-6);
  });

  it('refuse circuits of one length, which cannot tell decay from poor readout', async () => {
    const design = { count: 300, lengths: [50, 50], shots: 1000, noise: typical };
    await assert.rejects(runGst(simulateRandom(one, design, 1).data), {
      code: 'ERR_INSUFFICIENT_DATA',
      message: /1 of the model's 31 parameters/,
    });
  });

  it('give the same bits on any number of threads, and stop when aborted', async () => {
    for (const [target, count, most] of [
      [one, 2000, 1000],
      [two, 1000, 16],
    ]) {
      const design = { count, lengths: [1, most], shots: 1000, noise: good };
      const { data } = simulateRandom(target, design, 1);
      const [first, second] = [
        await runGst(data, { threads: 1 }),
        await runGst(data, { threads: 2 }),
      ];
      assert.deepEqual(first.model.elements(), second.model.elements());
      const controller = new AbortController();
      const onProgress = ({ iteration }) => iteration === undefined || controller.abort();
      await assert.rejects(runGst(data, { signal: controller.signal, onProgress }), {
        code: 'ERR_ABORTED',
      });
    }
  });
});
