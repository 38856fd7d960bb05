// Informationally complete fiducials. With G = Σ v vᵀ over the states that they prepare, or the
// effects that they measure, tr G⁻¹ is proportional to the squared error of linear inversion.
import type { Circuit } from '../circuits';
import { GatescopeError, type Steps } from '../core';
import type { Matrix } from '../linalg';
import type { Model } from '../models';
import { isOnTwoQubits, onLines } from './gates';
import { type Side, Span, moved, nativeVectors, reach } from './span';

interface Candidate {
  readonly layers: readonly string[];
  readonly vectors: readonly Float64Array[];
  /** Its term of G. */
  readonly gram: Float64Array;
}

const ENOUGH_CANDIDATES = 250;
const MAX_CANDIDATES = 3000;
/** Keeps G invertible while it is incomplete. */
const RIDGE = 1e-7;
/** The share of the error that one more layer in each fiducial must save. */
const LAYER_COST = 0.05;
/** A fit recognizes fiducials up to this length. */
const USUAL_LENGTH = 8;
/** The share of the error, at equal total shots, that one more fiducial must save. */
const FIDUCIAL_COST = 0.1;

function candidate(layers: readonly string[], vectors: readonly Float64Array[]): Candidate {
  const size = vectors[0].length;
  const gram = new Float64Array(size * size);
  for (const v of vectors) {
    for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) gram[i * size + j] += v[i] * v[j];
  }
  return { layers, vectors, gram };
}

/** The shortest circuit for each distinct state or measurement, from the empty circuit upward. */
function* listCandidates(
  target: Model,
  gates: readonly [string, Matrix][],
  side: Side,
): Steps<Candidate[]> {
  const found: Candidate[] = [];
  const seen = new Set<string>();
  const span = new Span();
  let lastNew = 0;
  const offer = (layers: readonly string[], vectors: readonly Float64Array[]): void => {
    const key = vectors
      .map((vector) => vector.map((x) => Math.round(1e3 * x + 0.1234)).join())
      .sort()
      .join(';');
    if (seen.has(key)) return;
    seen.add(key);
    const isNew = vectors.filter((vector) => span.add(vector)).length > 0;
    if (isNew) lastNew = layers.length;
    if (isNew || found.length < MAX_CANDIDATES) found.push(candidate(layers, vectors));
  };
  offer([], nativeVectors(target, side));
  for (const { layers, vectors } of found) {
    const isComplete = span.basis.length === target.dimension ** 2;
    const isEnough = found.length >= ENOUGH_CANDIDATES || layers.length >= USUAL_LENGTH;
    if (isComplete && isEnough && layers.length > lastNew) break;
    for (const [label, gate] of gates) {
      offer(
        side === 'prep' ? [...layers, label] : [label, ...layers],
        vectors.map((vector) => moved(gate, vector, side)),
      );
    }
    yield;
  }
  return found;
}

/** tr (A + B)⁻¹ from the lower triangles, as the squared norm of the inverse Cholesky factor. */
function inverseTrace(a: Float64Array, b: Float64Array, size: number, work: Float64Array): number {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i * size + j] + b[i * size + j];
      for (let k = 0; k < j; k++) rest -= work[i * size + k] * work[j * size + k];
      work[i * size + j] = i === j ? Math.sqrt(rest + RIDGE) : rest / work[j * size + j];
    }
  }
  let total = 0;
  const column = size * size;
  for (let j = 0; j < size; j++) {
    for (let i = j; i < size; i++) {
      let rest = i === j ? 1 : 0;
      for (let k = j; k < i; k++) rest -= work[i * size + k] * work[column + k];
      total += (work[column + i] = rest / work[i * size + i]) ** 2;
    }
  }
  return total;
}

interface Choice {
  readonly members: readonly Candidate[];
  readonly error: number;
}

/** The members, and last the candidate that goes best with them. */
function extend(members: readonly Candidate[], candidates: readonly Candidate[]): Choice {
  const size = candidates[0].vectors[0].length;
  const gram = new Float64Array(size * size);
  for (const member of members) member.gram.forEach((x, i) => (gram[i] += x));
  const layers = members.reduce((total, member) => total + member.layers.length, 0);
  const work = new Float64Array(size * size + size);
  let best: Choice = { members, error: Infinity };
  for (const next of candidates) {
    if (members.includes(next)) continue;
    const trace = inverseTrace(gram, next.gram, size, work);
    // While dimensions are missing, the rest of the trace is too small to pay for a layer.
    const cost = trace * RIDGE > 0.5 ? 1e-9 : LAYER_COST;
    const error = trace * (members.length + 1 + cost * (layers + next.layers.length));
    if (error < best.error * (1 - 1e-12)) best = { members: [...members, next], error };
  }
  return best;
}

/** Replaces members, but for the empty circuit, for as long as that helps. */
function* exchange(start: Choice, candidates: readonly Candidate[]): Steps<Choice> {
  let choice = start;
  for (let idle = 1; idle < choice.members.length; idle++) {
    const [empty, oldest, ...rest] = choice.members;
    const other = extend([empty, ...rest], candidates);
    const isBetter = other.error < choice.error * (1 - 1e-4);
    choice = isBetter ? other : { ...choice, members: [empty, ...rest, oldest] };
    if (isBetter) idle = 0;
    yield;
  }
  return choice;
}

function rankOf(members: readonly Candidate[]): number {
  const span = new Span();
  for (const { vectors } of members) for (const vector of vectors) span.add(vector);
  return span.basis.length;
}

/** Fiducials for a target whose gates reach every direction, without entangling gates if possible. */
export function* findFiducials(target: Model, side: Side): Steps<Circuit[]> {
  const size = target.dimension ** 2;
  const local = [...target.gates].filter(([label]) => !isOnTwoQubits(label));
  const localReach = reach(
    target,
    local.map(([, gate]) => gate),
    side,
  );
  const gates = localReach === size ? local : [...target.gates];
  const candidates = yield* listCandidates(target, gates, side);

  let choice: Choice = { members: [candidates[0]], error: Infinity };
  while (rankOf(choice.members) < size) {
    choice = extend(choice.members, candidates);
    if (choice.error === Infinity || choice.members.length > 2 * size) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'The gates turn too little for short circuits to prepare and measure in every direction. Add larger rotations.',
      );
    }
    yield;
  }
  choice = yield* exchange(choice, candidates);
  for (;;) {
    const larger = extend(choice.members, candidates);
    if (larger.error === Infinity) break;
    const improved = yield* exchange(larger, candidates);
    if (improved.error > (1 - FIDUCIAL_COST) * choice.error) break;
    choice = improved;
  }
  return candidates
    .filter((member) => choice.members.includes(member))
    .map(({ layers }) => onLines(target, layers));
}
