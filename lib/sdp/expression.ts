import { GatescopeError, checkFunction, checkInteger, invalidArgument } from '../core';
import {
  type Complex,
  Matrix,
  SCALAR,
  checkMatrix,
  isScalar,
  partialTrace,
  partialTranspose,
  permuteSystems,
  wrongShape,
} from '../linalg';
import { SdpConstraint, isHermitian, isReal } from './constraint';
import {
  type EntryMap,
  ONE,
  type Terms,
  combine,
  conjugateTerms,
  constantTerms,
  evaluateTerms,
  forEachEntry,
} from './terms';

/** How far from Hermitian or real an inequality or objective may be, beside its largest coefficient. */
export const ROUNDING = 1e-10;

/** An expression or a constant. A number is a 1×1 matrix, except that 0 fits any shape. */
export type SdpOperand = SdpExpression | Matrix | number;

type Entry = readonly [row: number, col: number, re: number, im: number];

function entriesOf(matrix: Matrix): Entry[] {
  const entries: Entry[] = [];
  forEachEntry(matrix, (...entry) => entries.push(entry));
  return entries;
}

/** The nonzero entries of each row. */
function byRows(matrix: Matrix): Entry[][] {
  const rows = Array.from({ length: matrix.rows }, (): Entry[] => []);
  for (const entry of entriesOf(matrix)) rows[entry[0]].push(entry);
  return rows;
}

/** An immutable matrix that depends affinely on the variables of a semidefinite program. */
export class SdpExpression {
  readonly rows: number;
  readonly cols: number;
  /** @internal */
  readonly terms: Terms;

