// The smooth max-mutual information. For a fixed λ, the states with ρ′ ⪯ λ ρ_A ⊗ ρ′_B are a convex
// set, which grows with λ. A semidefinite program gives its distance from ρ, and Newton's method
// finds the λ at which that is ε. So the result is the global optimum, whatever the ranks.
import type { Stopping } from '../addon';
import { type Steps, checkNumber, sum } from '../core';
import { Matrix, partialTrace } from '../linalg';
import { affine, blockMatrix, complexVariable, hermitianVariable } from '../sdp';
import { maxMutualInformationOf } from './divergences';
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
  checkEpsilon,
  checkLimit,
  marginals,
  rootOf,
  sandwich,
  supportOf,
  toBipartite,
} from './states';

/** Of one program's Newton system. */
const MAX_UNKNOWNS = 4096;
/** A smaller ε is approached from this distance, where the scale of the program is known. */
const FIRST_SCALE = 1e-3;

/** The state nearest to ρ among those with D_max(ρ′ ‖ ρ_A ⊗ ρ′_B) ≤ `bits`. */
export interface MaxMutualInformationDistance {
  readonly bits: number;
  /** Its purified distance √(1 − F) from ρ, and the bound on that from the dual program. */
  readonly distance: number;
  readonly dualDistance: number;
  readonly state: Matrix;
  /**
   * The multiplier W: no state on the supports of ρ_A and ρ_B with Tr W(2^bits ρ_A ⊗ ρ′_B − ρ′) ≥ 0
   * is nearer than `dualDistance`.
   */
  readonly witness: Matrix;
}

/** The smooth max-mutual information, with the state that achieves it. */
export interface SmoothMaxMutualInformation extends InformationBounds {
  /** The optimal ρ′. */
  readonly state: Matrix;
  /** Each program that was solved, in order. */
  readonly history: readonly MaxMutualInformationDistance[];
}

/** A diagonal block of ρ, in the eigenbases of its marginals and on their supports. */
interface Block {
  readonly root: Matrix;
  /** The eigenvalues of ρ_A that it spans. */
  readonly weights: readonly number[];
  /** The isometry into the whole space. */
  readonly embedding: Matrix;
}

/** If A is classical, so is an optimal ρ′, and there is a block for each of its values. */
function blocksOf(state: BipartiteState): Block[] {
  const [a, b] = marginals(state);
  const embedding = a.vectors.kron(b.vectors);
  const parts = a.values.map((weight, i) => {
    const columns = a.vectors.block(0, i, state.dims[0], 1).kron(b.vectors);
    return {
      weights: [weight],
      embedding: columns,
      matrix: sandwich(columns.adjoint(), state.matrix),
    };
  });
  const rest = parts.reduce(
    (m, part) => m.sub(sandwich(part.embedding, part.matrix)),
    state.matrix,
  );
  const blocks =
    rest.norm('max') <= 1e-15
      ? parts.map((part) => ({ ...part, root: rootOf(supportOf(part.matrix)) }))
      : [{ weights: a.values, embedding, root: embedding.adjoint().mul(rootOf(state)) }];
  const unknowns = sum(blocks.map(({ root }) => root.rows ** 2 + root.cols ** 2));
  checkLimit('sum of the squared dimension and the squared rank', unknowns, MAX_UNKNOWNS);
  return blocks;
}

/**
 * With ρ = R R†, write ρ′ = ρ + s (R Z† + Z R†) + s² Q with Q ⪰ Z Z†. By Uhlmann's theorem the
 * least Tr Q is 2 (1 − √F) / s², which is near 1 if the scale s is near the distance.
 * `slope` is the derivative of the distance by `bits`, if those are above 0.
 */
