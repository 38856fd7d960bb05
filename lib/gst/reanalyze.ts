// More from a finished fit, without running its stages again.
import {
  type ExecutorOptions,
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  type Seed,
  checkOptions,
  runJob,
} from '../core';
import type { DataSet } from '../data';
import { Matrix } from '../linalg';
import type { Model } from '../models';
import { toDataSet } from '../simulation';
import { explainFigures, isAboutFigures } from './diagnosis/figures';
import { warnOfStops } from './diagnosis/verdict';
import { selectionOf } from './experiment/of-result';
import { checkRateGauge, problemOf, reanalyzeRates } from './factored/drivers';
import { bootstrapRates } from './factored/error-bars';
import type { Fitter } from './fit/fitter';
import { createFitter } from './fit/setup';
import { type Gauge, resolveGauge } from './gauge/goals';
import { applyGauge } from './gauge/optimize';
import { Messages } from './messages';
import {
  type BootstrapMethod,
  ERROR_BAR_OPTIONS,
  type ErrorBarOptions,
  type GstProgress,
} from './options';
import { type GstResult, checkIsFit, checkResult } from './result';
import {
  type BootstrapFits,
  type BootstrapPlan,
  bootstrapFits,
  planBootstrap,
} from './uncertainty/bootstrap';
import { type ErrorBarContext, estimateUncertainty, planErrorBars } from './uncertainty/error-bars';

function canRefit({ method, model, mode }: GstResult): boolean {
  return method === 'long-sequence' && model.parameterization === mode;
}

function fitterOf(result: GstResult, gauge: Gauge): Fitter {
  checkIsFit(result);
  if (result.model.parameterization !== result.mode) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `This result's gauge has taken its model out of the ${result.mode} family, so it cannot be refitted`,
    );
  }
  return createFitter(result.target, { mode: result.mode, objective: result.objective, gauge });
}

export interface ReanalyzeOptions extends ErrorBarOptions, JobOptions<GstProgress> {
  /** By default the default gauge, whatever the result's was. */
  readonly gauge?: Gauge;
}

/** A move that is only the gauge search's rounding. The searches behind error bars magnify it. */
const NEGLIGIBLE_MOVE = 1e-9;

function isSameModel(moved: Model, model: Model): boolean {
  return Matrix.column(moved.elements()).equals(Matrix.column(model.elements()), NEGLIGIBLE_MOVE);
}

/**
 * The same fit in another gauge, or with other error bars. What belonged to the old gauge is
 * dropped: its error bars, its estimates by length, its robust estimate and its wildcard budget.
 */
export function reanalyze(result: GstResult, options: ReanalyzeOptions = {}): Promise<GstResult> {
  return runJob('reanalyze', options, async (options) => {
    const {
      gauge = 'default',
      signal,
      threads,
      onProgress,
    } = checkOptions('options', options, ['gauge', ...ERROR_BAR_OPTIONS, ...JOB_OPTIONS]);
    const control = { signal, threads };
    if (checkResult(result).model.factored) return reanalyzeRates(result, options, control);
    const moved = await applyGauge(
      result.model,
      resolveGauge(gauge, result.model, result.target),
      control,
    );
    const model = isSameModel(moved.model, result.model) ? result.model : moved.model;
    const messages = new Messages();
    const keeps = (text: string): boolean => !isAboutFigures(text);
    for (const note of result.notes.filter(keeps)) messages.note(note);
    for (const warning of result.warnings.filter(keeps)) messages.warn(warning);
    warnOfStops({ fit: result.fit, gaugeStop: moved.stop }, messages);
    const plain: GstResult = {
      ...result,
      model,
      gauge: moved.gauge,
      gaugeStop: moved.stop,
      stages: result.stages.map((stage) => ({ ...stage, estimate: undefined })),
      uncertainty: undefined,
      robust: undefined,
      wildcard: undefined,
      notes: messages.notes,
      warnings: messages.warnings,
    };
    const wantsBars = options.confidence !== undefined || options.bootstrap !== undefined;
    if (!wantsBars && !canRefit(result)) return plain;
    const fitter = fitterOf(result, gauge);
    // Reweighted counts need not have their optimum at the model.
    const bars = planErrorBars(
      result.circuitWeights ? { ...options, hessian: 'expected' } : options,
      fitter,
    );
    const { selection } = await selectionOf(result, control);
    const context = { fitter, messages, control, onProgress };
    const uncertainty = bars && (await estimateUncertainty(bars, selection, model, context));
    const barred = { ...plain, uncertainty };
    // A constrained model does not show its own noise, so what was said of it stands.
    if (!bars && !fitter.isLinear) for (const warning of result.warnings) messages.warn(warning);
    await explainFigures(barred, selection, context);
    return barred;
  });
}

