import { REGIONS, type SampleRequest, sampleStates } from '../addon';
import {
  JOB_OPTIONS,
  type JobOptions,
  type Seed,
  type Steps,
  checkChoice,
  checkInteger,
  checkOptions,
  repeat,
  runJob,
  runSteps,
  runStepsLater,
  toRandom,
} from '../core';
import { checkDimension } from './bases';
import { checkCount, checkLimit, drawSeed } from './batch';
import { BellState } from './state';

/** Beyond it, too few states are PPT to find them by rejection. */
const MAX_PPT_DIMENSION = 6;
const MAX_STEPS = 1e9;

/** All states; those with no coordinate above 1/d; or the PPT ones, which lie among those. */
export type BellRegion = 'simplex' | 'enclosure' | 'ppt';

export interface BellSampleOptions {
  readonly seed: Seed;
  /** By default the simplex. */
  readonly region?: BellRegion;
}

export interface BellGridOptions {
  /** The grid divides a coordinate's range, up to 1 or up to 1/d, into this many equal steps. */
  readonly steps: number;
  readonly region?: Exclude<BellRegion, 'ppt'>;
}

export function checkPptDimension(d: number): number {
  return checkLimit('For sampling PPT states, d', checkDimension(d), MAX_PPT_DIMENSION);
}

function requestOf(
  d: number,
  count: number,
  { seed, region = 'simplex' }: BellSampleOptions,
): SampleRequest {
  (checkChoice('region', region, REGIONS) === 'ppt' ? checkPptDimension : checkDimension)(d);
  return {
    d,
    count: checkCount('count', count, d),
    region: REGIONS.indexOf(region),
    seed: drawSeed(seed),
  };
}

function toStates(d: number, flat: Float64Array): Steps<BellState[]> {
  const size = d * d;
  return repeat(flat.length / size, (i) => new BellState(flat.subarray(i * size, (i + 1) * size)));
}

/** Independent states from the uniform distribution on a region. */
export function sampleBellStates(
  d: number,
  count: number,
  options: BellSampleOptions,
): BellState[] {
  checkOptions('options', options, ['seed', 'region']);
  return runSteps(toStates(d, sampleStates.sync(requestOf(d, count, options))));
}

export function sampleBellStatesAsync(
  d: number,
  count: number,
  options: BellSampleOptions & JobOptions,
): Promise<BellState[]> {
  return runJob('sampleBellStatesAsync', options, async (options) => {
    const { signal, threads } = checkOptions('options', options, [
      'seed',
      'region',
      ...JOB_OPTIONS,
    ]);
    const flat = await sampleStates.async(requestOf(d, count, options), { signal, threads });
    return runStepsLater(toStates(d, flat), { signal });
  });
}

/** A point of the grid shares `units` among the coordinates, with at most `steps` to each. */
function unitsOf(d: number, { steps, region = 'simplex' }: BellGridOptions): number {
  checkDimension(d);
  checkInteger('steps', steps, 1, MAX_STEPS);
  return checkChoice('region', region, ['simplex', 'enclosure']) === 'simplex' ? steps : steps * d;
}

/** Every state on a grid, one at a time. */
export function bellGrid(d: number, options: BellGridOptions): Generator<BellState, void> {
  const { steps } = checkOptions('options', options, ['steps', 'region']);
  const units = unitsOf(d, options);
  const coords = new Float64Array(d * d);
  function* fill(x: number, left: number): Generator<BellState, void> {
    if (x === d * d) {
      yield new BellState(coords);
      return;
    }
    const room = (d * d - 1 - x) * steps;
    for (let share = Math.min(left, steps); share >= Math.max(left - room, 0); share--) {
      coords[x] = share / units;
      yield* fill(x + 1, left - share);
    }
  }
  return fill(0, units);
}

/** Independent states from the uniform distribution on the points of a grid. */
export function sampleBellGrid(
  d: number,
  count: number,
  options: BellGridOptions & { readonly seed: Seed },
): BellState[] {
  const { steps, seed } = checkOptions('options', options, ['steps', 'region', 'seed']);
  const units = unitsOf(d, options);
  const random = toRandom('seed', seed);
  const states: BellState[] = [];
  for (checkCount('count', count, d); states.length < count;) {
    // A multinomial with uniformly distributed probabilities is uniform on its outcomes.
    const weights = Array.from({ length: d * d }, () => -Math.log(1 - random.uniform()));
    const total = weights.reduce((p, q) => p + q);
    const shares = random.multinomial(
      units,
      weights.map((weight) => weight / total),
    );
    if (shares.every((share) => share <= steps))
      states.push(new BellState(shares.map((share) => share / units)));
  }
  return states;
}
