import type { Circuit } from '../circuits';
import {
  GatescopeError,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  describe,
  sum,
} from '../core';
import type { AuxData } from './aux-data';
import { checkDenseSize } from './dense';
import { type OutcomeLike, outcomeLabel, unknownOutcome } from './outcomes';
import { type Entries, allEqual, checkLimit, summedCounts, timeSteps } from './table';

/** `count` shots gave `outcome` at `time`. */
export interface DataEntry {
  outcome: string;
  time: number;
  count: number;
}

/** Whether counts are shown by time or summed; `auto` shows times unless they are all 0. */
export type TimeMode = 'auto' | 'series' | 'counts';

export const TIME_MODES: readonly TimeMode[] = ['auto', 'series', 'counts'];

const MAX_EXPANDED_SHOTS = 10_000_000;

/** The data of one circuit: a read-only list of entries, and their sums. */
export class DataRow implements Iterable<DataEntry> {
  readonly circuit: Circuit;
  readonly aux: AuxData;
  readonly #entries: Entries;

  /** @internal */
  constructor(circuit: Circuit, entries: Entries, aux: AuxData) {
    this.circuit = circuit;
    this.aux = aux;
    this.#entries = entries;
  }

  /** The number of entries. */
  get length(): number {
    return this.#entries.codes.length;
  }

  at(index: number): DataEntry {
    const { outcomes, codes, counts, times } = this.#entries;
    checkInteger('index', index, 0, this.length - 1);
    return { outcome: outcomes[codes[index]], time: times?.[index] ?? 0, count: counts[index] };
  }

