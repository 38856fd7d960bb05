import { GatescopeError, checkInstance, describe } from '../core';
import type { Matrix } from '../linalg';
import { signatureOf } from './layout';
import { Model } from './model';

/** `model` with just the parts of `like`, in the same order. `name` is its parameter, for errors. */
export function alignModel(name: string, model: Model, like: Model): Model {
  checkInstance(name, model, Model);
  const refuse = (problem: string): never => {
    throw new GatescopeError('ERR_INVALID_ARGUMENT', `The model given for ${name} ${problem}`);
  };
  if (model.factored) {
    const dense = model.toDense();
    const lost = [...dense.gates.keys()].find(
      (layer) =>
        !model.gates.has(layer) &&
        !like.gates.has(layer) &&
        model.layerGates(layer).every((gate) => like.gates.has(gate)),
    );
    if (lost !== undefined)
      refuse(`has crosstalk within the layer ${describe(lost)}, which would be lost`);
    return alignModel(name, dense, like);
  }
  if (signatureOf(model) === signatureOf(like)) return model;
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

/** A model and its target as matrices. The target gets the layers that crosstalk makes gates of their own. */
export function densePair(model: Model, target: Model): [Model, Model] {
  const [own, ideal] = [model.toDense(), target.toDense()];
  const layers = [...own.gates.keys()].filter(
    (layer) => !model.gates.has(layer) && !ideal.gates.has(layer),
  );
  if (layers.length === 0) return [own, ideal];
  const products = layers.map((layer) => [layer, ideal.product(layer)] as const);
  return [own, ideal.with({ gates: new Map([...ideal.gates, ...products]) })];
}
