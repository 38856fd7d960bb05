const assert = require('node:assert/strict');
const g = require('gatescope');
const { assertClose, assertRelative } = require('../../support/assert');
const {
  assertSameSpectrum,
  cnot,
  depolarizing,
  generator,
  genericError,
  invalid,
  numerical,
  rotation,
} = require('../support');

const { Matrix, QuantumChannel } = g;
const I4 = Matrix.identity(4);
const superoperator = (u) => QuantumChannel.fromUnitary(u).superoperator();
const difference = (a, b) => a.sub(b).norm('max');

describe('fidelities and distances', () => {
  it('match the closed forms for depolarizing noise in any dimension', () => {
    for (const d of [2, 3, 4]) {
      const b = superoperator(g.randomUnitary(d, { seed: d }));
      const figures = g.compareGates(depolarizing(0.01, d).mul(b), b);
      const infidelity = 0.01 * (1 - 1 / d ** 2);
      for (const name of [
        'entanglementInfidelity',
        'jtraceDistance',
        'halfDiamondDistance',
        'nonunitaryEntanglementInfidelity',
        'eigenvalueEntanglementInfidelity',
        'eigenvalueDiamondDistance',
        'maximumTraceDistance',
      ])
        assertClose(figures[name], infidelity, 1e-10, name);
      assertClose(figures.avgGateInfidelity, (0.01 * (d - 1)) / d, 1e-14);
      assertClose(figures.unitarity, 0.99 ** 2, 1e-14);
      assertClose(figures.closestUnitaryFidelity, 1, 1e-13);
    }
  });

  it('keep their precision for a small over-rotation, given as a matrix or a channel', () => {
    const [a, b] = [rotation('Y', 1 + 2e-5), rotation('Y', 1)];
    for (const actual of [a, QuantumChannel.fromSuperoperator(a)]) {
      assertRelative(g.entanglementInfidelity(actual, b), 1e-10, 1e-4);
      assertRelative(g.jtraceDistance(actual, b), 1e-5, 1e-8);
      assertRelative(g.halfDiamondDistance(actual, b), 1e-5, 1e-8);
      assertRelative(g.generatorInfidelity(actual, b), 1e-10, 1e-4);
    }
  });

  it('stay linear for a gate that is not CP, even against a target rounded to eight digits', () => {
    const b = rotation('Z', Math.PI / 4);
    const rounded = Matrix.fromFunction(4, 4, (i, j) => Number(b.real(i, j).toFixed(8)));
    const a = depolarizing(-1e-4).mul(b);
    assertClose(g.choiEigenvalues(a)[0], -2.5e-5, 1e-14);
    assertClose(g.entanglementInfidelity(a, b), -7.5e-5, 1e-14);
    assertClose(g.entanglementInfidelity(depolarizing(1e-4).mul(b), rounded), 7.5e-5, 1e-8);
  });

  it('use the Uhlmann fidelity for a noisy target, and refuse one far from CP', () => {
    const expected = (Math.sqrt(0.925 * 0.85) + 3 * Math.sqrt(0.025 * 0.05)) ** 2;
    assertClose(g.entanglementFidelity(depolarizing(0.1), depolarizing(0.2)), expected, 1e-13);
    const transposition = Matrix.diagonal([1, 1, -1, 1]);
    assert.throws(
      () => g.entanglementFidelity(depolarizing(0.1), transposition),
      numerical(/far from positive/),
    );
  });

  it('count loss in the average gate infidelity, as an average over a 2-design does', () => {
    const a = Matrix.diagonal([0.9, 0.8, 0.85, 0.7]).mul(genericError(0.02, 2));
    const states = [1, 2, 3].flatMap((k) =>
      [1, -1].map((s) => Matrix.column([1, 0, 0, 0].with(k, s))),
    );
    const fidelity = states.reduce(
      (total, v) => total + v.transpose().mul(a).mul(v).real(0, 0) / 12,
      0,
    );
    assertClose(g.avgGateInfidelity(a, I4), 1 - fidelity, 1e-14);
  });

  it('leave out of compareGates what a pair lacks', () => {
    const reset = Matrix.from([
      [1, 0, 0, 0],
      [0, 0, 0, 0],
      [0, 0, 0, 0],
      [1, 0, 0, 0],
    ]);
    const figures = g.compareGates(I4, reset);
    assertClose([figures.halfDiamondDistance, figures.entanglementInfidelity], [1, 0.75], 1e-8);
    assert.ok(!('unitarity' in figures) && !('axisAngle' in figures));
    assert.ok(Object.values(figures).every(Number.isFinite));
    assert.ok(
      !(
        'generatorInfidelity' in
        g.compareGates(rotation('X', Math.PI).mul(Matrix.diagonal([1, 1, 0.9, 0.8])), I4)
      ),
    );
    assert.throws(() => g.unitarity(I4, reset), numerical(/no inverse/));
  });

  it('refuse what is no pair of superoperators', () => {
    assert.throws(() => g.compareGates(I4, cnot()), invalid(/4×4 but target is 16×16/));
    assert.throws(() => g.jtraceDistance(I4, cnot()), invalid(/dimension 2 to 2/));
    assert.throws(
      () => g.entanglementInfidelity(Matrix.identity(2), I4),
      invalid(/superoperator for actual/),
    );
    assert.throws(
      () => g.eigenvalues(Matrix.from(g.randomUnitary(4, { seed: 1 }).toComplexArray())),
      invalid(/real superoperator/),
    );
    assert.throws(() => g.frobeniusDistance(I4, [[1]]), invalid(/for target/));
    assert.throws(() => g.rotationAngle(cnot()), invalid(/one-qubit/));
  });
});

