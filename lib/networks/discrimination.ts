// Telling processes apart: the comb distance, and the best tester for several hypotheses.
import {
  QuantumComb,
  QuantumNetwork,
  checkAlike,
  checkNetwork,
  grouping,
  settleUnitaries,
  toSystems,
  unpermute,
} from '../channels';
import {
  GatescopeError,
  type JobOptions,
  checkChoice,
  checkInteger,
  checkList,
  checkNumber,
  checkOptions,
  invalidArgument,
  runSteps,
} from '../core';
import { Matrix, permuteSystems } from '../linalg';
import type { SdpOptions, SdpProgress } from '../sdp';
import { repeated, toChannel } from './combs';
import { SDP_OPTIONS, checkProgramSize, hermitianMatrix } from './programs';
import { type BestTester, bestTester, overlap } from './testers';
import { type Work, finishAsync } from './work';

const MAX_SIZE = 256;

/** A comb or a channel, or a matrix that stands for one. Without a `kind` it is a unitary. */
export type ProcessLike = QuantumNetwork | Matrix;

export interface StrategyOptions extends SdpOptions {
  /** How often the process may be used; once by default. */
  readonly uses?: number;
  /**
   * A `sequential` tester, the default, may feed what one step returned into the next. A `parallel`
   * one prepares all inputs at once. Both may keep an entangled memory.
   */
  readonly strategy?: 'sequential' | 'parallel';
}

export interface DiscriminationOptions extends StrategyOptions {
  /** The probability of each process; equal by default. */
  readonly priors?: readonly number[];
}

/** The best tester for some processes, and how often it is right. */
export interface Discrimination {
  /** The greatest probability of naming the right process. */
  readonly successProbability: number;
  /**
   * For each guess, the network whose link product with all uses of a process is the probability
   * of that guess. Its systems are those of the uses in turn, with inputs and outputs exchanged.
   */
  readonly tester: readonly QuantumNetwork[];
}

const STRATEGY_OPTIONS = ['uses', 'strategy', ...SDP_OPTIONS] as const;

function toComb(name: string, process: ProcessLike): QuantumComb {
  if (process instanceof Matrix) return toChannel(name, process);
  return QuantumComb.from(checkNetwork(name, process));
}

/** All uses of each process, which must be alike. */
function* allUses(
  processes: readonly (readonly [name: string, process: ProcessLike])[],
  uses = 1,
): Work<{ matrices: Matrix[]; model: QuantumComb }> {
  const combs = processes.map(([name, process]) => toComb(name, process));
  combs.forEach((comb, k) => checkAlike(processes[k][0], comb, combs[0]));
  // Even a process of size 1 takes a step for each use.
  const size = Math.max(combs[0].size, 2) ** checkInteger('uses', uses, 1);
  checkProgramSize('A tester', size, MAX_SIZE);
  const repeats: QuantumComb[] = [];
  for (const comb of combs) repeats.push(yield* repeated(comb, uses));
  const matrices = repeats.map((comb, k) => hermitianMatrix(processes[k][0], comb));
  return { matrices, model: repeats[0] };
}

/** A parallel tester is a sequential one for the channel from all inputs to all outputs. */
function* bestStrategy(
  operators: readonly Matrix[],
  model: QuantumComb,
  options: StrategyOptions,
): Work<BestTester> {
  const { strategy = 'sequential' } = options;
  if (checkChoice('strategy', strategy, ['sequential', 'parallel']) === 'sequential')
    return yield* bestTester(operators, model.systems, options);
  const { partition } = model;
  const { order, input, output } = grouping(model.systems);
  const grouped = operators.map((operator) => permuteSystems(operator, partition, order));
  const { value, outcomes } = yield* bestTester(grouped, toSystems([input, output]), options);
  return { value, outcomes: outcomes.map((outcome) => unpermute(outcome, partition, order)) };
}

export function* distanceBetween(
  a: ProcessLike,
  b: ProcessLike,
  options: StrategyOptions,
): Work<number> {
  const { uses } = checkOptions('options', options, STRATEGY_OPTIONS);
  const [first, second] = settleUnitaries('combDistance', [a, b]);
  const { matrices, model } = yield* allUses(
    [
      ['a', first],
      ['b', second],
    ],
    uses,
  );
  const difference = matrices[0].sub(matrices[1]);
  // At unit scale the tolerance is relative, however close the two are.
  const scale = difference.norm('max');
  const unit = scale > 0 ? difference.scale(1 / scale) : difference;
  const { value } = yield* bestStrategy([unit, unit.scale(-1)], model, options);
  return (scale * value) / 2;
}

