// A comb is Markovian if it is a product of one channel for each step.
import { QuantumComb, type QuantumNetwork, checkNetwork, grouping } from '../channels';
import {
  GatescopeError,
  type JobOptions,
  checkChoice,
  checkOptions,
  perform,
  runSteps,
} from '../core';
import { type Matrix, partialTrace } from '../linalg';
import type { SdpOptions, SdpProgress } from '../sdp';
import { distanceBetween } from './discrimination';
import { toNetwork } from './linker';
import { SDP_OPTIONS } from './programs';
import { type Work, finishAsync } from './work';

/** How far from a valid comb the argument may be. */
const SLACK = 1e-6;

export interface NonMarkovianityOptions extends SdpOptions {
  /**
   * `relativeEntropy`, the default, is in bits between the normalized Choi states, and no Markovian
   * comb is closer than `markovian`. `distance` is the `combDistance` to `markovian`.
   */
  readonly measure?: 'relativeEntropy' | 'distance';
}

/** How far a comb is from a product of channels, and that product. */
export interface NonMarkovianity {
  /** Zero just if the comb is Markovian. */
  readonly value: number;
  /** The product of the channels that the steps show when all other inputs are maximally mixed. */
  readonly markovian: QuantumComb;
}

function spectrum(state: Matrix): Work<number[]> {
  return perform({
    now: () => state.eighValues(),
    later: ({ signal, threads }) => state.eighValuesAsync({ signal, threads }),
  });
}

const bits = (values: readonly number[]): number =>
  values.reduce((sum, p) => (p > 0 ? sum - p * Math.log2(p) : sum), 0);

function* memoryOf(
  network: QuantumNetwork,
  options: NonMarkovianityOptions,
): Work<NonMarkovianity> {
  const { measure = 'relativeEntropy', ...stopping } = checkOptions('options', options, [
    'measure',
    ...SDP_OPTIONS,
  ]);
  checkChoice('measure', measure, ['relativeEntropy', 'distance']);
  const comb = QuantumComb.from(checkNetwork('comb', network));
  const { systems, partition } = comb;
  const { input } = grouping(systems);
  const state = comb
    .matrix()
    .hermitianPart()
    .scale(1 / input);
  const values = yield* spectrum(state);
  const isPositive = comb.isHermitian(SLACK) && values[0] * input >= -SLACK;
  if (!isPositive || !comb.isCausal(SLACK) || !comb.isNormalized(SLACK)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'comb is not positive, causal and normalized to within 1e-6; nearestComb repairs an estimate',
    );
  }
  const sizes = Array.from(
    { length: comb.steps },
    (_, k) => partition[2 * k] * partition[2 * k + 1],
  );
  const marginals = sizes.map((_, k) =>
    partialTrace(
      state,
      sizes,
      [...sizes.keys()].filter((j) => j !== k),
    ),
  );
  const stored = marginals.reduce((a, b) => a.kron(b)).scale(input);
  const markovian = toNetwork({ systems, isPure: false, stored }) as QuantumComb;
  if (measure === 'distance')
    return { value: yield* distanceBetween(comb, markovian, stopping), markovian };
  let value = -bits(values);
  for (const marginal of marginals) value += bits(yield* spectrum(marginal));
  return { value: Math.max(value, 0), markovian };
}

/** How far a comb is from having no memory. */
export function nonMarkovianity(
  comb: QuantumNetwork,
  options: NonMarkovianityOptions = {},
): NonMarkovianity {
  return runSteps(memoryOf(comb, options));
}

/** {@link nonMarkovianity} off the event loop. */
export function nonMarkovianityAsync(
  comb: QuantumNetwork,
  options: NonMarkovianityOptions & JobOptions<SdpProgress> = {},
): Promise<NonMarkovianity> {
  return finishAsync('nonMarkovianityAsync', options, (own) => memoryOf(comb, own));
}
