// What the makers of figures are given, and their access to metrics.
import { GatescopeError, pause } from '../../core';
import type { GstResult } from '../../gst';
import type { Estimate, ReportableQty } from '../../reportables';
import type { MeasuredCell } from '../description';
import { fingerprint } from '../fingerprint';

export interface Context {
  readonly signal?: AbortSignal;
  /** Metrics that several figures share, by estimate and name. */
  readonly memo: Map<string, unknown>;
}

export interface FigureBarOptions {
  /** Whether the slowest metrics get error bars too; by default only for one qubit. */
  readonly allErrorBars?: boolean;
}

/** A smaller bar belongs to an entry that a constraint fixes, and is rounding. */
const ROUNDING = 1e-10;

export const DEGREES = 180 / Math.PI;

/** `undefined` for what does not exist or is past a limit, such as a logarithm. */
export async function unlessUndefined<T>(compute: () => Promise<T> | T): Promise<T | undefined> {
  try {
    return await compute();
  } catch (error) {
    const absent =
      error instanceof GatescopeError && ['ERR_NUMERICAL', 'ERR_LIMIT'].includes(error.code);
    if (absent) return undefined;
    throw error;
  }
}

/** A metric, computed once for each `key`: with its error bar if it has one, or else without. */
export async function measure<T>(
  estimate: Estimate,
  key: readonly string[],
  { memo, signal }: Context,
  compute: (estimate: Estimate, job: { signal?: AbortSignal }) => Promise<T>,
): Promise<T | undefined> {
  const { model, target, uncertainty } = estimate;
  await pause(signal);
  const id = fingerprint([model, target, uncertainty, key]);
  if (!memo.has(id)) {
    const attempt = (source: Estimate): Promise<T | undefined> =>
      unlessUndefined(() => compute(source, { signal }));
    memo.set(id, (await attempt(estimate)) ?? (uncertainty && (await attempt({ model, target }))));
  }
  return memo.get(id) as T | undefined;
}

/** The estimate to use for a metric whose bar takes hundreds of slow evaluations. */
export function forSlowMetric(estimate: Estimate, { allErrorBars }: FigureBarOptions): Estimate {
  const { model, target } = estimate;
  return (allErrorBars ?? model.dimension === 2) ? estimate : { model, target };
}

export function cell(quantity: ReportableQty | undefined, decimals?: number): MeasuredCell | null {
  if (quantity === undefined) return null;
  const { value, errorBar = 0, corrected, interval } = quantity;
  return {
    value: Math.abs(value) < 1e-14 ? 0 : value,
    ...(errorBar > ROUNDING && { errorBar }),
    ...(errorBar > ROUNDING && interval && { corrected, interval }),
    ...(decimals !== undefined && { decimals }),
  };
}

export function barsNote({ uncertainty }: Estimate): string {
  if (uncertainty === undefined) return 'No error bars.';
  const source =
    uncertainty.method === 'hessian'
      ? 'the Hessian'
      : `${uncertainty.models.length} bootstrap fits`;
  const widened = uncertainty.nonMarkovian
    ? ', widened for the misfit (non-Markovian), and so not confidence intervals'
    : '';
  return `Error bars: ${uncertainty.confidence}%, from ${source}${widened}.`;
}

export function gaugeName(estimate: Estimate): string {
  return (estimate as Partial<GstResult>).gauge ?? 'as given';
}

export function gaugeNote(estimate: Estimate): string {
  return `Gauge: ${gaugeName(estimate)}. ${barsNote(estimate)}`;
}

export function invariantNote(estimate: Estimate): string {
  return `The same in every gauge. ${barsNote(estimate)}`;
}

/** `Promise.all` in turn: the work is on this thread anyway, and so an abort stops it at once. */
export async function inTurn<T, R>(items: Iterable<T>, map: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await map(item));
  return results;
}
