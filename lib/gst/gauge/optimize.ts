import { type GaugeGoal, type Layout, type StopReason, gaugeJob, mapInLanes } from '../../addon';
import {
  type Control,
  JOB_OPTIONS,
  type JobOptions,
  checkInstance,
  checkList,
  checkNumber,
  checkOptions,
  invalidArgument,
  runJob,
} from '../../core';
import { Matrix } from '../../linalg';
import { Model, alignModel, basisOf, layoutOf, partsOf, densePair } from '../../models';
import { type Gauge, type GaugeMetric, type ResolvedGauge, resolveGauge } from './goals';

/** A model in a new gauge, and the way there. */
export interface GaugeResult {
  readonly model: Model;
  /** The S for which `model` is the original's `transform(S)`. */
  readonly transform: Matrix;
  /** What was minimized. */
  readonly gauge: string;
  readonly converged: boolean;
  readonly stop: StopReason;
}

/** `like` with elements from another gauge. Only a unitary change is sure to keep it completely positive. */
export function inGauge(like: Model, elements: Float64Array, { goals }: ResolvedGauge): Model {
  const model = like.withElements(elements);
  const constrained = model.parameterization !== 'full' && model.parameterization !== 'tp';
  return constrained && goals.some(({ group }) => group !== 'unitary')
    ? model.with({ parameterization: 'tp' })
    : model;
}

/** How many of a model's elements belong to its preparations and effects, which come first. */
export function spamSize(model: Model): number {
  return partsOf(model).reduce((total, { isOperator, size }) => total + (isOperator ? 0 : size), 0);
}

/** Moves a model's elements to each goal in turn. */
export async function meetGoals(
  shape: { layout: Layout; basis: Float64Array },
  elements: Float64Array,
  goals: readonly GaugeGoal[],
  control: Control,
): Promise<{ elements: Float64Array; transforms: Float64Array[]; stop: StopReason }> {
  const transforms: Float64Array[] = [];
  let stop: StopReason = 'converged';
  for (const goal of goals) {
    const step = await gaugeJob({ ...shape, elements, gauge: goal }, control);
    elements = step.elements;
    transforms.push(step.transform);
    if (stop === 'converged') stop = step.stop;
  }
  return { elements, transforms, stop };
}

export async function applyGauge(
  model: Model,
  gauge: ResolvedGauge,
  control: Control,
): Promise<GaugeResult> {
  const size = model.dimension ** 2;
  const shape = { layout: layoutOf(model), basis: basisOf(model) };
  const moved = await meetGoals(shape, model.elements(), gauge.goals, control);
  const { stop } = moved;
  const transform = moved.transforms.reduce(
    (product, step) => product.mul(Matrix.wrap(size, size, step, false)),
    Matrix.identity(size),
  );
  const { rates, parameterization } = model;
  const bare = inGauge(model, moved.elements, gauge);
  return {
    model:
      rates && bare.parameterization === parameterization
        ? bare.withRates({ ...rates, frame: rates.frame.mul(transform) })
        : bare,
    transform,
    gauge: gauge.name,
    converged: stop === 'converged',
    stop,
  };
}

/** The model that gives the same probabilities as `model` and is closest to `target`. */
export function optimizeGauge(
  model: Model,
  target: Model,
  options: JobOptions & { readonly gauge?: Gauge } = {},
): Promise<GaugeResult> {
  return runJob('optimizeGauge', options, (options) => {
    const {
      gauge = 'default',
      signal,
      threads,
    } = checkOptions('options', options, ['gauge', ...JOB_OPTIONS]);
    const [own, ideal] = densePair(
      checkInstance('model', model, Model),
      checkInstance('target', target, Model),
    );
    return applyGauge(own, resolveGauge(gauge, own, ideal), {
      signal,
      threads,
    });
  });
}

export interface SpamWeightOptions extends JobOptions {
  readonly gateMetric?: GaugeMetric;
  readonly spamMetric?: GaugeMetric;
  /** The weights to try; by default 13, evenly in the logarithm from 1e-4 to 1. */
  readonly spamWeights?: Iterable<number>;
}

/** The result of {@link optimizeSpamWeight}. */
export interface SpamWeightResult {
  readonly spamWeight: number;
  /** The models in the gauge with that weight. */
  readonly models: readonly Model[];
  /** For each weight tried, the mean absolute error of a gate element and of a SPAM element. */
  readonly scan: readonly { spamWeight: number; gateError: number; spamError: number }[];
  readonly converged: boolean;
}

/**
 * Gauge-optimizes all the models with each SPAM weight in turn, and keeps the weight for which the
 * product of their mean gate error and mean SPAM error, against the target, is least.
 */
export function optimizeSpamWeight(
  models: Iterable<Model>,
  target: Model,
  options: SpamWeightOptions = {},
): Promise<SpamWeightResult> {
  return runJob('optimizeSpamWeight', options, async (options) => {
    const { gateMetric, spamMetric, spamWeights } = checkOptions('options', options, [
      'gateMetric',
      'spamMetric',
      'spamWeights',
      ...JOB_OPTIONS,
    ]);
    const list = checkList('models', models).map((model) =>
      checkInstance('models', model, Model).toDense(),
    );
    const weights = checkList(
      'spamWeights',
      spamWeights ?? Array.from({ length: 13 }, (_, i) => 10 ** (i / 3 - 4)),
    );
    if (list.length === 0) throw invalidArgument('models', 'at least one model', list);
    if (weights.length === 0) throw invalidArgument('spamWeights', 'at least one weight', weights);
    const ideal = alignModel('target', target, list[0]).elements();
    const spam = spamSize(list[0]);

    const scan: SpamWeightResult['scan'][number][] = [];
    let best: (Omit<SpamWeightResult, 'scan'> & { product: number }) | undefined;
    for (const spamWeight of weights) {
      const gauge = {
        spamWeight: checkNumber('spamWeights', spamWeight, 0),
        gateMetric,
        spamMetric,
      };
      const moved = await mapInLanes(list.length, options, (i, control) =>
        applyGauge(list[i], resolveGauge(gauge, list[i], target), control),
      );
      let [gateError, spamError] = [0, 0];
      for (const { model } of moved) {
        alignModel('models', model, list[0])
          .elements()
          .forEach((value, i) => {
            const error = Math.abs(value - ideal[i]) / list.length;
            if (i < spam) spamError += error / spam;
            else gateError += error / (ideal.length - spam);
          });
      }
      scan.push({ spamWeight, gateError, spamError });
      const product = gateError * spamError;
      if (best !== undefined && product >= best.product) continue;
      best = {
        product,
        spamWeight,
        models: moved.map(({ model }) => model),
        converged: moved.every(({ converged }) => converged),
      };
    }
    return { spamWeight: best!.spamWeight, models: best!.models, scan, converged: best!.converged };
  });
}
