// Decompositions at sizes where they work in blocks and on several threads.
const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const { Matrix, Random } = require('gatescope');
const { assertClose } = require('../support/assert');
const { gaussian } = require('../support/matrices');

const N = 139;
/** The spectra to plant, by their i-th value. None is above 1. */
const SPECTRA = {
  graded: (i) => 10 ** ((-16 * i) / N),
  clustered: (i) => 1 - (i % 3) / 4 - 1e-13 * i,
  'rank-deficient': (i) => (i < 5 ? 1 / (1 + i) : 0),
  flat: () => 1,
};
const ROUNDING = N * Number.EPSILON;

function assertNear(actual, expected) {
  const error = actual.sub(expected).norm('max');
  assert.ok(error <= ROUNDING, `off by ${error}`);
}

for (const isComplex of [false, true]) {
  describe(`large ${isComplex ? 'complex' : 'real'} matrices`, () => {
    const random = new Random(4);
    const sample = (n) => gaussian(random, n, n, isComplex);
    const assertUnitary = (q) => assertNear(q.adjoint().mul(q), Matrix.identity(N));

    for (const [name, value] of Object.entries(SPECTRA)) {
      it(`give back a planted ${name} spectrum`, () => {
        const planted = Array.from({ length: N }, (_, i) => value(i)).sort((x, y) => y - x);
        const [p, q] = [sample(N).qr().q, sample(N).qr().q];
        const compose = (u, values, v) => u.mul(Matrix.diagonal(values)).mul(v.adjoint());

        const a = compose(p, planted, q);
        const { u, singularValues, v } = a.svd();
        assertClose(singularValues, planted, ROUNDING);
        assertNear(compose(u, singularValues, v), a);

        const h = compose(p, planted, p);
        const { values, vectors } = h.eigh();
        assertClose(values.toReversed(), planted, ROUNDING);
        assertNear(compose(vectors, values, vectors), h);
        [u, v, vectors].forEach(assertUnitary);

        const general = h.eig();
        assertClose(
          general.values.map((z) => z.re),
          planted,
          ROUNDING,
        );
        assertNear(h.mul(general.vectors), general.vectors.mul(Matrix.diagonal(general.values)));
      });
    }

    it('are solved up to a condition number of 1e13, and refused from 1e17', () => {
      const [p, q] = [sample(N).qr().q, sample(N).qr().q];
      const withLeast = (least) =>
        p.mul(Matrix.diagonal(Array.from({ length: N }, (_, i) => (i ? 1 : least)))).mul(q);
      const a = withLeast(1e-13);
      assertNear(a.mul(a.solve(a.mul(q))), a.mul(q));
      assert.throws(() => withLeast(1e-17).inverse(), { code: 'ERR_NUMERICAL' });
    });

    it('decompose to the same bits on any number of threads', async () => {
      const g = sample(isComplex ? 200 : 330);
      const a = g.mul(g.adjoint());
      for (const name of ['eigh', 'svd', 'qr', 'inverse'])
        assert.deepEqual(await a[`${name}Async`]({ threads: 2 }), a[name](), name);
      const wide = a.kron(Matrix.identity(3));
      const l = await wide.choleskyAsync({ threads: 2 });
      assert.deepEqual(l, wide.cholesky());
      assertNear(l.mul(l.adjoint()).scale(1 / a.norm('max')), wide.scale(1 / a.norm('max')));
    });
  });
}

describe('an aborted decomposition', () => {
  const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

  // Each would go on for many seconds or minutes.
  for (const name of ['eighAsync', 'svdAsync', 'eigAsync', 'logAsync', 'sqrtAsync', 'expAsync']) {
    it(`gives up its thread: ${name}`, async () => {
      const random = new Random(5);
      const part = () => new Float64Array(2048 ** 2).map(() => random.uniform());
      const g = Matrix.fromFlat(2048, 2048, part(), part());
      const controller = new AbortController();
      const job = (name === 'eighAsync' ? g.hermitianPart() : g)[name]({
        signal: controller.signal,
      });
      for (const started = cpuSeconds(); cpuSeconds() < started + 0.5;) await sleep(20);
      controller.abort();
      await assert.rejects(job, { code: 'ERR_ABORTED' });
      const aborted = cpuSeconds();
      for (let before = 0; cpuSeconds() > before + 0.005; await sleep(200)) {
        before = cpuSeconds();
        assert.ok(before < aborted + 3, 'the thread is still at work');
      }
    });
  }
});
