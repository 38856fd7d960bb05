// Facial reduction. A pure or rank-deficient state in a constraint often forces a semidefinite
// expression M to be singular at every feasible point. Then the dual optimum is not attained, and a
// residual ε moves the value by √ε, so no interior-point method gets past about seven digits. Once
// the forced kernel N is known, M ⪰ 0 is the same as N†M = 0 and V†MV ⪰ 0, with V any complement
// of N, and that program is well posed. Two patterns reveal N; others go unnoticed.
import { range } from '../core';
import { Matrix } from '../linalg';
import { SdpConstraint, isHermitian } from './constraint';
import { SdpExpression, affine } from './expression';
import {
  type EntryMap,
  ONE,
  type Terms,
  type Variable,
  combine,
  constantPart,
  evaluateTerms,
  largestCoefficient,
} from './terms';

/** An eigenvalue this small beside the largest is zero. */
const ZERO = 2e-14;
/** One this large is far enough from zero for its eigenvector to be accurate. */
const CLEAR = 1e-4;

/** What stands for a semidefinite constraint M ⪰ 0. */
export interface Face {
  /** N†M = 0. */
  readonly kernel: SdpConstraint;
  /** V†MV ⪰ 0, unless M is zero. `basis` is V, made orthogonal to N. */
  readonly rest?: { readonly basis: Matrix; readonly constraint: SdpConstraint };
}

/** A projector P with Tr(P M) = 0 wherever the program is feasible. */
type Exposure = readonly [SdpConstraint, Matrix];

/** The given columns of a matrix; there is at least one. */
function columnsOf(matrix: Matrix, columns: readonly number[]): Matrix {
  const picked = Matrix.fromFunction(matrix.rows, columns.length, (i, j) =>
    matrix.get(i, columns[j]),
  );
  return matrix.isComplex ? picked : picked.realPart();
}

const projector = (columns: Matrix): Matrix => columns.mul(columns.adjoint());

/** The kernel of the principal submatrix on these indices, in the whole space. */
function kernelOf(hermitian: Matrix, indices: readonly number[]): Matrix | undefined {
  const embedding = columnsOf(Matrix.identity(hermitian.rows), indices);
  const block = columnsOf(columnsOf(hermitian, indices).adjoint(), indices);
  if (block.norm('max') === 0) return embedding;
  const { values, vectors } = block.eigh();
  const noise = ZERO * Math.max(...values.map(Math.abs));
  const zeros = range(values.length).filter((k) => Math.abs(values[k]) <= noise);
  return zeros.length > 0 ? embedding.mul(columnsOf(vectors, zeros)) : undefined;
}

/** A constant, singular diagonal block, as ρ in [[ρ, X], [X†, σ]] ⪰ 0. */
function constantBlocks(constraint: SdpConstraint): Exposure[] {
  const { rows: n, parts } = constraint.terms;
  const varies = new Uint8Array(n * n);
  for (const [variable, { entry }] of parts) {
    if (variable !== ONE) for (const k of entry) varies[k] = 1;
  }
  const blocks: number[][] = [];
  for (const i of range(n).filter((k) => !varies[k * n + k])) {
    const block = blocks.find((members) => members.every((j) => !varies[i * n + j]));
    if (block) block.push(i);
    else blocks.push([i]);
  }
  return blocks.flatMap((block) => {
    const kernel = kernelOf(constantPart(constraint.terms), block);
    return kernel ? [[constraint, projector(kernel)] as const] : [];
  });
}

/** The G with Tr(G M) = `functional`, a function of M's one variable, if it is that easily found. */
function representative(cone: Terms, variable: Variable, functional: Terms): Matrix | undefined {
  const part = functional.parts.get(variable);
  if (!part) return undefined;
  const slopes = new Float64Array(variable.imaginary.length).map((_, p) =>
    part.start[p] < part.start[p + 1] ? part.re[part.start[p]] : 0,
  );
  const candidate = evaluateTerms(cone, () => slopes);
  const own = new SdpExpression({ rows: 1, cols: 1, parts: new Map([[variable, part]]) });
  const miss = new SdpExpression(cone).inner(candidate).sub(own).terms.parts.values();
  return largestCoefficient(miss) <= ZERO * largestCoefficient([part]) ? candidate : undefined;
}

/**
 * Positive variables under a singular constant, as X ⪰ 0 with Tr_B X = ρ or with X ⪯ ρ. With P the
 * projector on the constant's kernel, Tr(P source) is then a sum of terms Tr(G X) of one sign.
 */
