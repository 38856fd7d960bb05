import { type Control, GatescopeError } from '../../core';
import { type GstResult, checkResult } from '../result';
import { Experiment } from './experiment';
import { type Selection, reweighted } from './selection';

/** Where each of a result's circuits is in its data. They are in the data's order. */
export function dataIndices({ data, circuits }: GstResult): number[] {
  const places = new Map(data.circuits.map((circuit, index) => [circuit, index]));
  return circuits.map((circuit) => places.get(circuit) ?? data.indexOf(circuit));
}

/** The counts that a result was fitted to, with its robust weights if it has any. */
export async function selectionOf(
  result: GstResult,
  control: Control,
): Promise<{ experiment: Experiment; selection: Selection }> {
  if (checkResult(result).model.factored)
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'This needs a dense fit, not one of lists of errors',
    );
  const wanted = new Set(dataIndices(result));
  const experiment = await Experiment.create(result.data, result.target, control, (index) =>
    wanted.has(index),
  );
  const all = experiment.select();
  return {
    experiment,
    selection: result.circuitWeights ? reweighted(all, result.circuitWeights) : all,
  };
}
