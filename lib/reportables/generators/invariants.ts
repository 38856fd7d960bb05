// First-order gauge-invariant combinations of rates: Mądzik et al., Nature 601, 348 (2022).
//
// Within a sector, a small gauge change k adds (1 − R)k to the coordinates x of a gate whose target
// rotates them by R. So f·x is invariant if Rᵀf = f: it is intrinsic to the gate. The rest of x
// says how the gate's frame is turned, by (1 − R)⁺x, as seen along any axis ε that is orthogonal to
// those f. A gauge change turns all frames alike, so Σ ε·(1 − R)⁺x over gates whose ε sum to zero
// is invariant too: it is relational.
import { type Steps, dot, range } from '../../core';
import { Matrix } from '../../linalg';
import { Echelon, type Sparse, addTo, orthonormalized, sparse } from './echelon';

/** One gate's part of an invariant, by the sector's coordinates. */
export interface Share {
  readonly gate: number;
  readonly weights: Sparse;
  /** The ε of a relational invariant, and the weights themselves of an intrinsic one. */
  readonly axis: Sparse;
}

/** An invariant is intrinsic if it has one share. */
export type Invariant = readonly Share[];

const rowOf = ({ data, cols }: Matrix, row: number): Float64Array =>
  data.subarray(row * cols, (row + 1) * cols);

/** What the gauge does to one gate's coordinates in one sector. */
export class GaugeAction {
  readonly size: number;
  /** 1 − R */
  readonly shift: Matrix;
  /** An orthonormal basis of the intrinsic combinations. */
  readonly intrinsic: readonly Sparse[];
  /** The rows of a matrix that is (1 − R)⁺ for every axis. */
  private readonly frame: readonly Sparse[];

  constructor(rotation: Matrix) {
    const size = (this.size = rotation.rows);
    this.shift = Matrix.identity(size).sub(rotation);
    const rows = new Echelon(size);
    for (const i of range(size)) rows.add(sparse(rowOf(this.shift, i)));
    this.intrinsic = orthonormalized(rows.nullSpace(), size);
    const regular = Matrix.wrap(size, size, this.shift.data.slice(), false);
    for (const f of this.intrinsic)
      f.at.forEach((row, i) => addTo(rowOf(regular, row), f.by[i], f));
    const inverse = regular.inverse();
    this.frame = range(size).map((i) => sparse(rowOf(inverse, i)));
  }

  /** The weights of ε·(1 − R)⁺x. */
  turnAbout({ at, by }: Sparse): Sparse {
    const weights = new Float64Array(this.size);
    at.forEach((row, i) => addTo(weights, by[i], this.frame[row]));
    return sparse(weights, 1e-9);
  }
}

/** A basis of the ways to give these gates axes that sum to zero, indexed by gate and coordinate. */
function balancedAxes(actions: readonly GaugeAction[], gates: readonly number[]): Sparse[] {
  const { size } = actions[0];
  const conditions = new Echelon(gates.length * size);
  const ones = gates.map(() => 1);
  for (const i of range(size)) conditions.add({ at: gates.map((_, k) => k * size + i), by: ones });
  gates.forEach((gate, k) => {
    for (const { at, by } of actions[gate].intrinsic)
      conditions.add({ at: at.map((i) => k * size + i), by });
  });
  return conditions.nullSpace().map(({ at, by }) => ({
    at: at.map((i) => gates[Math.floor(i / size)] * size + (i % size)),
    by,
  }));
}

/**
 * A basis of all invariants of a sector. Relations come from the pairs in their order, as far as
 * they are independent. Any that no pair gives is among three or more gates.
 */
export function* invariantsOf(
  actions: readonly GaugeAction[],
  pairs: readonly (readonly number[])[],
): Steps<Invariant[]> {
  const { size } = actions[0];
  const found: Invariant[] = actions.flatMap(({ intrinsic }, gate) =>
    intrinsic.map((weights) => [{ gate, weights, axis: weights }]),
  );
  const moves = (gate: number): boolean => actions[gate].intrinsic.length < size;
  const all = balancedAxes(actions, range(actions.length).filter(moves));
  const count = found.length + all.length;
  const known = new Echelon(actions.length * size);
  const consider = (axes: Sparse): void => {
    if (found.length === count || !known.add(axes)) return;
    const owners = axes.at.map((i) => Math.floor(i / size));
    found.push(
      [...new Set(owners)].map((gate) => {
        const [start, end] = [owners.indexOf(gate), owners.lastIndexOf(gate) + 1];
        const at = axes.at.slice(start, end).map((i) => i % size);
        const axis = { at, by: axes.by.slice(start, end) };
        return { gate, weights: actions[gate].turnAbout(axis), axis };
      }),
    );
  };
  for (const pair of pairs) {
    if (found.length < count && pair.every(moves)) balancedAxes(actions, pair).forEach(consider);
    yield;
  }
  all.forEach(consider);
  return found;
}

/** The squared norm of the part of the gates' coordinates that a gauge change could remove. */
export function gaugePart(actions: readonly GaugeAction[], rates: readonly Float64Array[]): number {
  const { size } = actions[0];
  // The ridge stands in for a pseudo-inverse: no gate sees the directions that commute with all.
  let normal = Matrix.identity(size).scale(1e-9);
  let pull = Matrix.zeros(size, 1);
  actions.forEach(({ shift }, gate) => {
    const transpose = shift.transpose();
    normal = normal.add(transpose.mul(shift));
    pull = pull.add(transpose.mul(Matrix.column(rates[gate])));
  });
  return dot(pull.data, normal.solve(pull).data);
}
