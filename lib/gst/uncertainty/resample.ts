import { type RowCounts, simulateJob } from '../../addon';
import {
  type Control,
  GatescopeError,
  type Random,
  type Seed,
  checkChoice,
  checkInstance,
  checkOptions,
  pause,
  toRandom,
} from '../../core';
import { DataSet } from '../../data';
import type { Model } from '../../models';
import { simulateData, toDistribution } from '../../simulation';
import type { Selection } from '../experiment/selection';
import { sum } from '../fit/statistics';
import { BOOTSTRAP_METHODS, type BootstrapMethod } from '../options';

/** Shots are whole, so a fractional total is rounded; a circuit that has counts keeps at least one. */
function wholeShots(total: number): number {
  return total > 0 ? Math.max(1, Math.round(total)) : 0;
}

/** How many circuits to deal with between pauses. */
const STRIDE = 1024;

/** What the counts of a bootstrap are drawn from. The rows are those of a {@link Selection}. */
export interface Resampling {
  readonly rowStarts: ArrayLike<number>;
  readonly shots: Float64Array;
  /** The probability of each outcome in a shot that gave none of the earlier ones. */
  readonly chances: Float64Array;
}

/** Each circuit keeps its shots, and draws from the model or else from its own frequencies. */
export async function planResampling(
  selection: Selection,
  model: Model | undefined,
  control: Control,
): Promise<Resampling> {
  const { counts } = selection;
  const weights = model
    ? await simulateJob.async({ ...counts, elements: model.elements() }, control)
    : counts.seen;
  return resamplingFrom(weights, selection, control);
}

/** Each circuit draws its outcomes in proportion to their weights. */
export async function resamplingFrom(
  weights: Float64Array,
  { counts, rowStarts }: { readonly counts: RowCounts; readonly rowStarts: Int32Array },
  control: Control,
): Promise<Resampling> {
  const chances = new Float64Array(weights.length);
  for (let i = 0; i + 1 < rowStarts.length; i++) {
    if (i % STRIDE === 0) await pause(control.signal);
    const distribution = toDistribution(weights.subarray(rowStarts[i], rowStarts[i + 1]));
    for (let j = distribution.length - 1, rest = 0; j >= 0; j--) {
      rest += distribution[j];
      if (rest > 0) chances[rowStarts[i] + j] = distribution[j] / rest;
    }
  }
  return { rowStarts, shots: counts.shots.map(wholeShots), chances };
}

/** For each circuit, the counts that `random.multinomial` would draw, without its checks and copies. */
export async function resample(
  { rowStarts, shots, chances }: Resampling,
  random: Random,
  signal: AbortSignal | undefined,
): Promise<Float64Array> {
  const seen = new Float64Array(shots.length);
  const draw = (first: number, end: number): void => {
    for (let i = first; i < end; i++) {
      let left = shots[rowStarts[i]];
      for (let row = rowStarts[i]; row < rowStarts[i + 1] && left > 0; row++)
        left -= seen[row] = random.binomial(left, chances[row]);
    }
  };
  for (let first = 0; first + 1 < rowStarts.length; first += STRIDE) {
    await pause(signal);
    draw(first, Math.min(first + STRIDE, rowStarts.length - 1));
  }
  return seen;
}

export interface BootstrapDataOptions {
  /** `parametric` draws from `model`, `nonparametric` from the data's own frequencies. */
  readonly method: BootstrapMethod;
  readonly model?: Model;
  readonly seed: Seed;
}

/** A data set with the same circuits and shots as `data`, and counts drawn anew. */
export function bootstrapDataSet(data: DataSet, options: BootstrapDataOptions): DataSet {
  const { method, model, seed } = checkOptions('options', options, ['method', 'model', 'seed']);
  const table = checkInstance('data', data, DataSet).countTable();
  if (
    (checkChoice('method', method, BOOTSTRAP_METHODS) === 'parametric') !==
    (model !== undefined)
  ) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'A parametric bootstrap takes a model, and a nonparametric one takes none',
    );
  }
  const width = data.outcomes.length;
  const rows = data.circuits.map((_, i) => table.subarray(i * width, (i + 1) * width));
  const shots = rows.map((row) => wholeShots(sum(row)));
  if (model !== undefined) return simulateData(model, data.circuits, { shots, seed, clip: true });
  const random = toRandom('seed', seed);
  const drawn = new Float64Array(table.length);
  rows.forEach(
    (row, i) =>
      shots[i] > 0 && drawn.set(random.multinomial(shots[i], toDistribution(row)), i * width),
  );
  return DataSet.fromTable(data.circuits, data.outcomes, drawn);
}
