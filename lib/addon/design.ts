// The interface of native/bindings/design.cc. Directions come back as orthonormal changes of the
// model's elements, one after another.
import { nativeJob } from './calls';
import type { FactoredCircuits, Slice } from './factored';
import type { Compiled, Layout, Sequences } from './gst';

interface AtModel {
  readonly elements: Float64Array;
}

/**
 * See native/design/germ_search.h. The gates must be orthogonal, and candidate i is the gates
 * `letters[starts[i]]` up to `letters[starts[i + 1]]`.
 */
export const germsJob = nativeJob<
  AtModel & { layout: Layout; letters: Int32Array; starts: Int32Array; required: number },
  { chosen: Int32Array; unamplified: number }
>('designGerms');

/** See native/design/gaps.h. For the second, the gates must be orthogonal. */
export const undeterminedJob = nativeJob<Compiled & AtModel, Float64Array>('designUndetermined');
export const unamplifiedJob = nativeJob<Sequences & AtModel, Float64Array>('designUnamplified');

/** Candidate circuits with the cost of a shot of each, and the `Aim` of native/design/precision.h. */
export interface Offer extends Sequences, AtModel {
  readonly rowStarts: Int32Array;
  readonly costs: Float64Array;
  readonly spamWeight: number;
  readonly figures: Float64Array;
  readonly emphasis: Float64Array;
}

/** From the `count` candidates that start at `first`, take `picks`, or give back −`picks`. */
export interface Round {
  readonly first: number;
  readonly count: number;
  readonly picks: number;
}

/** See native/design/selection.h. */
export const selectCircuitsJob = nativeJob<
  Offer & { rounds: readonly Round[] },
  { chosen: Int32Array; determined: boolean }
>('designSelect');
export const shareShotsJob = nativeJob<Offer & { least: number }, Float64Array>('designShare');

/** The `RateAim` of native/design/rate_selection.h. */
export interface RateAim {
  readonly parameters: Float64Array;
  readonly shotsEach: number;
  readonly groups: Int32Array;
  readonly groupEmphasis: Float64Array;
  readonly figures: Float64Array;
  readonly emphasis: Float64Array;
}

/** Of native/bindings/rate_design.cc. It gives the indices of the chosen circuits. */
export const selectForRatesJob = nativeJob<
  FactoredCircuits & Slice & RateAim & { costs: Float64Array; rounds: readonly Round[] },
  Int32Array
>('designRates');
