import { canonicalEncoding, listBranches } from '../../addon';
import { weylOperator } from '../../channels';
import {
  GatescopeError,
  checkInteger,
  checkList,
  checkOptions,
  invalidArgument,
  sum,
} from '../../core';
import { sandwich } from '../../information';
import { Matrix, OPERATOR, UNITARY, checkShape, permuteSystems } from '../../linalg';
import { BellState, type BellStateLike } from '../state';
import {
  MIN_PROBABILITY,
  type PairState,
  type PairStateLike,
  type Syndromes,
  type WeylIndex,
  type WeylPair,
  checkMatrixDimension,
  checkMeasurable,
  checkPrime,
  densityOf,
  dimensionOfPair,
  toBranches,
  toPair,
  toRequest,
} from './pairs';

export interface StabilizerOptions {
  /** A unitary whose column b·d + j is logical state j at syndrome b; by default the canonical one. */
  readonly encoding?: Matrix;
}

/** One result of measuring a stabilizer on two copies. */
export interface StabilizerOutcome {
  readonly syndromes: Syndromes;
  readonly probability: number;
  /** The decoded pair, before any correction. */
  readonly state: PairState;
}

/** Errors that differ by a power of the generator, and so act alike on the logical qudit. */
export interface StabilizerCoset {
  readonly errors: readonly WeylPair[];
  /** Alice's syndrome minus Bob's. */
  readonly difference: number;
  readonly probability: number;
  /** The probability of that difference. */
  readonly differenceProbability: number;
  /** Their ratio: the fidelity after correcting for this coset. */
  readonly fidelity: number;
}

/** Two integers, reduced modulo d. */
export function checkResidues(name: string, value: WeylIndex, d: number): WeylIndex {
  const list = checkList(name, value);
  if (list.length !== 2) throw invalidArgument(name, 'two integers', value);
  const [k, l] = list.map((x, i) => (checkInteger(`${name}[${i}]`, x, 1 - d, d - 1) + d) % d);
  return Object.freeze([k, l]);
}

function checkWeylPair(name: string, value: WeylPair, d: number): WeylPair {
  const list = checkList(name, value);
  if (list.length !== 2) throw invalidArgument(name, '[[k1, l1], [k2, l2]]', value);
  const [first, second] = list.map((index, i) => checkResidues(`${name}[${i}]`, index, d));
  return Object.freeze([first, second]);
}

const digits = (d: number, n: number): number[] =>
  [3, 2, 1, 0].map((i) => Math.floor(n / d ** i) % d);

const toWeylPair = ([k1, l1, k2, l2]: Iterable<number>): WeylPair => [
  [k1, l1],
  [k2, l2],
];

const generatorLists = new Map<number, Int32Array>();

/** (k₁, l₁, k₂, l₂) for each of the d³ + d² + d + 1 stabilizers. The first nonzero entry is 1. */
export function allGenerators(d: number): Int32Array {
  const known = generatorLists.get(checkPrime(d));
  if (known) return known;
  const numbers = [3, 2, 1, 0].flatMap((i) => Array.from({ length: d ** i }, (_, n) => d ** i + n));
  const list = Int32Array.from(numbers.flatMap((n) => digits(d, n)));
  generatorLists.set(d, list);
  return list;
}

/**
 * The group of one Weyl operator on two qudits of prime dimension, with an encoding. Alice measures
 * the generator and Bob its conjugate. The syndrome b stands for the eigenvalue ω^b; for qubits, it
 * is multiplied by i for each factor W(1, 1).
 */
export class Stabilizer {
  readonly dimension: number;
  readonly generator: WeylPair;
  readonly #encoding?: Matrix;
  /** For each syndrome, the unitary from the canonical logical basis to that of `#encoding`. */
  readonly #changes?: readonly Matrix[];