  *[Symbol.iterator](): Iterator<DataEntry> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  /** The number of shots. */
  get total(): number {
    return sum(this.#entries.counts);
  }

  /** The outcomes that were recorded, if only as 0, in the data set's order. */
  get outcomes(): string[] {
    const { outcomes, codes } = this.#entries;
    return [...new Set(codes)].sort((a, b) => a - b).map((code) => outcomes[code]);
  }

  /** The counts of the recorded outcomes, summed over time. */
  get counts(): Record<string, number> {
    return this.#labelled(summedCounts(this.#entries));
  }

  /** The counts of all the data set's outcomes, 0 where unrecorded. */
  get allCounts(): Record<string, number> {
    const sums = summedCounts(this.#entries);
    return this.#labelled(this.#entries.outcomes.map((_, code) => [code, sums.get(code) ?? 0]));
  }

  /** `counts` over `total`. An error if there are no shots. */
  get fractions(): Record<string, number> {
    const total = this.#positiveTotal();
    return this.#labelled([...summedCounts(this.#entries)].map(([code, n]) => [code, n / total]));
  }

  /** Whether the outcome was recorded for this circuit. */
  has(outcome: OutcomeLike): boolean {
    return this.#entries.codes.includes(this.#entries.outcomes.indexOf(outcomeLabel(outcome)));
  }

  /** The count of an outcome, 0 if unrecorded. An outcome foreign to the data set is an error. */
  count(outcome: OutcomeLike): number {
    return summedCounts(this.#entries).get(this.#code(outcome)) ?? 0;
  }

  fraction(outcome: OutcomeLike): number {
    return this.count(outcome) / this.#positiveTotal();
  }

  /** The distinct times, ascending. */
  get times(): number[] {
    const { times } = this.#entries;
    if (times === undefined) return this.length > 0 ? [0] : [];
    return [...new Set(times)].sort((a, b) => a - b);
  }

  /** The counts recorded at exactly this time. */
  countsAt(time: number): Record<string, number> {
    checkNumber('time', time);
    return this.#labelled(timeSteps(this.#entries).find(([t]) => t === time)?.[1] ?? []);
  }

  /** The recorded counts at each time, ascending. */
  countsByTime(): { time: number; counts: Record<string, number> }[] {
    return timeSteps(this.#entries).map(([time, step]) => ({ time, counts: this.#labelled(step) }));
  }

  /** For each of the data set's outcomes, its count at each of `times`. */
  countsByOutcome(): { times: number[]; counts: Record<string, number[]> } {
    const steps = timeSteps(this.#entries);
    checkDenseSize(steps.length, this.#entries.outcomes.length);
    const series = (code: number): number[] => steps.map(([, step]) => step.get(code) ?? 0);
    const counts = this.#entries.outcomes.map((label, code) => [label, series(code)] as const);
    return { times: steps.map(([time]) => time), counts: Object.fromEntries(counts) };
  }

  /** The counts of one outcome, or without one the shots, at the given times or at all of them. */
  timeSeries(
    outcome?: OutcomeLike,
    times?: Iterable<number>,
  ): { times: number[]; counts: number[] } {
    const code = outcome === undefined ? undefined : this.#code(outcome);
    const steps = new Map(timeSteps(this.#entries));
    const wanted = checkList('times', times ?? steps.keys()).map((t) => checkNumber('times', t));
    const counts = wanted.map((time) => {
      const step = steps.get(time);
      return code === undefined ? sum(step?.values() ?? []) : (step?.get(code) ?? 0);
    });
    return { times: wanted, counts };
  }

  /** One element for each shot; `outcomeIndices` index the data set's outcomes. */
  expand(): { outcomes: string[]; outcomeIndices: Uint32Array; times: Float64Array } {
    const { outcomes, codes, counts, times } = this.#entries;
    if (!counts.every(Number.isInteger)) throw this.#undefinedHere('has fractional counts');
    checkLimit('shots to expand in a row', this.total, MAX_EXPANDED_SHOTS);
    const outcomeIndices = new Uint32Array(this.total);
    const shotTimes = new Float64Array(outcomeIndices.length);
    for (let e = 0, shot = 0; e < codes.length; shot += counts[e++]) {
      outcomeIndices.fill(codes[e], shot, shot + counts[e]);
      shotTimes.fill(times?.[e] ?? 0, shot, shot + counts[e]);
    }
    const labels = Array.from(outcomeIndices, (code) => outcomes[code]);
    return { outcomes: labels, outcomeIndices, times: shotTimes };
  }

  get hasConstantShotsPerTime(): boolean {
    return allEqual(this.timeSeries().counts);
  }

  /** The number of shots at each time. An error if that varies. */
  shotsPerTime(): number {
    const { counts } = this.timeSeries();
    if (!allEqual(counts)) throw this.#undefinedHere('has more shots at some times than at others');
    return counts[0] ?? 0;
  }

  /** The mean interval between distinct times. An error with fewer than two. */
  meanTimeStep(): number {
    const { times } = this;
    if (times.length < 2) throw this.#undefinedHere('has data at fewer than two times');
    return (times[times.length - 1] - times[0]) / (times.length - 1);
  }

  /** Such as `0:7 1:3`, or by time `t=0 0:7 1:3; t=1.5 0:4 1:6`. */
  toString(mode: TimeMode = 'auto'): string {
    const cells = (counts: Map<number, number>): string =>
      [...counts].map(([code, n]) => `${this.#entries.outcomes[code]}:${n}`).join(' ');
    const timed = this.#entries.times?.some((time) => time !== 0);
    if (checkChoice('mode', mode, TIME_MODES) === 'counts' || (mode === 'auto' && !timed)) {
      return cells(summedCounts(this.#entries));
    }
    return timeSteps(this.#entries)
      .map(([time, step]) => `t=${time} ${cells(step)}`)
      .join('; ');
  }

  toJSON(): { circuit: string; counts: Record<string, number>; aux: AuxData } {
    return { circuit: this.circuit.toString(), counts: this.counts, aux: this.aux };
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `DataRow(${this.circuit.toString()}  ${this.toString('counts')})`;
  }

  #labelled(values: Iterable<readonly [number, number]>): Record<string, number> {
    const sorted = [...values].sort(([a], [b]) => a - b);
    return Object.fromEntries(sorted.map(([code, n]) => [this.#entries.outcomes[code], n]));
  }

  #code(outcome: OutcomeLike): number {
    const label = outcomeLabel(outcome);
    const code = this.#entries.outcomes.indexOf(label);
    if (code < 0) throw unknownOutcome(label, this.#entries.outcomes);
    return code;
  }

  #positiveTotal(): number {
    const { total } = this;
    if (total === 0) throw this.#undefinedHere('has no counts');
    return total;
  }

  #undefinedHere(reason: string): GatescopeError {
    const message = `The circuit ${describe(this.circuit.toString())} ${reason}`;
    return new GatescopeError('ERR_INSUFFICIENT_DATA', message);
  }
}
