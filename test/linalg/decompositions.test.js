const assert = require('node:assert/strict');
const { Matrix, Random, randomUnitary } = require('gatescope');
const { assertClose } = require('../support/assert');
const { assertMatrix, complex, gaussian, real } = require('../support/matrices');

const NUMERICAL = { code: 'ERR_NUMERICAL' };
const SHAPES = [
  [1, 1],
  [1, 4],
  [4, 1],
  [2, 2],
  [5, 3],
  [3, 5],
  [16, 16],
  [70, 70],
  [110, 60],
];
const SIZES = [1, 2, 3, 16, 70];

const assertOrthonormal = (q) => assertMatrix(q.adjoint().mul(q), Matrix.identity(q.cols));

function assertSvd(a) {
  const { u, singularValues, v } = a.svd();
  assertOrthonormal(u);
  assertOrthonormal(v);
  assertMatrix(u.mul(Matrix.diagonal(singularValues)).mul(v.adjoint()), a, 1e-13 * a.norm());
  assert.deepEqual(
    singularValues,
    singularValues.map(Math.abs).sort((x, y) => y - x),
  );
  assert.deepEqual(a.singularValues(), singularValues);
}

function assertEig(a) {
  const { values, vectors } = a.eig();
  assertMatrix(a.mul(vectors), vectors.mul(Matrix.diagonal(values)), 1e-13 * a.norm());
  for (let j = 0; j < a.cols; j++) assertClose(vectors.block(0, j, a.rows, 1).norm(), 1, 1e-13);
  assertMatrix(Matrix.column(a.eigenvalues()), Matrix.column(values));
}

