// The results that a report is given, as the positions of its three switches.
import { type Control, GatescopeError, type Labelled, entriesOf, invalidArgument } from '../core';
import {
  type Gauge,
  type GstResult,
  applyGauge,
  checkResult,
  reanalyze,
  resolveGauge,
  withNonMarkovianBars,
} from '../gst';
import { Model } from '../models';
import type { Estimate } from '../reportables';
import { inTurn } from './figures/context';
import { fingerprint } from './fingerprint';

/** One result; several by name; or by data set, and within each by estimate. */
export type ReportInput<T> = T | Labelled<T | Labelled<T>>;

export interface Run<T> {
  readonly dataSet: string;
  readonly estimate: string;
  readonly result: T;
}

const MAX_RUNS = 100;
const NO_BARS = 'This view has no error bars.';

function isEstimate<T extends Estimate>(value: unknown): value is T {
  return (value as Estimate | undefined)?.model instanceof Model;
}

/** Names on one level are estimates if all share their data, and otherwise data sets. */
export function toRuns<T extends Estimate>(input: ReportInput<T>): Run<T>[] {
  const nameOf = (result: T): string => (result as Partial<GstResult>).mode ?? 'estimate';
  if (isEstimate<T>(input)) return [{ dataSet: 'data', estimate: nameOf(input), result: input }];
  const entries = entriesOf('results', input);
  const sets = entries.map(([name, value]) =>
    isEstimate<T>(value) ? fingerprint((value as Partial<GstResult>).data) : [name],
  );
  const runs = entries.flatMap(([name, value]): Run<T>[] => {
    if (!isEstimate<T>(value))
      return entriesOf(`results.${name}`, value).map(([estimate, result]) => ({
        dataSet: name,
        estimate,
        result,
      }));
    const shared = new Set(sets).size === 1;
    return [
      { dataSet: shared ? 'data' : name, estimate: shared ? name : nameOf(value), result: value },
    ];
  });
  if (runs.length === 0) throw invalidArgument('results', 'at least one result', input);
  if (runs.length <= MAX_RUNS) return runs;
  throw new GatescopeError(
    'ERR_LIMIT',
    `A report holds at most ${MAX_RUNS} results, not ${runs.length}`,
  );
}

/** The covariance and the bootstrap fits do not depend on the confidence. */
export function atConfidence<T extends Estimate>(estimate: T, confidence: number | undefined): T {
  const { uncertainty } = estimate;
  return uncertainty && confidence
    ? { ...estimate, uncertainty: { ...uncertainty, confidence } }
    : estimate;
}

export function gaugeNameOf({ model, target }: GstResult, gauge: Gauge): string {
  return resolveGauge(gauge, model, target).name;
}

/** The result in a gauge with Hessian error bars, or without and with a note that says why. */
async function withHessian(
  result: GstResult,
  gauge: Gauge,
  confidence: number,
  control: Control,
): Promise<GstResult | string> {
  try {
    return await reanalyze(result, { gauge, confidence, ...control });
  } catch (error) {
    const impossible = ['ERR_INVALID_ARGUMENT', 'ERR_NUMERICAL', 'ERR_INSUFFICIENT_DATA'];
    if (error instanceof GatescopeError && impossible.includes(error.code)) return error.message;
    throw error;
  }
}

function withoutBars(result: GstResult, reason: string): GstResult {
  return { ...result, warnings: [...result.warnings, `${NO_BARS} ${reason}`] };
}

/** A result with all its error bars at this confidence, made now if it has none. */
export async function withConfidence(
  given: GstResult,
  confidence: number | undefined,
  control: Control,
): Promise<GstResult> {
  if (confidence === undefined) return checkResult(given);
  const result: GstResult = {
    ...atConfidence(checkResult(given), confidence),
    stages: given.stages.map((stage) => ({
      ...stage,
      estimate: stage.estimate && atConfidence(stage.estimate, confidence),
    })),
    robust: given.robust && (await withConfidence(given.robust, confidence, control)),
  };
  if (result.uncertainty) return result;
  if (result.model.factored && result.method === 'long-sequence')
    return reanalyze(result, { confidence, ...control });
  if (result.model.factored) return withoutBars(result, 'Nothing was fitted.');
  // Results of version 1 are by default in the gauge of the first step alone.
  const gauge = (['default', {}] as const).find((one) => result.gauge === gaugeNameOf(result, one));
  if (gauge === undefined)
    return withoutBars(result, 'They can be added afterwards only in the default gauge.');
  const found = await withHessian(result, gauge, confidence, control);
  if (typeof found === 'string') return withoutBars(result, found);
  return {
    ...result,
    model: found.model,
    uncertainty: found.uncertainty,
    notes: found.notes,
    warnings: found.warnings,
  };
}

/** The same fit in another gauge, with error bars of the same kind where that gauge allows them. */
export async function inGauge(
  given: GstResult,
  gauge: Gauge,
  wanted: number | undefined,
  control: Control,
): Promise<GstResult> {
  const result = { ...given, warnings: given.warnings.filter((text) => !text.startsWith(NO_BARS)) };
  const { uncertainty, model, target } = result;
  const confidence = uncertainty?.confidence ?? wanted;
  const found =
    confidence !== undefined && uncertainty?.method !== 'bootstrap'
      ? await withHessian(result, gauge, confidence, control)
      : undefined;
  if (typeof found === 'object')
    return uncertainty?.nonMarkovian ? withNonMarkovianBars(found) : found;
  const moved = await reanalyze(result, { gauge, ...control });
  if (uncertainty?.method !== 'bootstrap')
    return found === undefined ? moved : withoutBars(moved, found);
  const resolved = resolveGauge(gauge, model, target);
  const samples = await inTurn(uncertainty.models, (sample) =>
    applyGauge(sample, resolved, control),
  );
  if (!samples.every(({ converged }) => converged))
    return withoutBars(moved, 'Not every bootstrap fit converged to this gauge.');
  return {
    ...moved,
    uncertainty: { ...uncertainty, models: samples.map((sample) => sample.model) },
  };
}
