const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const g = require('gatescope');
const { bin } = require('../../package.json');
const { assertClose } = require('../support/assert');
const { assertMatrix } = require('../support/matrices');

const { BellState, Matrix, distill } = g;
const conjugated = (u, rho) => u.mul(rho).mul(u.adjoint());
const SINGLET = [0.05, 0.05, 0.05, 0.85];

function bell(...args) {
  const program = path.join(__dirname, '..', '..', bin.gatescope);
  return spawnSync(process.execPath, [program, 'bell', ...args], { encoding: 'utf8' }).stdout;
}

describe('the alignment before distillation', () => {
  it('turns (|00⟩ + i|11⟩)/√2 into the target', () => {
    const ket = Matrix.column([1, 0, 0, { re: 0, im: 1 }]).scale(Math.SQRT1_2);
    const { stop, efficiency, initialFidelity, alignment } = distill(ket);
    assert.deepEqual([stop, efficiency], ['target', 1]);
    assertClose([initialFidelity, alignment.fidelityBefore], [1, 0.5], 1e-14);
    assertClose(
      g.stateFidelity(alignment.alice.kron(Matrix.identity(2)).mul(ket), g.bellVector(2, 0, 0)),
      1,
      1e-14,
    );
    assert.equal(distill(ket, { align: false }).stop, 'ppt');
  });

  it("gives Bennett's recurrence for the singlet Werner state", () => {
    const [f, e] = [0.85, 0.05];
    const next = (f * f + e * e) / (f * f + 2 * f * e + 5 * e * e);
    for (const state of [SINGLET, new BellState(SINGLET).densityMatrix()]) {
      const { distillable, rounds, alignment } = distill(state, { protocol: 'bbpssw' });
      assert.deepEqual([distillable, alignment.weyl], [true, [1, 1]]);
      assertClose(rounds[0].fidelity, next, 1e-14);
      assert.equal(distill(state, { protocol: 'bbpssw', align: false }).stop, 'ppt');
    }
    assert.equal(distill(SINGLET.toReversed()).alignment, undefined);
  });

  it('undoes any local unitaries on an isotropic state', () => {
    for (const d of [2, 3, 4, 5]) {
      const [a, b] = [1, 2].map((seed) => g.randomUnitary(d, { seed: seed + 2 * d }));
      const isotropic = BellState.isotropic(d, 0.7);
      const rho = conjugated(a.kron(b), isotropic.densityMatrix());
      const [found, expected] = [rho, isotropic].map((x) => distill(x, { protocol: 'bbpssw' }));
      assertClose(found.efficiency / expected.efficiency, 1, 1e-9);
      const turned = conjugated(found.alignment.alice.kron(Matrix.identity(d)), rho);
      assertMatrix(turned, isotropic.densityMatrix(), 1e-12);
    }
  });

  it('reaches the fully entangled fraction where that has a closed form', () => {
    const reached = (state) => distill(state, { protocol: 'p1', maxRounds: 0 }).initialFidelity;
    const paulis = g.basisElements('pp', 2).slice(1);
    for (let seed = 0; seed < 30; seed++) {
      // Two qubits: (1 + s₁ + s₂ − sign(det T) s₃)/4, from the correlations T.
      const rho = g.randomDensityMatrix(4, { seed });
      const t = Matrix.fromFunction(
        3,
        3,
        (i, j) => 2 * paulis[i].kron(paulis[j]).mul(rho).trace().re,
      );
      const sign = t.eigenvalues().reduce((s, z) => (z.im === 0 ? s * Math.sign(z.re) : s), 1);
      const [s1, s2, s3] = t.singularValues();
      assertClose(reached(rho), (1 + s1 + s2 - sign * s3) / 4, 1e-12);
      // A pure state: the squared sum of its Schmidt coefficients, over d.
      const ket = g.randomState(9, { seed });
      assertClose(reached(ket), ket.reshape(3, 3).norm('trace') ** 2 / 3, 1e-12);
    }
  });

  it('never loses a state that the protocol distills as it is given', () => {
    const states = g.sampleBellStates(3, 200, { seed: 4 });
    for (const protocol of ['adgj', 'dejmps', 'p1p2']) {
      const [turned, given] = [true, false].map((align) =>
        g.distillAll(states, { protocol, align }),
      );
      given.forEach((run, i) => assert.ok(turned[i].distillable || !run.distillable));
    }
  });

  it('is named by the command, which can leave it out', () => {
    const args = ['distill', '--protocol', 'bbpssw', '--coords', SINGLET.join()];
    assert.match(bell(...args), /inverse of W\(1,1\)[^]*Distillable/);
    assert.deepEqual(JSON.parse(bell(...args, '--json')).alignment.weyl, [1, 1]);
    assert.equal(JSON.parse(bell(...args, '--json', '--no-align')).stop, 'ppt');
  });
});

describe('a verdict near a boundary', () => {
  it('says if it needs the allowance', () => {
    const near = [0.5000000000001, 0.4999999999999, 0, 0];
    const verdict = (coords) =>
      ['class', 'allowance'].map((key) => g.classifyBellState(coords)[key]);
    assert.deepEqual(verdict(near), ['SEP', 1e-12]);
    assert.deepEqual(verdict([0.4, 0.2, 0.2, 0.2]), ['SEP', undefined]);
    assert.deepEqual(verdict([0.50000000001, 0.49999999999, 0, 0]), ['NPT', undefined]);
    assert.match(bell('classify', '--coords', near.join()), /^SEP, within 1e-12\n/);
    assert.doesNotMatch(bell('classify', '--coords', '0.4,0.2,0.2,0.2'), /1e-12/);
  });

  it('depends on the split into two systems', () => {
    const ket = Matrix.column([1, 0]).kron(Matrix.column([1, 0, 0, 0, 0, 1, 0, 0]));
    const rho = ket.mul(ket.adjoint()).scale(0.5);
    assertClose(g.minPartialTransposeEigenvalue(rho, [2, 8]), 0, 1e-15);
    assertClose(g.minPartialTransposeEigenvalue(rho, [4, 4]), -0.5, 1e-15);
    assert.throws(() => g.minPartialTransposeEigenvalue(rho, [2, 3]), /2 × 3/);
    assert.throws(() => g.minPartialTransposeEigenvalue(rho, 2), /dims/);
    assertClose([SINGLET, SINGLET].map(g.minPartialTransposeEigenvalue), [-0.35, -0.35], 1e-15);
  });
});
