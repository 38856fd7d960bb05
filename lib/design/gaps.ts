// The directions in a model that a list of circuits leaves undetermined or unamplified.
import { type Compiled, unamplifiedJob, undeterminedJob } from '../addon';
import { basisLabels, elementaryGenerator } from '../channels';
import type { Circuit } from '../circuits';
import { type Control, type Steps, dot, runStepsLater, sum } from '../core';
import { type Model, isSpamLabel, partsOf } from '../models';
import { compileSteps } from '../simulation';
import { unitaryPart } from './gates';

/** Changes of the model, other than of its gauge, that some circuits miss. */
export interface MissedDirections {
  readonly count: number;
  /** How much of `count` lies in each gate, preparation or measurement, for those that have some. */
  readonly shares: Readonly<Record<string, number>>;
  /** The Hamiltonian and stochastic errors that lie most within them, such as `H(Z) of Gxpi2:0`. */
  readonly errors: readonly string[];
  /** Orthonormal changes of the target's `elements()`, or for lists of errors of its `parameters()`. */
  readonly directions: readonly Float64Array[];
}

export const NAMED_ERRORS = 6;
/** A smaller squared overlap is not worth a mention. */
export const LEAST_SHARE = 0.01;

function* nameErrors(target: Model, directions: readonly Float64Array[]): Steps<string[]> {
  if (directions.length === 0) return [];
  const { basis, dimension } = target;
  const found: { name: string; share: number }[] = [];
  for (const type of ['H', 'S'] as const) {
    for (const axis of basisLabels(basis, dimension).slice(1)) {
      const generator = elementaryGenerator(type, axis, dimension);
      for (const [label, gate] of target.gates) {
        const { data } = generator.mul(gate);
        const offset = target.elementOffset('gate', label);
        const overlap = sum(directions.map((own) => dot(data, own.subarray(offset)) ** 2));
        found.push({ name: `${type}(${axis}) of ${label}`, share: overlap / dot(data, data) });
      }
      yield;
    }
  }
  return found
    .filter(({ share }) => share > LEAST_SHARE)
    .sort((a, b) => Math.round(1e6 * (b.share - a.share)))
    .slice(0, NAMED_ERRORS)
    .map(({ name }) => name);
}

function* describeMissed(target: Model, directions: Float64Array[]): Steps<MissedDirections> {
  const shares = new Map<string, number>();
  let offset = 0;
  for (const { label, size } of partsOf(target)) {
    const blocks = directions.map((direction) => direction.subarray(offset, offset + size));
    shares.set(label, (shares.get(label) ?? 0) + sum(blocks.map((block) => dot(block, block))));
    offset += size;
  }
  return {
    count: directions.length,
    shares: Object.fromEntries([...shares].filter(([, share]) => share > LEAST_SHARE)),
    errors: yield* nameErrors(target, directions),
    directions,
  };
}

function columns(numbers: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: numbers.length / size }, (_, i) =>
    numbers.subarray(i * size, (i + 1) * size),
  );
}

/** The changes that move no probability at the target, for which a fit would refuse the data. */
export async function findUndetermined(
  target: Model,
  { circuits }: Compiled,
  control: Control,
): Promise<MissedDirections> {
  const elements = target.elements();
  const found = await undeterminedJob.async({ circuits, elements }, control);
  return runStepsLater(describeMissed(target, columns(found, elements.length)), control);
}

/** The changes of the unitary gates whose effect does not grow with length in the long circuits. */
export async function findUnamplified(
  target: Model,
  circuits: readonly Circuit[],
  control: Control,
): Promise<MissedDirections> {
  const model = unitaryPart(target);
  if (model === undefined) return runStepsLater(describeMissed(target, []), control);
  const isUnitary = (layer: string): boolean =>
    isSpamLabel(layer) || target.layerGates(layer).every((label) => model.gates.has(label));
  const usable = circuits.filter((circuit) => circuit.distinctLayers().every(isUnitary));
  const compiled = await runStepsLater(compileSteps(model, usable), control);
  const elements = model.elements();
  const found = await unamplifiedJob.async({ ...compiled, elements }, control);
  const area = target.dimension ** 4;
  const size = target.elements().length;
  const moves = [...model.gates.keys()].map((label) =>
    [model, target].map((own) => own.elementOffset('gate', label)),
  );
  const directions = columns(found, elements.length).map((direction) => {
    const whole = new Float64Array(size);
    for (const [from, to] of moves) whole.set(direction.subarray(from, from + area), to);
    return whole;
  });
  return runStepsLater(describeMissed(target, directions), control);
}
