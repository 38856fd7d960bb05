// Long-sequence GST: the search through the stages, and the result that is made from it.
import { type Fit, termsJob } from '../../addon';
import type { Model } from '../../models';
import type { Estimate } from '../../reportables';
import { diagnose } from '../diagnosis/causes';
import { explainFigures } from '../diagnosis/figures';
import { judge } from '../diagnosis/verdict';
import type { Inputs } from '../experiment/inputs';
import type { Selection } from '../experiment/selection';
import type { Stages } from '../experiment/stages';
import type { GstOptions } from '../options';
import type { GstResult, GstStage } from '../result';
import { estimateUncertainty, planErrorBars } from '../uncertainty/error-bars';
import { calibrate, positivityAllowance } from './calibration';
import { type Examination, examineDesign, examineEstimate } from './determination';
import type { Fitter } from './fitter';
import { acrossGaps, betterStart, nearerTheTarget } from './second-search';
import { type Search, checkFinite, fitStages } from './staged-search';
import { type FitStatistics, fitStatistics, sum, sumByCircuit } from './statistics';

/** Where a search has ended. */
interface Outcome extends Pick<GstResult, 'model' | 'gaugeStop' | 'fit'> {
  readonly records: Fit[];
  readonly final: Fit;
  readonly terms: Float64Array;
}

/** That of the first search, unless it looks doubtful and a second from another start does better. */
async function bestOutcome(
  search: Search,
  options: GstOptions,
  outcomeOf: (records: Fit[]) => Promise<Outcome>,
): Promise<Outcome> {
  const first = await outcomeOf(await fitStages(search, options));
  if (options.start !== undefined || !first.fit.converged) return first;
  const other =
    (await nearerTheTarget(search, first.records, first.model)) ??
    (first.fit.verdict === 'misfit'
      ? ((await betterStart(search, first.records)) ?? (await acrossGaps(search, first.records)))
      : undefined);
  if (other === undefined) return first;
  search.inputs.messages.note(
    'The first search ended at a doubtful maximum. This one is from a second start.',
  );
  return outcomeOf(other);
}

export async function fitLongSequences(
  inputs: Inputs,
  stages: Stages,
  fitter: Fitter,
  options: GstOptions,
): Promise<GstResult> {
  const { data, experiment, messages, control } = inputs;
  const { target, family, settings } = fitter;
  const bars = planErrorBars(options, fitter);
  const selections = stages.indices.map((indices) => experiment.select(indices));
  const rungs = selections.map((selection, i) => ({
    maxLength: stages.design.maxLengths[i],
    selection,
  }));
  const search: Search = { inputs, design: stages.design, fitter, rungs };
  const last = selections[selections.length - 1];
  const allowUndetermined = options.allowUndetermined ?? false;
  const examination: Examination = {
    family,
    target,
    first: selections[0],
    last,
    allowUndetermined,
    messages,
    control,
  };
  const { parameters, open } = await examineDesign(examination);
  const quietly = { allowUndetermined: true, messages: messages.fork() };
  const tpParameters =
    settings.mode === 'tp' || settings.mode === 'cptp'
      ? parameters
      : (await examineDesign({ ...examination, ...quietly, family: { ...family, mode: 'tp' } }))
          .parameters;
  const seedParameters = fitter.isLinear ? parameters : tpParameters;
  // Every circuit's counts sum to its shots, so a full model's other parameters find little to fit.
  const spent = settings.mode === 'full' ? tpParameters : parameters;

  const allowance = positivityAllowance(target, settings.mode);
  const statistics = async (selection: Selection, record: Fit): Promise<FitStatistics> => {
    const calibrated =
      settings.objective === 'logl'
        ? await calibrate(selection, record, { family, parameters: spent }, allowance, control)
        : NaN;
    return fitStatistics(selection, record, parameters, calibrated);
  };
  const withBars = async (selection: Selection, model: Model): Promise<Estimate> => {
    if (bars === undefined) return { model, target };
    const context = { fitter, messages, control, onProgress: options.onProgress };
    return {
      model,
      target,
      uncertainty: await estimateUncertainty(bars, selection, model, context),
    };
  };

  const outcomeOf = async (records: Fit[]): Promise<Outcome> => {
    const final = records[rungs.length];
    const { model, stop: gaugeStop } = await fitter.present(final, control);
    const terms = await termsJob.async({ ...last.counts, elements: model.elements() }, control);
    const fit = await statistics(last, { ...final, twoDeltaLogL: sum(terms) });
    return { records, final, model, gaugeStop, terms, fit };
  };
  const { records, final, model, gaugeStop, terms, fit } = await bestOutcome(
    search,
    options,
    outcomeOf,
  );
  if (open === 0) await examineEstimate(examination, model);
  const estimate = await withBars(last, model);
  const { maxLengths, circuitLists } = inputs.given;
  const isSteered = (options.start ?? maxLengths ?? circuitLists) !== undefined;
  const diagnosis =
    fit.verdict === 'misfit'
      ? await diagnose({ search, final, fit, linearParameters: seedParameters, isSteered })
      : undefined;

  const describeStage = async (selection: Selection, stage: number): Promise<GstStage> => {
    const maxLength = stages.design.maxLengths[stage];
    const { mode } = settings;
    if (selection === last)
      return { maxLength, mode, ...fit, ...(options.everyLength ? { estimate } : {}) };
    const seed = records[stage];
    const rough: GstStage = {
      maxLength,
      mode: fitter.linearMode,
      ...fitStatistics(
        selection,
        seed,
        seedParameters,
        await calibrate(
          selection,
          seed,
          { family: fitter.linearFamily, parameters: tpParameters },
          0,
          control,
        ),
      ),
    };
    if (!options.everyLength) return rough;
    if (
      (await examineDesign({ ...examination, first: selection, last: selection, ...quietly }))
        .open > open
    ) {
      messages.warn(
        `The circuits up to length ${maxLength} do not determine the model, so that length has no estimate.`,
      );
      return rough;
    }
    const record = checkFinite(await fitter.finish(selection.counts, seed.elements, control));
    const own = await fitter.present(record, control);
    return {
      maxLength,
      mode,
      ...(await statistics(selection, record)),
      estimate: await withBars(selection, own.model),
    };
  };
  const described: GstStage[] = [];
  for (const [stage, selection] of selections.entries())
    described.push(await describeStage(selection, stage));

  const result: GstResult = {
    ...estimate,
    method: 'long-sequence',
    mode: settings.mode,
    objective: settings.objective,
    gauge: fitter.gauge.name,
    gaugeStop,
    fit,
    diagnosis,
    stages: described,
    design: stages.design,
    data,
    circuits: last.indices.map((index) => experiment.circuits[index]),
    circuitTwoDeltaLogL: sumByCircuit(last, terms),
    notes: messages.notes,
    warnings: messages.warnings,
  };
  judge(result, messages);
  await explainFigures(result, last, { fitter, messages, control }, final.relaxed);
  return result;
}