  constructor(d: number, generator: WeylPair, options: StabilizerOptions = {}) {
    const { encoding } = checkOptions('options', options, ['encoding']);
    this.dimension = checkPrime(d);
    this.generator = checkWeylPair('generator', generator, d);
    if (this.generator.flat().every((x) => x === 0)) {
      throw new GatescopeError('ERR_INVALID_ARGUMENT', 'The identity generates no stabilizer');
    }
    if (encoding !== undefined) {
      checkMatrixDimension(d);
      if (!checkShape('encoding', encoding, d * d, d * d).isUnitary()) {
        throw invalidArgument('encoding', 'a unitary', encoding);
      }
      const change = encoding.adjoint().mul(this.encoding());
      this.#changes = Array.from({ length: d }, (_, b) => {
        const block = change.block(b * d, b * d, d, d);
        if (block.isUnitary()) return block;
        throw new GatescopeError(
          'ERR_INVALID_ARGUMENT',
          `Columns ${b * d} to ${b * d + d - 1} of encoding do not span the generator's eigenspace for syndrome ${b}`,
        );
      });
      this.#encoding = encoding.tagged(UNITARY);
    }
    Object.freeze(this);
  }

  /** Every stabilizer, once, with its canonical encoding. */
  static all(d: number): Stabilizer[] {
    const list = allGenerators(d);
    return Array.from(
      { length: list.length / 4 },
      (_, i) => new Stabilizer(d, toWeylPair(list.subarray(4 * i, 4 * i + 4))),
    );
  }

  /** The unitary whose column b·d + j is logical state j at syndrome b. Bob uses its conjugate. */
  encoding(): Matrix {
    const { dimension } = this;
    const generators = Int32Array.from(this.generator.flat());
    const n = dimension ** 2;
    return (
      this.#encoding ??
      Matrix.wrap(n, n, canonicalEncoding({ dimension, generators }), true, UNITARY)
    );
  }

  /** Alice's syndrome minus Bob's, if her halves of two perfect pairs suffered this error. */
  difference(error: WeylPair): number {
    const d = this.dimension;
    const terms = checkWeylPair('error', error, d).map(
      ([k, l], i) => this.generator[i][1] * k + this.generator[i][0] * (d - l),
    );
    return sum(terms) % d;
  }

  /** The d × d unitary by which an error acts on the logical qudit, given Bob's syndrome. */
  errorAction(error: WeylPair, bob = 0): Matrix {
    const d = this.dimension;
    const [first, second] = checkWeylPair('error', error, d).map(([k, l]) => weylOperator(d, k, l));
    const alice = (checkInteger('bob', bob, 0, d - 1) + this.difference(error)) % d;
    return this.#decoder(alice)
      .mul(first.kron(second))
      .mul(this.#decoder(bob).adjoint())
      .tagged(UNITARY);
  }

  /** The d² × d⁴ Kraus operator of an outcome, from ρ ⊗ ρ to the decoded pair. */
  kraus(syndromes: Syndromes): Matrix {
    const d = this.dimension;
    checkMatrixDimension(d);
    const [alice, bob] = checkResidues('syndromes', syndromes, d);
    const joint = this.#decoder(alice).kron(this.#decoder(bob).conjugate());
    // Its columns are in the order A₁ A₂ B₁ B₂, and those of ρ ⊗ ρ in A₁ B₁ A₂ B₂.
    const column = joint.reshape(d ** 6, 1);
    return permuteSystems(column, [d * d, d, d, d, d], [0, 1, 3, 2, 4])
      .reshape(d * d, d ** 4)
      .tagged(OPERATOR);
  }

  /** Every possible result on two copies of a state. The canonical encoding keeps a BellState one. */
  outcomes(state: PairStateLike): StabilizerOutcome[] {
    return this.outcomesAbove(
      this.accept(toPair('Stabilizer.outcomes', 'state', state)),
      MIN_PROBABILITY,
    );
  }

  /** @internal The state, checked, and in the form that its outcomes will have. */
  accept(state: PairState): PairState {
    this.#checkDimensionOf(state);
    return checkMeasurable(this.#changes ? densityOf(state) : state);
  }

  /** @internal */
  outcomesAbove(state: PairState, least: number): StabilizerOutcome[] {
    const request = toRequest([state], Int32Array.from(this.generator.flat()), least);
    const changes = this.#changes;
    return toBranches(request, listBranches({ ...request, finish: false })).flatMap((branch) =>
      branch.choice.syndromes.map(([a, b]) => ({
        syndromes: [a, b] as const,
        probability: branch.probability / branch.choice.syndromes.length,
        state: changes
          ? sandwich(changes[a].kron(changes[b].conjugate()), branch.state as Matrix)
          : branch.state,
      })),
    );
  }

  /** The cosets of the errors on two copies whose difference is possible, by descending fidelity. */
  cosets(state: BellStateLike): StabilizerCoset[] {
    const { coords, dimension: d } = this.#checkDimensionOf(BellState.from(state));
    const step = this.generator.flat();
    const pivot = step.findIndex((x) => x !== 0);
    const totals = new Float64Array(d);
    const cosets = Array.from({ length: d ** 3 }, (_, n) => {
      const start = digits(d, n).slice(1).toSpliced(pivot, 0, 0);
      const errors = Array.from({ length: d }, (_, t) =>
        toWeylPair(start.map((x, i) => (x + t * step[i]) % d)),
      );
      const probability = sum(
        errors.map(([[k1, l1], [k2, l2]]) => coords[k1 + d * l1] * coords[k2 + d * l2]),
      );
      const difference = this.difference(errors[0]);
      totals[difference] += probability;
      return { errors, difference, probability };
    });
    return cosets
      .filter(({ difference }) => totals[difference] > 0)
      .map((coset) => ({
        ...coset,
        differenceProbability: totals[coset.difference],
        fidelity: coset.probability / totals[coset.difference],
      }))
      .sort((a, b) => b.fidelity - a.fidelity);
  }

  #decoder(syndrome: number): Matrix {
    const d = this.dimension;
    return this.encoding()
      .block(0, syndrome * d, d * d, d)
      .adjoint();
  }

  #checkDimensionOf<State extends PairState>(state: State): State {
    const d = dimensionOfPair(state);
    if (d === this.dimension) return state;
    throw invalidArgument('the dimension of state', `${this.dimension}, as the stabilizer has`, d);
  }
}
