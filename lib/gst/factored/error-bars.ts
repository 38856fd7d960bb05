// Error bars of a factored fit. Its bootstrap is a batch, as a dense one's is.
import { type Slice, rateFitJob } from '../../addon';
import { type Control, type Random } from '../../core';
import { type Factored, Model } from '../../models';
import type { ModelUncertainty } from '../../reportables';
import { type LayeredCircuits, circuitsFor } from '../../simulation';
import type { Messages } from '../messages';
import type { GstProgress } from '../options';
import {
  type BootstrapFits,
  type BootstrapPlan,
  type Refit,
  runRefits,
} from '../uncertainty/bootstrap';
import { type ErrorBarPlan, bootstrapUncertainty } from '../uncertainty/error-bars';
import { type Resampling, resample, resamplingFrom } from '../uncertainty/resample';
import type { RateProblem } from './problem';

/** What all the tasks of a bootstrap share. Each starts from the model's parameters. */
export interface RateBootstrapInput {
  readonly model: Factored;
  readonly compiled: LayeredCircuits;
  readonly slice: Slice;
  readonly resampling: Resampling;
  readonly random: Random;
  readonly physical: boolean;
}

const MAX_ITERATIONS = 200;

/** One task. The `elements` of its result are the model's parameters. */
export async function refitRates(
  { model, compiled, slice, resampling, random, physical }: RateBootstrapInput,
  index: number,
  control: Control,
): Promise<Refit> {
  const seen = await resample(resampling, random.fork(index), control.signal);
  const { parameters, stop } = await rateFitJob(
    {
      ...circuitsFor(model, compiled),
      ...slice,
      ...{ seen, shots: resampling.shots, parameters: model.parameters },
      ...{ staged: false, physical, maxIterations: MAX_ITERATIONS },
    },
    control,
  );
  return { elements: parameters, converged: stop === 'converged' };
}

export async function bootstrapRates(
  plan: BootstrapPlan,
  problem: RateProblem,
  { parameters, physical }: { parameters: Float64Array; physical: boolean },
  onProgress: ((progress: GstProgress) => void) | undefined,
): Promise<BootstrapFits> {
  const { experiment, slice, control } = problem;
  const weights =
    plan.resampling === 'parametric'
      ? await problem.probabilities(parameters)
      : experiment.counts.seen;
  const input: RateBootstrapInput = {
    model: problem.model.with({ parameters }),
    compiled: experiment.compiled,
    resampling: await resamplingFrom(weights, experiment, control),
    ...{ slice, physical, random: plan.random },
  };
  const parameterization = physical ? problem.model.parameterization : 'tp';
  return runRefits(
    plan,
    {
      tasks: { kind: 'rates', input },
      refit: (index, job) => refitRates(input, index, job),
      toModel: (found) =>
        Model.fromFactored(input.model.with({ parameters: found, parameterization })),
    },
    { control, onProgress },
  );
}

/** Positivity would hide the scatter of rates near zero, so both kinds of bar leave it out. */
export async function rateUncertainty(
  plan: ErrorBarPlan,
  problem: RateProblem,
  parameters: Float64Array,
  messages: Messages,
  onProgress: ((progress: GstProgress) => void) | undefined,
): Promise<ModelUncertainty | undefined> {
  if (parameters.length === 0) return undefined;
  if (plan.method === 'bootstrap') {
    const fits = await bootstrapRates(plan, problem, { parameters, physical: false }, onProgress);
    return bootstrapUncertainty(plan, fits, messages);
  }
  onProgress?.({ phase: 'errorBars', fraction: 0 });
  const { centre, covariance } = await problem.oneStep(parameters);
  return {
    method: 'hessian',
    confidence: plan.confidence,
    covariance,
    ...(problem.isPhysical && { centre }),
  };
}