for (const isComplex of [false, true]) {
  describe(`decompositions of ${isComplex ? 'complex' : 'real'} matrices`, () => {
    const random = new Random(1);
    const sample = (rows, cols = rows) => gaussian(random, rows, cols, isComplex);

    it('solves and inverts', () => {
      for (const n of SIZES) {
        const [a, x] = [sample(n), gaussian(random, n, 3, !isComplex)];
        assertMatrix(a.solve(a.mul(x)), x, 1e-10);
        assertMatrix(a.inverse().mul(a), Matrix.identity(n), 1e-10);
      }
    });

    it('refuses to invert a matrix of deficient rank', () => {
      for (let n = 2; n < 40; n++)
        assert.throws(
          () =>
            sample(n, n - 1)
              .mul(sample(n - 1, n))
              .inverse(),
          NUMERICAL,
        );
    });

    it('finds a planted Hermitian spectrum with repeated values', () => {
      for (const n of SIZES) {
        const planted = Array.from({ length: n }, (_, i) => Math.floor(i / 3) - 2);
        const { q } = sample(n).qr();
        const a = q.mul(Matrix.diagonal(planted)).mul(q.adjoint());
        const { values, vectors } = a.eigh();
        assertClose(values, planted, 1e-12);
        assertClose(a.eighValues(), planted, 1e-12);
        assertOrthonormal(vectors);
        assertMatrix(a.mul(vectors), vectors.mul(Matrix.diagonal(values)), 1e-12);
      }
    });

    it('finds general eigenvectors', () => SIZES.forEach((n) => assertEig(sample(n))));

    it('finds the SVD at any shape and rank', () => {
      for (const [rows, cols] of SHAPES) {
        assertSvd(sample(rows, cols));
        assertSvd(sample(rows, 2).mul(sample(2, cols)));
        assertSvd(sample(rows, cols).qr().q);
        assertSvd(Matrix.zeros(rows, cols));
      }
    });

    it('finds the SVD of sparse and of graded matrices', () => {
      for (let trial = 0; trial < 300; trial++) {
        const entry = () =>
          random.integer(3)
            ? 0
            : (random.integer(3) - 1) * 10 ** (trial % 2 ? -random.integer(20) : 0);
        assertSvd(
          Matrix.fromFunction(1 + random.integer(9), 1 + random.integer(9), () =>
            complex(entry(), isComplex ? entry() : 0),
          ),
        );
      }
    });

    it('finds the SVD where many singular values are equal or zero', () => {
      const unit = isComplex ? complex(0.6, 0.8) : 1;
      for (let n = 16; n <= 72; n += 7) {
        const ones = Matrix.fromFunction(n, n, () => unit);
        assertClose(ones.singularValues(), [n, ...Array(n - 1).fill(0)], 1e-13 * n);
        assertSvd(ones);
        assertSvd(ones.add(Matrix.identity(n)));
        assertSvd(sample(4).kron(Matrix.identity(n >> 2)));
        for (let trial = 0; trial < 10; trial++)
          assertSvd(Matrix.fromFunction(n, n, () => (random.integer(n) ? 0 : unit)));
      }
    });

    it('finds QR and polar factors', () => {
      for (const [rows, cols] of SHAPES) {
        const a = sample(rows, cols);
        const { q, r } = a.qr();
        assertOrthonormal(q);
        assertMatrix(q.mul(r), a);
        assertMatrix(
          r,
          Matrix.fromFunction(r.rows, cols, (i, j) =>
            i < j ? r.get(i, j) : i === j ? Math.abs(r.real(i, j)) : 0,
          ),
          0,
        );
        const { unitary, positive } = a.polar();
        assertOrthonormal(rows < cols ? unitary.adjoint() : unitary);
        assertMatrix(unitary.mul(positive), a, 1e-12);
        assert.ok(positive.isPositiveSemidefinite(1e-12));
      }
    });

    it('recovers a Cholesky factor', () => {
      for (const n of SIZES) {
        const l = sample(2 * n, n)
          .qr()
          .r.adjoint();
        assertMatrix(l.mul(l.adjoint()).cholesky(), l, 1e-12);
      }
    });

    it('meets the Penrose conditions', () => {
      const a = sample(6, 2).mul(sample(2, 4));
      const p = a.pseudoInverse();
      assertMatrix(a.mul(p).mul(a), a);
      assertMatrix(p.mul(a).mul(p), p);
      assert.ok(a.mul(p).isHermitian(1e-13) && p.mul(a).isHermitian(1e-13));
    });

    it('works at the ends of the range of doubles', () => {
      const a = sample(4);
      const h = a.mul(a.adjoint());
      for (const s of [1e-250, 1e250]) {
        assertClose(
          a
            .scale(s)
            .singularValues()
            .map((x) => x / s),
          a.singularValues(),
          1e-12,
        );
        assertClose(
          h
            .scale(s)
            .eighValues()
            .map((x) => x / s),
          h.eighValues(),
          1e-12,
        );
        assertClose(a.scale(s).norm() / s, a.norm(), 1e-13);
        assertMatrix(a.scale(s).inverse().scale(s), a.inverse(), 1e-11);
        assertMatrix(a.scale(s).qr().q, a.qr().q);
        assertMatrix(
          h
            .scale(s)
            .cholesky()
            .scale(s ** -0.5),
          h.cholesky(),
          1e-11,
        );
      }
    });
  });
}

