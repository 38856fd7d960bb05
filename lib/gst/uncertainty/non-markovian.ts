import { GatescopeError } from '../../core';
import type { Estimate } from '../../reportables';
import { ForwardSimulator } from '../../simulation';
import type { FitStatistics } from '../fit/statistics';
import { type GstResult, checkResult } from '../result';

/**
 * The result with pyGSTi's non-Markovian error bars, which grow with the part of 2ΔlogL that chance
 * does not explain. They are a rule of thumb, not confidence intervals, and are never narrower than
 * the ordinary bars.
 */
export function withNonMarkovianBars(result: GstResult): GstResult {
  const { model, circuits, fit, stages, uncertainty } = checkResult(result);
  if (uncertainty === undefined) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'This result has no error bars to widen; fit with confidence or bootstrap',
    );
  }
  const rows = new ForwardSimulator(model, circuits).rowStarts[circuits.length];
  const parameters = rows - circuits.length - fit.dof;
  const widen = <T extends Estimate>(estimate: T, { twoDeltaLogL, dof }: FitStatistics): T => ({
    ...estimate,
    uncertainty: estimate.uncertainty && {
      ...estimate.uncertainty,
      nonMarkovian: { excess: Math.max(0, twoDeltaLogL - dof), parameters },
    },
  });
  return {
    ...widen(result, fit),
    stages: stages.map((stage) => ({
      ...stage,
      estimate: stage.estimate && widen(stage.estimate, stage),
    })),
  };
}
