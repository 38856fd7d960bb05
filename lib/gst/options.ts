import type { CircuitLike } from '../circuits';
import { type ExecutorOptions, JOB_OPTIONS, type JobOptions, type Seed } from '../core';
import type { ReadDataSetOptions } from '../data';
import type { GermOptions } from '../design';
import type { ErrorLists, Model, Parameterization } from '../models';
import type { Gauge } from './gauge/goals';

/** Circuits, or the path of a file with one on each line. */
export type CircuitSource = Iterable<CircuitLike> | string;

/** Where a run has got to. */
export interface GstProgress {
  readonly phase: 'fit' | 'errorBars' | 'bootstrap';
  /** How much of the phase is done, from 0 to 1. */
  readonly fraction: number;
  /** While fitting: the stage's length, its iteration, and the objective's value. */
  readonly maxLength?: number;
  readonly iteration?: number;
  readonly objective?: number;
}

/** What was run on the device. Whatever is left out is inferred from the data. */
export interface DesignOptions extends GermOptions, JobOptions<GstProgress> {
  /** How to read the data, if it is given as a path. */
  readonly dataOptions?: ReadDataSetOptions;
  /** The ideal model, the name of a standard gate set, or the path of a model file. */
  readonly target?: Model | string;
  /** Gates to keep as the target has them, besides its own `fixedGates`. */
  readonly fix?: readonly string[];
  readonly prepFiducials?: CircuitSource;
  readonly measFiducials?: CircuitSource;
  readonly germs?: CircuitSource;
  readonly maxLengths?: Iterable<number>;
  /** The circuits of each stage, in place of germs and lengths. The last list gives the result. */
  readonly circuitLists?: Iterable<CircuitSource>;
  /** Go on, with a warning, if the data lacks some circuits of the design. */
  readonly allowMissing?: boolean;
}

/** Whether counts are drawn from a model or from the observed frequencies. */
export type BootstrapMethod = 'parametric' | 'nonparametric';

export interface ErrorBarOptions extends ExecutorOptions {
  /** A percentage. Asks for error bars, from the Hessian unless `bootstrap` is given. */
  readonly confidence?: number;
  /**
   * The likelihood's exact Hessian at the estimate, or its expectation, the Fisher information. By
   * default the first, but for a noisy estimate the second, taken at the CPTP fit.
   */
  readonly hessian?: 'observed' | 'expected';
  /** The number of resampled data sets to refit. `confidence` is then 95 by default. */
  readonly bootstrap?: number;
  /** Resample from the estimate (`parametric`, the default) or from the observed frequencies. */
  readonly bootstrapMethod?: BootstrapMethod;
  /** For the bootstrap; by default 0. */
  readonly seed?: Seed;
}

/**
 * `robust` scales down the counts of outlying circuits; `Robust` also scales the rest until their
 * 2ΔlogL follow a χ² distribution. With `+`, the model is then fitted again.
 */
export type RobustMethod = 'robust' | 'robust+' | 'Robust' | 'Robust+';

/** What to do if a fit is bad. */
export interface BadFitOptions {
  /** The calibratedNSigma above which it is; by default 2. */
  readonly threshold?: number;
  /** Asks for an estimate from reweighted counts. */
  readonly robust?: RobustMethod;
  /** Whether to find a {@link WildcardBudget}. */
  readonly wildcard?: boolean;
}

export interface GstOptions extends DesignOptions, ErrorBarOptions {
  /**
   * `dense` fits every matrix element, on one or two qubits. The others fit the rates of a list of
   * errors, on up to five: those on each gate's own qubits (`local`), crosstalk too (`pairs`), those of
   * the latter that the data supports (`select`), or your own. `mode` says which types they have. By
   * default `dense`, or the target's own errors if it lists some.
   */
  readonly errors?: 'dense' | 'local' | 'pairs' | 'select' | ErrorLists;
  /** By default `tp`, or the target's own if that is `cptp`, `h+s` or `s`. */
  readonly mode?: Parameterization;
  /** By default the one that brings the gates, and then preparation and measurement, nearest the target. */
  readonly gauge?: Gauge;
  /** What the last stage minimizes; by default `logl`. */
  readonly objective?: 'logl' | 'chi2';
  /** Where the first stage starts; by default the better of `linear` GST and the `target`. */
  readonly start?: Model | 'linear' | 'target';
  /** Finish the fit at every length, not just the last: see `GstStage.estimate`. */
  readonly everyLength?: boolean;
  readonly badFit?: BadFitOptions;
  /** Go on, with a warning, if the data cannot determine every parameter. */
  readonly allowUndetermined?: boolean;
  /** For each stage; by default 200. */
  readonly maxIterations?: number;
  /** A file to write after each stage. */
  readonly checkpoint?: string;
  /** Go on from `checkpoint`, if that file exists. */
  readonly resume?: boolean;
}

export const DESIGN_OPTIONS = [
  ...JOB_OPTIONS,
  'dataOptions',
  'target',
  'fix',
  'prepFiducials',
  'measFiducials',
  'germs',
  'germPowers',
  'germLimits',
  'maxLengths',
  'circuitLists',
  'allowMissing',
] as const;
export const ERROR_BAR_OPTIONS = [
  'confidence',
  'hessian',
  'bootstrap',
  'bootstrapMethod',
  'seed',
  'executor',
] as const;
export const GST_OPTIONS = [
  ...DESIGN_OPTIONS,
  ...ERROR_BAR_OPTIONS,
  'errors',
  'mode',
  'gauge',
  'objective',
  'start',
  'everyLength',
  'badFit',
  'allowUndetermined',
  'maxIterations',
  'checkpoint',
  'resume',
] as const;
export const ERROR_FAMILIES = ['dense', 'local', 'pairs', 'select'] as const;
export const BOOTSTRAP_METHODS = ['parametric', 'nonparametric'] as const;
export const ROBUST_METHODS = ['robust', 'robust+', 'Robust', 'Robust+'] as const;