describe('decompositions', () => {
  it('finds the spectrum of the second difference, 2 − 2 cos(kπ/(n + 1))', () => {
    const a = Matrix.fromFunction(30, 30, (i, j) => [2, -1][Math.abs(i - j)] ?? 0);
    const expected = Array.from(
      { length: 30 },
      (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / 31),
    );
    assertClose(a.eighValues(), expected, 1e-14);
    assertClose(a.singularValues().reverse(), expected, 1e-14);
    assertClose(
      a
        .eigenvalues()
        .map((z) => z.re)
        .reverse(),
      expected,
      1e-13,
    );
  });

  it('finds eigenvectors of cycles, defective matrices and zero', () => {
    for (let n = 2; n <= 16; n++)
      assertEig(Matrix.fromFunction(n, n, (i, j) => +((i + 1) % n === j)));
    for (const a of [real('1 1; 0 1'), real('0 1 0; 0 0 1; 0 0 0'), Matrix.zeros(3)]) {
      assertEig(a);
      assertEig(a.scale(complex(0, 1)));
    }
    assert.deepEqual(real('0 -1; 1 0').eigenvalues(), [complex(0, 1), complex(0, -1)]);
  });

  it('converges where the diagonal underflows', () => {
    const random = new Random(9);
    const entry = () => (random.integer(2) ? 0 : random.normal() * 10 ** -random.integer(200));
    for (let trial = 0; trial < 3000; trial++)
      assertEig(Matrix.fromFunction(5, 5, () => complex(entry(), entry())));
  });

  it('keeps the eigenvectors of a repeated eigenvalue independent', () => {
    for (let seed = 0; seed < 50; seed++) {
      const u = randomUnitary(4, { seed });
      const { q } = gaussian(new Random(seed), 4, 4, false).qr();
      for (const basis of [u, q]) {
        for (const gate of [
          real('1 0 0 0; 0 1 0 0; 0 0 0 -1; 0 0 1 0'),
          Matrix.diagonal([1, 1, -1, -1]),
        ]) {
          const a = basis.mul(gate).mul(basis.adjoint());
          const { values, vectors } = a.eig();
          assertMatrix(vectors.mul(Matrix.diagonal(values)).mul(vectors.inverse()), a, 1e-11);
        }
      }
    }
  });

  it('gives the four norms', () => {
    const a = real('3 0; 4 5');
    const norms = ['frobenius', 'trace', 'spectral', 'max'].map((kind) => a.norm(kind));
    assertClose(norms, [Math.sqrt(50), 4 * Math.sqrt(5), 3 * Math.sqrt(5), 5], 1e-14);
    assert.equal(Matrix.from([[complex(3, 4), 4.5]]).norm('max'), 5);
  });

  it('cuts the pseudo-inverse off at the tolerance', () => {
    assertMatrix(real('2 0; 0 1e-6').pseudoInverse({ tolerance: 1e-3 }), real('0.5 0; 0 0'));
  });

  it('refuses input that has no answer', () => {
    for (const text of ['0', '1 2; 2 4', '1 2 3; 4 5 6; 7 8 9', '1 0; 0 0'])
      assert.throws(() => real(text).inverse(), { ...NUMERICAL, message: /singular/ });
    for (const text of ['-1', '1 2; 2 1', '1 1; 1 1', '0.1 0.3; 0.3 0.9'])
      assert.throws(() => real(text).cholesky(), { ...NUMERICAL, message: /positive definite/ });
    for (const method of ['eigh', 'eighValues', 'cholesky']) {
      for (const a of [
        real('2 1; 0 2'),
        real('2e-20 1e-20; 0 2e-20'),
        Matrix.from([[complex(1, 1)]]),
      ]) {
        assert.throws(() => a[method](), { code: 'ERR_INVALID_ARGUMENT', message: /Hermitian/ });
      }
    }
    assert.throws(() => real('1 2').eig(), /square matrix for eig but received a 1×2/);
    assert.throws(() => real('1e300').scale(1e300).svd(), /finite/);
    assert.throws(() => real('1e-320').inverse(), NUMERICAL);
  });
});

describe('promise forms', () => {
  const g = gaussian(new Random(2), 6, 6, true);
  const a = g.mul(g.adjoint());

  it('agree with the blocking ones', async () => {
    const names = [Matrix, Object.getPrototypeOf(Matrix)]
      .flatMap((type) => Object.getOwnPropertyNames(type.prototype))
      .filter((n) => n.endsWith('Async'));
    assert.equal(names.length, 17);
    for (const name of names.filter((n) => n !== 'mulAsync')) {
      const args = { solveAsync: [g], powerAsync: [3] }[name] ?? [];
      assert.deepEqual(await a[name](...args, { threads: 1 }), a[name.slice(0, -5)](...args));
    }
  });

  it('multiply to the same bits on any number of threads', async () => {
    const tall = gaussian(new Random(3), 600, 6, true);
    for (const threads of [1, 2])
      assert.deepEqual(await tall.mulAsync(a, { threads }), tall.mul(a));
  });

  it('reject rather than throw', async () => {
    await assert.rejects(Matrix.zeros(2).inverseAsync(), NUMERICAL);
    await assert.rejects(real('1 2').expAsync(), /square/);
    await assert.rejects(a.svdAsync({ thread: 1 }), /Unknown key/);
    await assert.rejects(a.svdAsync({ signal: AbortSignal.abort() }), { code: 'ERR_ABORTED' });
  });
});
