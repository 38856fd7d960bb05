// Matrices that are hard for a general eigensolver or a matrix function: badly scaled, far from
// normal, or defective, at the sizes of superoperators on one to three qubits.
const assert = require('node:assert/strict');
const { Matrix, Random } = require('gatescope');
const { assertClose } = require('../support/assert');
const { assertMatrix, complex, gaussian, real } = require('../support/matrices');

const range = (n, value) => Array.from({ length: n }, (_, i) => value(i));
const realParts = (values) => values.map((z) => z.re);

/** D A D⁻¹, for the diagonal D of `scales`. */
const rescaled = (a, scales) =>
  Matrix.diagonal(scales)
    .mul(a)
    .mul(Matrix.diagonal(scales.map((s) => 1 / s)));

/** The eigenvalues, once the vectors are seen to satisfy the matrix. */
function checkedValues(a) {
  const { values, vectors } = a.eig();
  assertMatrix(a.mul(vectors), vectors.mul(Matrix.diagonal(values)), 1e-13 * a.norm());
  for (let j = 0; j < a.cols; j++) assertClose(vectors.block(0, j, a.rows, 1).norm(), 1, 1e-13);
  assert.deepEqual(a.eigenvalues(), values);
  return values;
}

describe('eig of a badly scaled matrix', () => {
  it('gives the roots of the characteristic polynomial', () => {
    // x³ − 16x² − 12x + 3, by Viète's formula.
    const radius = (2 * Math.sqrt(292)) / 3;
    const angle = Math.acos(9839 / (2 * 292 ** 1.5)) / 3;
    const roots = [0, 1, 2].map((k) => 16 / 3 + radius * Math.cos(angle + (2 * Math.PI * k) / 3));
    for (const step of [1, 1e8, 1e-8, 1e100]) {
      const a = rescaled(real('1 2 3; 4 5 6; 7 8 10'), [1, step, step ** 2]);
      assertMatrix(Matrix.column(checkedValues(a)), Matrix.column(roots), 1e-12);
    }
  });

  for (const isComplex of [false, true]) {
    it(`gives back a planted spectrum and its ${isComplex ? 'complex' : 'real'} vectors`, () => {
      const random = new Random(6);
      for (const n of [4, 16, 64]) {
        const planted = range(n, (i) => (1 - i / n) * (i % 2 ? -1 : 1));
        const { q } = gaussian(random, n, n, isComplex).qr();
        const scales = range(n, () => 10 ** (random.integer(41) - 20));
        const a = rescaled(q.mul(Matrix.diagonal(planted)).mul(q.adjoint()), scales);
        assertMatrix(Matrix.column(checkedValues(a)), Matrix.column(planted));
        const overlaps = q
          .adjoint()
          .mul(Matrix.diagonal(scales.map((s) => 1 / s)).mul(a.eig().vectors));
        for (let j = 0; j < n; j++) {
          const column = overlaps.block(0, j, n, 1);
          assertClose(column.norm('max') / column.norm(), 1, 1e-13);
          assertClose(overlaps.block(j, j, 1, 1).norm() / column.norm(), 1, 1e-13);
        }
      }
    });
  }

  it('gives the spectrum of a damped rotation that preserves the trace', () => {
    const gate = real('1 0 0 0; 0.01 0.9 0 0; 0.02 0 0.48 -0.64; 0.03 0 0.64 0.48');
    const expected = Matrix.column([1, 0.9, complex(0.48, 0.64), complex(0.48, -0.64)]);
    for (const step of [1, 1e6, 1e-6, 1e20, 1e-20]) {
      const a = rescaled(gate, [1, step, step ** 2, step ** 4]);
      assertMatrix(Matrix.column(checkedValues(a)), expected, 1e-15);
    }
  });

  it('gives the spectrum of a graded tridiagonal matrix', () => {
    for (const [n, step] of [
      [8, 1e3],
      [20, 10],
      [20, 1e-12],
      [60, 2],
      [100, 0.7],
    ]) {
      const entry = (i, j) => (i === j ? 3 : j === i + 1 ? step : i === j + 1 ? 1 / step : 0);
      const expected = range(n, (k) => 3 + 2 * Math.cos((Math.PI * (k + 1)) / (n + 1)));
      const values = checkedValues(Matrix.fromFunction(n, n, entry));
      assertMatrix(Matrix.column(values), Matrix.column(expected), 1e-12);
    }
  });

  it('gives a graded band matrix the spectrum that it has without the grading', () => {
    const random = new Random(8);
    for (let trial = 0; trial < 60; trial++) {
      const [n, width] = [10 + random.integer(30), 1 + (trial % 2)];
      const entries = gaussian(random, n, n, trial % 3 === 0);
      // Some have a gap below the diagonal, which splits them into two blocks.
      const gap = trial % 4 === 0 ? 5 : -1;
      const band = Matrix.fromFunction(n, n, (i, j) =>
        Math.abs(i - j) <= width && !(i === gap && j < i) ? entries.get(i, j) : 0,
      );
      const step = 10 ** (12 * random.uniform() - 6);
      const scales = range(n, (i) => step ** i);
      const found = checkedValues(rescaled(band, scales));
      for (const z of band.eigenvalues()) {
        const error = Math.min(...found.map((w) => Math.hypot(w.re - z.re, w.im - z.im)));
        assertClose(error, 0, 1e-10);
      }
    }
  });

  it('keeps small residuals where balancing alone would not', () => {
    checkedValues(real('1 1 0 0; 0 2 1 0; 0 0 3 1; 1e-32 0 0 4'));
    const random = new Random(7);
    const entry = () => (random.integer(2) ? 0 : random.normal() * 10 ** -random.integer(30));
    for (let trial = 0; trial < 1000; trial++) checkedValues(Matrix.fromFunction(6, 6, entry));
  });
});

