// What the lifting mechanism knows about a metric.
import { invalidArgument } from '../../core';
import type { Complex } from '../../linalg';
import { matchedTo } from '../gates/spectra';
import type { MetricValue } from './values';

/** A real value, with its gradient by the operand's coordinates where it has one. */
export interface Linearization {
  readonly value: number;
  readonly gradient?: Float64Array;
}

/** A user's metric: any function of the estimated object and its target. */
export type MetricFunction<T, V extends MetricValue = MetricValue> = (actual: T, target: T) => V;

export interface Metric<T, V extends MetricValue = MetricValue> {
  readonly value: MetricFunction<T, V>;
  /** The value with its analytic gradient. */
  readonly linearize?: (actual: T, target: T) => Linearization;
  /** The metric near `actual`, continued across any reordering or branch cut. */
  readonly near?: (actual: T, target: T) => (other: T) => MetricValue;
  /**
   * Which entries of the flat value lie so near a singular point, given their linear standard
   * deviations, that those mean nothing.
   */
  readonly unresolved?: (value: Float64Array, sigma: Float64Array) => boolean[];
  /**
   * For a norm of the difference from the target, which noise biases upward: its gradient by the
   * operand's coordinates, or at a kink any one of them.
   */
  readonly witness?: (actual: T, target: T) => Float64Array | undefined;
  /** Whether such a norm's error bar is widened to allow for that bias. */
  readonly barCoversBias?: true;
  /** A real value's error bar, where `score` standard deviations would hold the truth too rarely. */
  readonly halfWidth?: (value: number, sigma: number, score: number, target: T) => number;
}

export interface NamedMetric<T, V extends MetricValue = MetricValue> extends Metric<T, V> {
  readonly title: string;
  readonly description: string;
  /** Whether a change of the estimate's gauge, with the target fixed, leaves it alone. */
  readonly gaugeInvariant?: true;
  readonly abbreviation?: string;
  /** The public function that selects this metric, where that is not `value`. */
  readonly standsFor?: unknown;
}

export type MetricTable<T> = Readonly<Record<string, NamedMetric<T>>>;

/** The metric that a name, an abbreviation or a function stands for. */
export function findMetric<T>(table: MetricTable<T>, metric: unknown): Metric<T> {
  const found = Object.entries(table).find(
    ([name, { abbreviation = name, value, standsFor = value }]) =>
      metric === name || metric === abbreviation || metric === standsFor,
  );
  if (found) return found[1];
  if (typeof metric === 'function') return { value: metric as MetricFunction<T> };
  throw invalidArgument('metric', `a function or one of ${Object.keys(table).join(', ')}`, metric);
}

/** Which of `count` points are within two standard deviations each of another. */
function crowded(
  count: number,
  gap: (i: number, j: number) => number,
  sigma: (i: number) => number,
): boolean[] {
  const all = Array.from({ length: count }, (_, i) => i);
  return all.map((i) => all.some((j) => j !== i && gap(i, j) <= 2 * (sigma(i) + sigma(j)) + 1e-12));
}

/** For an ascending list of eigenvalues. */
export const REAL_SPECTRUM = {
  unresolved: (value: Float64Array, sigma: Float64Array): boolean[] =>
    crowded(
      value.length,
      (i, j) => Math.abs(value[i] - value[j]),
      (i) => sigma[i],
    ),
};

/** For a list of complex eigenvalues, whose order means nothing from one matrix to the next. */
export function complexSpectrum<T>(value: MetricFunction<T, Complex[]>): Metric<T, Complex[]> {
  return {
    value,
    near(actual, target) {
      const reference = value(actual, target);
      // Squared distances have no ties between orderings of eigenvalues on one line.
      return (other) => matchedTo(reference, value(other, target), 2);
    },
    unresolved(flat, sigma) {
      const n = flat.length / 2;
      const gap = (i: number, j: number): number =>
        Math.hypot(flat[i] - flat[j], flat[n + i] - flat[n + j]);
      const flags = crowded(n, gap, (i) => Math.hypot(sigma[i], sigma[n + i]));
      return [...flags, ...flags];
    },
  };
}
