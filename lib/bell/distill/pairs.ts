// The state of one pair, as coordinates or as a density matrix, and its way to the addon and back.
import { readState, settleStates, weylOperator } from '../../channels';
import { type BranchRequest, DISTILLATION_LIMITS, type PackedBranches } from '../../addon';
import { GatescopeError } from '../../core';
import { sandwich, toState } from '../../information';
import { Matrix, OPERATOR, entriesAs } from '../../linalg';
import { bellVector, checkDimension, dimensionOf } from '../bases';
import { checkLimit } from '../batch';
import { BellState, type BellStateLike } from '../state';

/** Outcomes that are no likelier than this count as impossible, unless the caller says otherwise. */
export const MIN_PROBABILITY = 1e-10;

/** A Bell-diagonal state, or any density matrix of two qudits. */
export type PairState = BellState | Matrix;

/** A {@link PairState}, or Bell coordinates. */
export type PairStateLike = BellStateLike | Matrix;

/** (k, l), for the operator W(k, l). */
export type WeylIndex = readonly [k: number, l: number];
/** An operator W(k₁, l₁) ⊗ W(k₂, l₂) on one party's halves of two pairs. */
export type WeylPair = readonly [first: WeylIndex, second: WeylIndex];

/** The outcomes of the two parties' stabilizer measurements, each from 0 to d − 1. */
export type Syndromes = readonly [alice: number, bob: number];

/** What the parties measure and do in a round. */
export interface StabilizerChoice {
  readonly generator: WeylPair;
  /** The outcomes that they keep. All leave the same state. */
  readonly syndromes: readonly Syndromes[];
  /** Alice then applies the inverse of this operator. */
  readonly correction: WeylIndex;
}

export interface Branch {
  readonly choice: StabilizerChoice;
  readonly probability: number;
  readonly state: PairState;
  readonly score: number;
}

/** The state `name` of the function `caller`. */
export function toPair(caller: string, name: string, state: PairStateLike): PairState {
  if (!(state instanceof Matrix)) return BellState.from(state);
  // Coordinates of length 4 or 9 are of one qudit, which is no pair.
  const isSingle = !Number.isInteger(state.rows ** 0.25);
  const read = readState(name, isSingle ? state : settleStates(caller, 'ket', [state])[0], 'parts');
  dimensionOf(`the size of ${name}`, read.rows);
  return positivePart(toState(name, read).matrix);
}

/** The state after Alice applies the inverse of W(k, l). */
export function corrected(state: PairState, [k, l]: WeylIndex): PairState {
  const d = dimensionOfPair(state);
  if (state instanceof Matrix)
    return sandwich(weylOperator(d, k, l).adjoint().kron(Matrix.identity(d)), state);
  return new BellState(
    state.coords.map((_, i) => state.weight((i + k) % d, (Math.floor(i / d) + l) % d)),
  );
}

export const dimensionOfPair = (state: PairState): number =>
  state instanceof Matrix ? Math.sqrt(state.rows) : state.dimension;

export const densityOf = (state: PairState): Matrix =>
  state instanceof Matrix ? state : state.densityMatrix();

/** The weight of |Φ⁺⟩. */
export function fidelityOf(state: PairState): number {
  if (!(state instanceof Matrix)) return state.coords[0];
  const phi = bellVector(dimensionOfPair(state), 0, 0);
  return Math.min(Math.max(phi.adjoint().mul(state).mul(phi).get(0, 0).re, 0), 1);
}

/** Of two states of one kind. */
export function samePair(a: PairState, b: PairState, tolerance: number): boolean {
  if (a instanceof Matrix) return a.equals(b as Matrix, tolerance);
  return a.coords.every((x, i) => Math.abs(x - (b as BellState).coords[i]) <= tolerance);
}

/** Dividing by a small probability magnifies rounding, and each round would double it. */
function positivePart(state: Matrix): Matrix {
  const hermitian = state.hermitianPart();
  if (hermitian.eighValues()[0] > -1e-15) return hermitian;
  const { values, vectors } = hermitian.eigh();
  const clipped = sandwich(vectors, Matrix.diagonal(values.map((value) => Math.max(value, 0))));
  return clipped.scale(1 / clipped.trace().re);
}

export function isPrime(d: number): boolean {
  for (let factor = 2; factor < d; factor++) if (d % factor === 0) return false;
  return true;
}

export function checkPrime(d: number): number {
  if (isPrime(checkDimension(d)))
    return checkLimit('For stabilizers, d', d, DISTILLATION_LIMITS.dimension);
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Stabilizers, and so fimax, gfimax and ximax, need a prime dimension, but d is ${d}; the other protocols take any`,
  );
}

export function checkMatrixDimension(d: number): void {
  checkLimit('For stabilizers on density matrices, d', d, DISTILLATION_LIMITS.matrixDimension);
}

/** A state that the addon can measure stabilizers on. */
export function checkMeasurable(state: PairState): PairState {
  const d = checkPrime(dimensionOfPair(state));
  if (state instanceof Matrix) checkMatrixDimension(d);
  return state;
}

/** The states are measurable, and of one kind and dimension. */
export function toRequest(
  states: readonly PairState[],
  generators: Int32Array,
  least: number,
): BranchRequest {
  const dimension = dimensionOfPair(states[0]);
  const diagonal = !(states[0] instanceof Matrix);
  const rows = states.map((state) =>
    state instanceof Matrix ? entriesAs(state, true) : state.coords,
  );
  const flat = new Float64Array(rows.length * rows[0].length);
  rows.forEach((row, i) => flat.set(row, i * row.length));
  return { dimension, generators, states: flat, diagonal, least };
}

export function toBranches(
  { dimension: d, diagonal }: BranchRequest,
  packed: PackedBranches,
): Branch[] {
  const length = diagonal ? d * d : 2 * d ** 4;
  return Array.from(packed.probabilities, (probability, i) => {
    const [k1, l1, k2, l2, difference, mask, correction] = packed.labels.subarray(7 * i, 7 * i + 7);
    const syndromes: Syndromes[] = [];
    for (let b = 0; b < d; b++) if (mask & (1 << b)) syndromes.push([(b + difference) % d, b]);
    const data = packed.states.subarray(i * length, (i + 1) * length);
    return {
      choice: {
        generator: [
          [k1, l1],
          [k2, l2],
        ],
        syndromes,
        correction: [correction % d, Math.floor(correction / d)],
      },
      probability: Math.min(probability, 1),
      state: diagonal
        ? new BellState(data)
        : positivePart(Matrix.wrap(d * d, d * d, data, true, OPERATOR)),
      score: packed.scores[i],
    };
  });
}