describe('a non-normal or defective matrix', () => {
  const jordan = (n, size, value) =>
    Matrix.fromFunction(n, n, (i, j) => (i === j ? value(i) : +(j === i + 1 && j % size !== 0)));

  it('has the eigenvalues of the Clement matrix, ±1, ±3, …', () => {
    const n = 16;
    const a = Matrix.fromFunction(n, n, (i, j) => (j === i + 1 ? j : i === j + 1 ? n - i : 0));
    const values = realParts(checkedValues(a)).sort((x, y) => x - y);
    assertClose(
      values,
      range(n, (i) => 2 * i + 1 - n),
      1e-12,
    );
  });

  it('has exact eigenvalues if it is triangular in some order', () => {
    for (const n of [16, 64]) {
      const a = jordan(n, n, () => 0.5);
      const shuffled = Matrix.fromFunction(n, n, (i, j) => a.get((7 * i) % n, (7 * j) % n));
      for (const m of [a, a.transpose(), shuffled])
        assert.deepEqual(
          checkedValues(m),
          range(n, () => complex(0.5, 0)),
        );
    }
  });

  it('has Jordan blocks of size k found to the k-th root of rounding, and their mean in full', () => {
    for (const [n, size] of [
      [16, 2],
      [16, 4],
      [64, 4],
    ]) {
      for (const isComplex of [false, true]) {
        const { q } = gaussian(new Random(n), n, n, isComplex).qr();
        const value = (i) => n / size - Math.floor(i / size);
        const found = realParts(checkedValues(q.mul(jordan(n, size, value)).mul(q.adjoint())));
        assertClose(found, range(n, value), 1e-13 ** (1 / size));
        for (let i = 0; i < n; i += size)
          assertClose(found.slice(i, i + size).reduce((x, y) => x + y) / size, value(i), 1e-12);
      }
    }
  });

  it('has the exp, log and sqrt of their power series', () => {
    for (const n of [16, 64]) {
      const { q } = gaussian(new Random(n), n, n, n === 16).qr();
      const series = (term) =>
        q.mul(Matrix.fromFunction(n, n, (i, j) => (j < i ? 0 : term(j - i)))).mul(q.adjoint());
      const product = (k, factor) => range(k, factor).reduce((x, y) => x * y, 1);
      const a = series((k) => [2, 1][k] ?? 0);
      assertMatrix(
        a.exp(),
        series((k) => Math.exp(2) / product(k, (i) => i + 1)),
        1e-12,
      );
      assertMatrix(
        a.log(),
        series((k) => (k ? -((-0.5) ** k) / k : Math.LN2)),
      );
      assertMatrix(
        a.sqrt(),
        series((k) => Math.SQRT2 * product(k, (i) => (0.5 - i) / (2 * i + 2))),
      );
    }
  });
});
