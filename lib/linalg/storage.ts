// How a matrix's entries are held, and how they get there from a user's values.
import { GatescopeError, checkInteger, invalidArgument } from '../core';

/** The number re + i·im. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** Row-major entries, with real and imaginary parts interleaved if `isComplex`. */
export interface Dense {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  readonly data: Float64Array;
}

/** The most entries in one matrix: 4096 × 4096. */
export const MAX_ENTRIES = 2 ** 24;

const SLAB_LENGTH = 2048;
let slab: ArrayBuffer;
let slabUsed = SLAB_LENGTH;

export function checkSize(rows: number, cols: number): void {
  if (rows * cols <= MAX_ENTRIES) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `A ${rows}×${cols} matrix is past the limit of ${MAX_ENTRIES} entries (4096×4096)`,
  );
}

/**
 * Zeroed entries. A buffer of its own costs more than a small product, so small matrices share
 * one: never transfer `data.buffer`, or read it without `data.byteOffset`.
 */
export function allocate(rows: number, cols: number, isComplex: boolean): Dense {
  checkSize(rows, cols);
  const length = rows * cols * (isComplex ? 2 : 1);
  // V8 keeps up to 64 bytes on its own heap, which is faster still.
  if (length <= 8 || length > SLAB_LENGTH / 4) {
    return { rows, cols, isComplex, data: new Float64Array(length) };
  }
  if (slabUsed + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(8 * SLAB_LENGTH);
    slabUsed = 0;
  }
  const data = new Float64Array(slab, 8 * slabUsed, length);
  slabUsed += length;
  return { rows, cols, isComplex, data };
}

/** {@link allocate} for a caller that writes every entry: large ones are not zeroed first. */
export function allocateUnset(rows: number, cols: number, isComplex: boolean): Dense {
  const length = rows * cols * (isComplex ? 2 : 1);
  if (length <= SLAB_LENGTH / 4) return allocate(rows, cols, isComplex);
  checkSize(rows, cols);
  return {
    rows,
    cols,
    isComplex,
    data: new Float64Array(Buffer.allocUnsafeSlow(8 * length).buffer),
  };
}

/** The entries of m, interleaved with zeros if `isComplex` and m is real. May be `m.data`. */
export function entriesAs(m: Dense, isComplex: boolean): Float64Array {
  if (m.isComplex || !isComplex) return m.data;
  const { data } = allocate(m.rows, m.cols, true);
  for (let i = 0; i < m.data.length; i++) data[2 * i] = m.data[i];
  return data;
}

export function isScalar(value: unknown): value is number | Complex {
  if (typeof value === 'number') return Number.isFinite(value);
  const z = value as Complex | null | undefined;
  return Number.isFinite(z?.re) && Number.isFinite(z?.im);
}

export const SCALAR = 'a finite number or { re, im }';

/** The length of a non-empty array or typed array. */
export function lengthOf(name: string, list: ArrayLike<unknown>): number {
  if ((Array.isArray(list) || ArrayBuffer.isView(list)) && list.length > 0) return list.length;
  throw invalidArgument(name, 'a non-empty array', list);
}

/** Checked entries, complex only if one has an imaginary part. `name` names an entry. */
export function collect(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => unknown,
  name: (i: number, j: number) => string,
): Dense {
  let m = allocate(checkInteger('rows', rows, 1), checkInteger('cols', cols, 1), false);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++, at++) {
      const value = entry(i, j);
      if (!isScalar(value)) throw invalidArgument(name(i, j), SCALAR, value);
      if (typeof value !== 'number' && value.im !== 0) {
        if (!m.isComplex) m = { rows, cols, isComplex: true, data: entriesAs(m, true) };
        m.data[2 * at + 1] = value.im;
      }
      m.data[m.isComplex ? 2 * at : at] = typeof value === 'number' ? value : value.re;
    }
  }
  return m;
}

/** The error for a matrix of the wrong shape. */
export function wrongShape(
  name: string,
  expected: string,
  m: Pick<Dense, 'rows' | 'cols'>,
): GatescopeError {
  return new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Expected ${expected} for ${name} but received a ${m.rows}×${m.cols} matrix`,
  );
}
