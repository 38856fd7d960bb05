import { readOperatorOf, rootOfUnity } from '../channels';
import { checkInteger, checkList, checkNumber, checkOptions, invalidArgument, sum } from '../core';
import { Matrix, OPERATOR, checkSquare } from '../linalg';
import { type BellBasis, basisMatrix, checkDimension, dimensionOf } from './bases';

/** How far coordinates may sum from 1, and lie below 0, for having been rounded. */
const SUM_TOLERANCE = 1e-6;
const SIGN_TOLERANCE = 1e-8;

/** A state, or its d² coordinates. */
export type BellStateLike = BellState | Iterable<number>;

export interface BellBasisOptions {
  /** The basis that the coordinates refer to; by default the standard one. */
  readonly basis?: BellBasis;
}

/** Σᵢ coords[i] |i⟩⟨i| over the Bell states, for any real coordinates. */
export function diagonalOperator(coords: readonly number[], basis?: BellBasis): Matrix {
  const n = coords.length;
  const d = Math.sqrt(n);
  if (basis !== undefined) {
    const u = basisMatrix(d, basis);
    return u.mul(Matrix.diagonal(coords)).mul(u.adjoint()).tagged(OPERATOR);
  }
  const data = new Float64Array(2 * n * n);
  forEachEntry(d, (i, at, re, im) => {
    data[2 * at] += coords[i] * re;
    data[2 * at + 1] += coords[i] * im;
  });
  return Matrix.wrap(n, n, data, true, OPERATOR);
}

/** Visits the nonzero entries of each standard Bell projector i, at their row-major positions. */
function forEachEntry(
  d: number,
  visit: (i: number, at: number, re: number, im: number) => void,
): void {
  const roots = Array.from({ length: d }, (_, power) => rootOfUnity(d, power));
  for (let i = 0; i < d * d; i++) {
    const [k, l] = [i % d, Math.floor(i / d)];
    for (let a = 0; a < d; a++) {
      for (let b = 0; b < d; b++) {
        const { re, im } = roots[(k * (a - b + d)) % d];
        visit(i, (a * d + ((a + l) % d)) * d * d + b * d + ((b + l) % d), re / d, im / d);
      }
    }
  }
}

/** An immutable mixture of the d² Bell states of two qudits. */
export class BellState {
  /** The dimension d of one qudit. */
  readonly dimension: number;
  /** The weight of Bell state (k, l) is at index k + d·l. They are not negative and sum to 1. */
  readonly coords: readonly number[];

  /** Coordinates that are off by rounding, up to 1e-6 in their sum, are normalized. */
  constructor(coords: Iterable<number>) {
    const given = checkList('coords', coords);
    this.dimension = dimensionOf('the number of coords', given.length);
    const values = given.map((value, i) => {
      if (checkNumber(`coords[${i}]`, value) >= -SIGN_TOLERANCE) return Math.max(value, 0);
      throw invalidArgument(`coords[${i}]`, 'a probability', value);
    });
    const total = sum(values);
    const excess = Math.abs(total - 1);
    if (excess > SUM_TOLERANCE) throw invalidArgument('the sum of coords', '1', total);
    const normalized = excess <= values.length * Number.EPSILON;
    this.coords = Object.freeze(normalized ? values : values.map((value) => value / total));
    Object.freeze(this);
  }

  /** From coordinates. A BellState is returned as it is. */
  static from(this: void, state: BellStateLike): BellState {
    return state instanceof BellState ? state : new BellState(state);
  }

  /** The twirl of any two-qudit density matrix: its diagonal in the Bell basis. */
  static fromDensityMatrix(rho: Matrix, options: BellBasisOptions = {}): BellState {
    rho = readOperatorOf('rho', rho, 'parts');
    const { basis } = checkOptions('options', options, ['basis']);
    const d = dimensionOf('the size of rho', checkSquare('rho', rho).rows);
    const trace = rho.trace().re;
    if (Math.abs(trace - 1) > SUM_TOLERANCE) throw invalidArgument('the trace of rho', '1', trace);
    if (!rho.isPositiveSemidefinite(SIGN_TOLERANCE)) {
      throw invalidArgument('rho', 'a positive semidefinite matrix', rho);
    }
    if (basis !== undefined) {
      const u = basisMatrix(d, basis);
      const rotated = u.adjoint().mul(rho).mul(u);
      return new BellState(Array.from({ length: d * d }, (_, i) => rotated.real(i, i)));
    }
    const coords = new Float64Array(d * d);
    const { data, isComplex } = rho;
    forEachEntry(d, (i, at, re, im) => {
      coords[i] += isComplex ? data[2 * at] * re + data[2 * at + 1] * im : data[at] * re;
    });
    return new BellState(coords);
  }

  static maximallyMixed(d: number): BellState {
    return new BellState(new Array<number>(checkDimension(d) ** 2).fill(1 / (d * d)));
  }

  /** The state with weight `fidelity` on |Φ⁺⟩ and equal weights on the other Bell states. */
  static isotropic(d: number, fidelity: number): BellState {
    const n = checkDimension(d) ** 2;
    const rest = (1 - checkNumber('fidelity', fidelity, 0, 1)) / (n - 1);
    return new BellState(Array.from({ length: n }, (_, i) => (i === 0 ? fidelity : rest)));
  }

  /** The weight of Bell state (k, l). */
  weight(k: number, l: number): number {
    const d = this.dimension;
    return this.coords[checkInteger('k', k, 0, d - 1) + d * checkInteger('l', l, 0, d - 1)];
  }

  /** The d² × d² density matrix in the computational basis. */
  densityMatrix(options: BellBasisOptions = {}): Matrix {
    return diagonalOperator(this.coords, checkOptions('options', options, ['basis']).basis);
  }

  /** The isotropic state with the same weight on |Φ⁺⟩. */
  depolarize(): BellState {
    return BellState.isotropic(this.dimension, Math.min(this.coords[0], 1));
  }

  /** The coordinates, as {@link BellState.from} takes them. */
  toJSON(): readonly number[] {
    return this.coords;
  }
}
