import type { Fit, StopReason } from '../../addon';
import type { Selection } from '../experiment/selection';

/** The calibratedNSigma up to which a fit is good. */
export const GOOD_FIT = 2;

/** Above this calibratedNSigma, chance is no explanation. */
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
  /**
   * How many standard deviations 2ΔlogL lies above what a right model gives with these shots and
   * this constraint. NaN if the verdict is `untested`.
   */
  readonly calibratedNSigma: number;
  /**
   * `misfit` if `calibratedNSigma` is above 3. `untested` if `dof` is not positive, or if the
   * estimate does not maximize the likelihood.
   */
  readonly verdict: 'fits' | 'misfit' | 'untested';
  /** Whether the search for the best model did. The gauge has a search of its own. */
  readonly converged: boolean;
  readonly stop: StopReason;
}

export function sum(values: ArrayLike<number>, from = 0, to = values.length): number {
  let total = 0;
  for (let i = from; i < to; i++) total += values[i];
  return total;
}

/** A search that stopped early can show that the model fits, but not that it does not. */
export function verdictOf(
  calibratedNSigma: number,
  converged: boolean,
): Pick<FitStatistics, 'calibratedNSigma' | 'verdict'> {
  if (calibratedNSigma <= VIOLATION) return { calibratedNSigma, verdict: 'fits' };
  if (calibratedNSigma > VIOLATION && converged) return { calibratedNSigma, verdict: 'misfit' };
  return { calibratedNSigma: NaN, verdict: 'untested' };
}

/** Without `calibrated`, the fit is untested. */
export function fitStatistics(
  { indices, rowStarts }: Pick<Selection, 'indices' | 'rowStarts'>,
  { twoDeltaLogL, stop }: Pick<Fit, 'twoDeltaLogL' | 'stop'>,
  parameters: number,
  calibrated = NaN,
): FitStatistics {
  const dof = rowStarts[indices.length] - indices.length - parameters;
  const nSigma = dof > 0 ? (twoDeltaLogL - dof) / Math.sqrt(2 * dof) : NaN;
  const converged = stop === 'converged';
  const verdict = verdictOf(dof > 0 ? calibrated : NaN, converged);
  return { circuits: indices.length, twoDeltaLogL, dof, nSigma, ...verdict, converged, stop };
}

/** Each circuit's sum of its rows' terms. */
export function sumByCircuit({ indices, rowStarts }: Selection, terms: Float64Array): Float64Array {
  return new Float64Array(indices.length).map((_, i) => sum(terms, rowStarts[i], rowStarts[i + 1]));
}
