// The members of a model, and their layout in one flat vector.
import { COORDINATES, Matrix, SUPEROPERATOR, type Tag } from '../linalg';

/** The kinds of thing that a model is made of. */
export type MemberKind = 'prep' | 'povm' | 'gate' | 'instrument';

/** The effects of a POVM or the members of an instrument, by outcome. */
export type Outcomes = ReadonlyMap<string, Matrix>;

/** Real matrices in the default basis: D×1 for preparations and effects, D×D for the rest. */
export interface Parts {
  readonly preps: ReadonlyMap<string, Matrix>;
  readonly povms: ReadonlyMap<string, Outcomes>;
  readonly gates: ReadonlyMap<string, Matrix>;
  readonly instruments: ReadonlyMap<string, Outcomes>;
}

/** A preparation or gate (one matrix), or a POVM or instrument (one for each outcome). */
export interface Member {
  readonly kind: MemberKind;
  readonly label: string;
  readonly matrices: readonly Matrix[];
}

/** How far from trace-preserving a constrained model may be. Text files round to eight digits. */
const TP_TOLERANCE = 1e-6;

export function mapValues<A, B>(
  map: ReadonlyMap<string, A>,
  change: (value: A, key: string) => B,
): Map<string, B> {
  const result = new Map<string, B>();
  for (const [key, value] of map) result.set(key, change(value, key));
  return result;
}

/** Replaces every matrix, visiting them in the order of the element vector. */
export function mapParts(
  parts: Parts,
  change: (matrix: Matrix, kind: MemberKind, label: string) => Matrix,
): Parts {
  const group = (kind: MemberKind) => (outcomes: Outcomes, label: string) =>
    mapValues(outcomes, (matrix) => change(matrix, kind, label));
  return {
    preps: mapValues(parts.preps, (matrix, label) => change(matrix, 'prep', label)),
    povms: mapValues(parts.povms, group('povm')),
    gates: mapValues(parts.gates, (matrix, label) => change(matrix, 'gate', label)),
    instruments: mapValues(parts.instruments, group('instrument')),
  };
}

/** Every member, in the order of the element vector. */
export function members(parts: Parts): Member[] {
  const list: Member[] = [];
  for (const [label, prep] of parts.preps) list.push({ kind: 'prep', label, matrices: [prep] });
  for (const [label, povm] of parts.povms)
    list.push({ kind: 'povm', label, matrices: [...povm.values()] });
  for (const [label, gate] of parts.gates) list.push({ kind: 'gate', label, matrices: [gate] });
  for (const [label, instrument] of parts.instruments)
    list.push({ kind: 'instrument', label, matrices: [...instrument.values()] });
  return list;
}

/** The labels of the gates, then of the instruments. */
export function operationLabels({ gates, instruments }: Parts): string[] {
  return [...gates.keys(), ...instruments.keys()];
}

export function memberSize({ matrices }: Member): number {
  return matrices.length * matrices[0].data.length;
}

export function elementCount(parts: Parts): number {
  return members(parts).reduce((count, member) => count + memberSize(member), 0);
}

export function toElements(parts: Parts): Float64Array {
  const elements = new Float64Array(elementCount(parts));
  let offset = 0;
  for (const { data } of members(parts).flatMap((member) => member.matrices)) {
    elements.set(data, offset);
    offset += data.length;
  }
  return elements;
}

/** Parts with the labels and shapes of `template`, and a copy of these elements. */
export function fromElements(template: Parts, elements: Float64Array): Parts {
  let offset = 0;
  return mapParts(template, ({ rows, cols }) =>
    Matrix.wrap(
      rows,
      cols,
      elements.slice(offset, (offset += rows * cols)),
      false,
      memberTag(rows, cols),
    ),
  );
}

/** The default basis is pp where the side is a power of two. */
function memberTag(rows: number, cols: number): Tag {
  return (cols === 1 ? COORDINATES : SUPEROPERATOR)[(rows & (rows - 1)) === 0 ? 'pp' : 'gm'];
}

function areTagged(matrices: ReadonlyMap<string, Matrix | Outcomes>): boolean {
  for (const m of matrices.values())
    if (m instanceof Matrix ? m.tag !== memberTag(m.rows, m.cols) : !areTagged(m)) return false;
  return true;
}

/** The same parts, each of which knows its kind. */
export function withKinds(parts: Parts): Parts {
  if ([parts.preps, parts.povms, parts.gates, parts.instruments].every(areTagged)) return parts;
  return mapParts(parts, (m) => m.tagged(memberTag(m.rows, m.cols)));
}

/**
 * Trace preservation, which has one form for every kind of member: summed over the member's
 * matrices, the first `width` elements are (`first`, 0, …, 0). It holds in any orthonormal basis
 * that starts with 1/√d.
 */
function traceCondition(kind: MemberKind, d: number): { width: number; first: number } {
  if (kind === 'prep') return { width: 1, first: 1 / Math.sqrt(d) };
  return { width: d * d, first: kind === 'povm' ? Math.sqrt(d) : 1 };
}

/** The first member that is not trace-preserving, and by how much. */
export function findTraceViolation(
  parts: Parts,
  d: number,
  tolerance = TP_TOLERANCE,
): { member: Member; excess: number } | undefined {
  for (const member of members(parts)) {
    const { width, first } = traceCondition(member.kind, d);
    for (let i = 0; i < width; i++) {
      let sum = i === 0 ? -first : 0;
      for (const matrix of member.matrices) sum += matrix.data[i];
      if (Math.abs(sum) > tolerance) return { member, excess: Math.abs(sum) };
    }
  }
  return undefined;
}