/**
 * The greatest total variation distance between the outcomes that any tester gets from a and from
 * b. It is between 0 and 1 for combs, and is the half diamond distance for one use of channels.
 */
export function combDistance(
  a: ProcessLike,
  b: ProcessLike,
  options: StrategyOptions = {},
): number {
  return runSteps(distanceBetween(a, b, options));
}

/** {@link combDistance} off the event loop. */
export function combDistanceAsync(
  a: ProcessLike,
  b: ProcessLike,
  options: StrategyOptions & JobOptions<SdpProgress> = {},
): Promise<number> {
  return finishAsync('combDistanceAsync', options, (own) => distanceBetween(a, b, own));
}

function checkPriors(priors: readonly number[] | undefined, count: number): number[] {
  if (priors === undefined) return new Array<number>(count).fill(1 / count);
  const list = checkList('priors', priors).map((p, k) => checkNumber(`priors[${k}]`, p, 0, 1));
  if (list.length !== count) throw invalidArgument('priors', `${count} probabilities`, list);
  const total = list.reduce((a, b) => a + b);
  if (Math.abs(total - 1) > 1e-8) throw invalidArgument('the sum of priors', '1', total);
  return list;
}

function* discrimination(
  processes: Iterable<ProcessLike>,
  options: DiscriminationOptions,
): Work<Discrimination> {
  checkOptions('options', options, ['priors', ...STRATEGY_OPTIONS]);
  const named = settleUnitaries('discriminateChannels', checkList('processes', processes)).map(
    (p, k) => [`processes[${k}]`, p] as const,
  );
  if (named.length < 2) throw invalidArgument('processes', 'at least two', named);
  const priors = checkPriors(options.priors, named.length);
  const { matrices, model } = yield* allUses(named, options.uses);
  for (const [name, process] of named) {
    // Otherwise the result would be no probability.
    if (toComb(name, process).isComb(1e-6)) continue;
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `${name} is not positive, causal and normalized to within 1e-6; nearestComb repairs an estimate`,
    );
  }
  const weighted = matrices.map((matrix, k) => matrix.scale(priors[k]));
  const { value, outcomes } = yield* bestStrategy(weighted, model, options);
  const systems = toSystems(model.partition, { inputs: model.inputs.map((flag) => !flag) });
  return {
    successProbability: Math.min(value, 1),
    // The link product of T and J is Tr(Tᵀ J).
    tester: outcomes.map(
      (t) => new QuantumNetwork({ systems, isPure: false, stored: t.transpose() }),
    ),
  };
}

/** The best way to tell which of several channels, or combs, one has been given. */
export function discriminateChannels(
  processes: Iterable<ProcessLike>,
  options: DiscriminationOptions = {},
): Discrimination {
  return runSteps(discrimination(processes, options));
}

/** {@link discriminateChannels} off the event loop. */
export function discriminateChannelsAsync(
  processes: Iterable<ProcessLike>,
  options: DiscriminationOptions & JobOptions<SdpProgress> = {},
): Promise<Discrimination> {
  return finishAsync('discriminateChannelsAsync', options, (own) => discrimination(processes, own));
}

/** The probability of each outcome of a tester, with the process used as often as it has room for. */
export function testerProbabilities(
  tester: Iterable<QuantumNetwork>,
  process: ProcessLike,
): number[] {
  const outcomes = checkList('tester', tester).map((t, k) => checkNetwork(`tester[${k}]`, t));
  if (outcomes.length === 0) throw invalidArgument('tester', 'at least one network', outcomes);
  const comb = toComb('process', process);
  const uses = Math.max(1, Math.round(outcomes[0].partition.length / comb.partition.length));
  const all = runSteps(repeated(comb, uses));
  const systems = toSystems(all.partition, { inputs: all.inputs.map((flag) => !flag) });
  const model = new QuantumNetwork({ systems, isPure: all.isPure, stored: all.stored });
  const conjugate = hermitianMatrix('process', all).conjugate();
  return outcomes.map((t, k) => overlap(conjugate, checkAlike(`tester[${k}]`, t, model).matrix()));
}
