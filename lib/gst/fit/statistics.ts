import type { Selection } from '../experiment/experiment';

/** The nSigma up to which a fit is good. */
export const GOOD_FIT = 2;

/** Above this nSigma, chance is no explanation. */
export const VIOLATION = 3;

/** How well a model explains the counts. */
export interface FitStatistics {
  readonly circuits: number;
  /** 2 Σ n ln(f/p). If the model is right, it is about χ²-distributed with `dof` degrees of freedom. */
  readonly twoDeltaLogL: number;
  /** Independent outcomes less the parameters that are not gauge. */
  readonly dof: number;
  /** (2ΔlogL − dof) / √(2 dof); NaN if `dof` is not positive. */
  readonly nSigma: number;
  /** Whether both the fit and its gauge optimization did. */
  readonly converged: boolean;
}

export function sum(values: ArrayLike<number>, from = 0, to = values.length): number {
  let total = 0;
  for (let i = from; i < to; i++) total += values[i];
  return total;
}

export function fitStatistics(
  { indices, counts }: Selection,
  twoDeltaLogL: number,
  parameters: number,
  converged: boolean,
): FitStatistics {
  const dof = counts.seen.length - indices.length - parameters;
  const nSigma = dof > 0 ? (twoDeltaLogL - dof) / Math.sqrt(2 * dof) : NaN;
  return { circuits: indices.length, twoDeltaLogL, dof, nSigma, converged };
}

/** Each circuit's sum of its rows' terms. */
export function sumByCircuit({ indices, rowStarts }: Selection, terms: Float64Array): Float64Array {
  return new Float64Array(indices.length).map((_, i) => sum(terms, rowStarts[i], rowStarts[i + 1]));
}
