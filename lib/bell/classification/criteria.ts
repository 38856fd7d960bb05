// The quantity behind each criterion. A Bell-diagonal state takes the closed form in its
// coordinates; a density matrix, such as a mixture over an alternative basis, takes the definition.
import { readOperatorOf } from '../../channels';
import { measureStates } from '../../addon';
import { GatescopeError, checkInteger, checkList, checkOptions, range, sum } from '../../core';
import { type BipartiteDimensions, toBipartite } from '../../information';
import { Matrix, checkShape, partialTranspose, realign, warnOfReading } from '../../linalg';
import { type BellBasis, basisMatrix, bellBasis } from '../bases';
import { packStates } from '../batch';
import { mutuallyUnbiasedBases } from '../mubs';
import { addTwirl } from '../products';
import { type BellBasisOptions, BellState, type BellStateLike } from '../state';

export interface MubOptions {
  /** Unitaries whose columns are mutually unbiased; by default {@link mutuallyUnbiasedBases}. */
  readonly bases?: readonly Matrix[];
  /** In the first basis, outcome i is paired with outcome i + shift; by default 0. */
  readonly shift?: number;
}

/** The least eigenvalue of the partial transpose, the spin norm and the concurrence. */
function measure(state: BellStateLike): Float64Array {
  const checked = BellState.from(state);
  return measureStates.sync(packStates(checked.dimension, [checked]));
}

/** The dimension of one qudit, once the argument is known to be a state. */
function dimensionOfState(state: BellState | Matrix): number {
  return (state instanceof Matrix ? BellState.fromDensityMatrix(state) : state).dimension;
}

/** Coordinates as a BellState, and a matrix of any kind of state as its density matrix. */
const toPairState = (state: BellStateLike | Matrix): BellState | Matrix =>
  state instanceof Matrix ? readOperatorOf('state', state, 'parts') : BellState.from(state);

/** A square of a prime has no other split, and a Bell-diagonal state shows which is meant. */
function doubtOfSplit(rho: Matrix, twirl: BellState): string | undefined {
  const d = twirl.dimension;
  const factor = range(d - 2, 2).find((p) => d % p === 0);
  if (factor === undefined || twirl.densityMatrix().equals(rho, 1e-9)) return undefined;
  const other = [factor, (d * d) / factor];
  return (
    `read a state of dimension ${d * d} as ${d} × ${d}, but it could be ${other.join(' × ')}. ` +
    `Say which with a second argument, such as [${d}, ${d}] or [${other.join(', ')}].`
  );
}

/**
 * The least eigenvalue of the partial transpose. The state is NPT if it is negative. `dims` are the
 * dimensions of a matrix's two systems, which are equal by default.
 */
export function minPartialTransposeEigenvalue(state: BellStateLike | Matrix): number;
export function minPartialTransposeEigenvalue(
  state: BellStateLike | Matrix,
  dims?: BipartiteDimensions,
): number;
export function minPartialTransposeEigenvalue(
  state: BellStateLike | Matrix,
  dims?: BipartiteDimensions,
  list?: unknown,
): number {
  const checked = toPairState(state);
  // As the callback of `map`, it gets an index and the list.
  if (dims !== undefined && list === undefined) {
    const split = toBipartite(checked instanceof Matrix ? checked : checked.densityMatrix(), dims);
    return partialTranspose(split.matrix, split.dims, 1).eighValues()[0];
  }
  if (!(checked instanceof Matrix)) return measure(checked)[0];
  const twirl = BellState.fromDensityMatrix(checked);
  warnOfReading('minPartialTransposeEigenvalue', () => doubtOfSplit(checked, twirl));
  return partialTranspose(checked, [twirl.dimension, twirl.dimension], 1).eighValues()[0];
}

/** The trace norm of the realigned state. The state is entangled if it exceeds 1. */
export function realignedTraceNorm(state: BellStateLike | Matrix): number {
  const checked = toPairState(state);
  const d = dimensionOfState(checked);
  return checked instanceof Matrix
    ? realign(checked, [d, d]).norm('trace')
    : measure(checked)[1] / d;
}

/** The sum of |tr(ρ W ⊗ W′)| over all pairs of Weyl operators. The state is separable up to 2. */
export function spinNorm(state: BellStateLike | Matrix): number {
  const checked = toPairState(state);
  if (!(checked instanceof Matrix)) return measure(checked)[1];
  const d = dimensionOfState(checked);
  const weyl = basisMatrix(d, bellBasis(d));
  const spins = weyl
    .transpose()
    .mul(realign(checked, [d, d]))
    .mul(weyl);
  return (
    d * sum(spins.toComplexArray().flatMap((row) => row.map(({ re, im }) => Math.hypot(re, im))))
  );
}

