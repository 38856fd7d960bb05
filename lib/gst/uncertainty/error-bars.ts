import { type GaugeGoal, covarianceJob } from '../../addon';
import { type Control, GatescopeError, checkChoice } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import { type ModelUncertainty, standardScore } from '../../reportables';
import type { Selection } from '../experiment/selection';
import { type Fitter, startOf } from '../fit/fitter';
import { SETTLING_STEP, resolveGauge } from '../gauge/goals';
import { applyGauge } from '../gauge/optimize';
import type { Messages } from '../messages';
import type { ErrorBarOptions, GstProgress } from '../options';
import { type BootstrapFits, type BootstrapPlan, bootstrapFits, planBootstrap } from './bootstrap';
import { MAX_CARRIED_DIMENSION, carryCovariance } from './gauge-covariance';

export type ErrorBarPlan = { readonly confidence: number } & (
  | { readonly method: 'hessian'; readonly observed: boolean }
  | ({ readonly method: 'bootstrap' } & BootstrapPlan)
);

/** An estimate in the run's gauge, and the `relaxed` elements of its fit if they are at hand. */
export interface Fitted {
  readonly model: Model;
  readonly relaxed?: Float64Array;
}

export interface ErrorBarContext {
  readonly fitter: Fitter;
  readonly messages: Messages;
  readonly control: Control;
  readonly onProgress?: (progress: GstProgress) => void;
}

/** Whether the goal is a smooth minimum over every gauge direction. */
function isSmooth(goal: GaugeGoal | undefined, { linearMode, isLinear }: Fitter): boolean {
  return (
    goal?.gateMetric === 'frobenius' &&
    goal.spamMetric === 'frobenius' &&
    goal.spamPenalty === 0 &&
    goal.weights.every((weight) => weight > 0) &&
    (goal.group === linearMode || (!isLinear && goal.group === 'unitary'))
  );
}

/** Whether the gauge can be differentiated: a smooth goal, and then only what the gates cannot see. */
function isSmoothGauge(fitter: Fitter): boolean {
  const [first, ...rest] = fitter.gauge.goals;
  const settles = ({ group, spamMetric }: GaugeGoal): boolean =>
    (group === 'commutant' || group === 'tp-spam') && spamMetric === 'frobenius';
  return isSmooth(first, fitter) && rest.every(settles);
}

/** Any other gauge must start by fixing every gauge direction, or it would keep the fit's own. */
function checkHessianGauge(fitter: Fitter): void {
  const { gauge, target, settings } = fitter;
  const [first] = gauge.goals;
  const canCarry = fitter.isLinear && target.dimension <= MAX_CARRIED_DIMENSION;
  const fixesAll = first?.group === settings.mode && first.weights.every((weight) => weight > 0);
  if (isSmoothGauge(fitter) || (canCarry && fixesAll)) return;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `For this fit, error bars from the Hessian need ${canCarry ? 'a gauge whose first step is' : 'a single Frobenius gauge'} over the whole group, with positive weights, but the gauge is: ${gauge.name}. ` +
      'Use the default gauge, or the bootstrap.',
  );
}

/** Checks the options before any work is done. Undefined if no error bars are wanted. */
export function planErrorBars(options: ErrorBarOptions, fitter?: Fitter): ErrorBarPlan | undefined {
  const { confidence = 95, bootstrap, hessian = 'observed', bootstrapMethod, seed = 0 } = options;
  standardScore(confidence);
  const observed = checkChoice('hessian', hessian, ['observed', 'expected']) === 'observed';
  if (bootstrap !== undefined)
    return {
      method: 'bootstrap',
      confidence,
      ...planBootstrap(bootstrap, bootstrapMethod, seed, options.executor),
    };
  if (options.confidence === undefined) return undefined;
  if (fitter) checkHessianGauge(fitter);
  return { method: 'hessian', confidence, observed };
}

type Spread = Pick<Extract<ModelUncertainty, { method: 'hessian' }>, 'covariance' | 'centre'>;

async function hessianSpread(
  selection: Selection,
  { model, relaxed }: Fitted,
  observed: boolean,
  context: ErrorBarContext,
): Promise<Spread> {
  const { fitter, control } = context;
  const { target, settings, gauge } = fitter;
  if (!isSmoothGauge(fitter)) {
    const plain = resolveGauge({}, model, target);
    const { model: base } = await applyGauge(model, plain, control);
    const covariance = await covarianceAt(
      selection,
      base.elements(),
      plain.goals,
      observed,
      context,
    );
    return { covariance: await carryCovariance(base, covariance, model, gauge, control) };
  }
  if (fitter.isLinear)
    return {
      covariance: await covarianceAt(selection, model.elements(), gauge.goals, observed, context),
    };

  // Positivity leaves a part of the gauge to chance, so the centre takes that of a `tp` fit.
  const free = relaxed ?? (await fitter.refit(selection.counts, startOf(model), control)).relaxed!;
  const [first, ...rest] = gauge.goals;
  const settling = resolveGauge(SETTLING_STEP, model, target).goals;
  const goals = [{ ...first, group: 'tp' as const }, ...(first.group === 'tp' ? rest : settling)];
  const centre = await applyGauge(
    fitter.toLinearModel(free),
    { name: settings.mode, goals },
    control,
  );
  return {
    covariance: await covarianceAt(selection, free, goals, false, context),
    centre: centre.model,
  };
}

async function covarianceAt(
  selection: Selection,
  elements: Float64Array,
  goals: readonly GaugeGoal[],
  observed: boolean,
  { fitter, messages, control }: ErrorBarContext,
): Promise<Matrix> {
  const request = { ...selection.counts, ...fitter.family, elements, goals };
  // Only at a stationary point of the likelihood is its Hessian the same in all coordinates.
  const stationary = fitter.isLinear && fitter.settings.objective === 'logl';
  for (const attempt of observed && stationary ? [true, false] : [false]) {
    const covariance = await covarianceJob.async({ ...request, observed: attempt }, control);
    if (covariance.length > 0)
      return Matrix.wrap(elements.length, elements.length, covariance, false);
    if (attempt)
      messages.warn(
        'The Hessian of the likelihood is not positive definite, so the error bars come from its expectation.',
      );
  }
  throw new GatescopeError(
    'ERR_INSUFFICIENT_DATA',
    'There are no error bars, because the data leaves some parameters of the model undetermined',
  );
}

/** How sure an estimate is, which `fitter` fitted to `selection` and moved to its gauge. */
export async function estimateUncertainty(
  plan: ErrorBarPlan,
  selection: Selection,
  fitted: Fitted,
  context: ErrorBarContext,
): Promise<ModelUncertainty> {
  const { confidence } = plan;
  if (plan.method === 'hessian') {
    context.onProgress?.({ phase: 'errorBars', fraction: 0 });
    return {
      method: 'hessian',
      confidence,
      ...(await hessianSpread(selection, fitted, plan.observed, context)),
    };
  }
  const fits = await bootstrapFits(plan, selection, fitted.model, context);
  return bootstrapUncertainty(plan, fits, context.messages);
}

export function bootstrapUncertainty(
  { confidence }: ErrorBarPlan,
  { samples }: BootstrapFits,
  messages: Messages,
): ModelUncertainty {
  const failed = samples.filter(({ converged }) => !converged).length;
  if (failed > 0)
    messages.warn(
      `${failed} of the ${samples.length} bootstrap fits did not converge, so the error bars may be off.`,
    );
  return { method: 'bootstrap', confidence, models: samples.map((sample) => sample.model) };
}
