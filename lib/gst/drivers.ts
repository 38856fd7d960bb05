// The ways to go from data to a result.
import { termsJob } from '../addon';
import {
  GatescopeError,
  JOB_OPTIONS,
  type Labelled,
  checkChoice,
  checkList,
  checkOptions,
  describe,
  entriesOf,
  runJob,
} from '../core';
import type { DataSet } from '../data';
import {
  type Model,
  PARAMETERIZATIONS,
  type Parameterization,
  adaptTarget,
  alignModel,
  familyOf,
} from '../models';
import { treatBadFit } from './diagnosis/bad-fit';
import { judge } from './diagnosis/verdict';
import { type Inputs, loadInputs, loadModel } from './experiment/inputs';
import { type Stages, planStages } from './experiment/stages';
import { fitErrorLists, testErrorLists } from './factored/drivers';
import { calibrate } from './fit/calibration';
import { examineDesign } from './fit/determination';
import { linearCircuits, linearEstimate } from './fit/linear';
import { fitLongSequences } from './fit/long-sequence';
import { createFitter } from './fit/setup';
import { fitStatistics, sum, sumByCircuit } from './fit/statistics';
import { type Gauge, resolveGauge } from './gauge/goals';
import { applyGauge } from './gauge/optimize';
import { DESIGN_OPTIONS, type DesignOptions, GST_OPTIONS, type GstOptions } from './options';
import type { GstResult, GstStage } from './result';

async function longSequence(
  inputs: Inputs,
  stages: Stages,
  options: GstOptions,
): Promise<GstResult> {
  const { experiment, messages, control } = inputs;
  const fitter = createFitter(experiment.target, options);
  const result = await fitLongSequences(inputs, stages, fitter, options);
  if (options.badFit === undefined) return result;
  const selection = experiment.select(stages.indices[stages.indices.length - 1]);
  return treatBadFit(result, selection, options, {
    fitter,
    messages,
    control,
    onProgress: options.onProgress,
  });
}

async function withLoadedTarget<Options extends DesignOptions>(options: Options): Promise<Options> {
  const { target } = options;
  return target === undefined ? options : { ...options, target: await loadModel('target', target) };
}

/** Whether a fit with these options, and its target loaded, is of a factored model. */
export function listsErrors({ errors, target }: Pick<GstOptions, 'errors' | 'target'>): boolean {
  if (errors !== undefined) return errors !== 'dense';
  return typeof target === 'object' && (target.factored?.terms.length ?? 0) > 0;
}

/**
 * Long-sequence gate set tomography. `data` is a data set, or the path of a data file or of a
 * pyGSTi experiment folder. It needs no options if the gates have standard names.
 */
export function runGst(data: DataSet | string, options: GstOptions = {}): Promise<GstResult> {
  return runJob('runGst', options, async (options) => {
    const own = await withLoadedTarget(checkOptions('options', options, GST_OPTIONS));
    if (listsErrors(own)) return fitErrorLists(data, own);
    const inputs = await loadInputs(data, own, true);
    return longSequence(inputs, await planStages(inputs), own);
  });
}

/** The result for a model that no search changes, with `parameters` of it taken from the data. */
async function evaluate(
  inputs: Inputs,
  { design, indices }: Stages,
  given: Model,
  gauge: Gauge,
  method: GstResult['method'],
  parameters: number,
): Promise<GstResult> {
  const { data, experiment, messages, control } = inputs;
  const { target } = experiment;
  const moved = await applyGauge(given, resolveGauge(gauge, given, target), control);
  const stages: GstStage[] = [];
  let result: GstResult | undefined;
  for (const [stage, list] of indices.entries()) {
    const selection = experiment.select(list);
    const terms = await termsJob.async(
      { ...selection.counts, elements: given.elements() },
      control,
    );
    if (!Number.isFinite(sum(terms)))
      throw new GatescopeError(
        'ERR_NUMERICAL',
        "The model's probabilities overflow on the long circuits",
      );
    const found = {
      elements: given.elements(),
      twoDeltaLogL: sum(terms),
      stop: 'converged',
    } as const;
    const calibrated =
      method === 'linear'
        ? NaN
        : await calibrate(
            selection,
            found,
            { family: familyOf(target, 'full'), parameters: 0 },
            0,
            control,
          );
    const fit = fitStatistics(selection, found, parameters, calibrated);
    stages.push({ maxLength: design.maxLengths[stage], mode: given.parameterization, ...fit });
    result = {
      model: moved.model,
      target,
      method,
      mode: given.parameterization,
      gauge: moved.gauge,
      gaugeStop: moved.stop,
      fit,
      stages,
      design,
      data,
      circuits: list.map((index) => experiment.circuits[index]),
      circuitTwoDeltaLogL: sumByCircuit(selection, terms),
      notes: messages.notes,
      warnings: messages.warnings,
    };
  }
  judge(result!, messages);
  return result!;
}

export interface LinearGstOptions extends Omit<
  DesignOptions,
  'germs' | 'germPowers' | 'germLimits' | 'maxLengths' | 'circuitLists' | 'allowMissing' | 'fix'
