import type { MatrixOperation } from '../addon';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkChoice,
  checkFunction,
  checkInstance,
  checkInteger,
  checkNumber,
  checkOptions,
  invalidArgument,
} from '../core';
import { formatMatrix, matrixTitle } from './format';
import { type Argument, multiply, run, runAsync } from './operations';
import {
  type Complex,
  type Dense,
  SCALAR,
  allocate,
  checkSize,
  collect,
  isScalar,
  lengthOf,
  wrongShape,
} from './storage';
import * as kernels from './kernels';
import * as kinds from './kinds';
import type { MatrixKind, MatrixKindOptions, Tag } from './kinds';

/** The root of the sum of |entry|², the sum and the largest of the singular values, max |entry|. */
export type NormKind = 'frobenius' | 'trace' | 'spectral' | 'max';

/** A = vectors · diag(values) · vectors†. */
export interface HermitianEigensystem {
  /** Ascending. */
  readonly values: number[];
  /** Orthonormal columns. */
  readonly vectors: Matrix;
}

/** A · vectors = vectors · diag(values). */
export interface Eigensystem {
  /** By descending modulus. */
  readonly values: Complex[];
  /** Columns of unit length, which are dependent if the matrix is defective. */
  readonly vectors: Matrix;
}

/** A = u · diag(singularValues) · v†, where u and v have min(rows, cols) orthonormal columns. */
export interface SingularValueDecomposition {
  readonly u: Matrix;
  /** Descending. */
  readonly singularValues: number[];
  readonly v: Matrix;
}

/** A = q · r. */
export interface QrDecomposition {
  /** min(rows, cols) orthonormal columns. */
  readonly q: Matrix;
  /** Upper triangular, with a real diagonal that is not negative. */
  readonly r: Matrix;
}

/** A = unitary · positive. */
export interface PolarDecomposition {
  /** Of A's shape, with orthonormal columns, or rows if it is wide. */
  readonly unitary: Matrix;
  /** √(A†A). */
  readonly positive: Matrix;
}

export interface PseudoInverseOptions {
  /** Singular values up to this fraction of the largest count as zero; max(rows, cols) · ε by default. */
  readonly tolerance?: number;
}

/** The half of {@link Matrix} that the addon computes. */
abstract class Decomposable {
  declare readonly rows: number;
  declare readonly cols: number;
  /** Whether imaginary parts are stored. They may still all be zero. */
  declare readonly isComplex: boolean;
  /** @internal Row-major, interleaved if complex. Never written to; its buffer may be shared. */
  declare readonly data: Float64Array;
  readonly #tag: Tag | undefined;

  /** @internal */
  protected constructor(dense: Dense, tag?: Tag) {
    this.#tag = tag;
    this.rows = dense.rows;
    this.cols = dense.cols;
    this.isComplex = dense.isComplex;
    this.data = dense.data;
  }

  /** What the matrix stands for, if it is known. {@link Matrix.as} states it. */
  get kind(): MatrixKind | undefined {
    return this.#tag?.kind;
  }

  /** @internal */
  get tag(): Tag | undefined {
    return this.#tag;
  }

  /** @internal */
  protected abstract matrixOf(dense: Dense, tag?: Tag): Matrix;

  /** The Moore-Penrose inverse. */
  pseudoInverse(options: PseudoInverseOptions = {}): Matrix {
    const { tolerance } = checkOptions('options', options, ['tolerance']);
    return first(this.#run('pseudoInverse', this.#cutoff(tolerance)));
  }

  async pseudoInverseAsync(options: PseudoInverseOptions & JobOptions = {}): Promise<Matrix> {
    const { tolerance, ...job } = checkOptions('options', options, ['tolerance', ...JOB_OPTIONS]);
    return first(await this.#runAsync(job, 'pseudoInverse', this.#cutoff(tolerance)));
  }

  /** The x with this · x = b, for a square matrix. Throws `ERR_NUMERICAL` if it is singular. */
  solve(b: Matrix): Matrix {
    return first(this.#run('solve', checkRightHandSide('b', this, b)));
  }

  async solveAsync(b: Matrix, options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'solve', checkRightHandSide('b', this, b)));
  }

  /** Throws `ERR_NUMERICAL` if the matrix is singular to working precision. */
  inverse(): Matrix {
    return first(this.#run('inverse'));
  }

  async inverseAsync(options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'inverse'));
  }

