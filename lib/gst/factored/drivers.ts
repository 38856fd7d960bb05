// From data to a result, for models with lists of errors.
import { factoredSimulateJob } from '../../addon';
import { type Control, GatescopeError, option, sum } from '../../core';
import type { DataSet } from '../../data';
import { type Factored, Model, adaptTarget, ratesAsIn } from '../../models';
import { circuitsFor } from '../../simulation';
import { judge } from '../diagnosis/verdict';
import { loadModel } from '../experiment/inputs';
import { dataIndices } from '../experiment/of-result';
import { expectationOf } from '../fit/calibration';
import { checkFitOptions } from '../fit/setup';
import { type FitStatistics, fitStatistics } from '../fit/statistics';
import type { Gauge } from '../gauge/goals';
import { Messages } from '../messages';
import type { DesignOptions, ErrorBarOptions, GstOptions } from '../options';
import { type GstResult, checkIsFit } from '../result';
import { planErrorBars } from '../uncertainty/error-bars';
import { diagnoseRates, warnOfRates, withSecondOpinion } from './diagnosis';
import { rateUncertainty } from './error-bars';
import { type RateInputs, createExperiment, loadRateInputs } from './experiment';
import { modelFor, standardModel } from './lists';
import { RateProblem, deviancesOf, noisyStart } from './problem';
import { selectErrors, withAllErrors, withinTies } from './select';

const LEAST_RATES =
  "the least sum of the rates' squares, with weight 0.001 on preparation and readout";
const FEWEST_ERRORS = 'the one with the fewest errors';

function refuseOption(name: string): GatescopeError {
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Only dense models take ${option(name)}. Leave it out, or fit with ${option('errors', 'dense')}.`,
  );
}

export function checkRateGauge(gauge: Gauge | undefined): void {
  if ((gauge ?? 'default') !== 'default') throw refuseOption('gauge');
}

export function checkRateOptions(options: Omit<GstOptions, 'onProgress'>): void {
  const { badFit, start } = options;
  const isGiven = {
    everyLength: options.everyLength,
    resume: options.resume,
    checkpoint: options.checkpoint !== undefined,
    'badFit.robust': badFit?.robust,
    'badFit.wildcard': badFit?.wildcard,
    objective: options.objective === 'chi2',
    start: start === 'linear' || (start instanceof Model && !start.factored),
  };
  for (const [name, value] of Object.entries(isGiven)) if (value) throw refuseOption(name);
  checkRateGauge(options.gauge);
}

/** What fits and tests have in common. */
function resultOf(
  { data, experiment, messages }: RateInputs,
  model: Factored,
  fit: FitStatistics,
  circuitTwoDeltaLogL: Float64Array,
): Omit<GstResult, 'method' | 'gauge'> {
  const { circuits } = experiment;
  const mode = model.parameterization;
  const maxLength = circuits.reduce((most, { length }) => Math.max(most, length), 1);
  return {
    model: Model.fromFactored(model),
    target: Model.fromFactored(model.ideal()),
    gaugeStop: 'converged',
    stages: [{ maxLength, mode, ...fit }],
    design: { prepFiducials: [], measFiducials: [], germs: [], maxLengths: [maxLength] },
    ...{ mode, fit, data, circuits, circuitTwoDeltaLogL },
    notes: messages.notes,
    warnings: messages.warnings,
  };
}

export async function fitErrorLists(
  source: DataSet | string,
  options: GstOptions,
): Promise<GstResult> {
  const { maxIterations } = checkFitOptions(options);
  checkRateOptions(options);
  const bars = planErrorBars(options);
  const { errors, onProgress, start } = options;
  const inputs = await loadRateInputs(source, options);
  const { target, experiment, messages, control } = inputs;
  const listed = modelFor(target, errors, options.mode ?? target.parameterization);
  const first = start instanceof Model ? ratesAsIn(listed, start.factored!) : listed.parameters;

  onProgress?.({ phase: 'fit', fraction: 0 });
  const largest = await RateProblem.create(listed, experiment, control);
  const whole = await largest.judge(
    await largest.fit(
      noisyStart(listed.with({ parameters: first })),
      { staged: true, physical: largest.isPhysical && errors !== 'select', maxIterations },
      onProgress &&
        (([iteration, objective]) =>
          onProgress({ phase: 'fit', fraction: 0.5, iteration, objective })),
    ),
  );
  const selected =
    errors === 'select' ? await selectErrors(largest, whole, maxIterations) : undefined;
  const { problem = largest, selection = undefined } = selected ?? {};
  const fit = selected?.fit ?? (await withSecondOpinion(largest, whole, maxIterations));
  onProgress?.({ phase: 'fit', fraction: 1 });

  const model = problem.model.with({ parameters: fit.parameters });
  messages.note(
    selection
      ? `Selected ${selection.chosen} of ${selection.candidates} candidate errors, besides those of preparation and readout and each gate's depolarization. The others together gain ${selection.larger.twoDeltaLogL.toFixed(1)} in 2ΔlogL, on ${selection.larger.dof} degrees of freedom.`
      : `Fitted ${model.parameters.length} rates, of which the circuits determine ${problem.rank} combinations.`,
  );
  const result: GstResult = {
    ...resultOf(inputs, model, fit.statistics, fit.byCircuit),
    method: 'long-sequence',
    objective: 'logl',
    gauge: selection ? FEWEST_ERRORS : LEAST_RATES,
    errors: typeof errors === 'string' && errors !== 'dense' ? errors : 'listed',
    selection,
    inseparable: [...problem.inseparable(), ...(selection ? withinTies(model) : [])],
    uncertainty:
      bars && (await rateUncertainty(bars, problem, fit.parameters, messages, onProgress)),
    unselected: bars && selected && (await withAllErrors(largest, model, selected.expansion)),
    diagnosis:
      fit.statistics.verdict === 'misfit'
        ? await diagnoseRates(problem, fit, maxIterations)
        : undefined,
  };
  judge(result, messages);
  warnOfRates(result, largest, whole, messages);
  return result;
}

