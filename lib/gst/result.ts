import type { StopReason } from '../addon';
import type { Circuit } from '../circuits';
import { GatescopeError, invalidArgument } from '../core';
import { DataSet } from '../data';
import type { Parameterization } from '../models';
import { type Estimate, checkEstimate } from '../reportables';
import type { WildcardBudget } from './diagnosis/wildcard-budget';
import type { DesignSummary } from './experiment/stages';
import type { FitStatistics } from './fit/statistics';

/** The fit to the circuits up to one length. */
export interface GstStage extends FitStatistics {
  readonly maxLength: number;
  /** The family whose best fit this is. Without `everyLength`, constrained fits are `tp` until the last length. */
  readonly mode: Parameterization;
  /** With `everyLength`: the estimate, gauge-optimized, with error bars if any were asked for. */
  readonly estimate?: Estimate;
}

/** One explanation of a misfit. */
export interface Diagnosis {
  /**
   * `family`: a trace-preserving model does better than the constraint allows. `search`: another
   * start does better. `unknown`: no cause that was tested explains it.
   */
  readonly cause: 'drift' | 'leakage' | 'family' | 'search' | 'unknown';
  /** What was found and what to do about it, for a person to read. */
  readonly text: string;
  /** The 2ΔlogL of the model that does better. */
  readonly twoDeltaLogL?: number;
}

/** What `errors: 'select'` did. */
export interface ErrorSelection {
  readonly candidates: number;
  readonly chosen: number;
  /** The greatest share of the chosen errors that chance is expected to have put there. */
  readonly falseDiscoveryRate: number;
  /** What all the other candidates together gain. Above 3 standard deviations, some are real. */
  readonly larger: { readonly twoDeltaLogL: number; readonly dof: number; readonly nSigma: number };
}

/** An estimate, with how it was reached and how well it fits. */
export interface GstResult extends Estimate {
  readonly method: 'long-sequence' | 'linear' | 'model-test';
  /** The family of models that was searched. */
  readonly mode: Parameterization;
  /** Which errors a factored `model` has. A dense one leaves this out. */
  readonly errors?: 'local' | 'pairs' | 'select' | 'listed';
  readonly selection?: ErrorSelection;
  /** What a long-sequence fit minimized in the end. */
  readonly objective?: 'logl' | 'chi2';
  /** The gauge that `model` is in, and so every figure that depends on one. */
  readonly gauge: string;
  /** Why the search for that gauge ended. The fit has its own `stop`. */
  readonly gaugeStop: StopReason;
  readonly fit: FitStatistics;
  /** If the verdict on a fit is `misfit`: why, likeliest first. */
  readonly diagnosis?: readonly Diagnosis[];
  readonly stages: readonly GstStage[];
  readonly design: DesignSummary;
  readonly data: DataSet;
  /** The circuits that `fit` covers, and each one's share of its 2ΔlogL. */
  readonly circuits: readonly Circuit[];
  readonly circuitTwoDeltaLogL: Float64Array;
  /** In a robust estimate, the factor by which each circuit's counts were scaled. */
  readonly circuitWeights?: Float64Array;
  /** With `badFit`, if the fit was bad: the estimate from reweighted data, and the wildcard budget. */
  readonly robust?: GstResult;
  readonly wildcard?: WildcardBudget;
  /** What was inferred or assumed. */
  readonly notes: readonly string[];
  /** Reasons to read the numbers with care. Show them to whoever sees the numbers. */
  readonly warnings: readonly string[];
}

export function checkResult(result: GstResult): GstResult {
  checkEstimate(result);
  if (
    result.data instanceof DataSet &&
    result.circuits?.length === result.circuitTwoDeltaLogL?.length &&
    result.fit
  )
    return result;
  throw invalidArgument('result', 'a GST result', result);
}

export function checkIsFit(result: GstResult): void {
  if (checkResult(result).method !== 'long-sequence') {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Error bars and bootstraps need a long-sequence fit, not a ${result.method} result`,
    );
  }
}