  /** The eigensystem of a matrix that is Hermitian to 1e-8 of its largest entry. */
  eigh(): HermitianEigensystem {
    return toEigh(this.#run('eigh'));
  }

  async eighAsync(options?: JobOptions): Promise<HermitianEigensystem> {
    return toEigh(await this.#runAsync(options, 'eigh'));
  }

  /** The `values` of {@link eigh} alone, which is faster. */
  eighValues(): number[] {
    return toReals(this.#run('eighValues'));
  }

  async eighValuesAsync(options?: JobOptions): Promise<number[]> {
    return toReals(await this.#runAsync(options, 'eighValues'));
  }

  /** The eigenvalues and right eigenvectors of any square matrix. */
  eig(): Eigensystem {
    return toEig(this.#run('eig'));
  }

  async eigAsync(options?: JobOptions): Promise<Eigensystem> {
    return toEig(await this.#runAsync(options, 'eig'));
  }

  /** The `values` of {@link eig} alone, which is faster. */
  eigenvalues(): Complex[] {
    return toComplexes(this.#run('eigenvalues'));
  }

  async eigenvaluesAsync(options?: JobOptions): Promise<Complex[]> {
    return toComplexes(await this.#runAsync(options, 'eigenvalues'));
  }

  /** The thin singular value decomposition. */
  svd(): SingularValueDecomposition {
    return toSvd(this.#run('svd'));
  }

  async svdAsync(options?: JobOptions): Promise<SingularValueDecomposition> {
    return toSvd(await this.#runAsync(options, 'svd'));
  }

  /** The singular values, descending. */
  singularValues(): number[] {
    return toReals(this.#run('singularValues'));
  }

  async singularValuesAsync(options?: JobOptions): Promise<number[]> {
    return toReals(await this.#runAsync(options, 'singularValues'));
  }

  /** The thin QR decomposition. */
  qr(): QrDecomposition {
    return toQr(this.#run('qr'));
  }

  async qrAsync(options?: JobOptions): Promise<QrDecomposition> {
    return toQr(await this.#runAsync(options, 'qr'));
  }

  /** The lower triangular L with L L† = this. Throws `ERR_NUMERICAL` unless positive definite. */
  cholesky(): Matrix {
    return first(this.#run('cholesky'));
  }

  async choleskyAsync(options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'cholesky'));
  }

  /** The right polar decomposition. */
  polar(): PolarDecomposition {
    return toPolar(this.#run('polar'));
  }

  async polarAsync(options?: JobOptions): Promise<PolarDecomposition> {
    return toPolar(await this.#runAsync(options, 'polar'));
  }

  /** The matrix exponential. */
  exp(): Matrix {
    return first(this.#run('exp'));
  }

  async expAsync(options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'exp'));
  }

  /** The principal logarithm, with log(−1) = iπ. Throws `ERR_NUMERICAL` if singular. */
  log(): Matrix {
    return first(this.#run('log'));
  }

  async logAsync(options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'log'));
  }

  /** The principal square root, with √−1 = i. Throws `ERR_NUMERICAL` if there is none. */
  sqrt(): Matrix {
    return first(this.#run('sqrt'));
  }

  async sqrtAsync(options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'sqrt'));
  }

  /** An integer power, by repeated squaring. A negative one inverts. */
  power(exponent: number): Matrix {
    return first(this.#run('power', checkExponent(exponent)));
  }

  async powerAsync(exponent: number, options?: JobOptions): Promise<Matrix> {
    return first(await this.#runAsync(options, 'power', checkExponent(exponent)));
  }

  #run(operation: MatrixOperation, argument?: Argument): Matrix[] {
    const tag = kinds.resultTag(operation, this.#tag);
    return run(operation, this, argument).map((dense) => this.matrixOf(dense, tag));
  }

  async #runAsync(
    options: JobOptions | undefined,
    operation: MatrixOperation,
    argument?: Argument,
  ): Promise<Matrix[]> {
    return (await runAsync(options, operation, this, argument)).map((dense) =>
      this.matrixOf(dense, kinds.resultTag(operation, this.#tag)),
    );
  }

  #cutoff(tolerance = Math.max(this.rows, this.cols) * Number.EPSILON): number {
    return checkNumber('tolerance', tolerance, 0, 1);
  }
}

/** A matrix that `a` can multiply, or be solved for. */
function checkRightHandSide(name: string, a: Decomposable, b: Matrix): Matrix {
  if (!(b instanceof Decomposable)) throw invalidArgument(name, 'a Matrix', b);
  if (b.rows !== a.cols) throw wrongShape(name, `${a.cols} rows`, b);
  checkSize(a.rows, b.cols);
  return b;
}

function checkExponent(exponent: number): number {
  if (Number.isSafeInteger(exponent)) return exponent;
  throw invalidArgument('exponent', 'an integer', exponent);
}

// The addon's results, in the order of native/bindings/linalg.cc.
const first = ([m]: Matrix[]): Matrix => m;
const toReals = ([values]: Matrix[]): number[] => {
  const list: number[] = [];
  for (let i = 0; i < values.rows; i++) list.push(values.data[i]);
  return list;
};
const toComplexes = ([values]: Matrix[]): Complex[] => values.toComplexArray().flat();
const toEigh = (r: Matrix[]): HermitianEigensystem => ({ values: toReals(r), vectors: r[1] });
const toEig = (r: Matrix[]): Eigensystem => ({ values: toComplexes(r), vectors: r[1] });
const toQr = ([q, r]: Matrix[]): QrDecomposition => ({ q, r });
const toPolar = ([u, p]: Matrix[]): PolarDecomposition => ({
  unitary: u,
  positive: p,
});
const toSvd = ([u, values, v]: Matrix[]): SingularValueDecomposition => ({
  u,
  singularValues: toReals([values]),
  v,
});

/**
 * An immutable dense matrix of real or complex doubles. Indices count from 0. A method named
 * `fooAsync` is `foo` run off the event loop.
 */
export class Matrix extends Decomposable {
  private constructor(dense: Dense, tag?: Tag) {
    if (!(dense?.data instanceof Float64Array)) {
      throw new GatescopeError('ERR_INVALID_ARGUMENT', 'Create a Matrix with Matrix.from(rows)');
    }
    super(dense, tag);
  }

  /**
   * @internal Takes over `data` without copying or checking it. The metrics read the result as a
   * model's member and never warn of it, so one that is handed to a user needs its tag.
   */
  static wrap(
    rows: number,
    cols: number,
    data: Float64Array,
    isComplex: boolean,
    tag: Tag = kinds.WRAPPED,
  ): Matrix {
    return new Matrix({ rows, cols, isComplex, data }, tag);
  }

  /** @internal Takes over the entries, as a matrix without a kind. */
  static adopt(this: void, dense: Dense): Matrix {
    return new Matrix(dense);
  }

  /** @internal */
  protected override matrixOf(dense: Dense, tag?: Tag): Matrix {
    return new Matrix(dense, tag);
  }

  /** From a list of rows. A Matrix is returned as it is. */
  static from(rows: ArrayLike<ArrayLike<number | Complex>> | Matrix): Matrix {
    if (rows instanceof Matrix) return rows;
    const height = lengthOf('rows', rows);
    const width = lengthOf('rows[0]', rows[0]);
    for (let i = 1; i < height; i++) {
      if (rows[i]?.length === width) continue;
      throw invalidArgument(`rows[${i}]`, `an array of length ${width}`, rows[i]);
    }
    return new Matrix(
      collect(
        height,
        width,
        (i, j) => rows[i][j],
        (i, j) => `rows[${i}][${j}]`,
      ),
    );
  }

  /** From real and, optionally, imaginary parts listed row by row. */
  static fromFlat(
    rows: number,
    cols: number,
    re: ArrayLike<number>,
    im?: ArrayLike<number>,
  ): Matrix {
    const parts = im === undefined ? [re] : [re, im];
    const out = allocate(
      checkInteger('rows', rows, 1),
      checkInteger('cols', cols, 1),
      im !== undefined,
    );
    parts.forEach((values, which) => {
      const name = which === 0 ? 're' : 'im';
      if (values?.length !== rows * cols)
        throw invalidArgument(name, `${rows * cols} numbers`, values);
      for (let i = 0; i < values.length; i++) {
        if (!Number.isFinite(values[i])) checkNumber(`${name}[${i}]`, values[i]);
        out.data[parts.length * i + which] = values[i];
      }
    });
    return new Matrix(out);
  }

  /** The matrix whose entries are `entry(row, column)`. */
  static fromFunction(
    rows: number,
    cols: number,
    entry: (i: number, j: number) => number | Complex,
  ): Matrix {
    checkFunction('entry', entry);
    return new Matrix(collect(rows, cols, entry, (i, j) => `entry(${i}, ${j})`));
  }

  static zeros(rows: number, cols: number = rows): Matrix {
    return new Matrix(
      allocate(checkInteger('rows', rows, 1), checkInteger('cols', cols, 1), false),
    );
  }

  static identity(size: number): Matrix {
    const out = allocate(checkInteger('size', size, 1), size, false);
    for (let i = 0; i < size; i++) out.data[i * (size + 1)] = 1;
    return new Matrix(out, kinds.IDENTITY);
  }

  static diagonal(values: ArrayLike<number | Complex>): Matrix {
    const n = lengthOf('values', values);
    return new Matrix(
      collect(
        n,
        n,
        (i, j) => (i === j ? values[i] : 0),
        (i) => `values[${i}]`,
      ),
    );
  }

  static column(values: ArrayLike<number | Complex>): Matrix {
    return new Matrix(
      collect(
        lengthOf('values', values),
        1,
        (i) => values[i],
        (i) => `values[${i}]`,
      ),
    );
  }

  /**
   * The same entries, known to be of this kind, so that every function that takes a gate or a state
   * reads them so. A unitary may be an isometry, and must be one to 1e-8.
   */
  as(kind: MatrixKind, options: MatrixKindOptions = {}): Matrix {
    const tag = kinds.statedTag(this, kind, options);
    if (kind !== 'unitary' || this.adjoint().mul(this).equals(Matrix.identity(this.cols), 1e-8))
      return this.tagged(tag);
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'The matrix is not unitary: U†U differs from the identity by more than 1e-8',
    );
  }

  /** @internal {@link as} without checks. */
  tagged(tag: Tag | undefined): Matrix {
    return tag === this.tag ? this : new Matrix(this, tag);
  }

  get(row: number, col: number): Complex {
    const at = this.#position(row, col);
    // Adding zero turns −0 into 0.
    return { re: this.data[at] + 0, im: this.isComplex ? this.data[at + 1] + 0 : 0 };
  }

  /** The real part of an entry. */
  real(row: number, col: number): number {
    return this.data[this.#position(row, col)] + 0;
  }

  /** The rows of a real matrix. Throws if an entry has an imaginary part. */
  toArray(): number[][] {
    if (this.#hasImaginaryPart()) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'The matrix has complex entries; use toComplexArray() or realPart().toArray()',
      );
    }
    return this.#nested((i, j) => this.real(i, j));
  }

  toComplexArray(): Complex[][] {
    return this.#nested((i, j) => this.get(i, j));
  }

  /** The rows, as {@link Matrix.from} takes them. */
  toJSON(): number[][] | Complex[][] {
    return this.#hasImaginaryPart() ? this.toComplexArray() : this.toArray();
  }

  override toString(): string {
    return formatMatrix(this);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number): string {
    return depth < 0 ? `[${matrixTitle(this)}]` : formatMatrix(this);
  }

  /** The `rows` × `cols` submatrix whose first entry is (row, col). */
  block(row: number, col: number, rows: number, cols: number): Matrix {
    this.#position(row, col);
    checkInteger('rows', rows, 1, this.rows - row);
    checkInteger('cols', cols, 1, this.cols - col);
    return new Matrix(kernels.strided(this, rows, cols, row * this.cols + col, this.cols, 1));
  }

  /** The same entries, read row by row, in another shape. */
  reshape(rows: number, cols: number): Matrix {
    if (checkInteger('rows', rows, 1) * checkInteger('cols', cols, 1) !== this.rows * this.cols) {
      throw wrongShape('reshape', `${rows * cols} entries`, this);
    }
    return new Matrix({ rows, cols, isComplex: this.isComplex, data: this.data });
  }

  add(other: Matrix): Matrix {
    const sum = kernels.sum(this, checkShape('other', other, this.rows, this.cols), 1);
    return new Matrix(sum, kinds.sumTag(this.tag, other.tag));
  }

  sub(other: Matrix): Matrix {
    const sum = kernels.sum(this, checkShape('other', other, this.rows, this.cols), -1);
    return new Matrix(sum, kinds.sumTag(this.tag, other.tag));
  }

  scale(factor: number | Complex): Matrix {
    if (!isScalar(factor)) throw invalidArgument('factor', SCALAR, factor);
    const { re, im } = typeof factor === 'number' ? { re: factor, im: 0 } : factor;
    return new Matrix(kernels.scaled(this, re, im), kinds.scaledTag(this.tag));
  }

  /** The matrix product this · other. */
  mul(other: Matrix): Matrix {
    const product = multiply(this, checkRightHandSide('other', this, other));
    return new Matrix(product, kinds.productTag(this.tag, other.tag, this.cols, product));
  }

  async mulAsync(other: Matrix, options?: JobOptions): Promise<Matrix> {
    checkRightHandSide('other', this, other);
    const [product] = await runAsync(options, 'mul', this, other);
    return new Matrix(product, kinds.productTag(this.tag, other.tag, this.cols, product));
  }

  /** The Kronecker product this ⊗ other. */
  kron(other: Matrix): Matrix {
    const product = kernels.kronecker(this, checkMatrix('other', other));
    return new Matrix(product, kinds.kroneckerTag(this.tag, other.tag, product));
  }

  transpose(): Matrix {
    return new Matrix(kernels.transposed(this), kinds.transposedTag(this.tag, this));
  }

  conjugate(): Matrix {
    return this.isComplex
      ? new Matrix(kernels.conjugateInPlace(kernels.scaled(this, 1, 0)), this.tag)
      : this;
  }

  /** The conjugate transpose. */
  adjoint(): Matrix {
    return new Matrix(
      kernels.conjugateInPlace(kernels.transposed(this)),
      kinds.transposedTag(this.tag, this),
    );
  }

  /** (A + A†) / 2. */
  hermitianPart(): Matrix {
    const sum = kernels.sum(checkSquare('hermitianPart', this), this.adjoint(), 1);
    const tag = this.kind === 'unitary' ? kinds.OPERATOR : this.tag;
    return new Matrix(kernels.scaled(sum, 0.5, 0), tag);
  }

  realPart(): Matrix {
    return this.isComplex ? new Matrix(kernels.part(this, 0), kinds.realPartTag(this.tag)) : this;
  }

  imagPart(): Matrix {
    return new Matrix(kernels.part(this, 1));
  }

  trace(): Complex {
    const { data, isComplex, cols } = checkSquare('trace', this);
    const total = { re: 0, im: 0 };
    for (let at = 0; at < data.length; at += (cols + 1) * (isComplex ? 2 : 1)) {
      total.re += data[at];
      if (isComplex) total.im += data[at + 1];
    }
    return total;
  }

  norm(kind: NormKind = 'frobenius'): number {
    checkChoice('kind', kind, ['frobenius', 'trace', 'spectral', 'max']);
    if (kind === 'frobenius' || kind === 'max') return kernels.entrywiseNorm(this, kind);
    const values = this.singularValues();
    return kind === 'spectral' ? values[0] : values.reduceRight((total, value) => total + value);
  }

  /** Whether the shapes agree and no two entries differ by more than `tolerance`. */
  equals(other: Matrix, tolerance = 0): boolean {
    checkNumber('tolerance', tolerance, 0);
    const { rows, cols } = checkMatrix('other', other);
    return rows === this.rows && cols === this.cols && this.sub(other).norm('max') <= tolerance;
  }

  /** Whether no entry differs from the adjoint's by more than `tolerance`. */
  isHermitian(tolerance = 1e-8): boolean {
    return this.equals(this.adjoint(), tolerance);
  }

  /** Whether the matrix is square and no entry of A†A − 1 exceeds `tolerance`. */
  isUnitary(tolerance = 1e-8): boolean {
    return (
      this.rows === this.cols &&
      this.adjoint().mul(this).equals(Matrix.identity(this.rows), tolerance)
    );
  }

  /** Whether the matrix is Hermitian and has no eigenvalue below −`tolerance`. */
  isPositiveSemidefinite(tolerance = 1e-8): boolean {
    return this.isHermitian(tolerance) && this.hermitianPart().eighValues()[0] >= -tolerance;
  }

  #position(row: number, col: number): number {
    const at =
      checkInteger('row', row, 0, this.rows - 1) * this.cols +
      checkInteger('col', col, 0, this.cols - 1);
    return this.isComplex ? 2 * at : at;
  }

  #nested<T>(entry: (i: number, j: number) => T): T[][] {
    const rows: T[][] = [];
    for (let i = 0; i < this.rows; i++) {
      rows.push([]);
      for (let j = 0; j < this.cols; j++) rows[i].push(entry(i, j));
    }
    return rows;
  }

  #hasImaginaryPart(): boolean {
    return this.isComplex && this.data.some((value, i) => i % 2 === 1 && value !== 0);
  }
}

export function checkMatrix(name: string, value: unknown): Matrix {
  return value instanceof Matrix ? value : checkInstance<Matrix>(name, value, Matrix);
}

export function checkSquare(name: string, value: unknown): Matrix {
  const m = checkMatrix(name, value);
  if (m.rows !== m.cols) throw wrongShape(name, 'a square matrix', m);
  return m;
}

export function checkShape(name: string, value: unknown, rows: number, cols: number): Matrix {
  const m = checkMatrix(name, value);
  if (m.rows !== rows || m.cols !== cols) throw wrongShape(name, `a ${rows}×${cols} matrix`, m);
  return m;
}
