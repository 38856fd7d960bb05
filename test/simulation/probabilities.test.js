const assert = require('node:assert/strict');
const {
  ForwardSimulator,
  Matrix,
  buildModel,
  probabilities,
  probabilityDerivatives,
  probabilityHessians,
  simulateData,
  simulateDataAsync,
  standardGateSet,
} = require('gatescope');
const { assertClose } = require('../support/assert');
const { experiment, randomGauge, stepByStep } = require('../support/experiments');

const one = buildModel({ qubits: 1, gates: ['Gx', 'Gy', 'Iz'] })
  .rotate({ maxAngle: 0.1, seed: 3 })
  .depolarize({ gates: 0.01, spam: 0.02 });
const two = standardGateSet('XYCNOT')
  .target.rotate({ maxAngle: 0.05, seed: 1 })
  .depolarize({ gates: 0.01, spam: 0.02 });
const ONE = [
  '{}',
  'Gx:0',
  'Gy:0(Gx:0Gy:0)^13Gx:0',
  '((Gx:0)^3Gy:0)^5(Gy:0)^4',
  'Gy:0Gx:0Gx:0Gy:0Gy:0Gx:0',
];
const TWO = ['Gxpi2:0(Gcnot:0:1Gypi2:1)^7Gypi2:0', '[Gxpi2:0Gypi2:1]((Gcnot:0:1)^2Gxpi2:1)^3'];
const MEASURING = ['Gx:0Iz:0Gy:0', '(Gx:0Iz:0)^2(Gy:0)^5'];

/** The central difference of `evaluate` along one parameter. */
function slope(model, index, evaluate, step = 1e-6) {
  const at = (shift) =>
    evaluate(model.withParameters(model.parameters().map((x, i) => (i === index ? x + shift : x))));
  const below = at(-step);
  return at(step).map((value, i) => (value - below[i]) / (2 * step));
}

