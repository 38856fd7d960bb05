// Witnesses Σₓ coords[x] |x⟩⟨x| over the Bell states, with bounds from a search over product states.
import { minimizeWitnesses } from '../addon';
import {
  JOB_OPTIONS,
  type JobOptions,
  type Seed,
  checkChoice,
  checkList,
  checkOptions,
  runJob,
  toRandom,
} from '../core';
import type { Matrix } from '../linalg';
import { dimensionOf } from './bases';
import {
  checkCount,
  checkSearchDimension,
  drawSeed,
  packRows,
  unpackProduct,
  unpackRows,
} from './batch';
import type { ProductState } from './classification/certificates';
import { checkStarts } from './classification/classify';
import { checkReals } from './classification/numbers';
import { type BellBasisOptions, diagonalOperator } from './state';

/** The least and greatest values found on product states. The true ones may lie further out. */
export interface ProductExtrema {
  readonly lower: number;
  readonly upper: number;
  readonly minimizer: ProductState;
  readonly maximizer: ProductState;
  readonly starts: number;
}

/** A witness's Bell coordinates, with the range found for it on separable states. */
export interface BoundedWitness extends ProductExtrema {
  readonly coords: readonly number[];
}

export interface WitnessSearchOptions {
  /** By default 0. */
  readonly seed?: Seed;
  /** The random starts of the search for each bound; by default 32·d². */
  readonly starts?: number;
}

export interface RandomWitnessOptions extends WitnessSearchOptions {
  readonly seed: Seed;
  /** Uniform in [−1, 1] for each coordinate, which is the default, or on the unit sphere. */
  readonly distribution?: 'cube' | 'sphere';
}

const SEARCH_OPTIONS = ['seed', 'starts'] as const;
const RANDOM_OPTIONS = [...SEARCH_OPTIONS, 'distribution'] as const;

function checkWitness(coords: Iterable<number>): number[] {
  const list = checkList('coords', coords);
  return checkReals('coords', list, dimensionOf('the number of coords', list.length) ** 2);
}

/** The Hermitian matrix with these coordinates, in the computational basis. */
export function witnessOperator(coords: Iterable<number>, options: BellBasisOptions = {}): Matrix {
  return diagonalOperator(checkWitness(coords), checkOptions('options', options, ['basis']).basis);
}

/** One native call, which minimizes each witness and its negative. */
class Search {
  readonly #request: Parameters<typeof minimizeWitnesses.sync>[0];

  constructor(
    d: number,
    private readonly list: number[][],
    { seed = 0, starts }: WitnessSearchOptions,
  ) {
    const signed = list.flatMap((coords) => [coords, coords.map((value) => -value)]);
    this.#request = {
      d: checkSearchDimension(d),
      witnesses: packRows(d, signed),
      starts: checkStarts(d, starts),
      seed: drawSeed(seed),
    };
  }

  static given(coords: Iterable<number>, options: WitnessSearchOptions): Search {
    const witness = checkWitness(coords);
    return new Search(Math.sqrt(witness.length), [witness], options);
  }

  static random(
    d: number,
    count: number,
    { seed, starts, distribution = 'cube' }: RandomWitnessOptions,
  ): Search {
    const random = toRandom('seed', seed);
    const cube = checkChoice('distribution', distribution, ['cube', 'sphere']) === 'cube';
    checkCount('twice count', 2 * checkCount('count', count, checkSearchDimension(d)), d);
    const list = Array.from({ length: count }, () => {
      const coords = Array.from({ length: d * d }, () =>
        cube ? 2 * random.uniform() - 1 : random.normal(),
      );
      const length = cube ? 1 : Math.hypot(...coords);
      return coords.map((value) => value / length);
    });
    return new Search(d, list, { seed: random, starts });
  }

  run(): BoundedWitness[] {
    return this.#unpack(minimizeWitnesses.sync(this.#request));
  }

  async runAsync({ signal, threads }: JobOptions): Promise<BoundedWitness[]> {
    return this.#unpack(await minimizeWitnesses.async(this.#request, { signal, threads }));
  }

  #unpack(minima: Float64Array): BoundedWitness[] {
    const { d, starts } = this.#request;
    const rows = unpackRows(minima, 1 + 4 * d, (row) => row);
    return this.list.map((coords, i) => {
      const [low, high] = [rows[2 * i], rows[2 * i + 1]];
      const [minimizer, maximizer] = [unpackProduct(d, low), unpackProduct(d, high)];
      return { coords, lower: low[0], upper: 0 - high[0], minimizer, maximizer, starts };
    });
  }
}

/** A witness with the range of its values on separable states, as a local search finds it. */
export function boundWitness(
  coords: Iterable<number>,
  options: WitnessSearchOptions = {},
): BoundedWitness {
  return Search.given(coords, checkOptions('options', options, SEARCH_OPTIONS)).run()[0];
}

export function boundWitnessAsync(
  coords: Iterable<number>,
  options: WitnessSearchOptions & JobOptions = {},
): Promise<BoundedWitness> {
  return runJob('boundWitnessAsync', options, async (options) => {
    checkOptions('options', options, [...SEARCH_OPTIONS, ...JOB_OPTIONS]);
    return (await Search.given(coords, options).runAsync(options))[0];
  });
}

/** Random witnesses, each bounded as by {@link boundWitness}. */
export function randomWitnesses(
  d: number,
  count: number,
  options: RandomWitnessOptions,
): BoundedWitness[] {
  return Search.random(d, count, checkOptions('options', options, RANDOM_OPTIONS)).run();
}

export function randomWitnessesAsync(
  d: number,
  count: number,
  options: RandomWitnessOptions & JobOptions,
): Promise<BoundedWitness[]> {
  return runJob('randomWitnessesAsync', options, (options) => {
    checkOptions('options', options, [...RANDOM_OPTIONS, ...JOB_OPTIONS]);
    return Search.random(d, count, options).runAsync(options);
  });
}
