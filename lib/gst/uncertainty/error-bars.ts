import { GatescopeError, checkChoice } from '../../core';
import type { Model } from '../../models';
import { type ModelUncertainty, standardScore } from '../../reportables';
import type { Selection } from '../experiment/selection';
import type { Fitter } from '../fit/fitter';
import type { Messages } from '../messages';
import type { ErrorBarOptions, GstProgress } from '../options';
import { type BootstrapFits, type BootstrapPlan, bootstrapFits, planBootstrap } from './bootstrap';
import { MAX_CARRIED_DIMENSION } from './gauge-covariance';
import { type HessianContext, hessianSpread, isSmoothGauge } from './hessian';

export type ErrorBarPlan = { readonly confidence: number } & (
  | { readonly method: 'hessian'; readonly hessian: ErrorBarOptions['hessian'] }
  | ({ readonly method: 'bootstrap' } & BootstrapPlan)
);

export interface ErrorBarContext extends HessianContext {
  readonly onProgress?: (progress: GstProgress) => void;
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
  const { confidence = 95, bootstrap, hessian, bootstrapMethod, seed = 0 } = options;
  standardScore(confidence);
  checkChoice('hessian', hessian ?? 'observed', ['observed', 'expected']);
  if (bootstrap !== undefined)
    return {
      method: 'bootstrap',
      confidence,
      ...planBootstrap(bootstrap, bootstrapMethod, seed, options.executor),
    };
  if (options.confidence === undefined) return undefined;
  if (fitter) checkHessianGauge(fitter);
  return { method: 'hessian', confidence, hessian };
}

/** How sure an estimate is, which `fitter` fitted to `selection` and moved to its gauge. */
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
      ...(await hessianSpread(selection, model, plan.hessian, context)),
    };
  }
  const fits = await bootstrapFits(plan, selection, model, context);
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