function* nearest(
  blocks: readonly Block[],
  bits: number,
  s: number,
  stopping: Stopping,
): Steps<MaxMutualInformationDistance & { slope: number }> {
  const lambda = 2 ** bits;
  const dimensionB = blocks[0].root.rows / blocks[0].weights.length;
  const parts = blocks.map(({ root, weights }) => {
    const [z, q] = [complexVariable(root.rows, root.cols), hermitianVariable(root.rows)];
    const cross = z.mul(root.adjoint());
    const change = cross.add(cross.adjoint()).add(q.scale(s));
    const state = change.scale(s).add(root.mul(root.adjoint()).hermitianPart());
    const covers = blockMatrix([
      [q, z],
      [z.adjoint(), Matrix.identity(root.cols)],
    ]).geq(0);
    // The inequality is divided by √ρ_A on both sides, to resolve small eigenvalues.
    const power = bits === 0 ? 0 : 1;
    const whitening = Matrix.diagonal(weights.map((weight) => weight ** (-power / 2))).kron(
      Matrix.identity(dimensionB),
    );
    const rest = Matrix.diagonal(weights.map((weight) => weight ** (1 - power)));
    const marginal = state.partialTrace([weights.length, dimensionB], 0);
    return { cost: q.trace(), growth: change.trace(), state, covers, whitening, rest, marginal };
  });
  const [cost, growth, marginal] = (['cost', 'growth', 'marginal'] as const).map((key) =>
    parts.map((part) => part[key]).reduce((sum, term) => sum.add(term)),
  );
  const bounded = parts.map(({ state, whitening, rest }) => {
    const bound = affine(rest).kron(marginal);
    const slack = bound.sub(
      affine(whitening)
        .mul(state)
        .mul(whitening)
        .scale(1 / lambda),
    );
    // At λ = 1 both sides have one trace, which leaves the inequality no interior.
    return bits === 0 ? slack.eq(0) : slack.geq(0);
  });
  const subjectTo = [growth.eq(0), ...bounded, ...parts.map((part) => part.covers)];
  const solution = yield* optimum({ minimize: cost, subjectTo }, stopping);

  const [loss, dualLoss] = [solution.primalValue, solution.dualValue].map((value) =>
    Math.max((s * s * value) / 2, 0),
  );
  const [distance, dualDistance] = [loss, dualLoss].map((x) => Math.sqrt(x * (2 - x)));
  const duals = bounded.map((constraint) => solution.dual(constraint).hermitianPart());
  const seen = solution.evaluate(marginal);
  const pull = sum(
    duals.map(
      (w, i) => partialTrace(w, [blocks[i].weights.length, dimensionB], 0).mul(seen).trace().re,
    ),
  );
  const assemble = (matrices: Matrix[]): Matrix =>
    matrices.map((m, i) => sandwich(blocks[i].embedding, m)).reduce((sum, m) => sum.add(m));
  return {
    bits,
    distance,
    dualDistance,
    state: assemble(parts.map(({ state }) => solution.evaluate(state))),
    witness: assemble(duals.map((w, i) => sandwich(parts[i].whitening, w))),
    slope: (-Math.LN2 * pull * s * s * (1 - loss)) / (2 * distance),
  };
}

export function* smoothMaxMutual(
  state: BipartiteState,
  epsilon: number,
  stopping: Stopping,
): Steps<SmoothMaxMutualInformation> {
  const unsmoothed = maxMutualInformationOf(state);
  let [lower, upper, best] = [0, unsmoothed, state.matrix];
  const history: MaxMutualInformationDistance[] = [];
  if (epsilon === 0) return { ...converged(upper, upper, stopping), state: best, history };
  const blocks = blocksOf(state);
  // Each trial lies a little past the predicted root, so that the last one closes the bracket.
  const margin = 0.45 * stopping.tolerance;
  const first = Math.max(epsilon, FIRST_SCALE);
  let next = Math.min(upper, Math.log2(state.matrix.rows / epsilon)) * (1 - first);
  let care = 0.1;
  let predict: (saved: number) => number = () => first;
  while (upper - lower > stopping.tolerance && history.length < stopping.maxIterations) {
    const untried = next <= 0 && lower === 0 && history.every(({ bits }) => bits > 0);
    const inside = next > lower && next < upper + 2 * margin;
    const bits = untried ? 0 : inside ? Math.min(next, upper - 2 * margin) : (lower + upper) / 2;
    // A relative error in the distance moves the root by about that share of the bits saved.
    const saved = unsmoothed - bits;
    const tolerance = care * Math.min(stopping.tolerance / Math.min(saved, 1), 1e-2);
    const scale = Math.min(Math.max(epsilon, predict(saved) || 0), 1);
    const { slope, ...found } = yield* nearest(blocks, bits, scale, { ...stopping, tolerance });
    history.push(found);
    const allowed = found.distance <= epsilon;
    if (allowed !== found.dualDistance <= epsilon) {
      [care, next] = [care / 10, bits + margin];
      continue;
    }
    if (allowed) [upper, best] = [bits, found.state];
    else lower = bits;
    // The distance grows like a power of the bits saved, so Newton's step is taken in logarithms.
    const power = bits === 0 ? NaN : (-slope * saved) / found.distance;
    predict = (other) => Math.min(found.distance * (other / saved) ** power, found.distance);
    const root = unsmoothed - saved * (epsilon / found.distance) ** (1 / power);
    next = root + (allowed ? -margin : margin);
  }
  return { ...converged(upper, lower, stopping), state: best, history };
}

