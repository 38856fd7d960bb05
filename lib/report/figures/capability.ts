// The statistics of volumetric benchmarks: Proctor et al., Nature Physics 18, 75 (2022).
import { checkInteger, checkList, checkNumber, invalidArgument } from '../../core';
import { binomialTail } from './binomial';

/** Where a circuit lies in a volumetric plot. */
export interface CircuitShape {
  /** The number of qubits. */
  readonly width: number;
  readonly depth: number;
}

/** A figure of merit, such as a success probability, at one shape. */
export interface VolumetricPoint extends CircuitShape {
  readonly value: number;
}

/** One circuit with one right answer, and how often it gave it. */
export interface BenchmarkCircuit extends CircuitShape {
  readonly successes: number;
  readonly shots: number;
}

/** The polarization is 0 for random guessing and 1 for certain success. */
export type BenchmarkMetric = 'polarization' | 'successProbability';

/** From worst to best. */
export const CAPABILITIES = ['fail', 'indeterminate', 'success'] as const;

export type Shaped<T> = CircuitShape & { readonly items: T[] };

/** The items of each shape. */
export function byShape<T extends CircuitShape>(
  items: readonly T[],
  check: (item: T, name: string) => void,
): Shaped<T>[] {
  const shapes = new Map<string, Shaped<T>>();
  checkList('data', items).forEach((item, i) => {
    const name = `data[${i}]`;
    if (typeof item !== 'object' || item === null) throw invalidArgument(name, 'an object', item);
    const width = checkInteger(`${name}.width`, item.width, 1);
    const depth = checkNumber(`${name}.depth`, item.depth, 0);
    check(item, name);
    const key = `${width} ${depth}`;
    if (!shapes.has(key)) shapes.set(key, { width, depth, items: [] });
    shapes.get(key)!.items.push(item);
  });
  return [...shapes.values()];
}

export function meanOf(values: readonly number[]): number {
  return values.reduce((a, b) => a + b) / values.length;
}

/** Whether the Benjamini–Hochberg procedure rejects any of these hypotheses. */
function rejectsAny(pValues: number[], significance: number): boolean {
  return pValues
    .sort((a, b) => a - b)
    .some((p, rank) => p <= (significance * (rank + 1)) / pValues.length);
}

export interface ShapeSummary extends CircuitShape {
  readonly circuits: number;
  readonly min: number;
  readonly mean: number;
  readonly max: number;
  /** An index into {@link CAPABILITIES}. */
  readonly capability: number;
}

/**
 * A shape is a success if some circuit is significantly above the threshold and none below it, a
 * failure the other way round, and indeterminate with both. With neither, the circuit furthest
 * from the threshold decides.
 */
export function summarizeShapes(
  circuits: readonly BenchmarkCircuit[],
  metric: BenchmarkMetric,
  threshold: number,
  significance: number,
): ShapeSummary[] {
  const shapes = byShape(circuits, ({ successes, shots }, name) => {
    checkInteger(`${name}.successes`, successes, 0, checkInteger(`${name}.shots`, shots, 1));
  });
  return shapes.map(({ width, depth, items }) => {
    const chance = metric === 'polarization' ? 2 ** -width : 0;
    const values = items.map(({ successes, shots }) => (successes / shots - chance) / (1 - chance));
    const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
    const p = chance + threshold * (1 - chance);
    const above = rejectsAny(
      items.map(({ successes, shots }) => binomialTail(successes, shots, p)),
      significance,
    );
    const below = rejectsAny(
      items.map(({ successes, shots }) => binomialTail(shots - successes, shots, 1 - p)),
      significance,
    );
    const passes = above || (!below && max - threshold > threshold - min);
    const capability = above && below ? 1 : passes ? 2 : 0;
    return { width, depth, circuits: items.length, min, mean: meanOf(values), max, capability };
  });
}

/** How a volumetric boundary is traced. */
export interface BoundaryRule {
  /** Whether a boundary may never rise with depth; by default true. */
  readonly monotonic?: boolean;
  /** Whether a shape without data is passed over (`continue`, the default) or ends the region. */
  readonly missing?: 'continue' | 'stop';
}

/** For each depth, how many of the widths, from the narrowest, lie inside the passing region. */
export function boundaryHeights(
  shapes: readonly (CircuitShape & { readonly passes: boolean })[],
  axes: { readonly widths: readonly number[]; readonly depths: readonly number[] },
  { monotonic = true, missing = 'continue' }: BoundaryRule,
): number[] {
  const heights: number[] = [];
  for (const depth of axes.depths) {
    const column = shapes.filter((shape) => shape.depth === depth);
    const previous = heights.at(-1);
    let height = column.length === 0 && missing === 'continue' ? (previous ?? 0) : 0;
    for (const [row, width] of axes.widths.entries()) {
      const passes = column.find((shape) => shape.width === width)?.passes;
      if (passes) height = row + 1;
      else if (passes === false || missing === 'stop') break;
    }
    const started = shapes.some((shape) => shape.depth < depth);
    heights.push(monotonic && started ? Math.min(height, previous ?? height) : height);
  }
  return heights;
}
