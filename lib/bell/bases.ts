// Bell bases of two qudits. Element k + d·l of a basis is the column
// Σⱼ ω^(jk) α(j + l, l) |j, j + l⟩ / √d, where α = 1 in the standard basis.
import { rootOfUnity } from '../channels';
import { GatescopeError, checkInteger, checkList, checkOptions, invalidArgument } from '../core';
import { KET, Matrix, UNITARY, checkKind, checkMatrix, checkShape } from '../linalg';

/** The largest dimension of one qudit. */
export const MAX_DIMENSION = 32;

const UNIT_TOLERANCE = 1e-8;

/** d² orthonormal columns of d² rows. */
export type BellBasis = readonly Matrix[];

export interface BellPhaseOptions {
  /**
   * The d×d table α(s, l) of numbers of modulus 1 that defines an alternative Bell basis. A column
   * of ones leaves the states with that l as they are in the standard basis.
   */
  readonly phases?: Matrix;
}

export function checkDimension(d: unknown): number {
  return checkInteger('d', d, 2, MAX_DIMENSION);
}

/** The d for which `size` is d². */
export function dimensionOf(name: string, size: number): number {
  const d = Math.sqrt(size);
  if (Number.isInteger(d) && d >= 2 && d <= MAX_DIMENSION) return d;
  throw invalidArgument(name, `d² (4, 9, 16, … ${MAX_DIMENSION ** 2})`, size);
}

function checkPhases(d: number, options: BellPhaseOptions): Matrix | undefined {
  const { phases } = checkOptions('options', options, ['phases']);
  if (phases === undefined) return undefined;
  checkShape('phases', phases, d, d)
    .toComplexArray()
    .forEach((row, s) =>
      row.forEach(({ re, im }, l) => {
        const modulus = Math.hypot(re, im);
        if (Math.abs(modulus - 1) <= UNIT_TOLERANCE) return;
        throw invalidArgument(`phases(${s}, ${l})`, 'a modulus of 1', modulus);
      }),
    );
  return phases;
}

function operatorOf(d: number, k: number, l: number, phases?: Matrix): Matrix {
  return Matrix.fromFunction(d, d, (j, s) => {
    if (s !== (j + l) % d) return 0;
    const w = rootOfUnity(d, j * k);
    const { re, im } = phases?.get(s, l) ?? { re: 1, im: 0 };
    return { re: w.re * re - w.im * im, im: w.re * im + w.im * re };
  }).tagged(UNITARY);
}

function columnOf(operator: Matrix): Matrix {
  return operator
    .reshape(operator.rows ** 2, 1)
    .scale(1 / Math.sqrt(operator.rows))
    .tagged(KET);
}

/** The unitary V with (V ⊗ 1)|Φ⁺⟩ the Bell state (k, l). Without phases it is W(k, l). */
export function bellOperator(
  d: number,
  k: number,
  l: number,
  options: BellPhaseOptions = {},
): Matrix {
  checkInteger('k', k, 0, checkDimension(d) - 1);
  checkInteger('l', l, 0, d - 1);
  return operatorOf(d, k, l, checkPhases(d, options));
}

/** The Bell state (k, l), as a column. */
export function bellVector(
  d: number,
  k: number,
  l: number,
  options: BellPhaseOptions = {},
): Matrix {
  return columnOf(bellOperator(d, k, l, options));
}

/** The standard Bell basis or, with phases, an alternative one. State (k, l) has index k + d·l. */
export function bellBasis(d: number, options: BellPhaseOptions = {}): Matrix[] {
  const phases = checkPhases(checkDimension(d), options);
  return Array.from({ length: d * d }, (_, i) =>
    columnOf(operatorOf(d, i % d, Math.floor(i / d), phases)),
  );
}

/** The basis (W(k, l) ⊗ 1)|Ω⟩ that any maximally entangled column |Ω⟩ generates. */
export function bellBasisFrom(vector: Matrix): Matrix[] {
  const d = dimensionOf('the rows of vector', checkMatrix('vector', vector).rows);
  checkKind('vector', vector, 'a ket', ['ket']);
  const unitary = checkShape('vector', vector, d * d, 1)
    .reshape(d, d)
    .scale(Math.sqrt(d));
  if (!unitary.isUnitary(UNIT_TOLERANCE)) {
    throw invalidArgument('vector', 'a maximally entangled unit vector', vector);
  }
  return Array.from({ length: d * d }, (_, i) =>
    columnOf(operatorOf(d, i % d, Math.floor(i / d)).mul(unitary)),
  );
}

/** The unitary whose columns are the elements of a basis. */
export function basisMatrix(d: number, basis: BellBasis): Matrix {
  const n = d * d;
  const columns = checkList('basis', basis).map((v, i) => checkShape(`basis[${i}]`, v, n, 1));
  checkInteger('the length of basis', columns.length, n, n);
  const unitary = Matrix.fromFunction(n, n, (i, j) => columns[j].get(i, 0));
  if (unitary.isUnitary(UNIT_TOLERANCE)) return unitary;
  throw new GatescopeError('ERR_INVALID_ARGUMENT', 'The columns in basis are not orthonormal');
}