describe('the closest unitary', () => {
  it('is the Procrustes rotation for any one-qubit map', () => {
    for (let seed = 0; seed < 20; seed++) {
      const a = g.randomChannel(2, { seed }).superoperator();
      const block = a.block(1, 1, 3, 3);
      const [s1, s2, s3] = block.singularValues();
      const sign = Math.sign(block.eigenvalues().reduce((p, z) => (z.im === 0 ? p * z.re : p), 1));
      assertClose(g.maximumFidelity(a), (1 + s1 + s2 + sign * s3) / 4, 1e-11);
    }
  });

  it('is found for two qubits, and no small turn improves it', () => {
    const a = depolarizing(0.05, 4)
      .mul(genericError(0.02, 3, 4))
      .mul(cnot());
    const best = g.closestUnitary(a);
    assertClose(g.choiEigenvalues(best).at(-1), 1, 1e-12);
    assert.ok(
      g.maximumFidelity(a) > g.entanglementFidelity(a, cnot()) &&
        g.maximumFidelity(a) < g.fidelityUpperBound(a),
    );
    for (const label of g.basisLabels('pp', 4).slice(1)) {
      const slope = a
        .transpose()
        .mul(generator('H', label, 4))
        .mul(best)
        .trace().re;
      assertClose(slope, 0, 1e-11, label);
    }
  });
});

describe('error generators', () => {
  it('give back planted rates for a qutrit and for two qubits', () => {
    for (const d of [3, 4]) {
      const [, p, q, r] = g.basisLabels(g.defaultBasis(d), d);
      const planted = [
        ['H', p, 0.01],
        ['S', q, 0.02],
        ['C', [p, r], 0.003],
        ['A', [q, r], -0.004],
      ];
      const l = planted
        .map(([type, labels, rate]) => generator(type, labels, d).scale(rate))
        .reduce((x, y) => x.add(y));
      const b = superoperator(g.randomUnitary(d, { seed: 1 }));
      for (const rates of [
        g.logGTiProjections(l.exp().mul(b), b),
        g.logTiGProjections(b.mul(l.exp()), b),
      ]) {
        [rates.hamiltonian, rates.stochastic, rates.correlation, rates.active].forEach(
          (kind, k) => {
            assertClose(kind[planted[k][1]], planted[k][2], 1e-13);
            assertClose(Math.hypot(...Object.values(kind)), Math.abs(planted[k][2]), 1e-13);
          },
        );
      }
    }
  });

  it('take log A − log B exactly, past π too', () => {
    const noise = generator('S', 'IZ', 4)
      .scale(0.003)
      .add(generator('H', 'XY', 4).scale(0.002));
    // The eigenphases of the second span more than π, so its principal logarithm is not Hamiltonian.
    for (const [x, y] of [
      [0.5, 0.2],
      [1, 0.9],
    ]) {
      const log = generator('H', 'ZI', 4)
        .scale(x)
        .add(generator('H', 'IX', 4).scale(y));
      const [a, b] = [log.add(noise).exp(), log.exp()];
      assertClose(difference(g.errorGenerator(a, b, 'logDiff'), noise), 0, 1e-12);
      assertSameSpectrum(g.logDiffEigenvalues(a, b), noise.eigenvalues(), 1e-10);
      assertClose(g.logDiffProjections(a, b).stochastic.IZ, 0.003, 1e-12);
    }
  });

  it('take log A − log B for a large error on a target just short of π', () => {
    const log = generator('H', 'X').scale(0.49 * Math.PI);
    const noise = generator('H', 'Y')
      .scale(0.3)
      .add(generator('S', 'Z').scale(0.1))
      .add(log.scale(-0.1));
    assertClose(
      difference(g.errorGenerator(log.add(noise).exp(), log.exp(), 'logDiff'), noise),
      0,
      1e-11,
    );
  });

  it('have no shares when there is no error, and fail where there is no real logarithm', () => {
    assert.deepEqual(g.logGTiProjections(cnot(), cnot()).infidelityShare, {
      hamiltonian: 0,
      stochastic: 0,
    });
    assert.throws(
      () => g.errorGenerator(Matrix.diagonal([1, 1, -0.9, -0.8]), I4),
      numerical(/no real principal/),
    );
    assert.throws(() => g.errorGenerator(I4, I4, 'log'), invalid(/logGTi/));
  });
});

