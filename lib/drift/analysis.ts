// Spectral detection of drift, after Proctor et al., Nature Communications 11, 5396 (2020).
import type { Circuit } from '../circuits';
import {
  GatescopeError,
  type JobOptions,
  type StepProgress,
  type Steps,
  checkInstance,
  checkNumber,
  checkOptions,
  describe,
  runSteps,
  runStepsAsync,
} from '../core';
import { DataSet } from '../data';
import { type Series, powerSpectrum, toSeries, trajectories } from './series';
import { thresholdAt } from './threshold';

export interface DriftOptions {
  /** The most that stable data may raise any alarm, over all the tests together; by default 0.05. */
  readonly significance?: number;
}

/** A frequency whose power is significant. */
export interface DriftPeak {
  /** In cycles for each unit of the time stamps. */
  readonly frequency: number;
  readonly power: number;
}

/** The power of the outcomes' fluctuations at each frequency. */
export interface DriftSpectrum {
  /** Evenly spaced, from the first above 0. */
  readonly frequencies: Float64Array;
  /** Shot noise alone has mean power 1. A frequency that could not be tested has NaN. */
  readonly power: Float64Array;
  /** The power above which a frequency is significant; Infinity if only one outcome occurred. */
  readonly threshold: number;
  /** The significant frequencies, strongest first. */
  readonly peaks: readonly DriftPeak[];
}

/** One circuit's spectrum, and its probabilities over time. */
export interface CircuitDrift extends DriftSpectrum {
  readonly circuit: Circuit;
  readonly times: Float64Array;
  /** For each outcome that occurred, its estimated probability at each of `times`. */
  readonly probabilities: ReadonlyMap<string, Float64Array>;
  /** The largest total variation distance of those probabilities from their mean. */
  readonly excursion: number;
}

/** The result of {@link analyzeDrift}. */
export interface DriftAnalysis {
  readonly detected: boolean;
  readonly significance: number;
  /** The circuits that have data at several times, in the data's order. */
  readonly circuits: readonly CircuitDrift[];
  /** The mean spectrum of the circuits that ran equally long, if there are several. */
  readonly average?: DriftSpectrum & { readonly circuits: number };
  readonly data: DataSet;
  readonly warnings: readonly string[];
}

const MAX_TIMES = 1_000_000;
/** The most times by outcomes of one circuit, which are held as a dense table. */
const MAX_CELLS = 16_000_000;
/** The most modes in one circuit's estimated probabilities. */
const MAX_MODES = 40;
/** Circuits whose spans are this close to the median share its frequencies. */
const SAME_SPAN = 0.05;

interface Measured {
  readonly circuit: Circuit;
  readonly series: Series;
  readonly dof: number;
  readonly shared: boolean;
  readonly span: number;
  readonly power: Float64Array;
}

/** The modes, counted from 1, whose power is above the threshold, strongest first. */
function modesAbove(power: Float64Array, threshold: number): number[] {
  return [...power.keys()]
    .filter((index) => power[index] > threshold)
    .sort((a, b) => power[b] - power[a])
    .map((index) => index + 1);
}

function toSpectrum(power: Float64Array, span: number, threshold: number): DriftSpectrum {
  const frequencies = power.map((_, index) => (index + 1) / (2 * span));
  const peaks = modesAbove(power, threshold).map((mode) => ({
    frequency: frequencies[mode - 1],
    power: power[mode - 1],
  }));
  return { frequencies, power, threshold, peaks };
}

function* measure(data: DataSet): Steps<Measured[]> {
  const timed: { circuit: Circuit; series: Series }[] = [];
  for (const row of data) {
    const times = row.times.length;
    if (times > MAX_TIMES || times * row.outcomes.length > MAX_CELLS) {
      const message =
        `The circuit ${describe(row.circuit.toString())} has data at more times than the limit of ` +
        (times > MAX_TIMES ? MAX_TIMES : `${MAX_CELLS} divided by its number of outcomes`);
      throw new GatescopeError('ERR_LIMIT', message);
    }
    const series = toSeries(row);
    if (series.times.length > 1) timed.push({ circuit: row.circuit, series });
    yield;
  }
  if (timed.length === 0) {
    throw new GatescopeError(
      'ERR_INSUFFICIENT_DATA',
      'Drift needs time-stamped data, but no circuit has counts at more than one time',
    );
  }
  const median = timed.map(({ series }) => series.span).sort((a, b) => a - b)[timed.length >> 1];
  const measured: Measured[] = [];
  for (const { circuit, series } of timed) {
    const shared = Math.abs(series.span / median - 1) <= SAME_SPAN;
    const span = shared ? median : series.span;
    const dof = series.outcomes.length - 1;
    measured.push({ circuit, series, dof, shared, span, power: powerSpectrum(series, span) });
    yield;
  }
  return measured;
}

