// Long-sequence GST: χ² fits to ever longer circuits, each seeding the next, and then the
// maximum-likelihood fit to all of them.
import { type Fit, termsJob } from '../../addon';
import { GatescopeError } from '../../core';
import { alignModel, signatureOf } from '../../models';
import type { Estimate } from '../../reportables';
import type { Inputs } from '../experiment/inputs';
import type { Selection } from '../experiment/selection';
import type { Stages } from '../experiment/stages';
import { Checkpoint } from '../files/checkpoint';
import type { GstOptions } from '../options';
import type { GstResult, GstStage } from '../result';
import { type Fitted, estimateUncertainty, planErrorBars } from '../uncertainty/error-bars';
import { calibrate, positivityAllowance } from './calibration';
import { type Examination, examineDesign, examineEstimate } from './determination';
import type { Fitter } from './fitter';
import { linearEstimate } from './linear';
import { type FitStatistics, fitStatistics, sum, sumByCircuit } from './statistics';

/** Slight noise keeps the target's probabilities off 0 and 1, where χ² is steepest. */
const SEED_NOISE = { gates: 0.01, spam: 0.01 };

function firstStarts(
  { experiment }: Inputs,
  { design }: Stages,
  fitter: Fitter,
  options: GstOptions,
): Float64Array[] {
  const { start } = options;
  if (start === 'linear') return [linearEstimate(experiment, design).elements()];
  const starts = [fitter.target.depolarize(SEED_NOISE).elements()];
  if (start === 'target') return starts;
  if (start !== undefined) return [alignModel('start', start, fitter.target).elements()];
  try {
    starts.push(linearEstimate(experiment, design).elements());
  } catch (error) {
    // Many designs lack the circuits for linear GST, and do without.
    if (!(error instanceof GatescopeError && error.code === 'ERR_INSUFFICIENT_DATA')) throw error;
  }
  return starts;
}

function checkFinite(fit: Fit): Fit {
  if (Number.isFinite(fit.twoDeltaLogL)) return fit;
  throw new GatescopeError(
    'ERR_NUMERICAL',
    'The fit diverged on the long circuits. Add shorter circuits, in lengths that at most double from one to the next.',
  );
}

/** One record for each stage, and one more for the final fit. */
async function fitStages(
  inputs: Inputs,
  stages: Stages,
  selections: Selection[],
  fitter: Fitter,
  options: GstOptions,
): Promise<Fit[]> {
  const { experiment, control, messages } = inputs;
  const checkpoint = await Checkpoint.open(options.checkpoint, options.resume ?? false, () => ({
    settings: JSON.stringify([
      signatureOf(fitter.target),
      fitter.settings.mode,
      fitter.settings.objective,
    ]),
    target: fitter.family.target,
    stages: selections.map(({ indices, counts }) => ({
      circuits: indices.map((i) => experiment.circuits[i].toString()),
      seen: counts.seen,
    })),
  }));
  const { records } = checkpoint;
  const last = selections.length - 1;
  // A run that is resumed may have more iterations to spare than the one that gave up. And the
  // checkpoints of version 1 lack a constrained fit's rates.
  const final = records.at(last + 1);
  if (final && (final.stop !== 'converged' || !(fitter.isLinear || final.parameters)))
    records.pop();
  if (records.length > 0) messages.note(`Resumed after ${records.length} of ${last + 2} stages.`);

  const sizes = [...selections, selections[last]].map(({ indices }) => indices.length);
  for (let step = records.length; step <= last + 1; step++) {
    const stage = Math.min(step, last);
    const place = {
      phase: 'fit',
      fraction: sum(sizes, 0, step) / sum(sizes),
      maxLength: stages.design.maxLengths[stage],
    } as const;
    options.onProgress?.(place);
    const onProgress =
      options.onProgress &&
      (([iteration, objective]: Float64Array) =>
        options.onProgress!({ ...place, iteration, objective }));
    const starts =
      step === 0 ? firstStarts(inputs, stages, fitter, options) : [records[step - 1].elements];
    const { counts } = selections[stage];
    const watched = { ...control, onProgress };
    await checkpoint.add(
      checkFinite(
        await (step > last
          ? fitter.finish(counts, starts[0], watched)
          : fitter.seed(counts, starts, step < last, watched)),
      ),
    );
  }
  options.onProgress?.({ phase: 'fit', fraction: 1 });
  return records;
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
  const seedParameters =
    fitter.isLinear || settings.mode === 'cptp'
      ? parameters
      : (await examineDesign({ ...examination, ...quietly, family: { ...family, mode: 'tp' } }))
          .parameters;
  const records = await fitStages(inputs, stages, selections, fitter, options);

  const allowance = positivityAllowance(target, settings.mode);
  const statistics = async (selection: Selection, record: Fit): Promise<FitStatistics> => {
    const calibrated =
      settings.objective === 'logl'
        ? await calibrate(selection, record, parameters, allowance, control)
        : NaN;
    return fitStatistics(selection, record, parameters, calibrated);
  };
  const withBars = async (selection: Selection, fitted: Fitted): Promise<Estimate> => {
    const { model } = fitted;
    if (bars === undefined) return { model, target };
    const context = { fitter, messages, control, onProgress: options.onProgress };
    return {
      model,
      target,
      uncertainty: await estimateUncertainty(bars, selection, fitted, context),
    };
  };

  const final = records[selections.length];
  const { model, stop: gaugeStop } = await fitter.present(final, control);
  if (open === 0) await examineEstimate(examination, model);
  const estimate = await withBars(last, { model, relaxed: final.relaxed });
  const terms = await termsJob.async({ ...last.counts, elements: model.elements() }, control);
  const fit = await statistics(last, { ...final, twoDeltaLogL: sum(terms) });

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
        await calibrate(selection, seed, seedParameters, 0, control),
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
      estimate: await withBars(selection, { model: own.model, relaxed: record.relaxed }),
    };
  };
  const described: GstStage[] = [];
  for (const [stage, selection] of selections.entries())
    described.push(await describeStage(selection, stage));

  return {
    ...estimate,
    method: 'long-sequence',
    mode: settings.mode,
    objective: settings.objective,
    gauge: fitter.gauge.name,
    gaugeStop,
    fit,
    stages: described,
    design: stages.design,
    data,
    circuits: last.indices.map((index) => experiment.circuits[index]),
    circuitTwoDeltaLogL: sumByCircuit(last, terms),
    notes: messages.notes,
    warnings: messages.warnings,
  };
}
