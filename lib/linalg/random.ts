import { type Seed, checkInteger, checkOptions, invalidArgument, toRandom } from '../core';
import { KET, OPERATOR, UNITARY } from './kinds';
import { Matrix } from './matrix';
import { allocate } from './storage';

export interface RandomOptions {
  readonly seed: Seed;
}

/** Options with a seed and no other keys but these. */
export function checkSeeded<T extends RandomOptions>(
  options: T,
  ...others: (keyof T & string)[]
): T {
  if (typeof options !== 'object')
    throw invalidArgument('options', 'an object with a seed', options);
  return checkOptions('options', options, ['seed', ...others]);
}

/** Independent complex normal entries. */
function ginibre(rows: number, cols: number, seed: Seed): Matrix {
  const random = toRandom('seed', seed);
  const out = allocate(checkInteger('dimension', rows, 1), cols, true);
  for (let i = 0; i < out.data.length; i++) out.data[i] = random.normal();
  return Matrix.adopt(out);
}

const normalized = (m: Matrix): Matrix => m.scale(1 / m.norm());

/** Haar-distributed orthonormal columns: the Q of a Ginibre matrix, given R's positive diagonal. */
export function randomIsometry(rows: number, cols: number, seed: Seed): Matrix {
  return ginibre(rows, cols, seed).qr().q;
}

/** A Haar-random pure state, as a column of unit length. */
export function randomState(dimension: number, options: RandomOptions): Matrix {
  return normalized(ginibre(dimension, 1, checkSeeded(options).seed)).tagged(KET);
}

/**
 * The reduced state of a Haar-random pure state with an environment of dimension `rank`. The
 * default, full rank, gives the Hilbert-Schmidt measure.
 */
export function randomDensityMatrix(
  dimension: number,
  options: RandomOptions & { readonly rank?: number },
): Matrix {
  checkInteger('dimension', dimension, 1);
  const { seed, rank = dimension } = checkSeeded(options, 'rank');
  const g = normalized(ginibre(dimension, checkInteger('rank', rank, 1, dimension), seed));
  return g.mul(g.adjoint()).hermitianPart().tagged(OPERATOR);
}

/** A Haar-random unitary. */
export function randomUnitary(dimension: number, options: RandomOptions): Matrix {
  return randomIsometry(dimension, dimension, checkSeeded(options).seed).tagged(UNITARY);
}
