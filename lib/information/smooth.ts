// The smooth max-relative entropy and the smooth conditional entropies. All three are
//   minimize Tr σ  subject to  ρ′ ⪯ diag(weights) ⊗ σ,  with ρ′ a state near ρ.
import { SMOOTHING_LIMITS, type Stopping, solveSmoothing } from '../addon';
import { type Steps, perform, sum } from '../core';
import { Matrix, OPERATOR, entriesAs } from '../linalg';
import {
  type InformationBounds,
  type InformationJobOptions,
  type InformationOptions,
  type Measure,
  converged,
  measureLater,
  measureNow,
} from './solving';
import {
  type BipartiteDimensions,
  checkEpsilon,
  checkLimit,
  complementRoot,
  gram,
  leak,
  rootOf,
  sandwich,
  squaredNorm,
  supportOf,
  toBipartite,
  toStates,
} from './states';

/** The smooth max-relative entropy, with the state that achieves it. */
export interface SmoothMaxRelativeEntropy extends InformationBounds {
  /** The optimal ρ′, with ρ′ ⪯ 2^value σ. If the value is infinite it is ρ. */
  readonly state: Matrix;
  /**
   * W ⪰ 0 with Tr σW ≤ 1, and Tr ρ′W ≥ 2^lower for every allowed ρ′ in the support of σ. If there
   * is none, W projects onto the kernel of σ.
   */
  readonly witness: Matrix;
}

/** For the max-entropy, these are the variables of H_min(A|E), where E purifies ρ. */
export interface SmoothConditionalEntropy extends InformationBounds {
  /** The optimal ρ′. */
  readonly state: Matrix;
  /** The state of the conditioning system with ρ′ ⪯ 2^−H_min 1 ⊗ σ. */
  readonly sigma: Matrix;
  /** W ⪰ 0 with Tr_A W ⪯ 1, whose least Tr ρ′W over the allowed ρ′ gives the other bound. */
  readonly witness: Matrix;
}

/** Its bounds are log₂ Tr σ, and its `sigma` is normalized. `epsilon` is the purified distance. */
function* smoothing(
  root: Matrix,
  weights: readonly number[],
  epsilon: number,
  stopping: Stopping,
): Steps<SmoothConditionalEntropy> {
  const { rows: n, cols: rank } = root;
  const dimensionB = n / weights.length;
  checkLimit('dimension of the smoothed state', n, SMOOTHING_LIMITS.size);
  checkLimit('rank of the smoothed state', rank, SMOOTHING_LIMITS.rank);
  checkLimit("dimension times the condition's", n * dimensionB, SMOOTHING_LIMITS.sizeTimesB);
  const request = {
    root: entriesAs(root.scale(1 / root.norm()), true),
    rank,
    weights: Float64Array.from(weights),
    dimensionB,
    epsilon,
    tolerance: stopping.tolerance / 10,
    maxIterations: stopping.maxIterations,
  };
  const found = yield* perform({
    now: () => solveSmoothing.sync(request),
    later: (job) => solveSmoothing.async(request, job),
  });

  // The solver's Y Y† may have a trace below 1. A state lies between it and any bound of trace 1 or
  // more, so normalization only puts a floor under the value.
  const floor = 1 / sum(weights);
  const [lower, upper] = [found.lower, found.upper].map((bound) => Math.max(bound, floor));
  const bounds = converged(Math.log2(upper), Math.log2(lower), stopping);
  const sigma = Matrix.wrap(dimensionB, dimensionB, found.sigma, true, OPERATOR).scale(
    1 / found.upper,
  );
  const y = Matrix.wrap(n, rank, found.root, true);
  const [missing, room] = [1 - squaredNorm(y), upper / floor - squaredNorm(y)];
  const share = missing > 0 ? missing / room : 0;
  const bound = Matrix.diagonal(weights).kron(sigma);
  const state = gram(y)
    .scale(1 - share)
    .add(bound.scale(share * upper));
  const witness =
    found.lower > floor
      ? Matrix.wrap(n, n, found.witness, true, OPERATOR)
      : Matrix.identity(n).scale(floor);
  return { ...bounds, state, sigma, witness };
}

