const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const g = require('gatescope');
const { assertClose } = require('../support/assert');
const { assertMatrix, complex } = require('../support/matrices');
const { describeConformance, sharedPath } = require('../support/shared');
const { conjugated, parityCheck, stabilizerRound } = require('./two-copies');

const { BellState, Matrix, Stabilizer, distill, distillRound } = g;
const WERNER = [0.7, 0.1, 0.1, 0.1];

/** A random state with this weight added to |Φ⁺⟩. */
function noisyPair(d, weight, seed) {
  const rho = g.randomDensityMatrix(d * d, { seed, rank: 2 }).scale(1 - weight);
  return rho.add(BellState.isotropic(d, 1).densityMatrix().scale(weight));
}
const noisyCoords = (d, weight, seed) => BellState.fromDensityMatrix(noisyPair(d, weight, seed));

const phase = (turns, size = 1) =>
  complex(size * Math.cos(2 * Math.PI * turns), size * Math.sin(2 * Math.PI * turns));
const bilateral = (u, rho) => conjugated(u.kron(u.conjugate()), rho);

function assertRound(round, { probability, state }) {
  assertClose(round.successProbability, probability, 1e-13);
  assertMatrix(
    round.state instanceof BellState ? round.state.densityMatrix() : round.state,
    state,
    1e-12,
  );
}

describe('recurrence protocols', () => {
  it('take the qubit Werner state from 0.7 to 25/34 with BBPSSW', () => {
    const { fidelity, successProbability } = distillRound(WERNER, { protocol: 'bbpssw' });
    assertClose([fidelity, successProbability], [25 / 34, 0.68], 1e-15);
  });

  for (const d of [2, 3, 4]) {
    it(`agree with two simulated copies for d = ${d}`, () => {
      const state = noisyCoords(d, 0.3, d);
      const rho = state.densityMatrix();
      const fourier = Matrix.fromFunction(d, d, (i, j) => phase((i * j) / d, d ** -0.5));
      const then = (u, round) => ({ ...round, state: bilateral(u, round.state) });
      const run = (protocol) => distillRound(state, { protocol });
      const checked = parityCheck(rho);
      assertRound(run('p1'), checked);
      assertRound(run('adgj'), then(fourier, checked));
      assertRound(run('p2'), then(fourier.adjoint(), parityCheck(bilateral(fourier, rho))));
      assertRound(run('bbpssw'), parityCheck(state.depolarize().densityMatrix()));
      // For qubits this is a rotation by π/2 about x.
      const chirp = Matrix.diagonal(
        Array.from({ length: d }, (_, j) => phase((j * (j + d)) / (2 * d))),
      );
      assertRound(run('dejmps'), parityCheck(bilateral(conjugated(fourier, chirp), rho)));
    });
  }

  it('check for the likelier kind of error in P1-P2', () => {
    const run = (coords, protocol) => distillRound(coords, { protocol });
    for (const [coords, protocol] of [
      [[0.7, 0.3, 0, 0], 'p2'],
      [[0.7, 0, 0.3, 0], 'p1'],
    ]) {
      assert.deepEqual(run(coords, 'p1p2'), run(coords, protocol));
      assertClose(run(coords, 'p1p2').fidelity, 49 / 58, 1e-15);
    }
  });

  it('have P1 as the stabilizer Z ⊗ Z⁻¹', () => {
    const state = noisyCoords(7, 0.3, 1);
    const round = distillRound(state, {
      protocol: {
        stabilizer: new Stabilizer(7, [
          [1, 0],
          [-1, 0],
        ]),
      },
    });
    const expected = distillRound(state, { protocol: 'p1' });
    assertClose(
      [round.successProbability, round.state.coords],
      [expected.successProbability, expected.state.coords],
      1e-15,
    );
  });
});

