const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const g = require('gatescope');
const { assertClose } = require('../../support/assert');
const { dot, horodecki, productMatrix, randomKet } = require('../support');

const { BellState } = g;
const verdict = (result) => `${result.class} ${result.evidence}`;

describe('classifying Bell-diagonal states', () => {
  it("proves the classes of Horodecki's family, up to its edges", () => {
    const expected = {
      NPT: [0, 0.999999, 4.000001, 5],
      BOUND: [1, 1.999999, 3.000001, 3.5, 4],
      SEP: [2, 2.5, 2.999999, 3],
    };
    for (const [name, alphas] of Object.entries(expected)) {
      for (const alpha of alphas)
        assert.equal(verdict(g.classifyBellState(horodecki(alpha))), `${name} proven`);
    }
  });

  it('finds every PPT pair of qubits separable', () => {
    const states = [...g.sampleBellStates(2, 500, { seed: 1 }), ...g.bellGrid(2, { steps: 8 })];
    g.classifyBellStates(states).forEach((result, i) => {
      assert.equal(
        verdict(result),
        Math.max(...states[i].coords) <= 0.5 ? 'SEP proven' : 'NPT proven',
      );
    });
  });

  it('finds the edge of the isotropic states and the kernel vertices', () => {
    for (const d of [3, 4, 5, 7]) {
      const edge = [1 / d, 1 / d + 1e-9].map((fidelity) => BellState.isotropic(d, fidelity));
      assert.deepEqual(g.classifyBellStates(edge).map(verdict), ['SEP proven', 'NPT proven']);
    }
    for (const d of [4, 6, 8]) {
      assert.ok(
        g.classifyBellStates(g.BellPolytope.kernel(d).vertices).every((r) => r.class === 'SEP'),
      );
    }
  });

  it('decomposes the extreme points that maximize witnesses', () => {
    const states = g
      .randomWitnesses(3, 12, { seed: 2 })
      .map((w) => g.twirlProductState(w.maximizer));
    assert.deepEqual(g.classifyBellStates(states).map(verdict), Array(12).fill('SEP proven'));
  });

  for (const [d, count] of [
    [3, 300],
    [4, 40],
    [5, 4],
  ]) {
    it(`gives certificates that hold for the density matrices, for d = ${d}`, () => {
      const states = g.sampleBellStates(d, count, { seed: 1, region: 'ppt' });
      const results = g.classifyBellStates(states, { level: 2 });
      assert.deepEqual(new Set(results.map((r) => r.class)), new Set(['SEP', 'BOUND']));
      results.forEach(({ certificate, evidence }, i) => {
        const check = g.verifyBellCertificate(states[i], JSON.parse(JSON.stringify(certificate)));
        assert.equal(check.exact, evidence === 'proven' ? true : undefined);
        if (certificate.kind === 'witness') {
          assert.ok(dot(certificate.witness, states[i].coords) > certificate.bound);
          assert.ok(
            g.boundWitness(certificate.witness, { seed: 7 }).upper <= certificate.bound + 1e-10,
          );
          return;
        }
        const rho = certificate.terms.reduce(
          (total, term) => total.add(productMatrix(term).scale(term.weight)),
          g.Matrix.identity(d * d).scale(certificate.noise / (d * d)),
        );
        assertClose(BellState.fromDensityMatrix(rho).coords, states[i].coords, 1e-12);
      });
    });
  }

  it('reuses a proof over the symmetry group', () => {
    for (const d of [3, 4]) {
      const states = g.sampleBellStates(d, 60, { seed: 3, region: 'ppt' });
      const at = g
        .classifyBellStates(states, { level: 2 })
        .findIndex((r) => r.certificate.support?.blocks);
      const images = g.bellOrbit(states[at]).filter((_, i) => i % 37 === 0);
      const results = g.classifyBellStates(images, { level: 2 });
      assert.ok(results.every((r) => verdict(r) === 'BOUND proven'));
      assert.equal(new Set(results.map((r) => r.certificate.support.blocks)).size, 1);
    }
  });

  it('says when the evidence is numerical, or missing', () => {
    const states = g.sampleBellStates(3, 200, { seed: 3, region: 'ppt' });
    const quick = g.classifyBellStates(states, { level: 1 });
    const hard = states.filter((_, i) => quick[i].evidence === 'numerical');
    assert.ok(hard.length >= 3);
    for (const result of g.classifyBellStates(hard, { level: 1, rounds: 0 })) {
      assert.deepEqual(result, { class: 'PPT_UNKNOWN', evidence: 'none', certificate: null });
    }
    assert.ok(g.classifyBellStates(hard).every((r) => verdict(r) === 'BOUND proven'));
  });

  it('never finds a mixture of product states entangled', () => {
    for (const d of [3, 4]) {
      const point = (i) =>
        g.twirlProductState({ a: randomKet(d, i), b: randomKet(d, i % 3 ? i : -i) }).coords;
      const states = Array.from({ length: 12 }, (_, i) =>
        point(i).map((c, x) => 0.9 * c + 0.1 * point(i + 1)[x]),
      );
      assert.deepEqual(g.classifyBellStates(states).map(verdict), Array(12).fill('SEP proven'));
    }
  });

  it('gives the same certificates on any number of threads', async () => {
    const states = g.sampleBellStates(3, 1100, { seed: 2, region: 'enclosure' });
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    const results = await g.classifyBellStatesAsync(states, { seed: 5, threads: 2, onProgress });
    assert.equal(
      JSON.stringify(results),
      JSON.stringify(g.classifyBellStates(states, { seed: 5 })),
    );
    assert.deepEqual(reports.at(-1), { done: 1100, total: 1100 });
  });

  it('refuses what is past its limits', () => {
    assert.throws(() => g.classifyBellState(BellState.maximallyMixed(9)), { code: 'ERR_LIMIT' });
    for (const [d, most] of [
      [3, 4],
      [4, 4],
      [5, 3],
      [6, 2],
      [8, 2],
    ]) {
      const state = BellState.maximallyMixed(d);
      assert.equal(g.classifyBellState(state, { level: most }).class, 'SEP');
      assert.throws(() => g.classifyBellState(state, { level: most + 1 }), { code: 'ERR_LIMIT' });
    }
    assert.throws(() => g.classifyBellState(horodecki(3), { round: 1 }), /Unknown key/);
  });
});

