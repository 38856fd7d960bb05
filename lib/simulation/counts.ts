import type { CircuitLike } from '../circuits';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  type Random,
  type Seed,
  type Steps,
  checkChoice,
  checkInteger,
  checkList,
  checkOptions,
  describe,
  invalidArgument,
  option,
  repeat,
  runJob,
  runSteps,
  runStepsLater,
  toRandom,
} from '../core';
import { DataSet } from '../data';
import type { Model } from '../models';
import { ForwardSimulator } from './probabilities';

export interface SimulateOptions {
  /** The same for every circuit, or a list with one number each. */
  readonly shots: number | Iterable<number>;
  /** `multinomial` (the default) draws counts; `none` gives shots × probability, unrounded. */
  readonly noise?: 'multinomial' | 'none';
  /** Needed unless `noise` is `none`. */
  readonly seed?: Seed;
  /**
   * Whether to raise negative probabilities to 0 and rescale the rest, as an estimate that is not
   * quite CP needs. By default such a model is refused.
   */
  readonly clip?: boolean;
}

const OPTIONS = ['shots', 'noise', 'seed', 'clip'] as const;
/** More than the rounding of a model file, repeated over a long circuit. */
const TOLERANCE = 1e-6;

/** The nearest distribution: negative entries raised to 0, and all rescaled to sum to 1. */
export function toDistribution(probabilities: Float64Array): Float64Array {
  const clipped = probabilities.map((p) => Math.max(p, 0));
  const total = clipped.reduce((sum, p) => sum + p, 0);
  if (!(total > 0))
    throw new GatescopeError(
      'ERR_NUMERICAL',
      'The model gives a circuit no outcome of positive probability',
    );
  return clipped.map((p) => p / total);
}

/** A data set from counts laid out like the simulator's rows. */
export function toDataSet(
  {
    circuits,
    outcomes,
    rowStarts,
  }: Pick<ForwardSimulator, 'circuits' | 'outcomes'> & { readonly rowStarts: ArrayLike<number> },
  counts: Float64Array,
): DataSet {
  const labels = [...new Set([...new Set(outcomes)].flat())];
  const columns = new Map(labels.map((label, column) => [label, column]));
  const table = new Float64Array(circuits.length * labels.length);
  outcomes.forEach((own, i) => {
    own.forEach(
      (outcome, j) => (table[i * labels.length + columns.get(outcome)!] = counts[rowStarts[i] + j]),
    );
  });
  return DataSet.fromTable(circuits, labels, table);
}

function sampler(
  simulator: ForwardSimulator,
  options: SimulateOptions,
): (probabilities: Float64Array) => Steps<DataSet> {
  const { circuits, rowStarts } = simulator;
  const noise = checkChoice('noise', options.noise ?? 'multinomial', ['multinomial', 'none']);
  const random: Random | undefined =
    noise === 'none' ? undefined : toRandom('seed', options.seed as Seed);
  const shots =
    typeof options.shots === 'object'
      ? checkList('shots', options.shots)
      : circuits.map(() => options.shots as number);
  if (shots.length !== circuits.length)
    throw invalidArgument('shots', `${circuits.length} numbers`, shots);
  for (const count of shots) checkInteger('shots', count);

  return function* (probabilities) {
    const counts = new Float64Array(probabilities.length);
    yield* repeat(circuits.length, (i) => {
      const circuit = circuits[i];
      const raw = probabilities.subarray(rowStarts[i], rowStarts[i + 1]);
      const valid = toDistribution(raw);
      const slack = TOLERANCE + 1e-8 * Math.min(circuit.length, 1e4);
      if (options.clip !== true && raw.some((p, j) => Math.abs(p - valid[j]) > slack)) {
        const shown = Array.from(raw.subarray(0, 8), (p) => p.toPrecision(4)).join(', ');
        throw new GatescopeError(
          'ERR_INVALID_ARGUMENT',
          `The model gives ${describe(circuit.toString())} the probabilities ${shown}, which are not a distribution. ` +
            `Use a CPTP model. Or take the nearest valid ones with ${option('clip')}.`,
        );
      }
      counts.set(
        random ? random.multinomial(shots[i], valid) : valid.map((p) => p * shots[i]),
        rowStarts[i],
      );
    });
    return toDataSet(simulator, counts);
  };
}

/** The counts that a device described by `model` would give. */
export function simulateData(
  model: Model,
  circuits: Iterable<CircuitLike>,
  options: SimulateOptions,
): DataSet {
  const simulator = new ForwardSimulator(model, circuits);
  const sample = sampler(simulator, checkOptions('options', options, OPTIONS));
  return runSteps(sample(simulator.probabilities()));
}

/** {@link simulateData}, with the probabilities computed off the event loop. */
export function simulateDataAsync(
  model: Model,
  circuits: Iterable<CircuitLike>,
  options: SimulateOptions & JobOptions,
): Promise<DataSet> {
  return runJob('simulateDataAsync', options, async (options) => {
    const { signal, threads } = checkOptions('options', options, [...OPTIONS, ...JOB_OPTIONS]);
    const simulator = new ForwardSimulator(model, circuits);
    const sample = sampler(simulator, options);
    const probabilities = await simulator.probabilitiesAsync(model, { signal, threads });
    return runStepsLater(sample(probabilities), { signal });
  });
}