/** From the singular values of ⟨ψⱼψₖ|A|ψψ⟩ / √⟨ψψ|A|ψψ⟩, A = 4 P₋ ⊗ P₋ (Mintert and Buchleitner). */
function concurrenceOver(basis: BellBasis, { coords, dimension: d }: BellState): number {
  const vectors = basisMatrix(d, basis).mul(Matrix.diagonal(coords.map(Math.sqrt)));
  const heaviest = Math.max(...coords);
  const about = (top: number): number => {
    const psi = vectors.block(0, top, d * d, 1);
    // ψ ⊗ ψ, less the same with the first qudits exchanged, as a matrix between the two copies.
    const pair = psi.mul(psi.transpose());
    const exchanged = Matrix.fromFunction(d * d, d * d, (i, j) =>
      pair.get(j - (j % d) + (i % d), i - (i % d) + (j % d)),
    );
    const chi = pair.sub(exchanged);
    if (chi.norm() < 1e-7 * heaviest) return 0;
    const values = vectors.adjoint().mul(chi).mul(vectors.conjugate()).singularValues();
    return (2 * (2 * values[0] - sum(values))) / chi.norm();
  };
  return Math.max(0, ...coords.map((weight, x) => (weight === heaviest ? about(x) : 0)));
}

/**
 * The quasi-pure lower bound on the concurrence, taken about the heaviest basis state. The state is
 * entangled if it is positive. For qubits it is Wootters's concurrence.
 */
export function quasiPureConcurrence(state: BellStateLike, options: BellBasisOptions = {}): number {
  const { basis } = checkOptions('options', options, ['basis']);
  return basis === undefined ? measure(state)[2] : concurrenceOver(basis, BellState.from(state));
}

export function checkBases(d: number, bases?: readonly Matrix[]): Matrix[] {
  if (bases === undefined) return mutuallyUnbiasedBases(d);
  const list = checkList('bases', bases).map((basis, i) => checkShape(`bases[${i}]`, basis, d, d));
  checkInteger('the number of bases', list.length, 1, d + 1);
  const isFlat = (m: Matrix): boolean =>
    m
      .toComplexArray()
      .every((row) => row.every(({ re, im }) => Math.abs(re * re + im * im - 1 / d) < 1e-8));
  list.forEach((basis, i) => {
    if (basis.isUnitary() && list.slice(0, i).every((other) => isFlat(other.adjoint().mul(basis))))
      return;
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `bases[${i}] is not a unitary unbiased to those before it`,
    );
  });
  return list;
}

/** The columns a and b of each pair of outcomes that counts as a correlation. */
function pairsOf(bases: readonly Matrix[], shift: number): Matrix[][] {
  const d = bases[0].rows;
  return bases.flatMap((basis, which) =>
    Array.from({ length: d }, (_, i) =>
      [i, which === 0 ? (i + shift) % d : i].map((column) => basis.block(0, column, d, 1)),
    ),
  );
}

/** The correlation in each Bell state. */
export function mubWitness(bases: readonly Matrix[], shift: number): number[] {
  const coords = new Float64Array(bases[0].rows ** 2);
  for (const pair of pairsOf(bases, shift)) {
    const [a, b] = pair.map((column) => column.toComplexArray().flat());
    addTwirl(coords, 1, { a, b });
  }
  return [...coords];
}

/**
 * The probability that the outcomes agree, summed over m mutually unbiased bases, with the second
 * qudit measured in their conjugates. The state is entangled if it exceeds 1 + (m − 1)/d, which is 2
 * for a complete set.
 */
export function mubCorrelation(state: BellStateLike | Matrix, options: MubOptions = {}): number {
  const { bases, shift = 0 } = checkOptions('options', options, ['bases', 'shift']);
  const checked = toPairState(state);
  const d = dimensionOfState(checked);
  const list = checkBases(d, bases);
  checkInteger('shift', shift, 0, d - 1);
  if (checked instanceof BellState)
    return sum(mubWitness(list, shift).map((w, x) => w * checked.coords[x]));
  const products = pairsOf(list, shift).map(([a, b]) => a.kron(b.conjugate()));
  return sum(products.map((v) => v.adjoint().mul(checked.mul(v)).real(0, 0)));
}
