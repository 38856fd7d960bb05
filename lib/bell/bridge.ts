// From a gate or a channel to the entanglement that survives it. Alice's half of a perfect pair goes
// through the channel, the intended gate is undone, and the pair is twirled.
import type { CircuitLike } from '../circuits';
import {
  type JobOptions,
  type StepProgress,
  type Steps,
  checkOptions,
  runSteps,
  runStepsAsync,
  sum,
} from '../core';
import { type Matrix, permuteSystems } from '../linalg';
import {
  type Estimate,
  type GateLike,
  type Metric,
  type ReportableQty,
  type Reported,
  checkEstimate,
  choiState,
  circuitSubject,
  gateOf,
  gatesOf,
  inverseOf,
  lift,
  mismatch,
  numericalError,
  toChannel,
  toSuperoperator,
  toSuperoperators,
} from '../reportables';
import { basisMatrix, bellBasis } from './bases';
import { checkSearchDimension } from './batch';
import { type BellClassification, classifyBellState } from './classification/classify';
import { minPartialTransposeEigenvalue } from './classification/criteria';
import { type Distillation, type DistillationOptions, distill } from './distill';
import { isPrime } from './distill/pairs';
import { BellState } from './state';

/** A fit need not be a channel. Up to this much negative weight, or lost trace, is its noise. */
const UNPHYSICAL = 0.01;

/** The default protocol is `fimax`, or `p1p2` where the dimension is not prime. */
export type PairDistillationOptions = Pick<
  DistillationOptions,
  'protocol' | 'measure' | 'minProbability' | 'targetFidelity' | 'maxRounds' | 'align'
>;

const OPTIONS = [
  'protocol',
  'measure',
  'minProbability',
  'targetFidelity',
  'maxRounds',
  'align',
] as const;

export interface ChannelPairOptions extends PairDistillationOptions {
  /** The unitary gate that the channel should be; by default the identity. */
  readonly target?: GateLike;
}

/** What a channel leaves of a perfect pair. `Q` is a number, or a quantity with an error bar. */
export interface PairFigures<Q, List> {
  /** The Bell coordinates as they come. A fit that is not completely positive makes some negative. */
  readonly coords: List;
  /** `coords[0]`, which is the gate's entanglement fidelity. */
  readonly fidelity: Q;
  /** The least eigenvalue of the partial transpose of `state`: negative if it is NPT. */
  readonly pptMargin: Q;
  /** The best CHSH value S of `state`, for qubits. Above 2 it violates the inequality. */
  readonly chsh?: Q;
  /** Pairs of the target fidelity for each pair sent: the efficiency of `distillation`. */
  readonly yield: Q;
}

/** The pair as a physical state, with its class and its distillation. */
export interface PairAnalysis {
  /** The coordinates with negative ones raised to 0, at the cost of the other errors. */
  readonly state: BellState;
  /** The weight that was raised. */
  readonly clipped: number;
  readonly classification: BellClassification;
  readonly distillation: Distillation;
}

/** The result of {@link channelPair}. */
export interface ChannelPair extends PairFigures<number, readonly number[]>, PairAnalysis {}

/** The result of {@link gatePair}. */
export interface GatePair
  extends PairFigures<ReportableQty<number>, ReportableQty<readonly number[]>>, PairAnalysis {
  /**
   * Whether the class holds across the error bar of `pptMargin`; absent without error bars. Beyond
   * qubits that margin settles only NPT.
   */
  readonly classSettled?: boolean;
}

type Figures = Pick<ChannelPair, 'fidelity' | 'pptMargin' | 'yield' | 'chsh' | 'coords'>;

function coordinates(actual: GateLike, target?: GateLike): number[] {
  const [gate, ideal] =
    target === undefined ? [toSuperoperator('channel', actual)] : toSuperoperators(actual, target);
  const d = checkSearchDimension(Math.sqrt(gate.rows));
  const choi = choiState('channel', ideal ? inverseOf(ideal).mul(gate) : gate);
  const basis = basisMatrix(d, bellBasis(d));
  const diagonal = basis
    .adjoint()
    .mul(permuteSystems(choi, [d, d], [1, 0]))
    .mul(basis);
  return Array.from({ length: d * d }, (_, i) => diagonal.get(i, i).re);
}

/** Keeps the largest share as it is, up to 1, so that clipping does not change the fidelity. */
function nearestState(coords: readonly number[]): BellState {
  const top = coords.indexOf(Math.max(...coords));
  const others = coords.map((x, i) => (i === top ? 0 : Math.max(x, 0)));
  const kept = sum(others) > 0 ? Math.min(coords[top] / sum(coords), 1) : 1;
  const scale = kept < 1 ? (1 - kept) / sum(others) : 0;
  return new BellState(others.map((x, i) => (i === top ? kept : x * scale)));
}

