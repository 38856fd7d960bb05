// Variables, and matrices assembled from expressions. The unknowns of a variable are its coordinates
// in an orthonormal basis.
import { GatescopeError, checkInteger, checkList, invalidArgument } from '../core';
import { wrongShape } from '../linalg';
import { SdpExpression, type SdpOperand, toExpression } from './expression';
import { type Emit, type EntryMap, type Terms, checkShape, combine, spanTerms } from './terms';

/** A new variable of `count` unknowns, where unknown p stands for the matrix that `basis` emits. */
function variable(
  rows: number,
  cols: number,
  count: number,
  isImaginary: (p: number) => boolean,
  basis: (p: number, emit: Emit) => void,
): SdpExpression {
  checkShape(rows, cols);
  const imaginary = new Uint8Array(count).map((_, p) => Number(isImaginary(p)));
  return new SdpExpression(spanTerms(rows, cols, { imaginary }, basis));
}

/** Emits basis element p of the Hermitian n×n matrices, in the order of native/sdp/problem.h. */
export function hermitianBasis(n: number, p: number, emit: Emit): void {
  const a = Math.floor(p / n);
  const b = p % n;
  if (a === b) return emit(a, a, 1, 0);
  emit(a, b, a < b ? Math.SQRT1_2 : 0, a < b ? 0 : -Math.SQRT1_2);
  emit(b, a, a < b ? Math.SQRT1_2 : 0, a < b ? 0 : Math.SQRT1_2);
}

/** A complex Hermitian matrix variable. */
export function hermitianVariable(size: number): SdpExpression {
  const n = checkInteger('size', size, 1);
  const isImaginary = (p: number): boolean => Math.floor(p / n) > p % n;
  return variable(n, n, n * n, isImaginary, (p, emit) => hermitianBasis(n, p, emit));
}

/** A real symmetric matrix variable. */
export function symmetricVariable(size: number): SdpExpression {
  return hermitianVariable(size).realPart();
}

/** A complex matrix variable; by default a scalar, and with one argument a column. */
export function complexVariable(rows = 1, cols = 1): SdpExpression {
  const count = 2 * checkInteger('rows', rows, 1) * checkInteger('cols', cols, 1);
  return variable(
    rows,
    cols,
    count,
    (p) => p % 2 === 1,
    (p, emit) => emit(Math.floor(p / 2 / cols), (p >> 1) % cols, 1 - (p % 2), p % 2),
  );
}

/** A real matrix variable; by default a scalar, and with one argument a column. */
export function realVariable(rows = 1, cols = 1): SdpExpression {
  const count = checkInteger('rows', rows, 1) * checkInteger('cols', cols, 1);
  return variable(
    rows,
    cols,
    count,
    () => false,
    (p, emit) => emit(Math.floor(p / cols), p % cols, 1, 0),
  );
}

/** The matrix with these rows of blocks. A 0 is a zero block of the shape that its neighbours imply. */
export function blockMatrix(blocks: readonly (readonly SdpOperand[])[]): SdpExpression {
  const grid = checkList('blocks', blocks).map((row, r) =>
    checkList(`blocks[${r}]`, row).map((block, c) =>
      block === 0 ? undefined : toExpression(`blocks[${r}][${c}]`, block),
    ),
  );
  if (!grid[0]?.length || grid.some((row) => row.length !== grid[0].length)) {
    throw invalidArgument('blocks', 'non-empty rows of equal length', blocks);
  }
  const heights = grid.map((row) => row.find(Boolean)?.rows ?? NaN);
  const widths = grid[0].map((_, c) => grid.find((row) => row[c])?.[c]?.cols ?? NaN);
  if ([...heights, ...widths].includes(NaN)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'A row or column of blocks is all 0, so its size is unknown; write one as Matrix.zeros',
    );
  }
  const before = (sizes: number[], k: number): number =>
    sizes.slice(0, k).reduce((a, b) => a + b, 0);
  const sources = grid.flatMap((row, r) =>
    row.flatMap((block, c): [Terms, EntryMap][] => {
      if (!block) return [];
      if (block.rows !== heights[r] || block.cols !== widths[c]) {
        throw wrongShape(`blocks[${r}][${c}]`, `a ${heights[r]}×${widths[c]} block`, block);
      }
      const [top, left] = [before(heights, r), before(widths, c)];
      return [[block.terms, (i, j, emit) => emit(top + i, left + j, 1, 0)]];
    }),
  );
  return new SdpExpression(combine(before(heights, Infinity), before(widths, Infinity), sources));
}
