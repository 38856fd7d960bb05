const assert = require('node:assert/strict');
const g = require('gatescope');
const reference = require('../../fixtures/bell/criteria.json');
const { assertClose } = require('../../support/assert');
const { dot, horodecki, productMatrix, randomKet } = require('../support');

const { BellPolytope, BellState, Matrix } = g;
const unit = (n, x) => Array.from({ length: n }, (_, i) => (i === x ? 1 : 0));

describe('the criteria for Bell-diagonal states', () => {
  it('match the NumPy values', () => {
    for (const { coords, minEigPartialTranspose, realignedTraceNorm } of reference) {
      assertClose(g.minPartialTransposeEigenvalue(coords), minEigPartialTranspose, 1e-13);
      assertClose(g.realignedTraceNorm(coords), realignedTraceNorm, 1e-13);
    }
  });

  for (const d of [2, 3, 4, 5, 6]) {
    it(`agree with their definitions on density matrices for d = ${d}`, () => {
      for (const { coords } of g.sampleBellStates(d, 3, { seed: d })) {
        const state = BellState.from(coords.map((c, x) => 0.4 * c + (x === d + 1 ? 0.6 : 0)));
        const rho = state.densityMatrix();
        const shifted = (s) => g.mubCorrelation(s, { shift: 1 });
        for (const value of [
          g.minPartialTransposeEigenvalue,
          g.realignedTraceNorm,
          g.spinNorm,
          shifted,
        ]) {
          assertClose(value(state), value(rho), 1e-12, value.name);
        }
        const concurrence = g.quasiPureConcurrence(state, { basis: g.bellBasis(d) });
        assert.ok(concurrence > 0.1);
        assertClose(g.quasiPureConcurrence(state), concurrence, 1e-12);
      }
    });

    it(`take their closed forms on isotropic states for d = ${d}`, () => {
      const state = BellState.isotropic(d, 0.8);
      // Rungta and Caves's concurrence, and Wootters's for d = 2.
      assertClose(
        g.quasiPureConcurrence(state),
        Math.sqrt((2 * d) / (d - 1)) * (0.8 - 1 / d),
        1e-14,
      );
      assertClose(g.minPartialTransposeEigenvalue(state), (1 - d * 0.8) / (d * d - d), 1e-14);
      const bases = g.mutuallyUnbiasedBases(d).length;
      assertClose(g.mubCorrelation(state), (bases * (d * 0.8 + 1)) / (d + 1), 1e-13);
    });
  }

  it('give the concurrence of a pure state in any basis', () => {
    const u = g.randomUnitary(9, { seed: 1 });
    const basis = Array.from({ length: 9 }, (_, x) => u.block(0, x, 9, 1));
    const reduced = g.partialTrace(basis[4].mul(basis[4].adjoint()), [3, 3], 1);
    const exact = Math.sqrt(2 * (1 - reduced.norm() ** 2));
    assertClose(g.quasiPureConcurrence(unit(9, 4), { basis }), exact, 1e-13);
  });
});

describe('bounded witnesses', () => {
  it('find the known bounds', () => {
    for (const d of [2, 3, 4, 7]) {
      const { lower, upper } = g.boundWitness(unit(d * d, d + 1), { starts: 16 });
      assertClose([lower, upper], [0, 1 / d], 1e-12);
    }
    const mub = Array.from({ length: 9 }, (_, x) => g.mubCorrelation(unit(9, x), { shift: 2 }));
    assertClose(g.boundWitness(mub).upper, 2, 1e-10);
    const { lower, upper } = g.boundWitness([3, 3, 3, 3]);
    assert.deepEqual([lower, upper], [3, 3]);
  });

  it('reach their bounds on their extremizers, and hold for other product states', async () => {
    const options = { seed: 3, distribution: 'sphere' };
    const witnesses = g.randomWitnesses(4, 5, options);
    assert.deepEqual(await g.randomWitnessesAsync(4, 5, options), witnesses);
    const products = Array.from({ length: 200 }, (_, i) =>
      g.twirlProductState({ a: randomKet(4, 2 * i), b: randomKet(4, 2 * i + 1) }),
    );
    for (const { coords, lower, upper, minimizer, maximizer } of witnesses) {
      assertClose(Math.hypot(...coords), 1, 1e-14);
      const value = (product) => g.witnessOperator(coords).mul(productMatrix(product)).trace().re;
      assertClose([value(minimizer), value(maximizer)], [lower, upper], 1e-13);
      assert.ok(
        products.every((p) => dot(coords, p.coords) > lower && dot(coords, p.coords) < upper),
      );
    }
  });

  it('agree with a search over the composite parameterization', async () => {
    const [{ coords }] = g.randomWitnesses(3, 1, { seed: 8 });
    const operator = g.witnessOperator(coords);
    const found = await g.productStateExtrema(3, (rho) => operator.mul(rho).trace().re, {
      starts: 6,
    });
    const { lower, upper } = await g.boundWitnessAsync(coords);
    assertClose([found.lower, found.upper], [lower, upper], 1e-8);
    assert.ok(found.converged);
    assertClose(dot(coords, g.twirlProductState(found.maximizer).coords), upper, 1e-8);
  });
});

