// Turns constraints into the native solver's problem. The program is that problem's dual side:
// y holds the unknowns, s = c − Aᵀy the constraints' expressions, and x their multipliers.
import { type ConicProblem, SDP_LIMITS } from '../addon';
import { GatescopeError } from '../core';
import type { Matrix } from '../linalg';
import { type Cone, type SdpConstraint, isHermitian } from './constraint';
import {
  type Coefficients,
  type EntryMap,
  ONE,
  type Terms,
  type Variable,
  combine,
  evaluateTerms,
  largestCoefficient,
} from './terms';
import { complexVariable, hermitianVariable, realVariable } from './variables';

/** A coefficient this small beside the largest of its variable in a constraint is rounding. */
const NOISE = 4e-15;

/** One constraint in real coordinates, which are the real parts of the column `terms`. */
interface Segment {
  readonly constraint: SdpConstraint;
  readonly cone: Cone;
  readonly terms: Terms;
  /** A variable of the constraint's shape whose unknowns are those coordinates. */
  readonly basis: Terms;
}

const onlyPart = ({ parts }: Terms): [Variable, Coefficients] => [...parts][0];

/** The inner products of an expression with each element of a basis. */
function project(terms: Terms, basis: Terms): Terms {
  const [{ imaginary }, { start, entry, re, im }] = onlyPart(basis);
  // No entry is in more than two elements.
  const slots = new Int32Array(2 * terms.rows * terms.cols).fill(-1);
  const elements = new Int32Array(entry.length);
  for (let p = 0; p < imaginary.length; p++) {
    for (let k = start[p]; k < start[p + 1]; k++) {
      slots[2 * entry[k] + (slots[2 * entry[k]] < 0 ? 0 : 1)] = k;
      elements[k] = p;
    }
  }
  const map: EntryMap = (i, j, emit) => {
    for (let slot = 2 * (i * terms.cols + j), end = slot + 2; slot < end; slot++) {
      const k = slots[slot];
      if (k >= 0) emit(elements[k], 0, re[k], -im[k]);
    }
  };
  return combine(imaginary.length, 1, [[terms, map]]);
}

function toSegment(constraint: SdpConstraint): Segment {
  const { rows, cols } = constraint.terms;
  const cone = constraint.cone === 'semidefinite' && rows === 1 ? 'nonnegative' : constraint.cone;
  const { terms: basis } =
    cone === 'nonnegative'
      ? realVariable(rows, cols)
      : cone === 'semidefinite' || isHermitian(constraint.terms, NOISE)
        ? hermitianVariable(rows)
        : complexVariable(rows, cols);
  return { constraint, cone, basis, terms: project(constraint.terms, basis) };
}

/** Visits the real coefficients of one variable that are more than rounding errors. */
function forEachCoefficient(
  part: Coefficients,
  visit: (unknown: number, coordinate: number, value: number) => void,
): void {
  const noise = NOISE * largestCoefficient([part]);
  for (let p = 0; p + 1 < part.start.length; p++) {
    for (let k = part.start[p]; k < part.start[p + 1]; k++) {
      if (Math.abs(part.re[k]) > noise) visit(p, part.entry[k], part.re[k]);
    }
  }
}

/** Whether conjugating all variables conjugates the expression with these imaginary coordinates. */
function respectsConjugation(terms: Terms, imaginary: Uint8Array): boolean {
  let respects = true;
  for (const [variable, part] of terms.parts) {
    forEachCoefficient(part, (p, coordinate) => {
      respects &&= variable.imaginary[p] === imaginary[coordinate];
    });
  }
  return respects;
}

/** A program as the native solver takes it, and the way back from its vectors. */
export class LoweredProgram {
  readonly problem: ConicProblem;
  readonly #placed = new Map<SdpConstraint, { basis: Terms; offset: number }>();
  /** For each unknown its index in y, or -1 if it is zero. */
  readonly #unknowns = new Map<Variable, Int32Array>();

