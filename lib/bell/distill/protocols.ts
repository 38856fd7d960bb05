// Every protocol as one function from a batch of states to their next round.
import { DISTILLATION_MEASURES, listBranches, searchBranches } from '../../addon';
import {
  GatescopeError,
  type Steps,
  checkChoice,
  checkInstance,
  checkNumber,
  checkOptions,
  invalidArgument,
  perform,
  sum,
} from '../../core';
import { coherentInformation, mutualInformation, shannonEntropy } from '../../information';
import { Matrix } from '../../linalg';
import { BellState } from '../state';
import {
  type Branch,
  MIN_PROBABILITY,
  type PairState,
  type StabilizerChoice,
  type Syndromes,
  type WeylIndex,
  checkMatrixDimension,
  checkMeasurable,
  corrected,
  densityOf,
  dimensionOfPair,
  fidelityOf,
  samePair,
  toBranches,
  toRequest,
} from './pairs';
import { RECURRENCES } from './recurrences';
import { Stabilizer, allGenerators, checkResidues } from './stabilizer';

/** As in native/bell/distillation.cc: scores and states this close are equal. */
const TIE = 1e-13;
const SAME_STATE = 1e-12;

const SEARCHES = ['fimax', 'gfimax', 'ximax'] as const;

/** Six fixed recurrences, and three searches over stabilizers that need a prime dimension. */
export type DistillationProtocolName =
  'bbpssw' | 'dejmps' | 'adgj' | 'p1' | 'p2' | 'p1p2' | 'fimax' | 'gfimax' | 'ximax';

/** The same measurement in every round. */
export interface StabilizerProtocol {
  readonly stabilizer: Stabilizer;
  /** The outcome to keep, with all of its difference that leave the same state; by default [0, 0]. */
  readonly syndromes?: Syndromes;
  /** The operator whose inverse Alice then applies; by default [0, 0]. */
  readonly correction?: WeylIndex;
}

/** A user's measure receives a density matrix and the dimension of one qudit. */
export type DistillationMeasure =
  'fidelity' | 'coherentInformation' | 'mutualInformation' | ((rho: Matrix, d: number) => number);

export interface DistillationRoundOptions {
  /** By default `fimax`. */
  readonly protocol?: DistillationProtocolName | StabilizerProtocol;
  /** What `ximax` maximizes; by default the coherent information. */
  readonly measure?: DistillationMeasure;
  /** Stabilizer outcomes that are no likelier than this count as impossible; by default 1e-10. */
  readonly minProbability?: number;
}

export const ROUND_OPTIONS = ['protocol', 'measure', 'minProbability'] as const;

/** What one successful round leaves of two copies. */
export interface DistillationRound {
  /** The weight of |Φ⁺⟩ in `state`. */
  readonly fidelity: number;
  readonly successProbability: number;
  readonly state: PairState;
  /** The measure of `state`, for `ximax`. */
  readonly value?: number;
  /** For the searches and for a given stabilizer. */
  readonly choice?: StabilizerChoice;
}

export interface Protocol {
  /** The state that the first round starts from. */
  start(state: PairState): PairState;
  /** The states are of one kind and dimension. A round is missing if it cannot succeed. */
  round(states: readonly PairState[]): Steps<(DistillationRound | undefined)[]>;
  /** The measure, if the protocol has one. */
  measureOf?(state: PairState): number;
}

const twirled = (state: PairState): BellState =>
  state instanceof Matrix ? BellState.fromDensityMatrix(state) : state;

function toRound(
  { state, probability, choice }: Pick<Branch, 'state' | 'probability'> & Partial<Branch>,
  value?: number,
): DistillationRound {
  return {
    fidelity: fidelityOf(state),
    successProbability: probability,
    state,
    ...(value !== undefined && { value }),
    ...(choice && { choice }),
  };
}

function eachAlone(next: (state: PairState) => DistillationRound | undefined): Protocol['round'] {
  return function* (states) {
    yield;
    return states.map(next);
  };
}

