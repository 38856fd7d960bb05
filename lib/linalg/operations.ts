// The one path from Matrix to the addon, in its blocking and its promise form.
import {
  type MatrixOperation,
  type MatrixRequest,
  matrixOperation,
  multiplyInto,
  threadCount,
} from '../addon';
import { JOB_OPTIONS, type JobOptions, checkOptions, runJob } from '../core';
import { product } from './kernels';
import { type Dense, allocateUnset, entriesAs, wrongShape } from './storage';

/** A second operand, an exponent or a tolerance. */
export type Argument = Dense | number;

// Sizes of a product, in real multiplications.
/** Up to here it is faster in JavaScript than a call into the addon. */
const TINY_PRODUCT = 200;
/** Up to here it may overflow, as a sum may. */
const SMALL_PRODUCT = 4000;
/** From here on the pool's threads help with it. */
const LARGE_PRODUCT = 3e6;

const ANY_SHAPE = new Set<MatrixOperation>([
  'mul',
  'pseudoInverse',
  'svd',
  'singularValues',
  'qr',
  'polar',
]);

function request(operation: MatrixOperation, m: Dense, argument: Argument): MatrixRequest {
  if (m.rows !== m.cols && !ANY_SHAPE.has(operation))
    throw wrongShape(operation, 'a square matrix', m);
  const other = typeof argument === 'number' ? undefined : argument;
  const isComplex = m.isComplex || other?.isComplex === true;
  return {
    operation,
    isComplex,
    rows: m.rows,
    cols: m.cols,
    a: entriesAs(m, isComplex),
    b: other && entriesAs(other, isComplex),
    parameter: other?.cols ?? (argument as number),
  };
}

function unpack(packed: Float64Array): Dense[] {
  const results: Dense[] = [];
  for (let at = 0; at < packed.length;) {
    const rows = packed[at++] | 0;
    const cols = packed[at++] | 0;
    const isComplex = packed[at++] === 1;
    const data = packed.subarray(at, (at += rows * cols * (isComplex ? 2 : 1)));
    results.push({ rows, cols, isComplex, data });
  }
  return results;
}

/** The blocking product, of factors whose shapes agree. */
export function multiply(a: Dense, b: Dense): Dense {
  const isComplex = a.isComplex || b.isComplex;
  const work = a.rows * a.cols * b.cols * (isComplex ? 4 : 1);
  if (work <= TINY_PRODUCT) return product(a, b);
  const c = allocateUnset(a.rows, b.cols, isComplex);
  const x = entriesAs(a, isComplex);
  const y = entriesAs(b, isComplex);
  const threads = work < LARGE_PRODUCT ? 1 : threadCount({});
  const isFinite = multiplyInto(c.data, x, y, c.rows, c.cols, threads);
  if (isFinite || work <= SMALL_PRODUCT || Math.min(a.rows, a.cols, b.cols) === 1) return c;
  // The checked form says what went wrong.
  return run('mul', a, b)[0];
}

export function run(operation: MatrixOperation, m: Dense, argument: Argument = 0): Dense[] {
  return unpack(matrixOperation.sync(request(operation, m, argument)));
}

export function runAsync(
  options: JobOptions = {},
  operation: MatrixOperation,
  m: Dense,
  argument: Argument = 0,
): Promise<Dense[]> {
  return runJob(`Matrix.${operation}Async`, options, async (options) => {
    const { signal, threads } = checkOptions('options', options, JOB_OPTIONS);
    return unpack(
      await matrixOperation.async(request(operation, m, argument), { signal, threads }),
    );
  });
}
