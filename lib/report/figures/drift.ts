import { Circuit, type CircuitLike } from '../../circuits';
import { invalidArgument } from '../../core';
import type { CircuitDrift, DriftAnalysis, DriftSpectrum } from '../../drift';
import { type Point, drawLines } from '../charts/lines';
import { BLUE, SERIES_COLORS, VERMILION } from '../charts/palette';
import type { FigureData, Notice, Panel } from '../description';
import { brief, counted, shorten } from '../text';

const FREQUENCY = 'frequency (cycles per unit of time)';
const MAX_POINTS = 600;
const MAX_LISTED = 50;
/** Observed frequencies are pooled into about this many points. */
const BINS = 80;

function strength({ power, threshold }: DriftSpectrum): number {
  return power.reduce((most, value) => (value > most ? value : most), 0) / threshold;
}

/** The circuits with the most evidence of drift first. */
export function byEvidence({ circuits }: DriftAnalysis): CircuitDrift[] {
  const scored = circuits.map((drift) => ({ drift, score: strength(drift) }));
  return scored.sort((a, b) => b.score - a.score).map(({ drift }) => drift);
}

export function driftVerdict(analysis: DriftAnalysis): Notice {
  const { detected, significance, circuits, average } = analysis;
  const level = `Stable data would raise an alarm with a chance of at most ${brief(100 * significance)}%, over all circuits and frequencies together.`;
  if (!detected) {
    const text = `No frequency stands out from shot noise in ${counted(circuits.length, 'circuit')}. Weaker drift, or drift faster than the sampling, would not show. ${level}`;
    return { tone: 'good', headline: 'No drift was detected', text };
  }
  const drifting = circuits.filter(({ peaks }) => peaks.length > 0).length;
  const [peak] = [...(average?.peaks ?? []), ...byEvidence(analysis)[0].peaks];
  const largest = circuits.reduce((most, { excursion }) => Math.max(most, excursion), 0);
  const text =
    `It is strongest at frequency ${brief(peak.frequency)}, a period of ${brief(1 / peak.frequency)} in the unit of the time stamps. ` +
    `It is significant in ${drifting} of ${counted(circuits.length, 'circuit')} taken singly` +
    (largest > 0 ? `, and moves probabilities by up to ${brief(largest, 2)}. ` : '. ');
  return { tone: 'bad', headline: 'The outcome probabilities drift', text: text + level };
}

/** Runs of indices, so that at most about `most` points are drawn. */
function runs(length: number, most: number): number[][] {
  const size = Math.ceil(length / most);
  return Array.from({ length: Math.ceil(length / size) }, (_, run) =>
    Array.from({ length: Math.min(size, length - run * size) }, (_index, i) => run * size + i),
  );
}

/** A long spectrum is drawn by the highest power in each stretch, so no peak is lost. */
function drawSpectrum(
  { frequencies, power, threshold, peaks }: DriftSpectrum,
  half: boolean,
): Promise<Panel> {
  const points = runs(power.length, MAX_POINTS).map((run): Point => {
    const highest = run.reduce((a, b) => (power[b] > (power[a] || 0) ? b : a));
    return { x: frequencies[highest], value: power[highest] };
  });
  const marked = peaks
    .slice(0, MAX_LISTED)
    .map(({ frequency, power: value }) => ({ x: frequency, value }));
  const tested = Number.isFinite(threshold);
  return drawLines({
    half,
    curves: [
      { points, style: 'line', color: BLUE, faint: true },
      { points: marked, style: 'dots', color: VERMILION },
    ],
    xLabel: FREQUENCY,
    yLabel: 'power',
    include: [0, tested ? 1.1 * threshold : 1],
    level: tested ? { value: threshold, label: 'significant above this' } : undefined,
  });
}