const smoothed =
  (rho: Matrix, dims: BipartiteDimensions, epsilon: number): Measure<SmoothMaxMutualInformation> =>
  (stopping) =>
    smoothMaxMutual(toBipartite(rho, dims), checkEpsilon('epsilon', epsilon), stopping);

const distanceTo = (
  rho: Matrix,
  dims: BipartiteDimensions,
  bits: number,
): Measure<MaxMutualInformationDistance> =>
  function* (stopping) {
    const state = toBipartite(rho, dims);
    const excess = maxMutualInformationOf(state) - checkNumber('bits', bits, 0);
    if (excess <= 1e-12) {
      const witness = Matrix.zeros(state.matrix.rows);
      return { bits, distance: 0, dualDistance: 0, state: state.matrix, witness };
    }
    // The first solve only finds the scale for the second.
    const blocks = blocksOf(state);
    const rough = yield* nearest(blocks, bits, Math.min(excess, 1) / 4, {
      ...stopping,
      tolerance: 1e-7,
    });
    const scale = Math.max(rough.distance, 1e-4 * Math.min(excess, 1));
    const tolerance = Math.min(stopping.tolerance / 10 / scale, 1e-3);
    const found = yield* nearest(blocks, bits, scale, { ...stopping, tolerance });
    converged(found.distance, found.dualDistance, stopping);
    const { distance, dualDistance, witness } = found;
    return { bits, distance, dualDistance, state: found.state, witness };
  };

/** I_max^ε(A:B): the least D_max(ρ′ ‖ ρ_A ⊗ ρ′_B) over states ρ′ with F(ρ, ρ′) ≥ 1 − ε². */
export function smoothMaxMutualInformation(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationOptions = {},
): SmoothMaxMutualInformation {
  return measureNow(smoothed(rho, dims, epsilon), options);
}

/** {@link smoothMaxMutualInformation} off the event loop. */
export function smoothMaxMutualInformationAsync(
  rho: Matrix,
  dims: BipartiteDimensions,
  epsilon: number,
  options: InformationJobOptions = {},
): Promise<SmoothMaxMutualInformation> {
  return measureLater('smoothMaxMutualInformationAsync', smoothed(rho, dims, epsilon), options);
}

/** The inverse of {@link smoothMaxMutualInformation}: the least ε that brings it down to `bits`. */
export function maxMutualInformationDistance(
  rho: Matrix,
  dims: BipartiteDimensions,
  bits: number,
  options: InformationOptions = {},
): MaxMutualInformationDistance {
  return measureNow(distanceTo(rho, dims, bits), options);
}

/** {@link maxMutualInformationDistance} off the event loop. */
export function maxMutualInformationDistanceAsync(
  rho: Matrix,
  dims: BipartiteDimensions,
  bits: number,
  options: InformationJobOptions = {},
): Promise<MaxMutualInformationDistance> {
  return measureLater('maxMutualInformationDistanceAsync', distanceTo(rho, dims, bits), options);
}
