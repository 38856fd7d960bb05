import { GatescopeError, checkInstance, describe } from '../core';
import type { Matrix } from '../linalg';
import { signatureOf } from './layout';
import { Model } from './model';

/** `model` with just the parts of `like`, in the same order. `name` is its parameter, for errors. */
export function alignModel(name: string, model: Model, like: Model): Model {
  checkInstance(name, model, Model);
  if (signatureOf(model) === signatureOf(like)) return model;
  const refuse = (problem: string): never => {
    throw new GatescopeError('ERR_INVALID_ARGUMENT', `The model given for ${name} ${problem}`);
  };
  if (model.dimension !== like.dimension)
    refuse(`has dimension ${model.dimension}, not ${like.dimension}`);
  const find = <T>(from: ReadonlyMap<string, T>, label: string): T =>
    from.get(label) ?? refuse(`lacks ${describe(label)}`);
  const pick = (
    from: ReadonlyMap<string, Matrix>,
    order: ReadonlyMap<string, Matrix>,
  ): Map<string, Matrix> => new Map([...order.keys()].map((label) => [label, find(from, label)]));
  const pickOutcomes = (from: Model['povms'], order: Model['povms']): Model['povms'] =>
    new Map([...order].map(([label, outcomes]) => [label, pick(find(from, label), outcomes)]));
  return model.with({
    preps: pick(model.preps, like.preps),
    povms: pickOutcomes(model.povms, like.povms),
    gates: pick(model.gates, like.gates),
    instruments: pickOutcomes(model.instruments, like.instruments),
  });
}