/** Independent χ² variables add. An untested mode adds nothing, which errs toward no alarm. */
function averageOf(group: readonly Measured[], significance: number): DriftAnalysis['average'] {
  const modes = group.reduce((least, { power }) => Math.min(least, power.length), Infinity);
  const dof = group.reduce((sum, member) => sum + member.dof, 0);
  const power = Float64Array.from(
    { length: modes },
    (_, k) => group.reduce((sum, member) => sum + member.dof * (member.power[k] || 0), 0) / dof,
  );
  const threshold = thresholdAt(significance / modes, dof);
  return { ...toSpectrum(power, group[0].span, threshold), circuits: group.length };
}

function estimate(
  { circuit, series, span, power }: Measured,
  threshold: number,
  modes: readonly number[],
): CircuitDrift {
  const curves = trajectories(series, span, modes);
  const distance = (t: number): number =>
    curves.reduce((sum, curve, i) => sum + Math.abs(curve[t] - series.outcomes[i].mean), 0) / 2;
  return {
    circuit,
    ...toSpectrum(power, span, threshold),
    times: series.times,
    probabilities: new Map(series.outcomes.map(({ label }, i) => [label, curves[i]])),
    excursion: series.times.reduce((most, _, t) => Math.max(most, distance(t)), 0),
  };
}

function* analyze(data: DataSet, { significance = 0.05 }: DriftOptions): Steps<DriftAnalysis> {
  checkNumber('significance', significance, 1e-6, 0.5);
  const measured = yield* measure(checkInstance('data', data, DataSet));
  const varying = measured.filter(({ dof }) => dof > 0);
  const group = varying.filter(({ shared }) => shared);
  // Bonferroni: half the significance for the average, and half over every circuit's every mode.
  const average = group.length > 1 ? averageOf(group, significance / 2) : undefined;
  const tests = varying.reduce((sum, { power }) => sum + power.length, 0);
  const level = (average ? significance / 2 : significance) / tests;
  const common = average ? modesAbove(average.power, average.threshold) : [];

  const circuits: CircuitDrift[] = [];
  let truncated = 0;
  for (const member of measured) {
    const { power, dof, shared } = member;
    const threshold = thresholdAt(level, dof);
    // Once the average has shown a mode, a circuit needs less evidence to be given it.
    const shows = (mode: number): boolean =>
      power[mode - 1] > thresholdAt(significance / common.length / group.length, dof);
    const modes = new Set([
      ...modesAbove(power, threshold),
      ...(shared ? common.filter(shows) : []),
    ]);
    if (modes.size > MAX_MODES) truncated++;
    circuits.push(estimate(member, threshold, [...modes].slice(0, MAX_MODES)));
    yield;
  }

  const cautions: [number, string][] = [
    [data.size - measured.length, 'have counts at fewer than two times and were left out'],
    [
      measured.filter(({ power }) => power.some(Number.isNaN)).length,
      'have their shots spread so unevenly in time that some frequencies could not be tested',
    ],
    [
      truncated,
      `drift at more than ${MAX_MODES} frequencies; their probabilities use the strongest`,
    ],
  ];
  return {
    detected: common.length > 0 || circuits.some(({ peaks }) => peaks.length > 0),
    significance,
    circuits,
    average,
    data,
    warnings: [
      ...data.warnings,
      ...cautions.flatMap(([count, text]) =>
        count > 0 ? [`${count} of the circuits ${text}.`] : [],
      ),
    ],
  };
}

/** Tests time-stamped outcomes for probabilities that change, and estimates how they do. */
export function analyzeDrift(data: DataSet, options: DriftOptions = {}): DriftAnalysis {
  return runSteps(analyze(data, checkOptions('options', options, ['significance'])));
}

/** {@link analyzeDrift}, leaving the event loop free between circuits. */
export async function analyzeDriftAsync(
  data: DataSet,
  options: DriftOptions & JobOptions<StepProgress> = {},
): Promise<DriftAnalysis> {
  return runStepsAsync<DriftOptions, DriftAnalysis>(
    'analyzeDriftAsync',
    options,
    ['significance'],
    (own) => analyze(data, own),
  );
}
