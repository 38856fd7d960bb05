// Operators and superoperators as coordinates in a basis. With B the unitary whose columns are the
// basis elements read row by row, a std vector v becomes B†v and a std superoperator S becomes B†SB.
import {
  COORDINATES,
  type Dense,
  Matrix,
  OPERATOR,
  SUPEROPERATOR,
  allocate,
  checkKind,
  checkMatrix,
  checkSquare,
  conjugateInPlace,
  entriesAs,
  transposed,
  wrongKind,
  wrongShape,
} from '../linalg';
import { type BasisName, type SparseElement, checkBasis, defaultBasis, sparseBasis } from './bases';

type Basis = readonly SparseElement[];

/** Imaginary parts below this fraction of the largest entry are rounding. */
const ROUNDING = 1e-13;

/** The Hilbert dimensions [output, input] of a superoperator; of a vector, [d, 1]. */
export function hilbertDimensions(name: string, m: Matrix): [number, number] {
  const output = Math.sqrt(checkMatrix(name, m).rows);
  const input = Math.sqrt(m.cols);
  if (Number.isInteger(output) && Number.isInteger(input)) return [output, input];
  throw wrongShape(name, 'sides that are squares of dimensions, such as 4, 9 or 16,', m);
}

/** (B m)† if `expand`, otherwise (B† m)†, for B without its normalization. */
function halfChange(m: Dense, basis: Basis, expand: boolean): Dense {
  const out = allocate(m.rows, m.cols, true);
  const x = entriesAs(m, true);
  const z = out.data;
  const width = 2 * m.cols;
  for (let index = 0; index < basis.length; index++) {
    for (const entry of basis[index].entries) {
      const { re, at } = entry;
      const im = expand ? entry.im : -entry.im;
      const from = (expand ? index : at) * width;
      const to = (expand ? at : index) * width;
      for (let j = 0; j < width; j += 2) {
        z[to + j] += re * x[from + j] - im * x[from + j + 1];
        z[to + j + 1] += re * x[from + j + 1] + im * x[from + j];
      }
    }
  }
  return conjugateInPlace(transposed(out));
}

/** Divides each entry by the norms of the elements of its row and its column. */
function normalize(m: Dense, rowBasis: Basis, colBasis: Basis): Dense {
  const out = allocate(m.rows, m.cols, m.isComplex);
  let at = 0;
  for (const row of rowBasis) {
    for (const col of colBasis) {
      const norm = Math.sqrt(row.squaredNorm * col.squaredNorm);
      out.data[at] = m.data[at++] / norm;
      if (m.isComplex) out.data[at] = m.data[at++] / norm;
    }
  }
  return out;
}

function realIfRounding(m: Matrix): Matrix {
  if (!m.isComplex) return m;
  let re = 0;
  let im = 0;
  for (let i = 0; i < m.data.length; i += 2) {
    re = Math.max(re, Math.abs(m.data[i]));
    im = Math.max(im, Math.abs(m.data[i + 1]));
  }
  return im <= ROUNDING * re ? m.realPart() : m;
}

/**
 * Refuses a matrix that is known not to be in `basis`. Any operator may be in `std`, since U ⊗ Ū is
 * a superoperator there, and a ket of two systems the entries of an operator.
 */
export function checkInBasis(name: string, m: Matrix, basis: BasisName): void {
  const { tag } = m;
  if (tag?.kind === undefined || (tag.basis ?? 'std') === basis) return;
  // The pp and gm bases of one qubit are the same.
  if (tag.basis && tag.basis !== 'std' && basis !== 'std' && Math.max(m.rows, m.cols) <= 4) return;
  throw wrongKind(
    name,
    `${m.cols === 1 ? 'coordinates' : 'a superoperator'} in the ${basis} basis`,
    tag,
  );
}

/** The same superoperator in another basis. The result is real where rounding is all it loses. */
export function changeBasis(superoperator: Matrix, from: BasisName, to: BasisName): Matrix {
  const dimensions = hilbertDimensions('superoperator', superoperator);
  checkBasis('from', from, ...dimensions);
  checkBasis('to', to, ...dimensions);
  checkInBasis('superoperator', superoperator, from);
  const { kind, cols, tag } = superoperator;
  const changed = rebased(superoperator, from, to);
  // Any other operator may be a Choi matrix on its way to χ.
  if (kind !== undefined && kind !== 'unitary' && !tag!.basis) return changed;
  return changed.tagged((cols === 1 ? COORDINATES : SUPEROPERATOR)[to]);
}

/** {@link changeBasis} whatever the matrix's kind, to a result without one. */
export function rebased(superoperator: Matrix, from: BasisName, to: BasisName): Matrix {
  const dimensions = [Math.sqrt(superoperator.rows), Math.sqrt(superoperator.cols)];
  let m: Dense = superoperator;
  if (from !== to && from !== 'std') {
    const [rows, cols] = dimensions.map((d) => sparseBasis(from, d));
    m = halfChange(halfChange(normalize(m, rows, cols), rows, true), cols, true);
  }
  if (from !== to && to !== 'std') {
    const [rows, cols] = dimensions.map((d) => sparseBasis(to, d));
    m = normalize(halfChange(halfChange(m, rows, false), cols, false), rows, cols);
  }
  return realIfRounding(Matrix.adopt(m));
}

/** The column of coordinates Tr(Bᵢ† operator); real in pp and gm if the operator is Hermitian. */
export function operatorToVector(operator: Matrix, basis?: BasisName): Matrix {
  const isKet = checkMatrix('operator', operator).kind === 'ket' && operator.cols === 1;
  checkKind('operator', operator, 'an operator', ['operator', 'unitary', 'choi', 'chi', 'ket']);
  const square = isKet ? operator.mul(operator.adjoint()) : checkSquare('operator', operator);
  const d = square.rows;
  return changeBasis(
    square.reshape(d * d, 1),
    'std',
    checkBasis('basis', basis ?? defaultBasis(d), d),
  );
}

/** The operator Σ vᵢ Bᵢ of a column of coordinates, by default in the basis that they know. */
export function vectorToOperator(vector: Matrix, basis?: BasisName): Matrix {
  if (checkMatrix('vector', vector).cols !== 1) throw wrongShape('vector', 'a column', vector);
  const [d] = hilbertDimensions('vector', vector);
  const from = checkBasis('basis', basis ?? vector.tag?.basis ?? defaultBasis(d), d);
  checkInBasis('vector', vector, from);
  return rebased(vector, from, 'std').reshape(d, d).tagged(OPERATOR);
}
