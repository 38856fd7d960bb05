// The sparse storage behind expressions, and the one routine that applies linear maps to it.
import { GatescopeError } from '../core';
import { Matrix } from '../linalg';

const MAX_ENTRIES = 2 ** 20;
const MAX_COEFFICIENTS = 2 ** 24;
/** A sum this small beside its terms is a rounding error, and is dropped. */
const CANCELLATION = 4 * Number.EPSILON;

/** A set of real unknowns. Its identity is all that tells it from another. */
export interface Variable {
  /** For each unknown, 1 if it changes sign when the variable is conjugated. */
  readonly imaginary: Uint8Array;
}

/** Constants are the coefficients of this variable, whose one unknown is always 1. */
export const ONE: Variable = { imaginary: new Uint8Array(1) };

/** Unknown p adds re[k] + i im[k] to the row-major entry[k], for start[p] ≤ k < start[p + 1]. */
export interface Coefficients {
  readonly start: readonly number[];
  readonly entry: readonly number[];
  readonly re: readonly number[];
  readonly im: readonly number[];
}

/** A matrix that is an affine function of real unknowns. */
export interface Terms {
  readonly rows: number;
  readonly cols: number;
  readonly parts: ReadonlyMap<Variable, Coefficients>;
}

/** Adds the entry at hand, times re + i im, to entry (i, j) of the result. */
export type Emit = (i: number, j: number, re: number, im: number) => void;

/** A linear map, given by where it sends entry (i, j). */
export type EntryMap = (i: number, j: number, emit: Emit) => void;

export function checkShape(rows: number, cols: number): void {
  if (rows * cols <= MAX_ENTRIES) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `An expression of ${rows}×${cols} is past the limit of ${MAX_ENTRIES} entries`,
  );
}

/** Collects coefficients one unknown at a time, adding up those of the same entry. */
class Collector {
  private readonly sums: Float64Array; // Per entry: re, im, and the sum of the terms' sizes.
  private readonly touched: number[] = [];
  private result = Collector.empty();

  constructor(entries: number) {
    this.sums = new Float64Array(3 * entries);
  }

  private static empty(): Record<keyof Coefficients, number[]> {
    return { start: [0], entry: [], re: [], im: [] };
  }

  add(entry: number, re: number, im: number): void {
    if (re === 0 && im === 0) return;
    const { sums } = this;
    if (sums[3 * entry + 2] === 0) this.touched.push(entry);
    sums[3 * entry] += re;
    sums[3 * entry + 1] += im;
    sums[3 * entry + 2] += Math.abs(re) + Math.abs(im);
  }

  endUnknown(): void {
    const { sums, result } = this;
    for (const entry of this.touched) {
      const noise = CANCELLATION * sums[3 * entry + 2];
      if (!Number.isFinite(noise)) {
        throw new GatescopeError('ERR_NUMERICAL', 'A coefficient of the expression is not finite');
      }
      const re = Math.abs(sums[3 * entry]) > noise ? sums[3 * entry] : 0;
      const im = Math.abs(sums[3 * entry + 1]) > noise ? sums[3 * entry + 1] : 0;
      sums[3 * entry] = sums[3 * entry + 1] = sums[3 * entry + 2] = 0;
      if (re === 0 && im === 0) continue;
      result.entry.push(entry);
      result.re.push(re);
      result.im.push(im);
    }
    this.touched.length = 0;
    result.start.push(result.entry.length);
    if (result.entry.length > MAX_COEFFICIENTS) {
      throw new GatescopeError(
        'ERR_LIMIT',
        `The expression is past the limit of ${MAX_COEFFICIENTS} coefficients for one variable`,
      );
    }
  }

  take(): Coefficients {
    const { result } = this;
    this.result = Collector.empty();
    return result;
  }
}

