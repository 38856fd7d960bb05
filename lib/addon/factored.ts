// The interface of native/bindings/factored.cc.
import { nativeJob } from './calls';
import { type StopReason, searchJob } from './gst';

/** The most qubits in a factored model, in one of its gates or errors, and the most rates in a fit. */
export const FACTORED_LIMITS = { qubits: 5, width: 3, rates: 4096 } as const;

/** See native/gst/factored/register.h. Ideal gates are row-major. */
export interface NativeRegister {
  readonly qubits: number;
  readonly parameters: number;
  readonly gates: readonly { readonly qubits: Int32Array; readonly ideal: Float64Array }[];
  /** Five for each error: its gate, its type (H, S, C, A), two Pauli products, and its parameter or -1. */
  readonly terms: Int32Array;
  readonly factors: Float64Array;
  /** The first two are the preparation and the readout. */
  readonly layers: readonly { readonly gates: Int32Array }[];
}

/** A stream of sequences whose operators are the register's layers. */
export interface FactoredCircuits {
  readonly register: NativeRegister;
  readonly sequences: Float64Array;
}

/** With a row for each outcome of each circuit. */
export interface RowCounts {
  readonly seen: Float64Array;
  readonly shots: Float64Array;
}

/** Directions of the parameters that change no probability, one after another. */
export interface FlatDirections {
  readonly flat: Float64Array;
  readonly flatCount: number;
}

/** Along those directions, an estimate has the least Σ weights θ². */
export interface Slice extends FlatDirections {
  readonly weights: Float64Array;
}

interface Parameters {
  readonly parameters: Float64Array;
}

/** See native/gst/factored/stages.h. */
export const JUMPS = { none: 0, searched: 1, rivalled: 2 } as const;

export interface RateFit extends Parameters {
  /** The optimum without positivity. */
  readonly relaxed: Float64Array;
  readonly stop: StopReason;
  /** One of {@link JUMPS}. */
  readonly jumps: number;
}

/** Each row's probability (order 0) or gradient (1). */
export const factoredSimulateJob = nativeJob<
  FactoredCircuits & Parameters & { order: number },
  Float64Array
>('factoredSimulate');

/** A layer's superoperator, or only its diagonal. */
export const factoredLayerJob = nativeJob<
  Parameters & { register: NativeRegister; layer: number; diagonal: boolean },
  Float64Array
>('factoredLayer');

/** See native/gst/factored/distance.h. */
export const generatorDistanceJob = nativeJob<
  { register: NativeRegister },
  { value: number; gradient: Float64Array }
>('factoredDistance');

/** See native/gst/factored/flat.h. */
export const flatJob = nativeJob<FactoredCircuits, FlatDirections & { gram: Float64Array }>(
  'factoredFlat',
);

/** See native/gst/factored/rate_fit.h for these four. The fit's progress is [iteration, objective]. */
export const rateFitJob = searchJob<
  FactoredCircuits &
    RowCounts &
    Slice &
    Parameters & { staged: boolean; physical: boolean; maxIterations: number },
  RateFit
>('factoredFit');
export const deviancesJob = nativeJob<
  RowCounts & { probabilities: Float64Array; outcomes: number },
  { byCircuit: Float64Array; mean: number; variance: number }
>('factoredDeviances');
export const rarityJob = nativeJob<
  FactoredCircuits & RowCounts & Slice & Parameters,
  { shortfall: number; spread: number }
>('factoredRarity');
export const expandJob = nativeJob<
  FactoredCircuits & RowCounts & Parameters & { leastCount: number },
  { gradient: Float64Array; information: Float64Array }
>('factoredExpand');

export const rateCovarianceJob = nativeJob<
  Slice & { size: number; information: Float64Array },
  Float64Array
>('factoredCovariance');