/** The correlations ⟨σᵢ ⊗ σᵢ⟩ of a Bell-diagonal state are the singular values in Horodecki's formula. */
function chshOf({ coords: [a, b, c, d] }: BellState): number {
  const squares = [a + b - c - d, a - b + c - d, a - b - c + d].map((t) => t * t);
  return 2 * Math.sqrt(sum(squares) - Math.min(...squares));
}

function distillPair(state: BellState, options: PairDistillationOptions): Distillation {
  const { protocol = isPrime(state.dimension) ? 'fimax' : 'p1p2' } = options;
  return distill(state, { ...options, protocol });
}

function figuresOf(coords: readonly number[], options: PairDistillationOptions): Figures {
  const state = nearestState(coords);
  return {
    coords,
    fidelity: coords[0],
    pptMargin: minPartialTransposeEigenvalue(state),
    ...(state.dimension === 2 && { chsh: chshOf(state) }),
    yield: distillPair(state, options).efficiency,
  };
}

function analysisOf(
  actual: GateLike,
  target: GateLike | undefined,
  options: PairDistillationOptions,
): PairAnalysis {
  if (target !== undefined) {
    const ideal = toChannel('target', target);
    if (!ideal.isChannel() || !toSuperoperator('target', ideal).isUnitary()) {
      throw mismatch('The target must be a unitary gate, so that it can be undone');
    }
  }
  const coords = coordinates(actual, target);
  const clipped = sum(coords.map((x) => Math.max(-x, 0)));
  if (clipped > UNPHYSICAL || Math.abs(sum(coords) - 1) > UNPHYSICAL) {
    throw numericalError(
      `The map is too far from a channel to leave a state: its Bell coordinates sum to ` +
        `${sum(coords).toPrecision(4)}, with a negative weight of ${clipped.toPrecision(2)}`,
    );
  }
  const state = nearestState(coords);
  return {
    state,
    clipped,
    classification: classifyBellState(state),
    distillation: distillPair(state, options),
  };
}

/** The pair that a channel, or its superoperator, leaves: its class, CHSH value and yield. */
export function channelPair(channel: GateLike, options: ChannelPairOptions = {}): ChannelPair {
  const { target, ...rest } = checkOptions('options', options, [...OPTIONS, 'target']);
  const [gate, ideal] =
    target === undefined
      ? [gateOf('channelPair', channel)]
      : gatesOf('channelPair', channel, target);
  const analysis = analysisOf(gate, ideal, rest);
  return { ...figuresOf(coordinates(gate, ideal), rest), ...analysis };
}

function* gatePairTask(
  estimate: Estimate,
  circuit: CircuitLike,
  options: PairDistillationOptions,
): Steps<GatePair> {
  const checked = checkEstimate(estimate);
  const subject = circuitSubject(checked, circuit);
  const analysis = analysisOf(subject.actual, subject.target, options);
  const linear = subject.actual.rows + 1;
  const metric: Metric<Matrix, Figures> = {
    value: (actual, target) => figuresOf(coordinates(actual, target), options),
    // Past the coordinates and the fidelity, the figures have kinks at the edge of the simplex, and
    // the yield jumps with the number of rounds. No slope shows that, so they are sampled.
    unresolved: (value) => Array.from(value, (_, i) => i >= linear),
  };
  const figures = (yield* lift(checked, subject, metric)) as Reported<Required<Figures>>;
  const { value, errorBar } = figures.pptMargin;
  if (errorBar === undefined) return { ...figures, ...analysis };
  const classSettled = value + errorBar < 0 || (analysis.state.dimension === 2 && value > errorBar);
  return { ...figures, ...analysis, classSettled };
}

/**
 * {@link channelPair} for a fitted gate or circuit against its target, with the fit's error bars.
 * Like the fidelity, every figure depends on the estimate's gauge.
 */
export function gatePair(
  estimate: Estimate,
  circuit: CircuitLike,
  options: PairDistillationOptions = {},
): GatePair {
  return runSteps(gatePairTask(estimate, circuit, checkOptions('options', options, OPTIONS)));
}

/** {@link gatePair} in slices that leave the event loop free. */
export async function gatePairAsync(
  estimate: Estimate,
  circuit: CircuitLike,
  options: PairDistillationOptions & JobOptions<StepProgress> = {},
): Promise<GatePair> {
  return runStepsAsync<PairDistillationOptions, GatePair>(
    'gatePairAsync',
    options,
    OPTIONS,
    (own) => gatePairTask(estimate, circuit, own),
  );
}