  /** Maximizes `objective`. The constraints are distinct. */
  constructor(objective: Terms, constraints: readonly SdpConstraint[]) {
    const all = constraints.map(toSegment);
    const [equalities, linear, blocks] = (['zero', 'nonnegative', 'semidefinite'] as const).map(
      (cone) => all.filter((segment) => segment.cone === cone),
    );
    const length = (list: Segment[]): number => list.reduce((n, { terms }) => n + terms.rows, 0);
    if (length(all) > SDP_LIMITS.coordinates) {
      throw new GatescopeError(
        'ERR_LIMIT',
        `The constraints have ${length(all)} real entries; the limit is ${SDP_LIMITS.coordinates}`,
      );
    }
    // If conjugation maps the program to itself, the mean of a solution and its conjugate is a
    // solution too, so the imaginary unknowns can be left out.
    const real =
      respectsConjugation(objective, ONE.imaginary) &&
      all.every(({ terms, basis }) => respectsConjugation(terms, onlyPart(basis)[0].imaginary));

    const rows: { columns: number[]; values: number[]; b: number }[] = [];
    const rowsOf = (variable: Variable): ((p: number) => (typeof rows)[number]) => {
      const places =
        this.#unknowns.get(variable) ?? new Int32Array(variable.imaginary.length).fill(-1);
      this.#unknowns.set(variable, places);
      return (p) => {
        if (places[p] < 0) places[p] = rows.push({ columns: [], values: [], b: 0 }) - 1;
        return rows[places[p]];
      };
    };
    const c = new Float64Array(length(all));
    let offset = 0;
    for (const { constraint, terms, basis } of [...equalities, ...linear, ...blocks]) {
      this.#placed.set(constraint, { basis, offset });
      for (const [variable, part] of terms.parts) {
        const row = rowsOf(variable);
        forEachCoefficient(part, (p, coordinate, value) => {
          if (variable === ONE) c[offset + coordinate] = value;
          else if (!(real && variable.imaginary[p])) {
            row(p).columns.push(offset + coordinate);
            row(p).values.push(-value);
          }
        });
      }
      offset += terms.rows;
    }
    for (const [variable, part] of objective.parts) {
      const row = rowsOf(variable);
      if (variable !== ONE) forEachCoefficient(part, (p, _, value) => (row(p).b = value));
    }

    const rowStarts = new Int32Array(rows.length + 1);
    rows.forEach((row, i) => (rowStarts[i + 1] = rowStarts[i] + row.columns.length));
    const columns = new Int32Array(rowStarts[rows.length]);
    const values = new Float64Array(columns.length);
    rows.forEach((row, i) => {
      columns.set(row.columns, rowStarts[i]);
      values.set(row.values, rowStarts[i]);
    });
    this.problem = {
      free: length(equalities),
      nonnegative: length(linear),
      blocks: Int32Array.from(blocks, ({ basis }) => basis.rows),
      rowStarts,
      columns,
      values,
      b: Float64Array.from(rows, (row) => row.b),
      c,
    };
  }

  /** The value of an expression at the point y. */
  evaluate(terms: Terms, y: Float64Array): Matrix {
    return evaluateTerms(terms, (variable) => {
      const places = this.#unknowns.get(variable);
      if (places) return Float64Array.from(places, (place) => (place < 0 ? 0 : y[place]));
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'The expression has a variable that is not part of the program',
      );
    });
  }

  /** A constraint's part of x, as the Z whose term in the Lagrangian is Re Tr(Z† expression). */
  multiplier(constraint: SdpConstraint, x: Float64Array): Matrix {
    const place = this.#placed.get(constraint);
    if (!place) {
      throw new GatescopeError('ERR_INVALID_ARGUMENT', 'The constraint is not part of the program');
    }
    const { basis, offset } = place;
    return evaluateTerms(basis, ({ imaginary }) => x.subarray(offset, offset + imaginary.length));
  }
}