function boundedVariables(
  source: SdpConstraint,
  positives: ReadonlyMap<Variable, SdpConstraint>,
): Exposure[] {
  const { terms } = source;
  const variables = [...terms.parts].filter(([variable]) => variable !== ONE);
  if (!variables.some(([variable]) => positives.has(variable))) return [];
  if (variables.length === 1 && positives.get(variables[0][0]) === source) return [];
  if (source.cone === 'zero' && !isHermitian(terms, ZERO)) return [];
  const kernel = kernelOf(constantPart(terms), range(terms.rows));
  if (!kernel) return [];
  const functional = new SdpExpression(terms).inner(projector(kernel)).terms;

  const exposures: Exposure[] = source.cone === 'zero' ? [] : [[source, projector(kernel)]];
  const signs = new Set(source.cone === 'zero' ? [] : [-1]);
  for (const [variable, part] of variables) {
    const scale = largestCoefficient([part]);
    const slope = largestCoefficient([functional.parts.get(variable) ?? part]);
    if (slope <= ZERO * scale) continue;
    const cone = positives.get(variable);
    const g = cone && representative(cone.terms, variable, functional);
    if (!g) return [];
    const { values, vectors } = g.eigh();
    const size = Math.max(scale, ...values.map(Math.abs));
    const nonzero = range(values.length).filter((k) => Math.abs(values[k]) > ZERO * size);
    for (const k of nonzero) signs.add(Math.sign(values[k]));
    if (signs.size > 1 || nonzero.some((k) => Math.abs(values[k]) < CLEAR * size)) return [];
    if (nonzero.length > 0) exposures.push([cone, projector(columnsOf(vectors, nonzero))]);
  }
  return exposures;
}

/**
 * A basis of the range of a positive matrix in reduced echelon form: vector k is 1 at `pivots[k]`
 * and 0 at the other pivots. Unlike eigenvectors, it is as sparse as a Kronecker product allows.
 */
function echelonBasis(positive: Matrix): { pivots: number[]; vectors: Matrix } {
  const n = positive.rows;
  const pivots: number[] = [];
  // Cholesky's method with pivoting chooses well-conditioned columns.
  for (let rest = positive; ;) {
    const diagonal = range(n).map((k) => rest.get(k, k).re);
    const pivot = diagonal.indexOf(Math.max(...diagonal));
    if (diagonal[pivot] < CLEAR) break;
    pivots.push(pivot);
    const column = rest.block(0, pivot, n, 1);
    rest = rest.sub(column.scale(1 / diagonal[pivot]).mul(column.adjoint()));
  }
  const columns = columnsOf(positive, pivots).adjoint();
  const rows = columnsOf(columns, pivots).solve(columns);
  const data = rows.data.map((value) => (Math.abs(value) > ZERO ? value : 0));
  return { pivots, vectors: Matrix.wrap(rows.rows, n, data, rows.isComplex).adjoint() };
}

/** Splits M ⪰ 0 along the range of a sum of projectors. */
function toFace({ terms }: SdpConstraint, exposed: Matrix): Face {
  const { pivots, vectors } = echelonBasis(exposed);
  const n = terms.rows;
  // M is Hermitian, so half of the equations in the pivots' columns follow from the rest.
  const order = range(n).map((j) => pivots.indexOf(j));
  const image = affine(vectors.adjoint()).mul(new SdpExpression(terms)).terms;
  const needed: EntryMap = (k, j, emit) => emit(k, j, order[j] < 0 || order[j] >= k ? 1 : 0, 0);
  const kernel = new SdpConstraint('zero', combine(image.rows, n, [[image, needed]]));
  if (pivots.length === n) return { kernel };

  const others = range(n).filter((j) => order[j] < 0);
  const place = range(n).map((j) => others.indexOf(j));
  const submatrix: EntryMap = (i, j, emit) => {
    if (place[i] >= 0 && place[j] >= 0) emit(place[i], place[j], 1, 0);
  };
  const compressed = combine(others.length, others.length, [[terms, submatrix]]);
  const selection = columnsOf(Matrix.identity(n), others);
  const overlap = vectors.adjoint().mul(vectors).solve(vectors.adjoint().mul(selection));
  const basis = selection.sub(vectors.mul(overlap));
  return { kernel, rest: { basis, constraint: new SdpConstraint('semidefinite', compressed) } };
}

/** The semidefinite constraints that are found to be singular throughout the feasible set. */
export function findFaces(constraints: readonly SdpConstraint[]): Map<SdpConstraint, Face> {
  const semidefinite = constraints.filter(({ cone }) => cone === 'semidefinite');
  const positives = new Map<Variable, SdpConstraint>();
  for (const constraint of semidefinite) {
    const [variable, ...others] = constraint.terms.parts.keys();
    const isBare = variable !== undefined && variable !== ONE && others.length === 0;
    if (isBare && constraint.terms.rows > 1 && !positives.has(variable))
      positives.set(variable, constraint);
  }
  const exposures = [
    ...semidefinite.flatMap(constantBlocks),
    ...constraints.flatMap((c) => (c.cone === 'nonnegative' ? [] : boundedVariables(c, positives))),
  ];
  const sums = new Map<SdpConstraint, Matrix>();
  for (const [constraint, p] of exposures) sums.set(constraint, sums.get(constraint)?.add(p) ?? p);
  return new Map([...sums].map(([constraint, sum]) => [constraint, toFace(constraint, sum)]));
}
