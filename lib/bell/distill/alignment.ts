// Every protocol aims at |Φ⁺⟩, so a pair that is near another maximally entangled state is turned
// first. All of those are (U ⊗ 1)|Φ⁺⟩, so Alice can do it alone.
import { weylOperator } from '../../channels';
import type { Steps } from '../../core';
import { sandwich } from '../../information';
import { Matrix, UNITARY } from '../../linalg';
import { bellVector } from '../bases';
import { BellState } from '../state';
import { type PairState, type WeylIndex, corrected, dimensionOfPair, fidelityOf } from './pairs';

/** A smaller gain in fidelity is rounding, and not worth an operation. */
const LEAST_GAIN = 1e-12;
const MAX_STEPS = 300;

/** The local unitary that was applied to each pair before the first round. */
export interface PairAlignment {
  /** What Alice applies: ρ becomes (alice ⊗ 1) ρ (alice ⊗ 1)†. Bob does nothing. */
  readonly alice: Matrix;
  /** If `alice` is the inverse of W(k, l), which takes the Bell state (k, l) to |Φ⁺⟩: that index. */
  readonly weyl?: WeylIndex;
  /** The weight of |Φ⁺⟩ in the state as it was given. */
  readonly fidelityBefore: number;
}

interface Overlap {
  readonly unitary: Matrix;
  readonly fidelity: number;
}

/** ⟨u|ρ|u⟩ is convex in u, so the unitary nearest its gradient never has a lower value. */
function* climb(rho: Matrix, start: Matrix, d: number): Steps<Overlap> {
  let best: Overlap = { unitary: start, fidelity: -1 };
  for (let step = 0, gradient = start; step < MAX_STEPS; step++) {
    const { unitary } = gradient.reshape(d, d).polar();
    const column = unitary.reshape(d * d, 1);
    gradient = rho.mul(column);
    const fidelity = column.adjoint().mul(gradient).real(0, 0) / d;
    const gain = fidelity - best.fidelity;
    best = { unitary, fidelity };
    if (gain < 1e-15) break;
    yield;
  }
  return best;
}

/**
 * For qubits the maximally entangled states are the real vectors in the magic basis (Bennett et al.,
 * Phys. Rev. A 54, 3824, 1996), so the best is the leading eigenvector of a real part.
 */
function bestForQubits(rho: Matrix): Matrix {
  const [i, minusI] = [1, -1].map((im) => ({ re: 0, im }));
  const magic = Matrix.from([
    [1, i, 0, 0],
    [0, 0, i, 1],
    [0, 0, i, -1],
    [1, minusI, 0, 0],
  ]);
  const { vectors } = sandwich(magic.adjoint(), rho).realPart().eigh();
  return magic.mul(vectors.block(0, 3, 4, 1));
}

/** The maximally entangled state nearest ρ, if it is nearer than the Bell state `weyl`. */
function* beyondWeyl(rho: Matrix, weyl: WeylIndex, weight: number): Steps<Matrix | undefined> {
  const [n, d] = [rho.rows, dimensionOfPair(rho)];
  const { values, vectors } = rho.eigh();
  // The shift moves no maximum, and lengthens the steps.
  const floor = 0.99 * values[0];
  const shifted = rho.sub(Matrix.identity(n).scale(floor));
  const starts =
    d === 2
      ? [bestForQubits(rho)]
      : [vectors.block(0, n - 1, n, 1), bellVector(d, ...weyl), vectors.block(0, n - 2, n, 1)];
  let [best, highest]: [Matrix | undefined, number] = [undefined, weight];
  for (const start of starts) {
    if (highest + LEAST_GAIN >= values[n - 1]) break;
    const { unitary, fidelity } = yield* climb(shifted, start, d);
    if (fidelity + floor > highest + LEAST_GAIN) [best, highest] = [unitary, fidelity + floor];
  }
  return best;
}

/** The state turned to the highest fidelity that was found, unless it has that already. */
export function* aligned(
  state: PairState,
): Steps<{ state: PairState; alignment: PairAlignment } | undefined> {
  const { coords, dimension: d } =
    state instanceof Matrix ? BellState.fromDensityMatrix(state) : state;
  const heaviest = Math.max(...coords);
  const top = coords.findIndex((weight) => weight + LEAST_GAIN >= heaviest);
  const weyl: WeylIndex = [top % d, Math.floor(top / d)];
  const unitary = state instanceof Matrix ? yield* beyondWeyl(state, weyl, heaviest) : undefined;
  if (!unitary && top === 0) return undefined;
  const alice = (unitary ?? weylOperator(d, ...weyl)).adjoint().tagged(UNITARY);
  const fidelityBefore = fidelityOf(state);
  if (!unitary)
    return { state: corrected(state, weyl), alignment: { alice, weyl, fidelityBefore } };
  return {
    state: sandwich(alice.kron(Matrix.identity(d)), state as Matrix),
    alignment: { alice, fidelityBefore },
  };
}
