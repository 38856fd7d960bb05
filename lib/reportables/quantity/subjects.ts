// The parts of a model that a metric can be applied to.
import { Circuit, type CircuitLike } from '../../circuits';
import { checkString, describe, range } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import { mismatch } from '../operands';
import type { Estimate } from './estimate';
import { productDerivative } from './products';

/** A POVM's effects or an instrument's superoperators, by outcome. */
export type OutcomeMap = ReadonlyMap<string, Matrix>;

/** An operand of type T, as a function of a model and as a vector of real coordinates. */
export interface Subject<T> {
  readonly actual: T;
  readonly target: T;
  /** The operand in another model. */
  read(model: Model): T;
  /** The coordinates of `actual`. */
  readonly coordinates: Float64Array;
  /** The operand with these coordinates, which it may keep. */
  operand(coordinates: Float64Array): T;
  /** The model's elements on which the operand depends. */
  readonly elements: readonly number[];
  /** Turns a gradient by the coordinates into one by `elements`; absent where they are the same. */
  readonly pullBack?: (gradient: Float64Array) => Float64Array;
}

export function concatenated(matrices: Iterable<Matrix>): Float64Array {
  return Float64Array.from([...matrices].flatMap((m) => Array.from(m.data)));
}

/** The coordinates of a matrix, or of a measurement's matrices. */
export function flatOperand(operand: unknown): Float64Array {
  return operand instanceof Matrix ? operand.data : concatenated((operand as OutcomeMap).values());
}

const like = (m: Matrix, data: Float64Array): Matrix => Matrix.wrap(m.rows, m.cols, data, false);

function matrixSubject(
  { model, target }: Estimate,
  read: (model: Model) => Matrix,
): Omit<Subject<Matrix>, 'elements'> {
  const actual = read(model);
  return {
    actual,
    target: read(target),
    read,
    coordinates: actual.data,
    operand: (data) => like(actual, data),
  };
}

function member<T>(members: ReadonlyMap<string, T>, kind: string, label: string): T {
  const found = members.get(checkString('label', label));
  if (found !== undefined) return found;
  const known = [...members.keys()].map(describe).join(', ') || 'none';
  throw mismatch(`The model or its target has no ${kind} ${describe(label)}; it has ${known}`);
}

export function circuitSubject(estimate: Estimate, circuit: CircuitLike): Subject<Matrix> {
  const { model } = estimate;
  const parsed = Circuit.from(circuit);
  const subject = matrixSubject(estimate, (from) => from.product(parsed));
  const size = subject.coordinates.length;
  if (estimate.uncertainty?.method !== 'hessian') return { ...subject, elements: [] };
  const derivative = productDerivative(model, parsed.items);
  return {
    ...subject,
    elements: derivative.labels.flatMap((label) => range(size, model.elementOffset('gate', label))),
    pullBack: (gradient) => concatenated(derivative.pullBack(like(subject.actual, gradient))),
  };
}

export function gateSubject(estimate: Estimate, label: string): Subject<Matrix> {
  const labels = estimate.model.layerGates(checkString('label', label));
  if (labels.length > 1 || !estimate.model.gates.has(labels[0]))
    return circuitSubject(estimate, Circuit.fromLayers([label]));
  const subject = matrixSubject(
    estimate,
    (from) => from.gates.get(labels[0]) ?? from.product(Circuit.fromLayers([label])),
  );
  const offset = estimate.model.elementOffset('gate', labels[0]);
  return { ...subject, elements: range(subject.coordinates.length, offset) };
}

export function prepSubject(estimate: Estimate, label: string): Subject<Matrix> {
  const subject = matrixSubject(estimate, (from) => member(from.preps, 'preparation', label));
  const offset = estimate.model.elementOffset('prep', label);
  return { ...subject, elements: range(subject.coordinates.length, offset) };
}

/** Every operand lists its outcomes in the order of the estimate's model. */
export function outcomeSubject(
  { model, target }: Estimate,
  kind: 'povm' | 'instrument',
  label: string,
): Subject<OutcomeMap> {
  const find = (from: Model): OutcomeMap =>
    member(kind === 'povm' ? from.povms : from.instruments, kind, label);
  const outcomes = [...find(model).keys()];
  const read = (from: Model): OutcomeMap => {
    const own = find(from);
    if (own.size !== outcomes.length || !outcomes.every((outcome) => own.has(outcome)))
      throw mismatch(`The outcomes of the ${kind} ${describe(label)} differ between the models`);
    return new Map(outcomes.map((outcome) => [outcome, own.get(outcome)!]));
  };
  const actual = read(model);
  const coordinates = concatenated(actual.values());
  const size = coordinates.length / actual.size;
  return {
    actual,
    target: read(target),
    read,
    coordinates,
    operand: (data) =>
      new Map(
        [...actual].map(([outcome, m], i) => [
          outcome,
          like(m, data.slice(i * size, (i + 1) * size)),
        ]),
      ),
    elements: range(coordinates.length, model.elementOffset(kind, label)),
  };
}

export function modelSubject({ model, target }: Estimate): Subject<Model> {
  const coordinates = model.elements();
  return {
    actual: model,
    target,
    read: (from) => from,
    coordinates,
    operand: (elements) => model.withElements(elements),
    elements: range(coordinates.length),
  };
}
