// The interface of native/bindings/gst.cc. Matrices and models cross as in `Model.elements()`.
import { nativeJob } from './calls';

/** How many of each part a model has; `povms` and `instruments` count their outcomes. */
export interface Layout {
  readonly dimension: number;
  readonly preps: number;
  readonly povms: Int32Array;
  readonly gates: number;
  readonly instruments: Int32Array;
}

/** The marks in a stream of sequences, which native/gst/circuits/sequence.h describes. */
export const OPEN = -1;
export const END = -2;

export interface Sequences {
  readonly layout: Layout;
  readonly sequences: Float64Array;
}

/** `seen` and `shots` have a row for each effect of each sequence. */
export interface Counts extends Sequences {
  readonly seen: Float64Array;
  readonly shots: Float64Array;
}

export interface Family {
  readonly mode: 'full' | 'tp' | 'cptp' | 'h+s' | 's';
  readonly target: Float64Array;
  /** The basis operators, each row-major, real and imaginary parts interleaved. */
  readonly basis: Float64Array;
}

export interface GaugeGoal {
  readonly group: 'full' | 'tp' | 'unitary' | 'spam' | 'tp-spam';
  readonly target: Float64Array;
  /** For each preparation, effect, gate and instrument member. */
  readonly weights: Float64Array;
  readonly gateMetric: 'frobenius' | 'fidelity' | 'trace';
  readonly spamMetric: 'frobenius' | 'fidelity' | 'trace';
  readonly spamPenalty: number;
}

export interface Structure {
  /** The same sequences, rewritten around their germ powers, and where each ends. */
  readonly sequences: Float64Array;
  readonly ends: Float64Array;
  /** Four numbers a sequence: its prefix, germ and suffix in `words` (or -1), and its depth. */
  readonly splits: Float64Array;
  readonly words: Int32Array[];
}

export interface Fit {
  readonly elements: Float64Array;
  readonly twoDeltaLogL: number;
  readonly converged: boolean;
}

interface Elements {
  readonly elements: Float64Array;
}

export const structureJob = nativeJob<Sequences, Structure>('gstStructure');

/** Each row's probability (order 0), gradient (1) or Hessian (2) by the parameters. */
export const simulateJob = nativeJob<
  Sequences & Elements & { order: number; tracePreserving: boolean },
  Float64Array
>('gstSimulate');

/** Each row's share of 2ΔlogL. */
export const termsJob = nativeJob<Counts & Elements, Float64Array>('gstTerms');

/** See native/gst/search/fit.h for these two. Their progress is [iteration, objective]. */
export const seedJob = nativeJob<
  Counts & {
    starts: Float64Array;
    startCount: number;
    withLikelihood: boolean;
    tracePreserving: boolean;
    maxIterations: number;
  },
  Fit
>('gstSeed');
export const fitJob = nativeJob<
  Counts & Family & { start: Float64Array; objective: 'chi2' | 'logl'; maxIterations: number },
  Fit
>('gstFit');

export const gaugeJob = nativeJob<
  Elements & { layout: Layout; basis: Float64Array; gauge: GaugeGoal },
  Elements & { transform: Float64Array; converged: boolean }
>('gstGauge');

/** See `determine` in native/gst/uncertainty/information.h. */
export const determineJob = nativeJob<
  Counts & Family & Elements & { threshold: number; byShots: boolean; diagnose: boolean },
  { parameters: number; open: number; shares: Float64Array }
>('gstDetermine');

/** Empty if the Hessian is not positive definite. */
export const covarianceJob = nativeJob<
  Counts & Elements & { gauge: GaugeGoal; observed: boolean },
  Float64Array
>('gstCovariance');
