// χ² fits to ever longer circuits, each seeding the next, and then the maximum-likelihood fit to
// all of them.
import type { Fit } from '../../addon';
import { GatescopeError } from '../../core';
import { alignModel, signatureOf } from '../../models';
import type { Inputs } from '../experiment/inputs';
import type { Selection } from '../experiment/selection';
import type { DesignSummary } from '../experiment/stages';
import { Checkpoint } from '../files/checkpoint';
import type { GstOptions } from '../options';
import type { Fitter } from './fitter';
import { SAFE_GROWTH, isThin, mayLoseTrack, seedAcrossJump } from './jumps';
import { linearEstimate } from './linear';
import { sum } from './statistics';

/** The circuits up to one length. */
export interface Rung {
  readonly maxLength: number;
  readonly selection: Selection;
}

/** What the searches of one run share. */
export interface Search {
  readonly inputs: Inputs;
  readonly design: DesignSummary;
  readonly fitter: Fitter;
  readonly rungs: readonly Rung[];
  /** Whether every thin stage is searched from several starts. */
  readonly isWary?: boolean;
}

/** Slight noise keeps the target's probabilities off 0 and 1, where χ² is steepest. */
const SEED_NOISE = 0.01;

/** The noisy target. A whole circuit of the first stage decays by at most the exponent `decay`. */
function noisyTarget({ fitter, rungs }: Search, decay: number): Float64Array {
  const gates = Math.min(SEED_NOISE, decay / rungs[0].maxLength);
  return fitter.target.depolarize({ gates, spam: SEED_NOISE }).elements();
}

/**
 * More starts for a first stage of long circuits, whose start should decay about as their counts
 * do. With much more noise it has no signal to follow, and with much less its first step goes far off.
 */
function quieterStarts(search: Search, start: GstOptions['start']): Float64Array[] {
  const isLong = SEED_NOISE * search.rungs[0].maxLength > 1;
  if (!isLong || (start !== undefined && start !== 'target')) return [];
  return [0.1, 0.4].map((decay) => noisyTarget(search, decay));
}

export function firstStarts(search: Search, start: GstOptions['start']): Float64Array[] {
  const {
    inputs: { experiment },
    design,
    fitter,
  } = search;
  if (start === 'linear') return [linearEstimate(experiment, design).elements()];
  const starts = [noisyTarget(search, 1)];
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

export function checkFinite(fit: Fit): Fit {
  if (Number.isFinite(fit.twoDeltaLogL)) return fit;
  throw new GatescopeError(
    'ERR_NUMERICAL',
    'The fit diverged on the long circuits. Add shorter circuits, in lengths that at most double from one to the next.',
  );
}

function openCheckpoint(
  { inputs, fitter, rungs }: Search,
  options: GstOptions,
): Promise<Checkpoint> {
  return Checkpoint.open(options.checkpoint, options.resume ?? false, () => ({
    settings: JSON.stringify([
      signatureOf(fitter.target),
      fitter.settings.mode,
      fitter.settings.objective,
      ...fitter.target.fixedGates,
    ]),
    target: fitter.family.target,
    stages: rungs.map(({ selection: { indices, counts } }) => ({
      circuits: indices.map((i) => inputs.experiment.circuits[i].toString()),
      seen: counts.seen,
    })),
  }));
}

/** Whether the best maximum of a stage may lie out of reach of the estimate before it. */
async function isJump(
  { inputs, fitter, rungs, isWary }: Search,
  step: number,
  previous: Float64Array,
): Promise<boolean> {
  const [before, now] = [rungs[step - 1], rungs[step]];
  if (now.maxLength > SAFE_GROWTH * before.maxLength) return true;
  if (!isThin(fitter, before.selection, now.selection)) return false;
  // Beyond one qubit the test would cost as much as the stage.
  if (isWary || fitter.target.dimension > 2) return isWary ?? false;
  return mayLoseTrack(fitter, before.selection, now.selection, previous, inputs.control);
}

/** One record for each stage, and one more for the final fit. */
export async function fitStages(search: Search, options: GstOptions): Promise<Fit[]> {
  const { inputs, fitter, rungs } = search;
  const { control, messages } = inputs;
  const checkpoint = await openCheckpoint(search, options);
  const { records } = checkpoint;
  const last = rungs.length - 1;
  // A run that is resumed may have more iterations to spare than the one that gave up. And the
  // checkpoints of version 1 lack a constrained fit's rates.
  const final = records.at(last + 1);
  if (final && (final.stop !== 'converged' || !(fitter.isLinear || final.parameters)))
    records.pop();
  if (records.length > 0) messages.note(`Resumed after ${records.length} of ${last + 2} stages.`);

  const sizes = [...rungs, rungs[last]].map(({ selection }) => selection.indices.length);
  for (let step = records.length; step <= last + 1; step++) {
    const { maxLength, selection } = rungs[Math.min(step, last)];
    const place = { phase: 'fit', fraction: sum(sizes, 0, step) / sum(sizes), maxLength } as const;
    options.onProgress?.(place);
    const onProgress =
      options.onProgress &&
      (([iteration, objective]: Float64Array) =>
        options.onProgress!({ ...place, iteration, objective }));
    const starts =
      step === 0
        ? [...firstStarts(search, options.start), ...quieterStarts(search, options.start)]
        : [records[step - 1].elements];
    const watched = { ...control, onProgress };
    let record: Fit;
    if (step > last) record = await fitter.finish(selection.counts, starts[0], watched);
    else if (step === 0 || !(await isJump(search, step, starts[0])))
      record = await fitter.seed(selection.counts, starts, step < last, watched);
    else
      record = await seedAcrossJump(
        fitter,
        rungs[step - 1].selection,
        selection,
        starts[0],
        inputs,
      );
    await checkpoint.add(checkFinite(record));
  }
  options.onProgress?.({ phase: 'fit', fraction: 1 });
  return records;
}
