// What the semidefinite programs over combs share.
import type { QuantumNetwork, Systems } from '../channels';
import { GatescopeError, perform } from '../core';
import { type HermitianEigensystem, Matrix } from '../linalg';
import {
  type SdpConstraint,
  type SdpExpression,
  type SdpOptions,
  type SdpSolution,
  type SemidefiniteProgram,
  solveSdp,
  solveSdpAsync,
} from '../sdp';
import { type Work, eigensystem, multiply } from './work';

export const SDP_OPTIONS = ['tolerance', 'maxIterations'] as const;

/** The conditions under which X is `scale` times a causal and normalized network. */
export function causalConditions(
  x: SdpExpression,
  { partition, inputs }: Systems,
  scale: SdpExpression | number = 1,
): SdpConstraint[] {
  const conditions: SdpConstraint[] = [];
  let rest = x;
  for (let i = partition.length - 1; i >= 0; i--) {
    const d = partition[i];
    if (d === 1) continue;
    const reduced = rest.partialTrace([rest.rows / d, d], 1).scale(inputs[i] ? 1 / d : 1);
    if (inputs[i]) conditions.push(rest.eq(reduced.kron(Matrix.identity(d))));
    rest = reduced;
  }
  return [...conditions, rest.eq(scale)];
}

/** The optimal solution; anything else throws `ERR_NUMERICAL`. */
export function* optimum(
  program: SemidefiniteProgram,
  { tolerance, maxIterations }: SdpOptions,
): Work<SdpSolution> {
  const options = { tolerance, maxIterations };
  const solution = yield* perform({
    now: () => solveSdp(program, options),
    later: (job) => solveSdpAsync(program, { ...options, ...job }),
  });
  const { status, error, iterations } = solution;
  if (status === 'optimal') return solution;
  throw new GatescopeError(
    'ERR_NUMERICAL',
    status === 'stalled'
      ? `The semidefinite program stalled at an error of ${error.toPrecision(2)} after ` +
          `${iterations} iterations; raise tolerance or maxIterations`
      : `The semidefinite program is ${status}`,
  );
}

/** Refuses a Choi matrix too large for a program, before the program is written out. */
export function checkProgramSize(what: string, size: number, most: number): void {
  if (size <= most) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `${what} is limited to Choi matrices of side ${most}, but this one has side ${size}`,
  );
}

/** The Choi matrix without its rounding asymmetry. */
export function hermitianMatrix(name: string, network: QuantumNetwork): Matrix {
  const matrix = network.matrix();
  if (matrix.isHermitian(1e-9 * matrix.norm('max'))) return matrix.hermitianPart();
  throw new GatescopeError('ERR_INVALID_ARGUMENT', `The Choi matrix of ${name} is not Hermitian`);
}

/** V f(Λ) V†. */
export function* recompose(
  { values, vectors }: HermitianEigensystem,
  f: (value: number) => number,
): Work<Matrix> {
  const weights = values.map(f);
  const data = vectors.data.map(
    (x, at) => x * weights[(vectors.isComplex ? at >> 1 : at) % weights.length],
  );
  const scaled = Matrix.wrap(vectors.rows, vectors.cols, data, vectors.isComplex);
  return (yield* multiply(scaled, vectors.adjoint())).hermitianPart();
}

/** A function of a matrix's Hermitian part. */
export function* applySpectrally(matrix: Matrix, f: (value: number) => number): Work<Matrix> {
  return yield* recompose(yield* eigensystem(matrix), f);
}