export async function driftSpectrum(analysis: DriftAnalysis): Promise<FigureData> {
  const { average } = analysis;
  const [strongest] = byEvidence(analysis);
  const spectrum = average ?? strongest;
  return {
    title: 'Power spectrum',
    caption: `${average ? `The mean over ${counted(average.circuits, 'circuit')}` : `That of ${shorten(strongest.circuit.toString(), 100)}`}. Shot noise alone has a mean power of 1.`,
    columns: ['frequency', 'power'],
    rows: Array.from(spectrum.power, (value, k) => [
      { value: spectrum.frequencies[k] },
      Number.isNaN(value) ? null : { value },
    ]),
    panels: [await drawSpectrum(spectrum, false)],
  };
}

export function driftingCircuits(analysis: DriftAnalysis): FigureData {
  const ranked = byEvidence(analysis);
  return {
    title: 'Circuits by evidence of drift',
    caption:
      'The excursion is how far the estimated probabilities get from their mean, in total variation distance.' +
      (ranked.length > MAX_LISTED ? ` These are the first ${MAX_LISTED} of ${ranked.length}.` : ''),
    columns: [
      'circuit',
      'times',
      'highest power',
      'threshold',
      'significant frequencies',
      'excursion',
    ],
    rows: ranked.slice(0, MAX_LISTED).map((drift) => {
      const { circuit, times, threshold, peaks, excursion } = drift;
      const listed = peaks.slice(0, 4).map(({ frequency }) => brief(frequency));
      return [
        shorten(circuit.toString(), 300),
        times.length,
        ...[strength(drift) * threshold, threshold].map((value) =>
          Number.isFinite(value) ? { value, decimals: 1 } : null,
        ),
        [...listed, ...(peaks.length > 4 ? [`${peaks.length - 4} more`] : [])].join(', ') || 'none',
        { value: excursion, decimals: 3 },
      ];
    }),
  };
}

export async function circuitDrift(
  analysis: DriftAnalysis,
  options: { readonly circuit?: CircuitLike },
): Promise<FigureData> {
  const wanted = options.circuit === undefined ? undefined : Circuit.from(options.circuit);
  const drift = wanted
    ? analysis.circuits.find(({ circuit }) => circuit.equals(wanted))
    : byEvidence(analysis)[0];
  if (!drift) throw invalidArgument('circuit', 'a circuit of the analysis', wanted?.toString());
  const { times, probabilities } = drift;
  const row = analysis.data.get(drift.circuit);
  const shots = row.timeSeries(undefined, times).counts;
  // Seconds since 1970 would leave no digits for the axis.
  const origin = Math.abs(times[0]) > 10 * (times[times.length - 1] - times[0]) ? times[0] : 0;
  const shown = [...probabilities].slice(probabilities.size === 2 ? 1 : 0, SERIES_COLORS.length);
  const curves = shown.flatMap(([outcome, curve], i) => {
    const { counts } = row.timeSeries(outcome, times);
    const observed = runs(times.length, BINS).map((run): Point => {
      const sum = (values: ArrayLike<number>): number =>
        run.reduce((total, t) => total + values[t], 0);
      return { x: sum(times) / run.length - origin, value: sum(counts) / sum(shots) };
    });
    const estimated = runs(times.length, MAX_POINTS).map(([t]) => ({
      x: times[t] - origin,
      value: curve[t],
    }));
    const color = SERIES_COLORS[i];
    return [
      { points: observed, style: 'dots', color, faint: true },
      { points: estimated, style: 'line', color, label: `outcome ${outcome}` },
    ] as const;
  });
  const xLabel = origin === 0 ? 'time' : `time since ${origin}`;
  return {
    title: `Drift of ${shorten(drift.circuit.toString(), 100)}`,
    caption:
      'Its power spectrum, and its estimated probability (line) with the observed frequencies pooled over short stretches (dots).',
    columns: ['time', ...[...probabilities.keys()].map((outcome) => `p(${outcome})`)],
    rows: Array.from(times, (time, t) => [
      time,
      ...[...probabilities.values()].map((curve) => ({ value: curve[t] })),
    ]),
    panels: [
      await drawSpectrum(drift, true),
      await drawLines({ half: true, curves, xLabel, yLabel: 'probability' }),
    ],
  };
}