describe('analyzeBellStates', () => {
  it("follows Horodecki's family", () => {
    const results = g.analyzeBellStates([2, 2.5, 3, 3.5, 4, 4.5].map(horodecki));
    assert.deepEqual(
      results.map((r) => r.class),
      ['SEP', 'SEP', 'SEP', 'BOUND', 'BOUND', 'NPT'],
    );
  });

  it('switches at the separable edge of the isotropic states', () => {
    for (const d of [2, 3, 4, 5]) {
      const [edge, past] = g.analyzeBellStates(
        [1 / d, 1 / d + 1e-8].map((f) => BellState.isotropic(d, f)),
      );
      for (const check of ['realignment', 'concurrence', 'mub']) {
        assert.deepEqual([edge[check], past[check]], [false, true], check);
      }
      assert.deepEqual([edge.ppt, edge.kernel, past.ppt], [true, d !== 4, false]);
    }
  });

  it('reports only the checks asked for', () => {
    const states = [BellState.maximallyMixed(3), horodecki(3.5)];
    assert.deepEqual(g.analyzeBellStates(states, { checks: ['spin', 'realignment'] }), [
      { class: 'SEP', spin: true, realignment: false },
      { class: 'UNKNOWN', spin: false, realignment: true },
    ]);
    assert.deepEqual(g.analyzeBellStates([]), []);
  });

  it('over symmetries, detects a state if it detects any image alone', async () => {
    const witnesses = g.randomWitnesses(3, 2, { seed: 1 });
    const options = { checks: ['mub', 'witnesses'], witnesses };
    const states = g.sampleBellStates(3, 25, { seed: 6 });
    const results = await g.analyzeBellStatesAsync(states, { ...options, symmetric: true });
    for (const check of options.checks) assert.equal(new Set(results.map((r) => r[check])).size, 2);
    states.forEach((state, i) => {
      const images = g.analyzeBellStates(g.bellOrbit(state), options);
      for (const check of options.checks)
        assert.equal(
          results[i][check],
          images.some((r) => r[check]),
        );
    });
  });

  it('leaves a violation within the uncertainty alone', () => {
    const witnesses = [{ coords: unit(9, 0), lower: 0, upper: 1 / 3 }];
    const detects = (uncertainty) =>
      g.analyzeBellStates([BellState.isotropic(3, 0.4)], { witnesses, uncertainty })[0].witnesses;
    assert.deepEqual([0.19, 0.21].map(detects), [true, false]);
  });

  it('never contradicts the classifier', () => {
    const states = g.sampleBellStates(3, 600, { seed: 9, region: 'enclosure' });
    const full = g.classifyBellStates(states, { level: 1 });
    g.analyzeBellStates(states, { symmetric: true }).forEach((result, i) => {
      if (result.class !== 'PPT_UNKNOWN') assert.equal(result.class, full[i].class);
    });
  });

  it('throws on a conflict', () => {
    const polytope = BellPolytope.kernel(3).extend([horodecki(3.5)]);
    assert.throws(() => g.analyzeBellStates([horodecki(3.4)], { polytope }), {
      code: 'ERR_NUMERICAL',
      message: /states\[0\].*separable by kernel and entangled by realignment/,
    });
  });

  it('refuses bad options', () => {
    const states = [horodecki(3)];
    assert.throws(() => g.analyzeBellStates(states, { checks: ['witnesses'] }), /witnesses/);
    assert.throws(() => g.analyzeBellStates(states, { checks: ['pt'] }), /checks/);
    const bases = [Matrix.identity(3), Matrix.identity(3)];
    assert.throws(() => g.analyzeBellStates(states, { bases }), /bases\[1\]/);
    assert.throws(() => g.analyzeBellStates([...states, [1, 0, 0, 0]]), /states\[1\]/);
  });
});
