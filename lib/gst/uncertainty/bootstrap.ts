// The bootstrap as a batch: task i refits the counts drawn from stream i of the seed.
import {
  type Compiled,
  type Family,
  type GaugeGoal,
  type Layout,
  fitJob,
  localExecutor,
} from '../../addon';
import {
  type Batch,
  type Control,
  type Executor,
  PROGRESS_MS,
  type Random,
  type Seed,
  checkChoice,
  checkExecutor,
  checkInteger,
  runBatch,
  throttle,
  toRandom,
} from '../../core';
import { type Model, layoutOf } from '../../models';
import type { Selection } from '../experiment/selection';
import { type Fitter, type FitterSettings, startOf } from '../fit/fitter';
import { inGauge, meetGoals } from '../gauge/optimize';
import { BOOTSTRAP_METHODS, type BootstrapMethod, type GstProgress } from '../options';
import { type Resampling, planResampling, resample } from './resample';

export const MAX_BOOTSTRAP_SAMPLES = 100_000;

export interface BootstrapPlan {
  readonly samples: number;
  readonly resampling: BootstrapMethod;
  readonly random: Random;
  readonly executor: Executor;
}

/** What all the tasks of a bootstrap share. */
export interface BootstrapInput extends Compiled {
  readonly layout: Layout;
  readonly resampling: Resampling;
  readonly random: Random;
  readonly family: Family;
  readonly settings: FitterSettings;
  readonly goals: readonly GaugeGoal[];
  readonly start: Float64Array;
}

/** `converged` is of both the fit and its gauge. */
export interface Refit {
  readonly elements: Float64Array;
  readonly converged: boolean;
}

export function planBootstrap(
  samples: number,
  method: BootstrapMethod | undefined,
  seed: Seed,
  executor: Executor = localExecutor,
): BootstrapPlan {
  return {
    samples: checkInteger('the number of bootstrap samples', samples, 2, MAX_BOOTSTRAP_SAMPLES),
    resampling: checkChoice('the bootstrap method', method ?? 'parametric', BOOTSTRAP_METHODS),
    random: toRandom('seed', seed),
    executor: checkExecutor(executor),
  };
}

function drawCounts(
  input: Pick<BootstrapInput, 'resampling' | 'random'>,
  index: number,
  control: Control,
): Promise<Float64Array> {
  return resample(input.resampling, input.random.fork(index), control.signal);
}

/** One task: the fit to sample `index`, in the run's gauge. */
export async function refitSample(
  input: BootstrapInput,
  index: number,
  control: Control,
): Promise<Refit> {
  const { layout, circuits, resampling, family, settings, goals, start } = input;
  const seen = await drawCounts(input, index, control);
  const fit = await fitJob(
    { circuits, seen, shots: resampling.shots, ...family, ...settings, start, withRelaxed: false },
    control,
  );
  const moved = await meetGoals({ layout, basis: family.basis }, fit.elements, goals, control);
  return {
    elements: moved.elements,
    converged: fit.stop === 'converged' && moved.stop === 'converged',
  };
}

export interface BootstrapFits {
  readonly samples: { model: Model; converged: boolean }[];
  /** The counts that a sample was fitted to, drawn again. */
  countsOf(index: number): Promise<Float64Array>;
}

/** The tasks of a bootstrap, for either kind of model. */
interface Refits {
  readonly tasks: Batch<Refit>['tasks'] & { input: Pick<BootstrapInput, 'resampling' | 'random'> };
  readonly refit: (index: number, control: Control) => Promise<Refit>;
  readonly toModel: (elements: Float64Array) => Model;
}

interface BootstrapContext {
  readonly control: Control;
  readonly onProgress?: (progress: GstProgress) => void;
}

export async function runRefits(
  { samples: count, executor }: BootstrapPlan,
  { tasks, refit, toModel }: Refits,
  { control, onProgress }: BootstrapContext,
): Promise<BootstrapFits> {
  const report = throttle(PROGRESS_MS, onProgress);
  report({ phase: 'bootstrap', fraction: 0 });
  const samples = new Array<BootstrapFits['samples'][number]>(count);
  let done = 0;
  await runBatch<Refit>(
    executor,
    {
      count,
      tasks,
      compute: refit,
      collect: (index, { elements, converged }) => {
        samples[index] = { model: toModel(elements), converged };
        report({ phase: 'bootstrap', fraction: ++done / count }, done === count);
      },
    },
    control,
  );
  return { samples, countsOf: (index) => drawCounts(tasks.input, index, control) };
}

/** Refits resampled counts, each from `model`. */
export async function bootstrapFits(
  plan: BootstrapPlan,
  selection: Selection,
  model: Model,
  context: BootstrapContext & { readonly fitter: Fitter },
): Promise<BootstrapFits> {
  const { fitter, control } = context;
  const source = plan.resampling === 'parametric' ? model : undefined;
  const input: BootstrapInput = {
    layout: layoutOf(fitter.target),
    circuits: selection.counts.circuits,
    resampling: await planResampling(selection, source, control),
    random: plan.random,
    family: fitter.family,
    settings: fitter.settings,
    goals: fitter.gauge.goals,
    start: startOf(model),
  };
  return runRefits(
    plan,
    {
      tasks: { kind: 'bootstrap', input },
      refit: (index, job) => refitSample(input, index, job),
      toModel: (elements) => inGauge(fitter.target, elements, fitter.gauge),
    },
    context,
  );
}
