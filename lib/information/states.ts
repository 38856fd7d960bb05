// The arguments of the measures, checked and split into eigenvalues and eigenvectors.
import { type StateRole, readState, settleStates } from '../channels';
import {
  GatescopeError,
  checkInteger,
  checkList,
  checkNumber,
  invalidArgument,
  sum,
} from '../core';
import {
  Matrix,
  OPERATOR,
  allocate,
  partialTrace,
  regroup,
  wrongKind,
  wrongShape,
} from '../linalg';

/** How far a state may be from Hermitian or positive, and its trace from 1, for being rounded. */
const SIGN_TOLERANCE = 1e-8;
export const TRACE_TOLERANCE = 1e-6;

/** The dimensions of A and B, in the order of `kron`. */
export type BipartiteDimensions = readonly [a: number, b: number];

/** A positive matrix on its support: vectors · diag(values) · vectors†. */
export interface Support {
  /** Positive and ascending. */
  readonly values: readonly number[];
  readonly vectors: Matrix;
  /** The other eigenvectors, if there are any. */
  readonly kernel?: Matrix;
  /** Eigenvalues up to this were taken for rounding errors. */
  readonly noise: number;
}

export const squaredNorm = (m: Matrix): number => m.norm() ** 2;

/** m m†. */
export const gram = (m: Matrix): Matrix => m.mul(m.adjoint()).tagged(OPERATOR);

/** m h m†, for a Hermitian h. */
export const sandwich = (m: Matrix, h: Matrix): Matrix =>
  m.mul(h).mul(m.adjoint()).hermitianPart().tagged(OPERATOR);

/** The eigenvectors, each times its eigenvalue to this power. */
export function scaledVectors({ values, vectors }: Support, power: number): Matrix {
  const { rows, cols, isComplex, data } = vectors;
  const factors = values.map((value) => value ** power);
  const out = allocate(rows, cols, isComplex);
  const shift = Number(isComplex);
  for (let i = 0; i < data.length; i++) out.data[i] = data[i] * factors[(i >> shift) % cols];
  return Matrix.adopt(out);
}

/** The R of fewest columns with R R† the matrix. */
export const rootOf = (support: Support): Matrix => scaledVectors(support, 0.5);

export const matrixOf = (support: Support): Matrix => gram(rootOf(support));

function isDiagonal({ rows, data, isComplex }: Matrix): boolean {
  return data.every((x, i) => x === 0 || (i >> Number(isComplex)) % (rows + 1) === 0);
}

/**
 * Of a nonzero Hermitian matrix. A negative eigenvalue shows how large its rounding errors are.
 * Those of a diagonal matrix are exact, however small.
 */
export function supportOf(hermitian: Matrix, name = 'the state'): Support {
  const n = hermitian.rows;
  const { values, vectors } = hermitian.eigh();
  if (values[0] < -SIGN_TOLERANCE) {
    throw invalidArgument(`the least eigenvalue of ${name}`, 'at least 0', values[0]);
  }
  const rounding = isDiagonal(hermitian) ? 0 : 2 * (n + 2) * Number.EPSILON * values[n - 1];
  const noise = Math.max(rounding, -2 * values[0]);
  const zeros = Math.min(values.filter((value) => value <= noise).length, n - 1);
  return {
    values: values.slice(zeros),
    vectors: vectors.block(0, zeros, n, n - zeros),
    kernel: zeros > 0 ? vectors.block(0, 0, n, zeros) : undefined,
    noise,
  };
}

/** A density matrix or a unit column, as a Hermitian matrix of trace 1. It may not be positive. */
function toDensity(name: string, given: Matrix, role: StateRole): Matrix {
  const state = readState(name, given, role);
  const { rows, cols } = state;
  if (rows !== cols && cols !== 1) throw wrongShape(name, 'a density matrix or a column', state);
  const matrix = rows === cols ? state : gram(state);
  if (!matrix.isHermitian(SIGN_TOLERANCE)) throw invalidArgument(name, 'a Hermitian matrix', state);
  const trace = matrix.trace().re;
  if (Math.abs(trace - 1) <= TRACE_TOLERANCE)
    return matrix
      .hermitianPart()
      .scale(1 / trace)
      .tagged(OPERATOR);
  throw invalidArgument(`the ${rows === cols ? 'trace' : 'squared norm'} of ${name}`, '1', trace);
}

export interface State extends Support {
  readonly matrix: Matrix;
}

export function toState(name: string, state: Matrix, role: StateRole = 'state'): State {
  const matrix = toDensity(name, state, role);
  const support = supportOf(matrix, name);
  const trace = sum(support.values);
  return { ...support, values: support.values.map((value) => value / trace), matrix };
}

/** The two states of the function `caller`. */
export function toStates(caller: string, rho: Matrix, sigma: Matrix): [State, State] {
  const [first, second] = settleStates(caller, 'ket', [rho, sigma]);
  const [a, b] = [toState('rho', first), toState('sigma', second)];
  if (a.matrix.rows === b.matrix.rows) return [a, b];
  throw wrongShape('sigma', `a state of dimension ${a.matrix.rows}, like rho`, sigma);
}

/** The weight of `rho` outside the support of `sigma`; 0 if it is only rounding. */
export function leak(rho: Support, sigma: Support): number {
  const weight = sigma.kernel ? squaredNorm(sigma.kernel.adjoint().mul(rootOf(rho))) : 0;
  return weight > Math.max(rho.noise, sigma.noise) ? weight : 0;
}

export interface BipartiteState extends State {
  readonly dims: BipartiteDimensions;
}

export function toBipartite(rho: Matrix, dims: BipartiteDimensions): BipartiteState {
  const state = toState('rho', rho, 'parts');
  const sizes = checkList('dims', dims).map((d, i) => checkInteger(`dims[${i}]`, d, 1));
  if (sizes.length !== 2) throw invalidArgument('dims', 'two dimensions', dims);
  if (sizes[0] * sizes[1] === state.matrix.rows) return { ...state, dims: [sizes[0], sizes[1]] };
  const expected = `a state of dimension ${sizes[0]} × ${sizes[1]}`;
  if (rho.kind !== 'coordinates') throw wrongShape('rho', expected, rho);
  throw wrongKind('rho', expected, rho.tag!, `That state has dimension ${state.matrix.rows}`);
}

/** The supports of ρ_A and ρ_B. */
export function marginals(state: BipartiteState): [Support, Support] {
  const matrix = state.noise > 1e-13 ? matrixOf(state) : state.matrix;
  const without = (traced: number): Support => supportOf(partialTrace(matrix, state.dims, traced));
  return [without(1), without(0)];
}

/** A root of ρ_AE, where E purifies ρ and has the dimension of its rank. */
export function complementRoot(state: BipartiteState): Matrix {
  const [[a, b], e] = [state.dims, state.values.length];
  return regroup(
    rootOf(state),
    [
      [a, b * e],
      [e, 1],
    ],
    [[b, e]],
  );
}

export function checkEpsilon(name: string, epsilon: number): number {
  if (checkNumber(name, epsilon, 0, 1) < 1) return epsilon;
  throw invalidArgument(name, 'a number from 0 to below 1', epsilon);
}

export function checkLimit(what: string, value: number, limit: number): void {
  if (value > limit) {
    throw new GatescopeError('ERR_LIMIT', `The ${what} is ${value}; the limit is ${limit}`);
  }
}
