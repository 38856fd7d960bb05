// Batches of states, on their way to the addon and back.
import { BELL_LIMITS, type StateBatch } from '../addon';
import {
  GatescopeError,
  type JobOptions,
  PROGRESS_MS,
  type Seed,
  checkInteger,
  checkIterable,
  checkJobOptions,
  invalidArgument,
  throttle,
  toRandom,
} from '../core';
import type { Complex } from '../linalg';
import { checkDimension } from './bases';
import type { ProductState } from './classification/certificates';
import { BellState, type BellStateLike } from './state';

/** The most coordinates in the states or witnesses of one call. */
const MAX_COORDINATES = 2 ** 24;

/** How many of a job's states, or starts, are done. */
export interface BellProgress {
  readonly done: number;
  readonly total: number;
}

export function checkLimit(what: string, value: number, most: number): number {
  if (value <= most) return value;
  throw new GatescopeError('ERR_LIMIT', `${what} is limited to ${most}, but is ${value}`);
}

export function checkSearchDimension(d: number): number {
  const what = 'For classes, witnesses, polytopes and symmetries, d';
  return checkLimit(what, checkDimension(d), BELL_LIMITS.searchDimension);
}

export function checkCount(name: string, count: number, d: number): number {
  const most = Math.floor(MAX_COORDINATES / (d * d));
  return checkLimit(`For d = ${d}, ${name}`, checkInteger(name, count), most);
}

/** States of one dimension, which is `d` if that is given. */
export function checkStates(
  name: string,
  states: Iterable<BellStateLike>,
  d?: number,
): BellState[] {
  const checked: BellState[] = [];
  // One at a time, since a grid can have more states than fit in memory.
  for (const item of checkIterable(name, states)) {
    const state = BellState.from(item);
    if (state.dimension !== (d ??= state.dimension)) {
      const place = `the dimension of ${name}[${checked.length}]`;
      throw invalidArgument(place, String(d), state.dimension);
    }
    if (checked.push(state) * d * d > MAX_COORDINATES)
      checkCount(`the length of ${name}`, checked.length, d);
  }
  return checked;
}

export function packRows(d: number, rows: readonly (readonly number[])[]): Float64Array {
  const flat = new Float64Array(checkCount('the size of a batch', rows.length, d) * d * d);
  rows.forEach((row, i) => flat.set(row, i * d * d));
  return flat;
}

export function packStates(d: number, states: readonly BellState[]): StateBatch {
  return {
    d,
    states: packRows(
      d,
      states.map(({ coords }) => coords),
    ),
  };
}

export function unpackRows<T>(
  flat: Float64Array,
  width: number,
  read: (row: Float64Array) => T,
): T[] {
  return Array.from({ length: flat.length / width }, (_, i) =>
    read(flat.subarray(i * width, (i + 1) * width)),
  );
}

export function unpackAmplitudes(flat: Float64Array, start: number, count: number): Complex[] {
  const list: Complex[] = [];
  for (let at = start; list.length < count; at += 2) list.push({ re: flat[at], im: flat[at + 1] });
  return list;
}

/** The vectors that follow the first number of a row. */
export function unpackProduct(d: number, row: Float64Array): ProductState {
  return { a: unpackAmplitudes(row, 1, d), b: unpackAmplitudes(row, 1 + 2 * d, d) };
}

/** A seed for the addon, drawn from the caller's. */
export function drawSeed(seed: Seed): number {
  return Math.floor(toRandom('seed', seed).uniform() * 2 ** 53);
}

/** Counts the states of each finished chunk, and reports the sum from time to time. */
export function progressCounter(
  total: number,
  options: JobOptions<BellProgress>,
): (states: number) => void {
  checkJobOptions(options);
  const report = throttle(PROGRESS_MS, options.onProgress);
  let done = 0;
  return (states) => report({ done: (done += states), total }, done === total);
}