/** The terms of one variable, whose unknown p stands for the matrix that `basis` emits. */
export function spanTerms(
  rows: number,
  cols: number,
  variable: Variable,
  basis: (p: number, emit: Emit) => void,
): Terms {
  checkShape(rows, cols);
  const collector = new Collector(rows * cols);
  const emit: Emit = (i, j, re, im) => collector.add(i * cols + j, re, im);
  for (let p = 0; p < variable.imaginary.length; p++) {
    basis(p, emit);
    collector.endUnknown();
  }
  return { rows, cols, parts: new Map([[variable, collector.take()]]) };
}

/** Calls `visit` for each nonzero entry. */
export function forEachEntry(matrix: Matrix, visit: Emit): void {
  const { rows, cols, data, isComplex } = matrix;
  for (let k = 0; k < rows * cols; k++) {
    const re = isComplex ? data[2 * k] : data[k];
    const im = isComplex ? data[2 * k + 1] : 0;
    if (re !== 0 || im !== 0) visit(Math.floor(k / cols), k % cols, re, im);
  }
}

export function constantTerms(matrix: Matrix): Terms {
  return spanTerms(matrix.rows, matrix.cols, ONE, (_, emit) => forEachEntry(matrix, emit));
}

/** The sum of linear maps of several expressions. */
export function combine(
  rows: number,
  cols: number,
  sources: readonly (readonly [Terms, EntryMap])[],
): Terms {
  checkShape(rows, cols);
  const collector = new Collector(rows * cols);
  const parts = new Map<Variable, Coefficients>();
  const current = new Float64Array(2);
  const emit: Emit = (i, j, re, im) =>
    collector.add(
      i * cols + j,
      current[0] * re - current[1] * im,
      current[0] * im + current[1] * re,
    );
  for (const variable of new Set(sources.flatMap(([terms]) => [...terms.parts.keys()]))) {
    const users = sources.flatMap(([terms, map]) => {
      const part = terms.parts.get(variable);
      return part ? [{ part, width: terms.cols, map }] : [];
    });
    for (let p = 0; p < variable.imaginary.length; p++) {
      for (const { part, width, map } of users) {
        for (let k = part.start[p]; k < part.start[p + 1]; k++) {
          current[0] = part.re[k];
          current[1] = part.im[k];
          map(Math.floor(part.entry[k] / width), part.entry[k] % width, emit);
        }
      }
      collector.endUnknown();
    }
    parts.set(variable, collector.take());
  }
  return { rows, cols, parts };
}

/** The complex conjugate; the unknowns are real. */
export function conjugateTerms({ rows, cols, parts }: Terms): Terms {
  const conjugated = new Map<Variable, Coefficients>();
  for (const [variable, part] of parts) {
    conjugated.set(variable, { ...part, im: part.im.map((value) => -value) });
  }
  return { rows, cols, parts: conjugated };
}

export function largestCoefficient(parts: Iterable<Coefficients>): number {
  let largest = 0;
  for (const { re, im } of parts) {
    for (let k = 0; k < re.length; k++)
      largest = Math.max(largest, Math.abs(re[k]), Math.abs(im[k]));
  }
  return largest;
}

/** The matrix that the terms make with these values of the unknowns. */
export function evaluateTerms(
  { rows, cols, parts }: Terms,
  valuesOf: (variable: Variable) => ArrayLike<number>,
): Matrix {
  const re = new Float64Array(rows * cols);
  const im = new Float64Array(rows * cols);
  for (const [variable, part] of parts) {
    const values = variable === ONE ? [1] : valuesOf(variable);
    for (let p = 0; p < values.length; p++) {
      for (let k = part.start[p]; k < part.start[p + 1]; k++) {
        re[part.entry[k]] += values[p] * part.re[k];
        im[part.entry[k]] += values[p] * part.im[k];
      }
    }
  }
  return Matrix.fromFlat(rows, cols, re, im.some((value) => value !== 0) ? im : undefined);
}

/** The matrix that the terms make when all unknowns are zero. */
export function constantPart(terms: Terms): Matrix {
  return evaluateTerms(terms, () => []);
}
