// Operators on a tensor product. `dims` lists the factors in the order of `kron`: the first is the
// most significant digit of an index. Each function is a choice of which digits make up the result's
// rows and columns.
import { GatescopeError, checkInteger, checkList } from '../core';
import { KET, UNITARY, rearrangedTag } from './kinds';
import { Matrix, checkMatrix, checkShape } from './matrix';
import { allocate, wrongShape } from './storage';

/** One digit of an index: how many values it takes, and how many entries apart they lie. */
export type Axis = readonly [size: number, stride: number];

/** The offset of every value of an index with these digits, the first most significant. */
function offsets(axes: readonly Axis[]): number[] {
  let list = [0];
  for (const [size, stride] of axes) {
    if (size === 1) continue;
    const longer: number[] = [];
    for (const offset of list) for (let i = 0; i < size; i++) longer.push(offset + i * stride);
    list = longer;
  }
  return list;
}

/** The entries of m, seen as a tensor, with these digits as row and column, and these summed. */
export function regroup(
  m: Matrix,
  rowAxes: readonly Axis[],
  colAxes: readonly Axis[],
  summed: readonly Axis[] = [],
): Matrix {
  const [rows, cols, terms] = [rowAxes, colAxes, summed].map(offsets);
  const { data: x, isComplex } = m;
  const out = allocate(rows.length, cols.length, isComplex);
  const z = out.data;
  for (let i = 0; i < rows.length; i++) {
    for (const term of terms) {
      const base = rows[i] + term;
      for (let j = 0, at = i * cols.length; j < cols.length; j++, at++) {
        const from = base + cols[j];
        if (isComplex) {
          z[2 * at] += x[2 * from];
          z[2 * at + 1] += x[2 * from + 1];
        } else z[at] += x[from];
      }
    }
  }
  return Matrix.adopt(out);
}

/** The digits of an operator's row and column index; `col` are also those of a vector's. */
function digits(dims: readonly number[]): { size: number; row: Axis[]; col: Axis[] } {
  const sizes = checkList('dims', dims).map((d, i) => checkInteger(`dims[${i}]`, d, 1));
  const size = sizes.reduce((a, b) => a * b, 1);
  let stride = size;
  const col = sizes.map((d): Axis => [d, (stride /= d)]);
  return { size, col, row: col.map(([d, step]) => [d, step * size]) };
}

function operatorDigits(matrix: Matrix, dims: readonly number[]): { row: Axis[]; col: Axis[] } {
  const { size, row, col } = digits(dims);
  checkShape(`matrix, with dims [${col.map(([d]) => d).join(', ')}],`, matrix, size, size);
  return { row, col };
}

function checkSystems(name: string, systems: number | readonly number[], count: number): number[] {
  const list = typeof systems === 'number' ? [systems] : checkList(name, systems);
  list.forEach((system, i) => {
    checkInteger(`${name}[${i}]`, system, 0, count - 1);
    if (list.indexOf(system) < i) {
      throw new GatescopeError('ERR_INVALID_ARGUMENT', `System ${system} appears twice in ${name}`);
    }
  });
  return list;
}

/** Traces out the systems `traced`. The others keep their order. */
export function partialTrace(
  matrix: Matrix,
  dims: readonly number[],
  traced: number | readonly number[],
): Matrix {
  const { row, col } = operatorDigits(matrix, dims);
  const systems = checkSystems('traced', traced, row.length);
  const kept = (_: Axis, i: number): boolean => !systems.includes(i);
  const diagonals = systems.map((i): Axis => [row[i][0], row[i][1] + col[i][1]]);
  return regroup(matrix, row.filter(kept), col.filter(kept), diagonals).tagged(
    rearrangedTag(matrix.tag),
  );
}

/** Transposes the given systems and leaves the others alone. */
export function partialTranspose(
  matrix: Matrix,
  dims: readonly number[],
  systems: number | readonly number[],
): Matrix {
  const { row, col } = operatorDigits(matrix, dims);
  for (const i of checkSystems('systems', systems, row.length)) [row[i], col[i]] = [col[i], row[i]];
  return regroup(matrix, row, col).tagged(rearrangedTag(matrix.tag));
}

/** The realignment of a bipartite operator: |i⟩⟨j| ⊗ |k⟩⟨l| becomes |ij⟩⟨kl|. */
export function realign(matrix: Matrix, dims: readonly number[]): Matrix {
  const { row, col } = operatorDigits(matrix, dims);
  checkInteger('the length of dims', row.length, 2, 2);
  return regroup(matrix, [row[0], col[0]], [row[1], col[1]]);
}

/** Reorders the systems of an operator or a column: system i of the result is system `order[i]`. */
export function permuteSystems(
  matrix: Matrix,
  dims: readonly number[],
  order: readonly number[],
): Matrix {
  const isColumn = checkMatrix('matrix', matrix).cols === 1;
  const { row, col } = isColumn ? digits(dims) : operatorDigits(matrix, dims);
  const systems = checkSystems('order', order, row.length);
  checkInteger('the length of order', systems.length, row.length, row.length);
  const pick = (axes: Axis[]): Axis[] => systems.map((i) => axes[i]);
  const { tag } = matrix;
  if (!isColumn)
    return regroup(matrix, pick(row), pick(col)).tagged(tag === UNITARY ? tag : rearrangedTag(tag));
  const { size } = digits(dims);
  if (matrix.rows !== size) throw wrongShape('matrix', `${size} rows`, matrix);
  return regroup(matrix, pick(col), []).tagged(tag === KET ? tag : undefined);
}