export interface BootstrapOptions extends ExecutorOptions, JobOptions<GstProgress> {
  readonly samples: number;
  /** By default `parametric`. */
  readonly method?: BootstrapMethod;
  readonly seed: Seed;
  readonly gauge?: Gauge;
  /** Whether to keep each sample's data set. */
  readonly keepData?: boolean;
}

/** The fit to one resampled data set, gauge-optimized. */
export interface BootstrapSample {
  readonly model: Model;
  readonly converged: boolean;
  readonly data?: DataSet;
}

/** A bootstrap's fits, and the rows of their counts. */
type Refitter = (
  result: GstResult,
  gauge: Gauge,
  plan: BootstrapPlan,
  context: Pick<ErrorBarContext, 'control' | 'onProgress'>,
) => Promise<{ fits: BootstrapFits; rows: Parameters<typeof toDataSet>[0] }>;

const denseRefits: Refitter = async (result, gauge, plan, context) => {
  const fitter = fitterOf(result, gauge);
  const { experiment, selection } = await selectionOf(result, context.control);
  const outcomes = selection.indices.map((index) => experiment.outcomesOf(index));
  return {
    fits: await bootstrapFits(plan, selection, result.model, { ...context, fitter }),
    rows: { circuits: experiment.circuits, outcomes, rowStarts: selection.rowStarts },
  };
};

const rateRefits: Refitter = async (result, gauge, plan, { control, onProgress }) => {
  checkIsFit(result);
  checkRateGauge(gauge);
  const problem = await problemOf(result, control);
  const { model, experiment, isPhysical: physical } = problem;
  const { circuits, rowStarts } = experiment;
  return {
    fits: await bootstrapRates(
      plan,
      problem,
      { parameters: model.parameters, physical },
      onProgress,
    ),
    rows: { circuits, outcomes: circuits.map(() => model.outcomes), rowStarts },
  };
};

/** Fits to data sets resampled from a result's, each started from its estimate. */
export function bootstrapModels(
  result: GstResult,
  options: BootstrapOptions,
): Promise<BootstrapSample[]> {
  return runJob('bootstrapModels', options, async (options) => {
    const known = [
      'samples',
      'method',
      'seed',
      'gauge',
      'keepData',
      'executor',
      ...JOB_OPTIONS,
    ] as const;
    const {
      samples,
      method,
      seed,
      gauge = 'default',
      keepData,
      signal,
      threads,
      onProgress,
    } = checkOptions('options', options, known);
    const control = { signal, threads };
    const plan = planBootstrap(samples, method, seed, options.executor);
    const refits = checkResult(result).model.factored ? rateRefits : denseRefits;
    const { fits, rows } = await refits(result, gauge, plan, { control, onProgress });
    if (!keepData) return fits.samples;
    const kept: BootstrapSample[] = [];
    for (const [index, sample] of fits.samples.entries())
      kept.push({ ...sample, data: toDataSet(rows, await fits.countsOf(index)) });
    return kept;
  });
}