export async function testErrorLists(
  source: DataSet | string,
  tested: Model,
  options: DesignOptions & { readonly gauge?: Gauge },
): Promise<GstResult> {
  if ((options.gauge ?? 'none') !== 'none') throw refuseOption('gauge');
  if (options.fix !== undefined) throw refuseOption('fix');
  const inputs = await loadRateInputs(source, { ...options, target: tested });
  const { target: model, experiment, messages, control } = inputs;
  const request = { ...circuitsFor(model, experiment.compiled), parameters: model.parameters };
  const probabilities = await factoredSimulateJob.async({ ...request, order: 0 }, control);
  const found = await deviancesOf(experiment, probabilities, control);
  const twoDeltaLogL = sum(found.byCircuit);
  const { mean, deviation } = expectationOf(found, 0);
  const calibrated = (twoDeltaLogL - mean) / deviation;
  const fit = fitStatistics(experiment, { twoDeltaLogL, stop: 'converged' }, 0, calibrated);
  const result: GstResult = {
    ...resultOf(inputs, model, fit, found.byCircuit),
    ...(options.target !== undefined && {
      target: adaptTarget(await loadModel('target', options.target), inputs.data),
    }),
    method: 'model-test',
    gauge: 'not optimized',
    errors: 'listed',
  };
  judge(result, messages);
  return result;
}

/** The problem that a finished fit solved. */
export async function problemOf(result: GstResult, control: Control): Promise<RateProblem> {
  const model = result.model.factored!;
  const wanted = new Set(dataIndices(result));
  const experiment = await createExperiment(result.data, model, (i) => wanted.has(i), control);
  return RateProblem.create(model, experiment, control);
}

export async function reanalyzeRates(
  result: GstResult,
  options: ErrorBarOptions & Pick<GstOptions, 'gauge' | 'onProgress'>,
  control: Control,
): Promise<GstResult> {
  checkRateGauge(options.gauge);
  const bars = planErrorBars(options);
  if (bars === undefined) return { ...result, uncertainty: undefined, unselected: undefined };
  checkIsFit(result);
  const problem = await problemOf(result, control);
  const { parameters } = problem.model;
  const messages = new Messages();
  const uncertainty = await rateUncertainty(
    bars,
    problem,
    parameters,
    messages,
    options.onProgress,
  );
  let { unselected } = result;
  if (result.selection && unselected === undefined) {
    const all = standardModel(problem.model, 'pairs', result.mode);
    unselected = await withAllErrors(
      await RateProblem.create(all, problem.experiment, control),
      problem.model,
    );
  }
  return {
    ...result,
    uncertainty,
    unselected,
    warnings: [...result.warnings, ...messages.warnings],
  };
}
