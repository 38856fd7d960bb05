import { covarianceJob } from '../../addon';
import { GatescopeError, checkChoice } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import { type ModelUncertainty, standardScore } from '../../reportables';
import type { Control, Selection } from '../experiment/experiment';
import { Fitter } from '../fit/fitter';
import { resolveGauge } from '../gauge/goals';
import { applyGauge } from '../gauge/optimize';
import type { Messages } from '../messages';
import type { ErrorBarOptions, GstProgress } from '../options';
import { type BootstrapPlan, bootstrapFits, planBootstrap } from './bootstrap';
import { MAX_CARRIED_DIMENSION, carryCovariance } from './gauge-covariance';

export type ErrorBarPlan = { readonly confidence: number } & (
  | { readonly method: 'hessian'; readonly observed: boolean }
  | ({ readonly method: 'bootstrap' } & BootstrapPlan)
);

export interface ErrorBarContext {
  readonly fitter: Fitter;
  readonly messages: Messages;
  readonly control: Control;
  readonly onProgress?: (progress: GstProgress) => void;
}

/** Whether the gauge is one smooth minimum over every gauge direction, which can be differentiated. */
function isSmoothGauge({ gauge: { goals }, linearMode, isLinear }: Fitter): boolean {
  const [goal] = goals;
  return (
    goals.length === 1 &&
    goal.gateMetric === 'frobenius' &&
    goal.spamMetric === 'frobenius' &&
    goal.spamPenalty === 0 &&
    goal.weights.every((weight) => weight > 0) &&
    (goal.group === linearMode || (!isLinear && goal.group === 'unitary'))
  );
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

async function hessianCovariance(
  selection: Selection,
  model: Model,
  observed: boolean,
  { fitter, messages, control }: ErrorBarContext,
): Promise<Matrix> {
  if (!isSmoothGauge(fitter)) {
    const { target, settings, gauge } = fitter;
    const plain = new Fitter(target, settings, resolveGauge('default', model, target));
    const { model: base } = await applyGauge(model, plain.gauge, control);
    const context = { fitter: plain, messages, control };
    const covariance = await hessianCovariance(selection, base, observed, context);
    return carryCovariance(base, covariance, model, gauge, control);
  }
  const elements = model.elements();
  const request = {
    ...selection.counts,
    elements,
    gauge: { ...fitter.gauge.goals[0], group: fitter.linearMode },
  };
  if (!fitter.isLinear) {
    messages.warn(
      `These error bars ignore the ${fitter.settings.mode} constraint: they are those of a trace-preserving fit, in its Frobenius gauge. The bootstrap respects it.`,
    );
  }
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

/** How sure `model` is, which `fitter` fitted to `selection` and moved to its gauge. */
export async function estimateUncertainty(
  plan: ErrorBarPlan,
  selection: Selection,
  model: Model,
  context: ErrorBarContext,
): Promise<ModelUncertainty> {
  const { confidence } = plan;
  if (plan.method === 'hessian') {
    context.onProgress?.({ phase: 'errorBars', fraction: 0 });
    return {
      method: 'hessian',
      confidence,
      covariance: await hessianCovariance(selection, model, plan.observed, context),
    };
  }
  const { samples } = await bootstrapFits(plan, selection, model, context);
  const failed = samples.filter(({ converged }) => !converged).length;
  if (failed > 0)
    context.messages.warn(
      `${failed} of the ${plan.samples} bootstrap fits did not converge, so the error bars may be off.`,
    );
  return { method: 'bootstrap', confidence, models: samples.map((sample) => sample.model) };
}
