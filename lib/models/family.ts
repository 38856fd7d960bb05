// A model's parameters: its own elements, or the error rates that a constrained fit found.
import { type FamilyMember, parametersToElements, toParameters } from '../addon';
import type { Matrix } from '../linalg';
import type { CheckedDefinition } from './definition';
import { basisOf, layoutOf } from './layout';
import { type Parts, fromElements, toElements } from './parts';

/** A model of a Lindblad mode: its ideal gates with errors, then moved to another gauge. */
export interface ErrorRates {
  /** The elements of the ideal model. */
  readonly target: Float64Array;
  readonly parameters: Float64Array;
  /** The gauge transformation. */
  readonly frame: Matrix;
}

type Described = CheckedDefinition & { readonly rates?: ErrorRates };

export function parametersOf(model: Described): Float64Array {
  if (model.rates) return model.rates.parameters.slice();
  return toParameters({
    layout: layoutOf(model),
    elements: toElements(model),
    tracePreserving: model.parameterization !== 'full',
  });
}

/** The member of the model's family with these parameters, as the native core takes it. */
export function familyMember(model: Described, parameters = parametersOf(model)): FamilyMember {
  const { rates, parameterization: mode } = model;
  if (rates) return { mode, target: rates.target, basis: basisOf(model), parameters };
  return { mode: mode === 'full' ? 'full' : 'tp', parameters };
}

/** Its parts. With rates, they are not yet in the model's gauge. */
export function partsWith(model: Described, parameters: Float64Array): Parts {
  const request = { layout: layoutOf(model), ...familyMember(model, parameters) };
  return fromElements(model, parametersToElements(request));
}