  /** @internal */
  constructor(terms: Terms) {
    if (terms?.parts === undefined) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Create an SdpExpression with hermitianVariable, realVariable, affine or the like',
      );
    }
    this.rows = terms.rows;
    this.cols = terms.cols;
    this.terms = terms;
  }

  add(other: SdpOperand): SdpExpression {
    return this.#plus(other, 1);
  }

  sub(other: SdpOperand): SdpExpression {
    return this.#plus(other, -1);
  }

  scale(factor: number | Complex): SdpExpression {
    if (!isScalar(factor)) throw invalidArgument('factor', SCALAR, factor);
    const { re, im } = typeof factor === 'number' ? { re: factor, im: 0 } : factor;
    return this.#map(this.rows, this.cols, (i, j, emit) => emit(i, j, re, im));
  }

  /** The matrix product. One factor must be constant: write A·X as `affine(A).mul(X)`. */
  mul(other: SdpOperand): SdpExpression {
    const right = toExpression('other', other);
    if (right.rows !== this.cols) throw wrongShape('other', `${this.cols} rows`, right);
    if (right.#isConstant()) {
      const rows = byRows(right.#constant());
      return this.#map(this.rows, right.cols, (i, k, emit) => {
        for (const entry of rows[k]) emit(i, entry[1], entry[2], entry[3]);
      });
    }
    const columns = byRows(this.#constant().transpose());
    return right.#map(this.rows, right.cols, (k, j, emit) => {
      for (const entry of columns[k]) emit(entry[1], j, entry[2], entry[3]);
    });
  }

  /** The Kronecker product, with one factor constant. For a 1×1 t, `t.kron(M)` is t·M. */
  kron(other: SdpOperand): SdpExpression {
    const right = toExpression('other', other);
    const { rows, cols } = right;
    if (right.#isConstant()) {
      const entries = entriesOf(right.#constant());
      return this.#map(this.rows * rows, this.cols * cols, (i, j, emit) => {
        for (const e of entries) emit(i * rows + e[0], j * cols + e[1], e[2], e[3]);
      });
    }
    const entries = entriesOf(this.#constant());
    return right.#map(this.rows * rows, this.cols * cols, (i, j, emit) => {
      for (const e of entries) emit(e[0] * rows + i, e[1] * cols + j, e[2], e[3]);
    });
  }

  transpose(): SdpExpression {
    return this.#map(this.cols, this.rows, (i, j, emit) => emit(j, i, 1, 0));
  }

  conjugate(): SdpExpression {
    return new SdpExpression(conjugateTerms(this.terms));
  }

  adjoint(): SdpExpression {
    return this.conjugate().transpose();
  }

  realPart(): SdpExpression {
    return this.add(this.conjugate()).scale(0.5);
  }

  imagPart(): SdpExpression {
    return this.sub(this.conjugate()).scale({ re: 0, im: -0.5 });
  }

  trace(): SdpExpression {
    if (this.rows !== this.cols) throw wrongShape('the trace', 'a square expression', this);
    return this.#map(1, 1, (i, j, emit) => {
      if (i === j) emit(0, 0, 1, 0);
    });
  }

  /** The real inner product Re Tr(A† B), with one side constant. It is Tr(A B) for Hermitian ones. */
  inner(other: SdpOperand): SdpExpression {
    const right = this.#alike(other);
    const [variable, constant] = right.#isConstant() ? [this, right] : [right, this];
    const { data, isComplex, cols } = constant.#constant();
    const sum = variable.#map(1, 1, (i, j, emit) => {
      const k = i * cols + j;
      emit(0, 0, data[isComplex ? 2 * k : k], isComplex ? -data[2 * k + 1] : 0);
    });
    return sum.realPart();
  }

  /** One entry, as a 1×1 expression. */
  get(row: number, col: number): SdpExpression {
    return this.block(row, col, 1, 1);
  }

  /** The `rows` × `cols` submatrix whose first entry is at (`row`, `col`). */
  block(row: number, col: number, rows: number, cols: number): SdpExpression {
    checkInteger('rows', rows, 1, this.rows - checkInteger('row', row, 0, this.rows - 1));
    checkInteger('cols', cols, 1, this.cols - checkInteger('col', col, 0, this.cols - 1));
    return this.#map(rows, cols, (i, j, emit) => {
      if (i >= row && i < row + rows && j >= col && j < col + cols) emit(i - row, j - col, 1, 0);
    });
  }

  /** As the function `partialTrace` does for a matrix. */
  partialTrace(dims: readonly number[], traced: number | readonly number[]): SdpExpression {
    const size = partialTrace(Matrix.zeros(this.rows, this.cols), dims, traced).rows;
    const last = typeof traced === 'number' ? [traced] : [...traced];
    const kept = [...dims].map((_, i) => i).filter((i) => !last.includes(i));
    const rest = this.rows / size;
    return this.permuteSystems(dims, [...kept, ...last]).#map(size, size, (i, j, emit) => {
      if (i % rest === j % rest) emit(Math.floor(i / rest), Math.floor(j / rest), 1, 0);
    });
  }

  /** As the function `partialTranspose` does for a matrix. */
  partialTranspose(dims: readonly number[], systems: number | readonly number[]): SdpExpression {
    return this.#rearrange((matrix) => partialTranspose(matrix, dims, systems));
  }

  /** As the function `permuteSystems` does for a matrix. */
  permuteSystems(dims: readonly number[], order: readonly number[]): SdpExpression {
    return this.#rearrange((matrix) => permuteSystems(matrix, dims, order));
  }

  /**
   * Applies any complex-linear function of a matrix, such as a channel's `apply`. It is called
   * once for each entry, and once more to check that it is linear.
   */
  map(linear: (matrix: Matrix) => Matrix): SdpExpression {
    checkFunction('linear', linear);
    const { rows, cols } = this;
    const probe = Matrix.fromFunction(rows, cols, (i, j) => ({
      re: Math.sin(1 + i + Math.SQRT2 * j),
      im: Math.cos(2 + Math.PI * j - Math.SQRT2 * i),
    }));
    const expected = checkMatrix('the result of linear', linear(probe));
    const images = Array.from({ length: rows * cols }, (_, k) => {
      const unit = new Float64Array(rows * cols);
      unit[k] = 1;
      const image = checkMatrix(
        'the result of linear',
        linear(Matrix.wrap(rows, cols, unit, false)),
      );
      if (image.rows === expected.rows && image.cols === expected.cols) return entriesOf(image);
      throw wrongShape('the result of linear', 'always the same shape', image);
    });
    const apply = (operand: SdpExpression): SdpExpression =>
      operand.#map(expected.rows, expected.cols, (i, j, emit) => {
        for (const e of images[i * cols + j]) emit(e[0], e[1], e[2], e[3]);
      });
    const actual = apply(affine(probe)).#constant();
    if (!actual.equals(expected, 1e-9 * expected.norm('max'))) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Expected a complex-linear function for linear, but f(Σ aX) differs from Σ a f(X)',
      );
    }
    return apply(this);
  }

  /** The constraint this = other. */
  eq(other: SdpOperand): SdpConstraint {
    return new SdpConstraint('zero', this.sub(other).terms);
  }

  /** The constraint this ⪰ other: the difference, which must be Hermitian, is positive semidefinite. */
  geq(other: SdpOperand): SdpConstraint {
    const { terms } = this.sub(other);
    if (isHermitian(terms, ROUNDING)) return new SdpConstraint('semidefinite', terms);
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Expected the sides of a matrix inequality to differ by a Hermitian expression, but this ` +
        `${terms.rows}×${terms.cols} one is not; to compare entry by entry use geqEntries or leqEntries`,
    );
  }

  /** The constraint this ⪯ other. */
  leq(other: SdpOperand): SdpConstraint {
    return this.#alike(other).geq(this);
  }

  /** The constraint that each entry is at least that of `other`. The difference must be real. */
  geqEntries(other: SdpOperand): SdpConstraint {
    const { terms } = this.sub(other);
    if (isReal(terms, ROUNDING)) return new SdpConstraint('nonnegative', terms);
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'Expected real expressions in an entrywise inequality; take the realPart first',
    );
  }

  /** The constraint that each entry is at most that of `other`. */
  leqEntries(other: SdpOperand): SdpConstraint {
    return this.#alike(other).geqEntries(this);
  }

  toString(): string {
    return `SdpExpression(${this.rows}×${this.cols})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.toString();
  }

  #map(rows: number, cols: number, map: EntryMap): SdpExpression {
    return new SdpExpression(combine(rows, cols, [[this.terms, map]]));
  }

  /** Moves the entries as `move` moves those of a matrix. */
  #rearrange(move: (matrix: Matrix) => Matrix): SdpExpression {
    const { rows, cols } = this;
    const labels = new Float64Array(rows * cols).map((_, k) => k);
    const target = new Int32Array(rows * cols);
    move(Matrix.wrap(rows, cols, labels, false)).data.forEach((label, k) => (target[label] = k));
    return this.#map(rows, cols, (i, j, emit) => {
      const k = target[i * cols + j];
      emit(Math.floor(k / cols), k % cols, 1, 0);
    });
  }

  #plus(other: SdpOperand, sign: number): SdpExpression {
    return new SdpExpression(
      combine(this.rows, this.cols, [
        [this.terms, (i, j, emit) => emit(i, j, 1, 0)],
        [this.#alike(other).terms, (i, j, emit) => emit(i, j, sign, 0)],
      ]),
    );
  }

  #alike(other: SdpOperand): SdpExpression {
    const { rows, cols } = this;
    if (other === 0) return new SdpExpression({ rows, cols, parts: new Map() });
    const expression = toExpression('other', other);
    if (expression.rows === rows && expression.cols === cols) return expression;
    throw wrongShape('other', `a ${rows}×${cols} matrix or expression`, expression);
  }

  #isConstant(): boolean {
    return [...this.terms.parts.keys()].every((variable) => variable === ONE);
  }

  #constant(): Matrix {
    return evaluateTerms(this.terms, () => {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Expected one constant factor, but both hold variables, so their product is not affine',
      );
    });
  }
}

export function toExpression(name: string, value: unknown): SdpExpression {
  if (value instanceof SdpExpression) return value;
  if (value instanceof Matrix) return new SdpExpression(constantTerms(value));
  if (Number.isFinite(value)) return toExpression(name, Matrix.from([[value as number]]));
  throw invalidArgument(name, 'an SdpExpression, a Matrix or a finite number', value);
}

/** A constant as an expression, so that it can stand on the left: `affine(A).kron(X)`. */
export function affine(value: SdpOperand): SdpExpression {
  return toExpression('value', value);
}