const relativeEntropy = (
  rho: Matrix,
  sigma: Matrix,
  epsilon: number,
): Measure<SmoothMaxRelativeEntropy> =>
  function* (stopping) {
    const [a, b] = toStates('smoothMaxRelativeEntropy', rho, sigma);
    checkEpsilon('epsilon', epsilon);
    // ρ′ lies in the support of σ, so the weight of ρ outside it is spent first.
    const lost = leak(a, b);
    if (b.kernel && lost > Math.min(epsilon + 1e-14 * epsilon, 1 - 1e-15)) {
      return {
        ...converged(Infinity, Infinity, stopping),
        state: a.matrix,
        witness: gram(b.kernel),
      };
    }
    const rest = Math.max(epsilon - lost, 0) / (1 - lost);
    const inside = b.vectors.adjoint().mul(rootOf(a));
    const root = inside.cols > inside.rows ? inside.adjoint().qr().r.adjoint() : inside;
    const { value, lower, upper, state, witness } = yield* smoothing(
      root,
      b.values,
      Math.sqrt(rest),
      stopping,
    );
    const embed = (m: Matrix): Matrix => sandwich(b.vectors, m);
    return { value, lower, upper, state: embed(state), witness: embed(witness) };
  };

const conditionalEntropy = (
  kind: 'min' | 'max',
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
): Measure<SmoothConditionalEntropy> =>
  function* (stopping) {
    const state = toBipartite(rho, dims);
    const ones = new Array<number>(state.dims[0]).fill(1);
    checkEpsilon('epsilon', epsilon);
    if (kind === 'max') {
      checkLimit(
        'dimension of A times the rank',
        ones.length * state.values.length,
        SMOOTHING_LIMITS.size,
      );
      const root = rootOf(supportOf(gram(complementRoot(state))));
      return yield* smoothing(root, ones, epsilon, stopping);
    }
    const found = yield* smoothing(rootOf(state), ones, epsilon, stopping);
    return { ...found, ...converged(-found.upper, -found.lower, stopping) };
  };

/** The least D_max(ρ′‖σ) over states ρ′ with fidelity F(ρ, ρ′) ≥ 1 − ε. */
export function smoothMaxRelativeEntropy(
  rho: Matrix,
  sigma: Matrix,
  epsilon: number,
  options: InformationOptions = {},
): SmoothMaxRelativeEntropy {
  return measureNow(relativeEntropy(rho, sigma, epsilon), options);
}

/** {@link smoothMaxRelativeEntropy} off the event loop. */
export function smoothMaxRelativeEntropyAsync(
  rho: Matrix,
  sigma: Matrix,
  epsilon: number,
  options: InformationJobOptions = {},
): Promise<SmoothMaxRelativeEntropy> {
  return measureLater(
    'smoothMaxRelativeEntropyAsync',
    relativeEntropy(rho, sigma, epsilon),
    options,
  );
}

/**
 * H_min^ε(A|B): the largest −D_max(ρ′ ‖ 1 ⊗ σ_B) over states σ_B and ρ′ with F(ρ, ρ′) ≥ 1 − ε².
 * With ε = 0 it is the conditional min-entropy.
 */
export function smoothMinEntropy(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationOptions = {},
): SmoothConditionalEntropy {
  return measureNow(conditionalEntropy('min', rho, dims, epsilon), options);
}

/** {@link smoothMinEntropy} off the event loop. */
export function smoothMinEntropyAsync(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationJobOptions = {},
): Promise<SmoothConditionalEntropy> {
  return measureLater(
    'smoothMinEntropyAsync',
    conditionalEntropy('min', rho, dims, epsilon),
    options,
  );
}

/** H_max^ε(A|B) = −H_min^ε(A|E), where E purifies ρ. */
export function smoothMaxEntropy(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationOptions = {},
): SmoothConditionalEntropy {
  return measureNow(conditionalEntropy('max', rho, dims, epsilon), options);
}

/** {@link smoothMaxEntropy} off the event loop. */
export function smoothMaxEntropyAsync(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationJobOptions = {},
): Promise<SmoothConditionalEntropy> {
  return measureLater(
    'smoothMaxEntropyAsync',
    conditionalEntropy('max', rho, dims, epsilon),
    options,
  );
}
