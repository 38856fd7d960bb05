// A model as the native core takes it.
import type { Family, Layout } from '../addon';
import { basisElements, defaultBasis } from '../channels';
import type { CheckedDefinition } from './definition';
import { type Parts, toElements } from './parts';

export function layoutOf(model: CheckedDefinition): Layout {
  const sizes = (parts: Parts['povms']): Int32Array =>
    Int32Array.from(parts.values(), (outcomes) => outcomes.size);
  return {
    dimension: model.dimension,
    preps: model.preps.size,
    povms: sizes(model.povms),
    gates: model.gates.size,
    instruments: sizes(model.instruments),
    fixed: [...model.gates].flatMap(([label, { data }], gate) =>
      model.fixedGates.includes(label) ? [{ gate, elements: data }] : [],
    ),
  };
}

export function basisOf(model: CheckedDefinition): Float64Array {
  const entries = basisElements(defaultBasis(model.dimension), model.dimension).flatMap((element) =>
    element.toComplexArray().flat(),
  );
  return Float64Array.from(entries.flatMap(({ re, im }) => [re, im]));
}

export function familyOf(target: CheckedDefinition, mode: Family['mode']): Family {
  return { mode, target: toElements(target), basis: basisOf(target) };
}

/** A vector or operator of a model. Effects and members have the label of their measurement. */
export interface Part {
  readonly label: string;
  readonly isOperator: boolean;
  /** The number of its elements. */
  readonly size: number;
}

/** A model's parts, in the order of its elements. */
export function partsOf(model: CheckedDefinition): Part[] {
  const size = model.dimension ** 2;
  const each = (measurements: Parts['povms']): string[] =>
    [...measurements].flatMap(([label, outcomes]) => Array<string>(outcomes.size).fill(label));
  return [
    ...[...model.preps.keys(), ...each(model.povms)].map((label) => ({
      label,
      isOperator: false,
      size,
    })),
    ...[...model.gates.keys(), ...each(model.instruments)].map((label) => ({
      label,
      isOperator: true,
      size: size * size,
    })),
  ];
}

/** Equal for two models exactly when their elements mean the same, place by place. */
export function signatureOf(model: CheckedDefinition): string {
  const outcomes = (parts: Parts['povms']): unknown =>
    [...parts].map(([label, members]) => [label, [...members.keys()]]);
  return JSON.stringify([
    model.dimension,
    [...model.preps.keys()],
    outcomes(model.povms),
    [...model.gates.keys()],
    outcomes(model.instruments),
  ]);
}
