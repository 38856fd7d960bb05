// Error bars from the curvature of the likelihood.
import { type GaugeGoal, covarianceJob, oneStepJob, termsJob } from '../../addon';
import { type Control, GatescopeError } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import type { ModelUncertainty } from '../../reportables';
import type { Selection } from '../experiment/selection';
import { positivityAllowance } from '../fit/calibration';
import { Fitter, startOf } from '../fit/fitter';
import { sum } from '../fit/statistics';
import { SETTLING_STEP, resolveGauge } from '../gauge/goals';
import { applyGauge } from '../gauge/optimize';
import type { Messages } from '../messages';
import type { ErrorBarOptions } from '../options';
import { carryCovariance } from './gauge-covariance';

export interface HessianContext {
  readonly fitter: Fitter;
  readonly messages: Messages;
  readonly control: Control;
}

type Spread = Pick<Extract<ModelUncertainty, { method: 'hessian' }>, 'covariance' | 'centre'>;

/**
 * From this root-mean-square error in a gate's elements on, the curvature at an unconstrained
 * estimate can differ much from that at the truth.
 */
const NOISY_ELEMENTS = 2e-3;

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
export function isSmoothGauge(fitter: Fitter): boolean {
  const [first, ...rest] = fitter.gauge.goals;
  const settles = ({ group, spamMetric }: GaugeGoal): boolean =>
    (group === 'commutant' || group === 'tp-spam') && spamMetric === 'frobenius';
  return isSmooth(first, fitter) && rest.every(settles);
}

const undetermined = (): GatescopeError =>
  new GatescopeError(
    'ERR_INSUFFICIENT_DATA',
    'There are no error bars, because the data leaves some parameters of the model undetermined',
  );

async function covarianceAt(
  selection: Selection,
  elements: Float64Array,
  goals: readonly GaugeGoal[],
  observed: boolean,
  { fitter, messages, control }: HessianContext,
): Promise<Matrix> {
  const request = { ...selection.counts, ...fitter.family, elements, goals };
  // Only at a stationary point of the likelihood is its Hessian the same in all coordinates.
  const stationary = fitter.settings.objective === 'logl';
  for (const attempt of observed && stationary ? [true, false] : [false]) {
    const covariance = await covarianceJob.async({ ...request, observed: attempt }, control);
    if (covariance.length > 0)
      return Matrix.wrap(elements.length, elements.length, covariance, false);
    if (attempt)
      messages.warn(
        'The Hessian of the likelihood is not positive definite, so the error bars come from its expectation.',
      );
  }
  throw undetermined();
}

/** The estimate that is linear in the counts around a physical model, and its covariance. */
async function oneStepFrom(
  selection: Selection,
  anchor: Float64Array,
  goals: readonly GaugeGoal[],
  { fitter, control }: HessianContext,
): Promise<Spread | undefined> {
  const request = { ...selection.counts, ...fitter.family, elements: anchor, goals };
  const { elements, covariance } = await oneStepJob.async(request, control);
  if (elements.length === 0) return undefined;
  return {
    covariance: Matrix.wrap(elements.length, elements.length, covariance, false),
    centre: fitter.toLinearModel(elements),
  };
}

function hasNoisyGate(model: Model, covariance: Matrix): boolean {
  const size = model.dimension ** 4;
  return [...model.gates.keys()].some((label) => {
    const offset = model.elementOffset('gate', label);
    return covariance.block(offset, offset, size, size).trace().re > size * NOISY_ELEMENTS ** 2;
  });
}

/**
 * Positivity removes most of a fit's noise, so the CPTP fit is a far better anchor than the fit
 * itself, unless the counts rule it out.
 */
async function aroundPhysicalFit(
  selection: Selection,
  model: Model,
  context: HessianContext,
): Promise<Spread | undefined> {
  const { target, settings, gauge } = context.fitter;
  if ([...target.gates.keys()].some((label) => !target.gate(label).isChannel(1e-6)))
    return undefined;
  const { counts } = selection;
  const { control } = context;
  const physical = new Fitter(target, { ...settings, mode: 'cptp' }, gauge);
  try {
    const start =
      settings.mode === 'full'
        ? (await physical.finishLinear(counts, model.elements(), control)).elements
        : model.elements();
    const anchor = await physical.anchor(counts, start, control);
    const own = sum(await termsJob.async({ ...counts, elements: model.elements() }, control));
    if (!(anchor.twoDeltaLogL <= own + positivityAllowance(target, 'cptp'))) return undefined;
    return await oneStepFrom(selection, anchor.elements, gauge.goals, context);
  } catch (error) {
    if (error instanceof GatescopeError && error.code === 'ERR_NUMERICAL') return undefined;
    throw error;
  }
}

/** For `model`, the fit in the run's gauge. A `hessian` that is named is taken at the model itself. */
export async function hessianSpread(
  selection: Selection,
  model: Model,
  hessian: ErrorBarOptions['hessian'],
  context: HessianContext,
): Promise<Spread> {
  const { fitter, control } = context;
  const { target, gauge } = fitter;
  const at = (where: Model, goals: readonly GaugeGoal[]): Promise<Matrix> =>
    covarianceAt(selection, where.elements(), goals, hessian !== 'expected', context);
  if (!isSmoothGauge(fitter)) {
    const plain = resolveGauge({}, model, target);
    const { model: base } = await applyGauge(model, plain, control);
    const covariance = await at(base, plain.goals);
    return { covariance: await carryCovariance(base, covariance, model, gauge, control) };
  }
  if (fitter.isLinear) {
    const covariance = await at(model, gauge.goals);
    const isAnchored = hessian === undefined && hasNoisyGate(model, covariance);
    return (isAnchored && (await aroundPhysicalFit(selection, model, context))) || { covariance };
  }

  // Positivity leaves a part of the gauge to chance, so the centre takes that of a `tp` fit.
  const [first, ...rest] = gauge.goals;
  const settling = resolveGauge(SETTLING_STEP, model, target).goals;
  const goals = [{ ...first, group: 'tp' as const }, ...(first.group === 'tp' ? rest : settling)];
  const spread = await oneStepFrom(selection, startOf(model), goals, context);
  if (spread === undefined) throw undetermined();
  return spread;
}