describe('the forward simulator', () => {
  it('agrees with multiplying layer by layer', () => {
    for (const [model, circuits] of [
      [one, ONE],
      [two, TWO],
    ]) {
      assertClose(
        new ForwardSimulator(model, circuits).probabilities(),
        circuits.flatMap((circuit) => stepByStep(model, circuit)),
        1e-13,
      );
    }
  });

  it('follows Rabi oscillation over a billion gates', () => {
    const angle = 1e-9;
    const model = standardGateSet('XYI').target.rotate({ angles: { '[]': [angle, 0, 0] } });
    assertClose(probabilities(model, '(([])^100000)^10000').get('1'), Math.sin(0.5) ** 2, 1e-7);
  });

  it('gives joint outcomes for mid-circuit measurements', () => {
    const ideal = buildModel({ qubits: 1, gates: ['Gx', 'Iz'] });
    const found = probabilities(ideal, 'Gx:0Iz:0Gx:0Gx:0');
    assert.deepEqual([...found.keys()], ['p0:0', 'p0:1', 'p1:0', 'p1:1']);
    assertClose([...found.values()], [0, 0.5, 0.5, 0], 1e-15);
    assert.throws(() => probabilities(ideal, '(Iz:0)^1000000'), { code: 'ERR_LIMIT' });
  });

  it('takes the preparation and POVM that a circuit names', () => {
    const { target } = standardGateSet('XY');
    const effects = target.povms.get('Mdefault');
    const model = target.with({
      preps: { rho0: target.preps.get('rho0'), rho1: effects.get('1') },
      povms: { Mdefault: effects, Mflip: { 0: effects.get('1'), 1: effects.get('0') } },
    });
    const zero = (circuit) => probabilities(model, circuit).get('0');
    assertClose(['{}', 'rho1', 'Mflip', 'rho1Mflip'].map(zero), [1, 0, 0, 1], 1e-15);
  });

  it('is unchanged by a gauge transformation', () => {
    for (const [model, circuits] of [
      [one, [...ONE, ...MEASURING]],
      [two, TWO],
    ]) {
      const simulator = new ForwardSimulator(model, circuits);
      const moved = model.transform(randomGauge(model.dimension ** 2, 0.1, 5));
      assert.ok(moved.frobeniusDistance(model) > 0.1);
      assertClose(simulator.probabilities(moved), simulator.probabilities(), 1e-12);
    }
  });

  for (const parameterization of ['full', 'tp']) {
    it(`has ${parameterization} derivatives that match finite differences`, () => {
      for (const [base, circuits, stride] of [
        [one, [...ONE, ...MEASURING], 1],
        [two, TWO, 7],
      ]) {
        const model = base.with({ parameterization });
        const simulator = new ForwardSimulator(model, circuits);
        const n = model.parameterCount;
        const exact = simulator.derivatives();
        for (let j = 0; j < n; j += stride) {
          assertClose(
            exact.filter((_, i) => i % n === j),
            slope(model, j, (m) => simulator.probabilities(m)),
            1e-8,
            `parameter ${j}`,
          );
        }
      }
    });

    it(`has ${parameterization} Hessians that match finite differences`, () => {
      const model = one.with({ parameterization });
      const simulator = new ForwardSimulator(model, [ONE[2], ONE[3], MEASURING[0]]);
      const n = model.parameterCount;
      const exact = simulator.hessians();
      for (let j = 0; j < n; j++) {
        assertClose(
          exact.filter((_, i) => i % n === j),
          slope(model, j, (m) => simulator.derivatives(m)),
          1e-6,
          `parameter ${j}`,
        );
      }
    });
  }

  it('gives the same singly, in bulk and off the event loop', async () => {
    const simulator = new ForwardSimulator(one, ONE);
    const n = one.parameterCount;
    const row = simulator.rowStarts[2] + 1;
    assert.deepEqual(await simulator.probabilitiesAsync(), simulator.probabilities());
    assertClose(
      probabilityDerivatives(one, ONE[2]).get('1'),
      (await simulator.derivativesAsync()).subarray(row * n, (row + 1) * n),
      1e-13,
    );
    assertClose(
      probabilityHessians(one, ONE[2]).get('1').toArray().flat(),
      (await simulator.hessiansAsync()).subarray(row * n * n, (row + 1) * n * n),
      1e-12,
    );
  });

  it('refuses what it would get wrong', () => {
    assert.throws(
      () => probabilities(two, 'Gxpi2:0@(1,0)'),
      /on the lines \(1,0\), but the model is on \(0,1\)/,
    );
    assert.throws(() => probabilities(one, 'Gq'), /no gate for the layer "Gq"/);
    const growing = one.with({ gates: { 'Gx:0': Matrix.diagonal([1, 2, 2, 2]) } });
    assert.throws(() => probabilities(growing, '(Gx:0)^5000'), { code: 'ERR_NUMERICAL' });
    assert.throws(() => new ForwardSimulator(two, Array(100).fill('{}')).hessians(), {
      code: 'ERR_LIMIT',
    });
  });
});

describe('simulated data', () => {
  const { truth, circuits } = experiment('XYI', { length: 32 });

  it('scatters about the probabilities as Pearson’s χ² says', () => {
    const table = simulateData(truth, circuits, { shots: 5000, seed: 9 }).countTable();
    const chi2 = new ForwardSimulator(truth, circuits)
      .probabilities()
      .reduce((sum, p, i) => sum + (table[i] - 5000 * p) ** 2 / (5000 * p), 0);
    assertClose(chi2, circuits.length, 3 * Math.sqrt(2 * circuits.length));
  });

  it('depends on the seed alone', async () => {
    const draw = (seed) => simulateData(truth, circuits, { shots: 100, seed }).countTable();
    assert.deepEqual(
      (await simulateDataAsync(truth, circuits, { shots: 100, seed: 1 })).countTable(),
      draw(1),
    );
    assert.notDeepEqual(draw(2), draw(1));
    assert.throws(() => simulateData(truth, circuits, { shots: 100 }), /seed/);
  });

  it('refuses negative probabilities unless told to clip them', () => {
    const unphysical = truth.with({ preps: { rho0: Matrix.column([Math.SQRT1_2, 0, 0, 0.8]) } });
    assert.throws(
      () => simulateData(unphysical, ['{}'], { shots: 10, seed: 1 }),
      /not a distribution/,
    );
    assert.deepEqual(
      [...simulateData(unphysical, ['{}'], { shots: 10, seed: 1, clip: true }).countTable()],
      [10, 0],
    );
  });
});
