// The valid comb nearest to a network that is not quite one, such as an estimate.
import {
  QuantumComb,
  type QuantumNetwork,
  type Systems,
  checkNetwork,
  grouping,
} from '../channels';
import {
  GatescopeError,
  type JobOptions,
  checkChoice,
  checkInteger,
  checkNumber,
  checkOptions,
  runSteps,
} from '../core';
import { Matrix, partialTrace } from '../linalg';
import { type SdpOptions, type SdpProgress, hermitianVariable, realVariable } from '../sdp';
import { toNetwork } from './linker';
import { bestComb } from './optimization';
import {
  SDP_OPTIONS,
  applySpectrally,
  causalConditions,
  checkProgramSize,
  hermitianMatrix,
} from './programs';
import { type Work, eigensystem, finishAsync } from './work';

export interface NearestCombOptions extends SdpOptions {
  /**
   * What to minimize: the `frobenius` norm of the Choi matrices' difference, which is the default,
   * its `trace` norm, or the `operational` distance of `combDistance`.
   */
  readonly norm?: 'frobenius' | 'trace' | 'operational';
}

/** A physical comb, and its distance from the network in the norm that was minimized. */
export interface NearestComb<T extends QuantumComb = QuantumComb> {
  readonly comb: T;
  readonly distance: number;
}

type Projection = { matrix: Matrix; distance: number };

const MAX_SIZE = 1024;

/** The orthogonal projection onto the causal and normalized operators, positive or not. */
function causalPart(x: Matrix, partition: readonly number[]): Matrix {
  if (partition.length === 0) return Matrix.identity(1);
  const [input, output] = partition.slice(-2);
  const reduced = partialTrace(x, [x.rows / output, output], 1);
  const earlier = partialTrace(reduced, [reduced.rows / input, input], 1).scale(1 / input);
  const wanted = causalPart(earlier, partition.slice(0, -2)).kron(Matrix.identity(input));
  return x.add(wanted.sub(reduced).kron(Matrix.identity(output).scale(1 / output)));
}

/** Mixes in just enough of the completely depolarizing comb to make a causal operator positive. */
function* madePositive(x: Matrix, systems: Systems): Work<Matrix> {
  const deficit = -(yield* eigensystem(x)).values[0];
  if (deficit <= 0) return x;
  const level = 1 / grouping(systems).output;
  const share = deficit / (level + deficit);
  return x.scale(1 - share).add(Matrix.identity(x.rows).scale(share * level));
}

/**
 * The alternating direction method of multipliers between the causal operators and the positive
 * ones. An interior-point method would find the nearest point only to the root of its tolerance.
 */
function* frobeniusProjection(
  given: Matrix,
  systems: Systems,
  options: SdpOptions,
): Work<Projection> {
  const { tolerance = 1e-11, maxIterations = 5000 } = options;
  checkNumber('tolerance', tolerance, 1e-14, 0.1);
  checkInteger('maxIterations', maxIterations);
  const target = given.hermitianPart();
  let positive = causalPart(target, systems.partition);
  let multiplier = Matrix.zeros(given.rows);
  let penalty = 1;
  for (let iteration = 1; iteration <= maxIterations; iteration++) {
    const blend = target.add(positive.sub(multiplier).scale(penalty)).scale(1 / (1 + penalty));
    const causal = causalPart(blend, systems.partition);
    const next = yield* applySpectrally(causal.add(multiplier), (x) => Math.max(x, 0));
    const gap = causal.sub(next);
    const primal = gap.norm() / causal.norm();
    const dual = (penalty * next.sub(positive).norm()) / Math.max(causal.norm(), target.norm());
    if (Math.max(primal, dual) <= tolerance) {
      const matrix = yield* madePositive(causal, systems);
      return { matrix, distance: matrix.sub(given).norm() };
    }
    // A penalty that keeps the two residuals alike converges fastest.
    const change = iteration % 10 ? 1 : primal > 3 * dual ? 2 : dual > 3 * primal ? 0.5 : 1;
    multiplier = multiplier.add(gap).scale(1 / change);
    penalty *= change;
    positive = next;
  }
  throw new GatescopeError(
    'ERR_NUMERICAL',
    `The projection did not converge in ${maxIterations} iterations; raise tolerance or maxIterations`,
  );
}

/** Both norms of Δ are the least size of a bound B ⪰ ±Δ: its trace, or half its scale as a comb. */
function* boundedProjection(
  target: Matrix,
  systems: Systems,
  norm: 'trace' | 'operational',
  options: SdpOptions,
): Work<Projection> {
  checkProgramSize(`The ${norm} projection`, target.rows, 64);
  const bound = hermitianVariable(target.rows);
  const scale = realVariable();
  const { value, comb } = yield* bestComb(
    {
      partition: systems.partition,
      minimize: () => (norm === 'trace' ? bound.trace() : scale.scale(0.5)),
      subjectTo: (choi) => [
        bound.geq(choi.sub(target)),
        bound.geq(choi.sub(target).scale(-1)),
        ...(norm === 'trace' ? [] : causalConditions(bound, systems, scale)),
      ],
    },
    options,
  );
  const matrix = yield* madePositive(causalPart(comb.matrix(), systems.partition), systems);
  return { matrix, distance: Math.max(value, 0) };
}

function* projection(network: QuantumNetwork, options: NearestCombOptions): Work<NearestComb> {
  const { norm = 'frobenius', ...stopping } = checkOptions('options', options, [
    'norm',
    ...SDP_OPTIONS,
  ]);
  checkChoice('norm', norm, ['frobenius', 'trace', 'operational']);
  const { systems, size } = QuantumComb.from(checkNetwork('network', network));
  checkProgramSize('The projection', size, MAX_SIZE);
  const { matrix, distance } = yield* norm === 'frobenius'
    ? frobeniusProjection(network.matrix(), systems, stopping)
    : boundedProjection(hermitianMatrix('network', network), systems, norm, stopping);
  return { comb: toNetwork({ systems, isPure: false, stored: matrix }) as QuantumComb, distance };
}

/** The positive, causal and normalized comb nearest to a network; for a channel, a channel. */
export function nearestComb<T extends QuantumComb>(
  network: T,
  options?: NearestCombOptions,
): NearestComb<T>;
export function nearestComb(network: QuantumNetwork, options?: NearestCombOptions): NearestComb;
export function nearestComb(
  network: QuantumNetwork,
  options: NearestCombOptions = {},
): NearestComb {
  return runSteps(projection(network, options));
}

/** {@link nearestComb} with its decompositions and programs off the event loop. */
export function nearestCombAsync<T extends QuantumComb>(
  network: T,
  options?: NearestCombOptions & JobOptions<SdpProgress>,
): Promise<NearestComb<T>>;
export function nearestCombAsync(
  network: QuantumNetwork,
  options?: NearestCombOptions & JobOptions<SdpProgress>,
): Promise<NearestComb>;
export function nearestCombAsync(
  network: QuantumNetwork,
  options: NearestCombOptions & JobOptions<SdpProgress> = {},
): Promise<NearestComb> {
  return finishAsync('nearestCombAsync', options, (own) => projection(network, own));
}
