// Hypothesis testing. A test 0 ⪯ Q ⪯ 1 misses ρ with probability α = 1 − Tr Qρ, and takes σ for it
// with probability β = Tr Qσ.
import type { Stopping } from '../addon';
import { type Steps, perform } from '../core';
import { Matrix, partialTrace } from '../linalg';
import { affine, blockMatrix, hermitianVariable, realVariable } from '../sdp';
import {
  type InformationBounds,
  type InformationJobOptions,
  type InformationOptions,
  type Measure,
  converged,
  measureLater,
  measureNow,
  optimum,
} from './solving';
import {
  type BipartiteDimensions,
  type BipartiteState,
  type State,
  checkEpsilon,
  checkLimit,
  gram,
  leak,
  marginals,
  matrixOf,
  rootOf,
  sandwich,
  squaredNorm,
  toBipartite,
  toStates,
} from './states';

/** The program for the mutual information has the square of the dimension as unknowns. */
const MAX_MUTUAL_DIMENSION = 64;

/** The hypothesis-testing relative entropy, with the test that achieves it. */
export interface HypothesisTest extends InformationBounds {
  /** The optimal test Q, with Tr Qρ ≥ 1 − ε and β = 2^−value. */
  readonly test: Matrix;
  /**
   * The dual's μ: no test has β below μ(1 − ε) − Tr(μρ − σ)₊. It is Infinity where that bound is
   * tight only in the limit.
   */
  readonly threshold: number;
}

/** The hypothesis-testing mutual information, with its optimal test and state. */
export interface MutualHypothesisTest extends HypothesisTest {
  /** The state σ_B for which ρ_A ⊗ σ_B is hardest to tell from ρ. */
  readonly sigma: Matrix;
}

/** The projector onto the columns of `accepted`, with its errors. */
interface Projective {
  readonly accepted?: Matrix;
  readonly alpha: number;
  readonly beta: number;
}

/**
 * By Neyman and Pearson, the best tests project onto the positive part of μρ − σ. Their errors
 * trace a convex curve, and the chord between two of them gives the next μ to try.
 */
function* neymanPearson(
  rho: State,
  sigma: State,
  epsilon: number,
  stopping: Stopping,
): Steps<HypothesisTest> {
  const n = rho.matrix.rows;
  const [r, s] = [rootOf(rho), rootOf(sigma)];
  const weight = (root: Matrix, on?: Matrix): number =>
    on ? squaredNorm(on.adjoint().mul(root)) : 0;
  const projector = ({ accepted }: Projective): Matrix =>
    accepted ? gram(accepted) : Matrix.zeros(n);
  let strict: Projective = {
    accepted: sigma.kernel,
    alpha: leak(rho, sigma) > 0 ? weight(r, sigma.vectors) : 1,
    beta: 0,
  };
  let lenient: Projective = { accepted: rho.vectors, alpha: 0, beta: weight(s, rho.vectors) };
  if (strict.alpha <= Math.max(epsilon * (1 + 1e-14), rho.noise, sigma.noise)) {
    return { ...converged(Infinity, Infinity, stopping), test: projector(strict), threshold: 0 };
  }

  const share = (): number => (epsilon - lenient.alpha) / (strict.alpha - lenient.alpha);
  const mixed = (): number => lenient.beta + share() * (strict.beta - lenient.beta);
  let [least, threshold] = epsilon === 0 ? [lenient.beta, Infinity] : [0, 0];
  const [a, b] = [gram(r), gram(s)];
  for (let i = 0; i < stopping.maxIterations; i++) {
    if (mixed() - least <= 0.1 * stopping.tolerance * least) break;
    const mu = (lenient.beta - strict.beta) / (strict.alpha - lenient.alpha);
    const difference = a.scale(mu).sub(b).hermitianPart();
    const { values, vectors } = yield* perform({
      now: () => difference.eigh(),
      later: (job) => difference.eighAsync(job),
    });
    const k = values.filter((value) => value <= 0).length;
    const accepted = k < n ? vectors.block(0, k, n, n - k) : undefined;
    const alpha = weight(r, k > 0 ? vectors.block(0, 0, n, k) : undefined);
    const next = { accepted, alpha, beta: weight(s, accepted) };
    const bound = next.beta + mu * (alpha - epsilon);
    if (bound > least) [least, threshold] = [bound, mu];
    if (alpha <= lenient.alpha || alpha >= strict.alpha) break;
    if (alpha > epsilon) strict = next;
    else lenient = next;
  }
  const [kept, other] = [lenient, strict].map(projector);
  const test = kept.scale(1 - share()).add(other.scale(share()));
  return { ...converged(-Math.log2(mixed()), -Math.log2(least), stopping), test, threshold };
}

