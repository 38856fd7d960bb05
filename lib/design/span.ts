// The states that gates can prepare and the effects that they can measure, as subspaces.
import { dot } from '../core';
import type { Matrix } from '../linalg';
import type { Model } from '../models';

/** A direction that is reached more weakly than this, from a unit vector, counts as not reached. */
const UNREACHED = 0.02;

export type Side = 'prep' | 'meas';

/** An orthonormal basis that grows. */
export class Span {
  readonly basis: Float64Array[] = [];

  /** Whether the vector was outside it. */
  add(vector: Float64Array): boolean {
    if (this.basis.length === vector.length) return false;
    const rest = vector.slice();
    for (const unit of this.basis) {
      const along = dot(unit, rest);
      for (let i = 0; i < rest.length; i++) rest[i] -= along * unit[i];
    }
    const size = Math.sqrt(dot(rest, rest));
    if (size < UNREACHED) return false;
    this.basis.push(rest.map((x) => x / size));
    return true;
  }
}

/** The target's preparation, or its effects. */
export function nativeVectors(target: Model, side: Side): Float64Array[] {
  const [effects] = target.povms.values();
  return [...(side === 'prep' ? target.preps : effects).values()].map(({ data }) => data);
}

/** A state after the gate, or an effect with the gate before it. */
export function moved(gate: Matrix, vector: Float64Array, side: Side): Float64Array {
  const { data, rows } = gate;
  const [down, across] = side === 'prep' ? [rows, 1] : [1, rows];
  const result = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < rows; j++) result[i] += data[i * down + j * across] * vector[j];
  }
  return result;
}

/** How many dimensions all the circuits of these gates reach. */
export function reach(target: Model, gates: readonly Matrix[], side: Side): number {
  const span = new Span();
  for (const vector of nativeVectors(target, side)) span.add(vector);
  for (const vector of span.basis) for (const gate of gates) span.add(moved(gate, vector, side));
  return span.basis.length;
}