describe('rotations', () => {
  it('have the right angle and axis from near 0 to π', () => {
    const axis = [2 / 7, -3 / 7, 6 / 7];
    const h = ['X', 'Y', 'Z']
      .map((p, i) => generator('H', p).scale(axis[i] / 2))
      .reduce((x, y) => x.add(y));
    for (const angle of [1e-6, 1, Math.PI - 1e-6]) {
      const a = depolarizing(1e-3).mul(h.scale(angle).exp());
      assertClose(g.rotationAngle(a), angle, 1e-14);
      for (const found of [g.blochRotation(a), g.rotationDecomposition(a, a)])
        assertClose([found.angle, ...found.axis], [angle, ...axis], 1e-8);
      assertClose(g.axisAngle(a, rotation('Y', 2)), Math.acos(3 / 7), 1e-8);
    }
    assert.equal(g.rotationAngle(Matrix.diagonal([1, 0.99, 0.98, 0.97])), 0);
    assert.equal(g.rotationAngle(Matrix.diagonal([1, 0.99, -0.98, -0.97])), Math.PI);
    assert.throws(() => g.axisAngle(I4, rotation('X', 1)), numerical(/no axis/));
  });

  it('pass smoothly through a target of π', () => {
    for (const excess of [-0.01, 0, 0.01]) {
      const found = g.rotationDecomposition(
        depolarizing(0.01).mul(rotation('Y', Math.PI + excess)),
        rotation('Y', Math.PI),
      );
      assertClose(
        [found.angle, ...found.axis, found.logInexactness],
        [Math.PI + excess, 0, 1, 0, 0],
        1e-12,
      );
    }
    const { angle, axis } = g.rotationDecomposition(rotation('ZX', -0.02).mul(cnot()), cnot());
    const at = (label) => angle * axis[g.basisLabels('pp', 4).indexOf(label) - 1];
    assertClose(['IX', 'ZI', 'ZX'].map(at), [Math.PI / 2, Math.PI / 2, -Math.PI / 2 - 0.02], 1e-12);
  });

  it('report what the logarithm of a π rotation cannot hold', () => {
    // The two negative eigenvalues differ, so no real logarithm exists; the nearest has their mean.
    const found = g.rotationDecomposition(
      Matrix.diagonal([1, 1, -0.99, -0.97]),
      rotation('X', Math.PI),
    );
    assertClose([found.angle, found.logInexactness], [Math.PI, 0.01 * Math.SQRT2], 1e-12);
  });
});

describe('state metrics', () => {
  it('match the closed forms for qubits', () => {
    const state = (x, y, z) => Matrix.column([1, x, y, z]).scale(Math.SQRT1_2);
    const [a, b] = [state(0.3, 0.4, 0), state(0, 0.6, 0)];
    assertClose(g.stateFidelity(a, b), (1 + 0.24 + Math.sqrt(0.75 * 0.64)) / 2, 1e-14);
    assertClose(g.stateTraceDistance(g.densityMatrix(a), b), Math.hypot(0.3, 0.2) / 2, 1e-14);
    assertClose(g.stateInfidelity(state(0, 0, 1.002), state(0, 0, 1)), -0.001, 1e-14);
    assertClose(g.stateEigenvalues(a), [0.25, 0.75], 1e-14);
    assertClose(Object.values(g.densityMatrix(a).get(0, 1)), [0.15, -0.2], 1e-15);
    assert.throws(() => g.stateFidelity(Matrix.column([1, 0]), a), invalid(/2×1/));
  });

  it('refuse a two-qubit ket, which has the shape of a one-qubit vector', () => {
    const ket = Matrix.column([1, 0, 0, 0]);
    assert.throws(() => g.stateFidelity(ket, ket), invalid(/actual looks like a ket/));
    assert.throws(() => g.stateTraceDistance(Matrix.identity(2), ket), invalid(/target looks/));
  });
});
