import type { Circuit } from '../circuits';
import type { DataSet } from '../data';
import type { Parameterization } from '../models';
import type { Estimate } from '../reportables';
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

/** An estimate, with how it was reached and how well it fits. */
export interface GstResult extends Estimate {
  readonly method: 'long-sequence' | 'linear' | 'model-test';
  /** The family of models that was searched. */
  readonly mode: Parameterization;
  /** What a long-sequence fit minimized in the end. */
  readonly objective?: 'logl' | 'chi2';
  /** The gauge that `model` is in, and so every figure that depends on one. */
  readonly gauge: string;
  readonly fit: FitStatistics;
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