describe('surveyBellStates', () => {
  it('leaves no qutrit state open, and stays within the published shares', async () => {
    const { counts, provenBound, samples } = await g.surveyBellStates(3, 3000, { seed: 1 });
    assert.deepEqual([counts.SEP + counts.BOUND, provenBound], [samples, counts.BOUND]);
    // 81.0% are known to be separable and 13.9% bound; 0.02 is three standard errors.
    assert.ok(counts.SEP / samples > 0.81 && provenBound / samples > 0.139 - 0.02);
  });

  it('proves more ququart states bound than were published', async () => {
    const { counts, provenBound } = await g.surveyBellStates(4, 200, { seed: 1 });
    assert.equal(counts.PPT_UNKNOWN, 0);
    assert.ok(counts.SEP / 200 > 0.757 - 0.09 && provenBound / 200 > 3 * 0.017);
  });

  it('stops when aborted, or when onProgress throws', async () => {
    const controller = new AbortController();
    const options = { seed: 1, signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(g.surveyBellStates(3, 1e8, options), { code: 'ERR_ABORTED' });
    const onProgress = () => assert.fail('enough');
    await assert.rejects(g.surveyBellStates(3, 1e8, { seed: 1, onProgress }), /enough/);
  });
});

describe('gatescope bell', () => {
  const bin = path.join(__dirname, '..', '..', '..', 'bin', 'gatescope.js');
  const run = (line) =>
    spawnSync(process.execPath, [bin, 'bell', ...line.split(' ')], { encoding: 'utf8' });

  it('classifies a state', () => {
    const coords = horodecki(3.5);
    const result = JSON.parse(run(`classify --coords ${coords} --json`).stdout);
    assert.deepEqual(Object.keys(result), ['class', 'evidence', 'certificate']);
    assert.equal(verdict(result), 'BOUND proven');
    assert.equal(g.verifyBellCertificate(coords, result.certificate).class, 'BOUND');
    assert.match(run('classify --coords 0.7,0.1,0.1,0.1').stdout, /^NPT\n.*-0\.200000/);
  });

  it('surveys', async () => {
    const survey = JSON.parse(run('survey --d 3 --samples 100 --seed 4 --json').stdout);
    assert.deepEqual(survey, await g.surveyBellStates(3, 100, { seed: 4 }));
  });

  it('exits with 2 on bad input', () => {
    for (const line of [
      'classify --coords 0.5,0.5,0.5,0',
      'classify --coords a',
      'survey --d 9 --samples 1',
    ]) {
      const { status, stdout } = run(`${line} --json`);
      assert.deepEqual([status, stdout], [2, '']);
    }
  });
});