describe('searching protocols', () => {
  const replay = (rho, { generator, syndromes, correction }) =>
    stabilizerRound(
      rho,
      new Stabilizer(Math.sqrt(rho.rows), generator).encoding(),
      syndromes,
      correction,
    );

  for (const d of [2, 3]) {
    it(`report a choice that two simulated copies follow, for d = ${d}`, () => {
      const shifted = conjugated(
        g.weylOperator(d, 1, 1).kron(Matrix.identity(d)),
        noisyPair(d, 0.4, 1),
      );
      const twirled = BellState.fromDensityMatrix(shifted).densityMatrix();
      for (const [protocol, rho] of [
        ['fimax', twirled],
        ['gfimax', shifted],
        ['ximax', shifted],
      ]) {
        const round = distillRound(rho, { protocol });
        assertRound(round, replay(rho, round.choice));
      }
    });

    it(`find the best of all outcomes, for d = ${d}`, () => {
      const rho = noisyPair(d, 0.2, 2);
      const states = Stabilizer.all(d).flatMap((s) => s.outcomes(rho).map(({ state }) => state));
      const best = (measure) => Math.max(...states.map(measure));
      const heaviest = (state) => Math.max(...BellState.fromDensityMatrix(state).coords);
      assertClose(distillRound(rho, { protocol: 'gfimax' }).fidelity, best(heaviest), 1e-12);
      for (const measure of ['coherentInformation', 'mutualInformation']) {
        const own = (state) => g[measure](state, [d, d]);
        const [builtIn, user] = [measure, own].map((m) =>
          distillRound(rho, { protocol: 'ximax', measure: m }),
        );
        assertClose(
          [builtIn.value, user.value, own(builtIn.state)],
          new Array(3).fill(best(own)),
          1e-12,
        );
        assert.deepEqual(user.choice, builtIn.choice);
      }
    });
  }

  it('do on a Bell-diagonal matrix what they do on its coordinates', () => {
    for (const [d, protocol] of [
      [2, 'ximax'],
      [3, 'ximax'],
      [3, 'gfimax'],
      [5, 'gfimax'],
      [7, 'gfimax'],
    ]) {
      const state = noisyCoords(d, 0.3, 3);
      const [a, b] = [state, state.densityMatrix()].map((input) =>
        distillRound(input, { protocol }),
      );
      assertClose([b.fidelity, b.successProbability], [a.fidelity, a.successProbability], 1e-12);
    }
  });

  it('use the coherences that a twirl discards', () => {
    // A pair that is lost to |01⟩ is caught for certain when both parities are odd.
    const rho = BellState.isotropic(2, 1)
      .densityMatrix()
      .scale(0.4)
      .add(Matrix.diagonal([0, 0.6, 0, 0]));
    const { rounds, efficiency } = distill(rho, { protocol: 'gfimax', targetFidelity: 1 });
    assertClose([rounds.length, rounds[0].fidelity, efficiency], [1, 1, 0.4 ** 2 / 4], 1e-13);
    assert.equal(distill(rho, { protocol: 'fimax' }).stop, 'ppt');
  });

  it('make FIMAX at least as good as any fixed protocol, in every prime dimension', () => {
    for (const d of [2, 3, 5, 7, 11]) {
      const state = noisyCoords(d, 0.55, d);
      const { fidelity } = distillRound(state);
      for (const protocol of ['dejmps', 'adgj', 'p1p2']) {
        assert.ok(distillRound(state, { protocol }).fidelity <= fidelity + 1e-14);
      }
      for (const protocol of ['fimax', 'bbpssw', 'dejmps', 'adgj', 'p1p2']) {
        assert.equal(distill(state, { protocol }).stop, 'target', `${protocol}, d = ${d}`);
      }
    }
  });
});