> {
  readonly gauge?: Gauge;
}

/** Linear GST: a closed-form estimate from the shortest circuits, unconstrained and far less precise. */
export function runLinearGst(
  data: DataSet | string,
  options: LinearGstOptions = {},
): Promise<GstResult> {
  return runJob('runLinearGst', options, async (options) => {
    const known = [
      ...JOB_OPTIONS,
      'dataOptions',
      'target',
      'prepFiducials',
      'measFiducials',
      'gauge',
    ] as const;
    const inputs = await loadInputs(data, checkOptions('options', options, known));
    const { experiment, given, messages, control } = inputs;
    const { design } = await planStages({
      ...inputs,
      given: { ...given, circuitLists: undefined },
    });
    const model = linearEstimate(experiment, design);
    const used = new Set(
      linearCircuits(experiment.target, design).flatMap((circuit) => experiment.find(circuit)),
    );
    const selection = experiment.select([...used].sort((a, b) => a - b));
    const { family, target } = createFitter(experiment.target, { mode: 'full' });
    const { parameters } = await examineDesign({
      family,
      target,
      first: selection,
      last: selection,
      allowUndetermined: false,
      messages,
      control,
    });
    const stages = {
      design: { ...design, germs: [], maxLengths: [1] },
      indices: [selection.indices],
    };
    messages.note(
      'Linear GST does not maximize the likelihood, so its 2ΔlogL gives no verdict on the device.',
    );
    return evaluate(inputs, stages, model, options.gauge ?? 'default', 'linear', parameters);
  });
}

export interface ModelTestOptions extends DesignOptions {
  /** By default `none`: the model is reported as it was given. */
  readonly gauge?: Gauge;
}

function testModel(inputs: Inputs, stages: Stages, model: Model, gauge: Gauge): Promise<GstResult> {
  return evaluate(
    inputs,
    stages,
    alignModel('the test', adaptTarget(model, inputs.data), inputs.experiment.target),
    gauge,
    'model-test',
    0,
  );
}

/**
 * How well a given model explains the data. Nothing is fitted, so every independent outcome is a
 * degree of freedom. The model is its own target unless `target` is given.
 */
export function runModelTest(
  data: DataSet | string,
  model: Model | string,
  options: ModelTestOptions = {},
): Promise<GstResult> {
  return runJob('runModelTest', options, async (options) => {
    checkOptions('options', options, [...DESIGN_OPTIONS, 'gauge']);
    const tested = await loadModel('model', model);
    if (tested.factored) return testErrorLists(data, tested, options);
    const inputs = await loadInputs(data, { ...options, target: options.target ?? tested });
    return testModel(inputs, await planStages(inputs), tested, options.gauge ?? 'none');
  });
}

export interface StandardGstOptions extends Omit<GstOptions, 'mode' | 'errors'> {
  /** By default `tp`, `cptp` and `target`, the last being a test of the ideal model. */
  readonly modes?: Iterable<Parameterization | 'target'>;
  /** More models to test, by name. */
  readonly models?: Labelled<Model | string>;
}

/** Several estimates from the same data side by side, by mode or name. Each mode's checkpoint is `checkpoint.MODE`. */
export function runStandardGst(
  data: DataSet | string,
  options: StandardGstOptions = {},
): Promise<Map<string, GstResult>> {
  return runJob('runStandardGst', options, async (options) => {
    const known = [
      ...GST_OPTIONS.filter((key) => key !== 'mode' && key !== 'errors'),
      'modes',
      'models',
    ] as const;
    const {
      modes = ['tp', 'cptp', 'target'],
      models = {},
      ...shared
    } = checkOptions('options', options, known);
    const wanted = checkList('modes', modes).map((mode) =>
      checkChoice('modes', mode, [...PARAMETERIZATIONS, 'target'] as const),
    );
    const tests = new Map<string, Model>();
    for (const [name, model] of entriesOf('models', models)) {
      if ((wanted as string[]).includes(name))
        throw new GatescopeError(
          'ERR_INVALID_ARGUMENT',
          `${describe(name)} is both a mode and the name of a model`,
        );
      tests.set(name, await loadModel('model', model));
    }
    const inputs = await loadInputs(
      data,
      shared,
      wanted.some((mode) => mode !== 'target'),
    );
    const stages = await planStages(inputs);
    const own = (): Inputs => ({ ...inputs, messages: inputs.messages.fork() });

    const results = new Map<string, GstResult>();
    for (const mode of new Set(wanted)) {
      const checkpoint =
        shared.checkpoint === undefined ? undefined : `${shared.checkpoint}.${mode}`;
      results.set(
        mode,
        await (mode === 'target'
          ? testModel(own(), stages, inputs.experiment.target, 'none')
          : longSequence(own(), stages, { ...shared, mode, checkpoint })),
      );
    }
    for (const [name, model] of tests)
      results.set(
        name,
        await (model.factored
          ? testErrorLists(inputs.data, model, inputs.control)
          : testModel(own(), stages, model, 'none')),
      );
    return results;
  });
}