/** The largest β over σ_B is the top eigenvalue of Tr_A[(ρ_A ⊗ 1) Q]; this minimizes it over Q. */
export function* mutualHypothesisTest(
  state: BipartiteState,
  epsilon: number,
  stopping: Stopping,
): Steps<MutualHypothesisTest> {
  const { dims } = state;
  const n = dims[0] * dims[1];
  const one = Matrix.identity(dims[1]);
  const half = rootOf(marginals(state)[0]).kron(one).adjoint();
  const seenByB = (m: Matrix): Matrix =>
    partialTrace(half.mul(m).mul(half.adjoint()), [half.rows / dims[1], dims[1]], 0);
  if (epsilon === 0) {
    const test = gram(state.vectors);
    const { values, vectors } = seenByB(test).hermitianPart().eigh();
    const value = -Math.log2(values[dims[1] - 1]);
    const sigma = gram(vectors.block(0, dims[1] - 1, dims[1], 1));
    return { ...converged(value, value, stopping), test, threshold: Infinity, sigma };
  }
  checkLimit('dimension of rho', n, MAX_MUTUAL_DIMENSION);

  // 1 − Q = V D P D V† in the eigenbasis V of ρ, where D keeps P of order 1 however small ε is.
  const { vectors: basis, values } = matrixOf(state).hermitianPart().eigh();
  const weights = values.map((value, i) => (i < n - state.values.length ? 0 : value / epsilon));
  const scales = Matrix.diagonal(weights.map((weight) => Math.max(weight, 1) ** -0.5));
  const frame = basis.mul(scales);
  const [p, beta] = [hermitianVariable(n), realVariable()];
  const rejected = p.map((m) => seenByB(frame.mul(m).mul(frame.adjoint())));
  const missed = p.inner(Matrix.diagonal(weights.map((weight) => Math.min(weight, 1))));
  // As a constraint of its own, the miss would be rescaled by the tiny eigenvalues of ρ.
  const errors = blockMatrix([
    [beta.kron(one).add(rejected).sub(one), 0],
    [0, affine(1).sub(missed)],
  ]).geq(0);
  const subjectTo = [p.geq(0), affine(scales).mul(p).mul(scales).leq(Matrix.identity(n)), errors];
  const solution = yield* optimum(
    { minimize: beta, subjectTo },
    { ...stopping, tolerance: stopping.tolerance / 20 },
  );
  const multiplier = solution.dual(errors);
  const sigma = multiplier.block(0, 0, dims[1], dims[1]);
  return {
    ...converged(-Math.log2(solution.primalValue), -Math.log2(solution.dualValue), stopping),
    test: Matrix.identity(n).sub(sandwich(frame, solution.evaluate(p))),
    threshold: multiplier.get(dims[1], dims[1]).re / epsilon,
    sigma: sigma.scale(1 / sigma.trace().re),
  };
}

const relativeEntropy =
  (rho: Matrix, sigma: Matrix, epsilon: number): Measure<HypothesisTest> =>
  (stopping) =>
    neymanPearson(
      ...toStates('hypothesisTestingRelativeEntropy', rho, sigma),
      checkEpsilon('epsilon', epsilon),
      stopping,
    );

const information =
  (rho: Matrix, dims: BipartiteDimensions, epsilon: number): Measure<MutualHypothesisTest> =>
  (stopping) =>
    mutualHypothesisTest(toBipartite(rho, dims), checkEpsilon('epsilon', epsilon), stopping);

/** D_H^ε(ρ‖σ) = −log₂ min {Tr Qσ : 0 ⪯ Q ⪯ 1, Tr Qρ ≥ 1 − ε}. */
export function hypothesisTestingRelativeEntropy(
  rho: Matrix,
  sigma: Matrix,
  epsilon: number,
  options: InformationOptions = {},
): HypothesisTest {
  return measureNow(relativeEntropy(rho, sigma, epsilon), options);
}

/** {@link hypothesisTestingRelativeEntropy} off the event loop. */
export function hypothesisTestingRelativeEntropyAsync(
  rho: Matrix,
  sigma: Matrix,
  epsilon: number,
  options: InformationJobOptions = {},
): Promise<HypothesisTest> {
  return measureLater(
    'hypothesisTestingRelativeEntropyAsync',
    relativeEntropy(rho, sigma, epsilon),
    options,
  );
}

/** I_H^ε(A:B): the least D_H^ε(ρ ‖ ρ_A ⊗ σ_B) over states σ_B. */
export function hypothesisTestingMutualInformation(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationOptions = {},
): MutualHypothesisTest {
  return measureNow(information(rho, dims, epsilon), options);
}

/** {@link hypothesisTestingMutualInformation} off the event loop. */
export function hypothesisTestingMutualInformationAsync(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationJobOptions = {},
): Promise<MutualHypothesisTest> {
  return measureLater(
    'hypothesisTestingMutualInformationAsync',
    information(rho, dims, epsilon),
    options,
  );
}
