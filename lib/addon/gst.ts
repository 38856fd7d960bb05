// The interface of native/bindings/gst_*.cc. Matrices and models cross as in `Model.elements()`.
import { type NativeJob, nativeFunction, nativeJob } from './calls';

/** How many of each part a model has; `povms` and `instruments` count their outcomes. */
export interface Layout {
  readonly dimension: number;
  readonly preps: number;
  readonly povms: Int32Array;
  readonly gates: number;
  readonly instruments: Int32Array;
  /** The gates, by index, that no family or gauge may change. */
  readonly fixed: readonly { readonly gate: number; readonly elements: Float64Array }[];
}

/** The marks in a stream of sequences, which native/gst/circuits/sequence.h describes. */
export const OPEN = -1;
export const END = -2;

export interface Sequences {
  readonly layout: Layout;
  readonly sequences: Float64Array;
}

declare const handle: unique symbol;

/** Sequences that stay in the addon, where all jobs share them and the plan made from them. */
export interface Compiled {
  readonly circuits: { readonly [handle]: true };
}

/** `seen` and `shots` have a row for each effect of each sequence. */
export interface Counts extends Compiled {
  readonly seen: Float64Array;
  readonly shots: Float64Array;
}

export interface Family {
  readonly mode: 'full' | 'tp' | 'cptp' | 'h+s' | 's';
  readonly target: Float64Array;
  /** The basis operators, each row-major, real and imaginary parts interleaved. */
  readonly basis: Float64Array;
}

/** A member of a family. Only the Lindblad modes need the target and the basis. */
export type FamilyMember = Pick<Family, 'mode'> &
  Partial<Family> & { readonly parameters: Float64Array };

export interface GaugeGoal {
  readonly group: 'full' | 'tp' | 'unitary' | 'spam' | 'tp-spam' | 'commutant';
  readonly target: Float64Array;
  /** For each preparation, effect, gate and instrument member. */
  readonly weights: Float64Array;
  readonly gateMetric: 'frobenius' | 'fidelity' | 'trace';
  readonly spamMetric: 'frobenius' | 'fidelity' | 'trace';
  readonly spamPenalty: number;
}

/** The same sequences, rewritten around their germ powers. */
export interface Structure extends Compiled {
  /** Four numbers a sequence: its prefix, germ and suffix in `words` (or -1), and its depth. */
  readonly splits: Float64Array;
  readonly words: Int32Array[];
}

/** Why a search ended: at its optimum, out of iterations, with no step downhill, or by overflow. */
export type StopReason = 'converged' | 'iteration-limit' | 'stalled' | 'overflow';

/** In the order of `Stop` in native/gst/search/optimizer.h. */
export const STOP_REASONS: readonly StopReason[] = [
  'converged',
  'iteration-limit',
  'stalled',
  'overflow',
];

/** See native/gst/fit.h. */
export interface Fit {
  readonly elements: Float64Array;
  readonly twoDeltaLogL: number;
  readonly stop: StopReason;
  readonly parameters?: Float64Array;
  readonly relaxed?: Float64Array;
}

interface Elements {
  readonly elements: Float64Array;
}

/** The promise form of a job whose result says why its search stopped. */
export function searchJob<Request, Result extends { stop: StopReason }>(
  name: string,
): NativeJob<Request, Result>['async'] {
  const job = nativeJob<Request, Omit<Result, 'stop'> & { stop: number }>(name);
  return async (request, options) => {
    const found = await job.async(request, options);
    return { ...found, stop: STOP_REASONS[found.stop] } as Result;
  };
}

export const structureJob = nativeJob<Sequences, Structure>('gstStructure');

/** Some of a {@link Structure}'s sequences, by index. */
export const selectSequences = nativeFunction<
  Compiled & { indices: Int32Array },
  Compiled['circuits']
>('gstSelect');

/** To and from the form in which sequences travel to other machines. */
export const compileSequences = nativeFunction<Sequences, Compiled['circuits']>('gstCompile');
export const sequencesOf = nativeFunction<Compiled, Float64Array>('gstSequences');

export const toParameters = nativeFunction<
  Elements & { layout: Layout; tracePreserving: boolean },
  Float64Array
>('gstToParameters');
export const parametersToElements = nativeFunction<FamilyMember & { layout: Layout }, Float64Array>(
  'gstToElements',
);

/** Each row's probability. */
export const simulateJob = nativeJob<(Sequences | Compiled) & Elements, Float64Array>(
  'gstSimulate',
);

/** Each row's gradient (order 1) or Hessian (2) by the parameters. */
export const differentiateJob = nativeJob<
  Sequences & FamilyMember & { order: number },
  Float64Array
>('gstDifferentiate');

/** Each row's share of 2ΔlogL. */
export const termsJob = nativeJob<Counts & Elements, Float64Array>('gstTerms');

/**
 * The mean and variance of the true model's 2ΔlogL, as judged from an estimate in the family that
 * has so many fitted `parameters`.
 */
export const momentsJob = nativeJob<
  Counts & Family & Elements & { rowStarts: Int32Array; parameters: number },
  { mean: number; variance: number }
>('gstMoments');

/** The progress of these two is [iteration, objective]. */
export const seedJob = searchJob<
  Counts & {
    starts: Float64Array;
    startCount: number;
    withLikelihood: boolean;
    tracePreserving: boolean;
    maxIterations: number;
  },
  Fit
>('gstSeed');
export const fitJob = searchJob<
  Counts &
    Family & {
      start: Float64Array;
      objective: 'chi2' | 'logl';
      withRelaxed: boolean;
      maxIterations: number;
    },
  Fit
>('gstFit');

export const gaugeJob = searchJob<
  Elements & { layout: Layout; basis: Float64Array; gauge: GaugeGoal },
  Elements & { transform: Float64Array; stop: StopReason }
>('gstGauge');

/** See `determine` in native/gst/uncertainty/information.h. */
export const determineJob = nativeJob<
  Counts & Family & Elements & { threshold: number; byShots: boolean; diagnose: boolean },
  { parameters: number; open: number; shares: Float64Array }
>('gstDetermine');

/**
 * The covariance of the family's estimate without positivity, once it is moved to each of the
 * goals. Empty if the Hessian is not positive definite.
 */
export const covarianceJob = nativeJob<
  Counts & Family & Elements & { goals: readonly GaugeGoal[]; observed: boolean },
  Float64Array
>('gstCovariance');

/** See native/gst/uncertainty/one_step.h. `elements` is the anchor. */
export const oneStepJob = nativeJob<
  Counts & Family & Elements & { goals: readonly GaugeGoal[] },
  Elements & { covariance: Float64Array }
>('gstOneStep');