describe('distill', () => {
  it("follows BBPSSW's closed-form recurrence to the target", () => {
    const { distillable, efficiency, rounds, initialFidelity } = distill(WERNER, {
      protocol: 'bbpssw',
      targetFidelity: 0.95,
    });
    let [f, share, count] = [initialFidelity, 1, 0];
    for (; f < 0.95; count++) {
      const e = (1 - f) / 3;
      const p = f * f + 2 * f * e + 5 * e * e;
      [f, share] = [(f * f + e * e) / p, (share * p) / 2];
      assertClose([rounds[count].fidelity, rounds[count].successProbability], [f, p], 1e-14);
    }
    assert.deepEqual([distillable, rounds.length], [true, count]);
    assertClose(efficiency / share, 1, 1e-13);
  });

  it('reports exactly the rounds asked for, and whether the target would follow', () => {
    const one = distill(WERNER, { protocol: 'bbpssw', rounds: 1 });
    assertClose(
      [one.rounds.length, one.efficiency, one.state.coords[0]],
      [1, 0.34, 25 / 34],
      1e-15,
    );
    assert.equal(one.distillable, true);
    assert.equal(distill([0.999, 0.001, 0, 0], { rounds: 3 }).rounds.length, 3);
    const mixed = distill([0.25, 0.25, 0.25, 0.25], { protocol: 'p1', rounds: 2 });
    assert.deepEqual([mixed.distillable, mixed.efficiency, mixed.rounds.length], [false, 0, 2]);
  });

  it('ends cleanly', () => {
    const ending = (state, options) => {
      const { stop, rounds, efficiency } = distill(state, options);
      return [stop, rounds.length, efficiency];
    };
    const zz = new Stabilizer(2, [
      [1, 0],
      [1, 0],
    ]);
    assert.deepEqual(ending([1, 0, 0, 0]), ['target', 0, 1]);
    assert.deepEqual(ending([0, 0, 0, 1], { align: false }), ['target', 1, 0.5]);
    assert.deepEqual(ending([0.5, 0.5, 0, 0], { targetFidelity: 0.4 }), ['ppt', 0, 0]);
    assert.deepEqual(ending([0, 0, 1, 0], { protocol: 'p1', align: false }), ['fixedPoint', 1, 0]);
    assert.deepEqual(ending(WERNER, { maxRounds: 2 }), ['maxRounds', 2, 0]);
    const never = { protocol: { stabilizer: zz, syndromes: [1, 0] } };
    assert.deepEqual(ending([0.7, 0.3, 0, 0], never), ['impossible', 0, 0]);
    assert.equal(distillRound([0.7, 0.3, 0, 0], never), undefined);
    assert.deepEqual(ending(WERNER, { minProbability: 0.9 }), ['impossible', 0, 0]);
    assert.equal(distill(WERNER, { targetFidelity: 1 }).stop, 'target');
  });

  it("iterates XIMAX to a value of its measure, the user's too", () => {
    const rho = noisyPair(2, 0.7, 4);
    for (const measure of [
      'coherentInformation',
      (state, d) => g.coherentInformation(state, [d, d]),
    ]) {
      const { stop, state, rounds } = distill(rho, {
        protocol: 'ximax',
        measure,
        targetValue: 0.9,
      });
      assert.ok(
        stop === 'target' &&
          rounds.at(-2).value < 0.9 &&
          g.coherentInformation(state, [2, 2]) >= 0.9,
      );
    }
  });

  it('gives one result alone, in a batch, and on any number of threads', async () => {
    const states = Array.from({ length: 1000 }, (_, i) => BellState.isotropic(3, i / 1000));
    const all = g.distillAll(states);
    assert.deepEqual(await g.distillAllAsync(states, { threads: 2 }), all);
    assert.deepEqual(distill(states[950]), all[950]);
    assert.equal(
      all.findIndex(({ distillable }) => distillable),
      334,
    );
    const state = noisyCoords(7, 0.3, 1);
    assert.deepEqual(await g.distillAsync(state, { threads: 2 }), distill(state));
    assert.deepEqual(await g.distillRoundAsync(state), distillRound(state));
  });

  it('can be aborted in a long search', async () => {
    const promise = g.distillAsync(noisyPair(7, 0.3, 1), {
      protocol: 'ximax',
      signal: AbortSignal.timeout(20),
    });
    await assert.rejects(promise, { code: 'ERR_ABORTED' });
  });

  it('refuses what it cannot run', () => {
    assert.throws(() => distill(WERNER, { protocol: 'hashing' }), /one of bbpssw/);
    assert.throws(() => distill(WERNER, { measure: 'fidelity' }), /ximax/);
    assert.throws(() => distill(WERNER, { targetValue: 1 }), /ximax/);
    assert.throws(
      () => distill(WERNER, { protocol: 'ximax', measure: () => NaN }),
      /result of measure/,
    );
    assert.throws(() => distill(BellState.isotropic(4, 0.6)), /prime/);
    assert.throws(() => distill(BellState.maximallyMixed(4)), /prime/);
    assert.throws(() => distill(noisyPair(11, 0.5, 1), { protocol: 'gfimax' }), {
      code: 'ERR_LIMIT',
    });
    assert.throws(() => distill(Matrix.identity(4)), /trace/);
    assert.throws(() => g.distillAll([WERNER, BellState.isotropic(3, 0.6)]), /states\[1\]/);
  });
});

describe('gatescope bell distill', () => {
  const run = (flags) =>
    spawnSync(
      process.execPath,
      [
        path.join(__dirname, '..', '..', 'bin', 'gatescope.js'),
        'bell',
        'distill',
        ...flags.split(' '),
      ],
      { encoding: 'utf8' },
    );

  it('prints the rounds as JSON or as a table', () => {
    const { distillable, efficiency, rounds } = JSON.parse(
      run(`--protocol bbpssw --coords ${WERNER} --rounds 1 --json`).stdout,
    );
    assertClose(
      [rounds.length, rounds[0].fidelity, rounds[0].successProbability, efficiency],
      [1, 25 / 34, 0.68, 0.34],
      1e-15,
    );
    assert.equal(distillable, true);
    assert.match(
      run(`--protocol P1-P2 --coords ${WERNER} --target-fidelity 0.9`).stdout,
      /1 +0\.73529412 +0\.680000\n[^]*Distillable/,
    );
  });

  it('exits with 2 on bad input', () => {
    for (const flags of [
      '--coords 0.7,0.1,0.1',
      `--coords ${WERNER} --protocol x`,
      `--coords ${WERNER} --rounds 1 --target-fidelity 0.9`,
    ]) {
      const { status, stdout } = run(`${flags} --json`);
      assert.deepEqual([status, stdout], [2, '']);
    }
  });
});

describeConformance('distillation', () => {
  it('matches the reference values', () => {
    for (const entry of require(sharedPath('reference', 'bell-states.json'))) {
      for (const protocol of ['fimax', 'bbpssw', 'dejmps'].filter((name) => entry[name])) {
        const { fidelity, successProbability, state } = distillRound(entry.coords, { protocol });
        const found = {
          fidelity,
          successProbability,
          sortedOutputCoords: state.coords.toSorted((a, b) => b - a),
        };
        for (const [key, value] of Object.entries(entry[protocol]))
          assertClose(found[key], value, 1e-10, `${protocol}.${key}`);
      }
    }
  });
});