function given(protocol: StabilizerProtocol, least: number): Protocol {
  const { stabilizer, ...rest } = checkOptions('protocol', protocol, [
    'stabilizer',
    'syndromes',
    'correction',
  ]);
  const { dimension: d, generator } = checkInstance('protocol.stabilizer', stabilizer, Stabilizer);
  const [[alice, bob], correction] = (['syndromes', 'correction'] as const).map((key) =>
    checkResidues(`protocol.${key}`, rest[key] ?? [0, 0], d),
  );
  return {
    start: (state) => stabilizer.accept(state),
    round: eachAlone((state) => {
      const alike = stabilizer
        .outcomesAbove(state, least)
        .filter(({ syndromes: [a, b] }) => (a - b - alice + bob) % d === 0);
      const wanted = alike.find(({ syndromes }) => syndromes[1] === bob);
      if (!wanted) return undefined;
      const kept = alike.filter((outcome) => samePair(outcome.state, wanted.state, SAME_STATE));
      return toRound({
        state: corrected(wanted.state, correction),
        probability: Math.min(sum(kept.map(({ probability }) => probability)), 1),
        choice: { generator, syndromes: kept.map(({ syndromes }) => syndromes), correction },
      });
    }),
  };
}

function builtInSearch(
  measure: Extract<DistillationMeasure, string>,
  least: number,
  reported: boolean,
): Protocol['round'] {
  return function* (states) {
    const request = {
      ...toRequest(states, allGenerators(dimensionOfPair(states[0])), least),
      measure: DISTILLATION_MEASURES.indexOf(measure),
    };
    const packed = yield* perform({
      now: () => searchBranches.sync(request),
      later: (job) => searchBranches.async(request, job),
    });
    return toBranches(request, packed).map((branch) =>
      branch.probability > 0 ? toRound(branch, reported ? branch.score : undefined) : undefined,
    );
  };
}

/** The addon lists each stabilizer's branches, and the choice is made here by the same rule. */
function userSearch(measureOf: (state: PairState) => number, least: number): Protocol['round'] {
  function* best(state: PairState): Steps<DistillationRound | undefined> {
    const generators = allGenerators(dimensionOfPair(state));
    let leader: Branch | undefined;
    for (let i = 0; i < generators.length; i += 4) {
      const request = toRequest([state], generators.subarray(i, i + 4), least);
      for (const branch of toBranches(request, listBranches({ ...request, finish: true }))) {
        const score = measureOf(branch.state);
        const tied = leader && (score === leader.score || Math.abs(score - leader.score) <= TIE);
        if (
          !leader ||
          (tied ? branch.probability > leader.probability + TIE : score > leader.score)
        ) {
          leader = { ...branch, score };
        }
        yield;
      }
    }
    return leader && toRound(leader, leader.score);
  }
  return function* (states) {
    const rounds = [];
    for (const state of states) rounds.push(yield* best(state));
    return rounds;
  };
}

function valueUnder(measure: DistillationMeasure, state: PairState): number {
  const d = dimensionOfPair(state);
  if (typeof measure === 'function') {
    checkMatrixDimension(d);
    const value = measure(densityOf(state), d);
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    throw invalidArgument('the result of measure', 'a number', value);
  }
  if (measure === 'fidelity') return fidelityOf(state);
  const mutual = measure === 'mutualInformation';
  if (state instanceof Matrix)
    return (mutual ? mutualInformation : coherentInformation)(state, [d, d]);
  return (mutual ? 2 : 1) * Math.log2(d) - shannonEntropy(state.coords);
}

export function toProtocol(options: DistillationRoundOptions): Protocol {
  const {
    protocol = 'fimax',
    measure = 'coherentInformation',
    minProbability = MIN_PROBABILITY,
  } = options;
  const least = checkNumber('minProbability', minProbability, 1e-12, 1);
  if (options.measure !== undefined && protocol !== 'ximax') {
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'Only the protocol ximax takes a measure');
  }
  if (typeof protocol === 'object') return given(protocol, least);
  checkChoice('protocol', protocol, [...Object.keys(RECURRENCES), ...SEARCHES]);
  if (protocol === 'fimax' || protocol === 'gfimax') {
    return {
      start: (state) => checkMeasurable(protocol === 'fimax' ? twirled(state) : state),
      round: builtInSearch('fidelity', least, false),
    };
  }
  if (protocol !== 'ximax') {
    return {
      start: twirled,
      round: eachAlone((state) => toRound(RECURRENCES[protocol](twirled(state)))),
    };
  }
  const measureOf = (state: PairState): number => valueUnder(measure, state);
  const round =
    typeof measure === 'function'
      ? userSearch(measureOf, least)
      : builtInSearch(checkChoice('measure', measure, DISTILLATION_MEASURES), least, true);
  return { start: checkMeasurable, round, measureOf };
}
