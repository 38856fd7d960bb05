// The one loop that runs every protocol. The states of a batch advance together, so that a round
// crosses to the addon once.
import { measureStates } from '../../addon';
import {
  GatescopeError,
  type JobOptions,
  type StepProgress,
  type Steps,
  checkFlag,
  checkInteger,
  checkList,
  checkNumber,
  checkOptions,
  invalidArgument,
  runSteps,
  runStepsAsync,
} from '../../core';
import { Matrix, partialTranspose } from '../../linalg';
import { packStates } from '../batch';
import type { BellState } from '../state';
import { type PairAlignment, aligned } from './alignment';
import {
  type PairState,
  type PairStateLike,
  dimensionOfPair,
  fidelityOf,
  samePair,
  toPair,
} from './pairs';
import {
  type DistillationRound,
  type DistillationRoundOptions,
  type Protocol,
  ROUND_OPTIONS,
  toProtocol,
} from './protocols';

const MAX_ROUNDS = 1000;
/** How far short of a target, and how far past the PPT boundary, rounding may leave a state. */
const SLACK = 1e-12;
const REPEAT = 1e-14;
/** The numbers in the states that advance together. */
const CHUNK = 2 ** 13;

export interface DistillationOptions extends DistillationRoundOptions {
  /** The fidelity with |Φ⁺⟩ to reach; by default 0.99. */
  readonly targetFidelity?: number;
  /** For `ximax`: the value of its measure to reach, in place of a fidelity. */
  readonly targetValue?: number;
  /** Report exactly this many rounds, whether the target is reached before or after them. */
  readonly rounds?: number;
  /** When to give up; by default after 100. */
  readonly maxRounds?: number;
  /**
   * Whether a local unitary first turns the state toward |Φ⁺⟩. By default it does, except for a
   * given stabilizer, whose correction was chosen for the state as it is.
   */
  readonly align?: boolean;
}

const OPTIONS = [
  ...ROUND_OPTIONS,
  'targetFidelity',
  'targetValue',
  'rounds',
  'maxRounds',
  'align',
] as const;

/** `fixedPoint` includes a cycle, and `impossible` is an outcome of probability zero. */
export type DistillationStop = 'target' | 'ppt' | 'fixedPoint' | 'impossible' | 'maxRounds';

/** The course of a protocol on one state. */
export interface Distillation {
  /** Whether this protocol reaches the target. Another might, where it does not. */
  readonly distillable: boolean;
  readonly stop: DistillationStop;
  /** Pairs out for each pair in: the product of p/2 over `rounds`, and 0 unless distillable. */
  readonly efficiency: number;
  /** How the input was turned before the first round; absent if it was not. */
  readonly alignment?: PairAlignment;
  /** Of the input, after its `alignment`. */
  readonly initialFidelity: number;
  /** `rounds[0]` is after the first round. */
  readonly rounds: readonly DistillationRound[];
  /** The state after those rounds. */
  readonly state: PairState;
}

export type DistillationJobOptions = DistillationOptions & JobOptions<StepProgress>;

interface Plan {
  readonly protocol: Protocol;
  readonly targetFidelity: number;
  readonly targetValue?: number;
  readonly rounds?: number;
  readonly maxRounds: number;
  readonly align: boolean;
}

interface Run {
  readonly start: PairState;
  readonly rounds: DistillationRound[];
  stop?: DistillationStop;
  /** With the state as it was given. */
  readonly turned?: { readonly alignment: PairAlignment; readonly given: PairState };
}

function toPlan(options: DistillationOptions): Plan {
  const {
    targetFidelity = 0.99,
    targetValue,
    rounds,
    maxRounds = 100,
    align = typeof options.protocol !== 'object',
  } = checkOptions('options', options, OPTIONS);
  const protocol = toProtocol(options);
  if (targetValue !== undefined) {
    checkNumber('targetValue', targetValue);
    if (!protocol.measureOf || options.targetFidelity !== undefined) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Only the protocol ximax takes a targetValue, in place of targetFidelity',
      );
    }
  }
  if (rounds !== undefined) checkInteger('rounds', rounds, 0, MAX_ROUNDS);
  checkNumber('targetFidelity', targetFidelity, 0, 1);
  checkInteger('maxRounds', maxRounds, 0, MAX_ROUNDS);
  return {
    protocol,
    targetFidelity,
    targetValue,
    rounds,
    maxRounds,
    align: checkFlag('align', align),
  };
}

const latest = ({ start, rounds }: Run): PairState => rounds.at(-1)?.state ?? start;

function arePpt(states: readonly PairState[]): boolean[] {
  if (states[0] instanceof Matrix) {
    const d = dimensionOfPair(states[0]);
    return states.map(
      (rho) => partialTranspose(rho as Matrix, [d, d], 1).eighValues()[0] >= -SLACK,
    );
  }
  const measures = measureStates.sync(packStates(states[0].dimension, states as BellState[]));
  return states.map((_, i) => measures[3 * i] >= -SLACK);
}

/** No protocol takes a PPT state to an NPT one, but a user's measure may grow all the same. */
function verdict(plan: Plan, run: Run, ppt: boolean): DistillationStop | undefined {
  const [state, last] = [latest(run), run.rounds.at(-1)];
  if (plan.targetValue !== undefined) {
    if ((last?.value ?? plan.protocol.measureOf!(state)) >= plan.targetValue - SLACK)
      return 'target';
  } else if (ppt) return 'ppt';
  else if (fidelityOf(state) >= plan.targetFidelity - SLACK) return 'target';
  const before = (i: number): PairState => (i === 0 ? run.start : run.rounds[i - 1].state);
  if (run.rounds.some((_, i) => samePair(before(i), state, REPEAT))) return 'fixedPoint';
  return run.rounds.length >= Math.max(plan.maxRounds, plan.rounds ?? 0) ? 'maxRounds' : undefined;
}

function* advance(plan: Plan, runs: readonly Run[]): Steps<void> {
  for (let active = runs; active.length > 0;) {
    const ppt = arePpt(active.map(latest));
    active.forEach((run, i) => (run.stop ??= verdict(plan, run, ppt[i])));
    active = active.filter((run) => !run.stop || run.rounds.length < (plan.rounds ?? 0));
    if (active.length === 0) return;
    const next = yield* plan.protocol.round(active.map(latest));
    active = active.filter((run, i) => {
      const round = next[i];
      if (round) run.rounds.push(round);
      else run.stop = 'impossible';
      return round;
    });
  }
}

function* begin(plan: Plan, given: PairState): Steps<Run> {
  // This also refuses a state that the protocol cannot take, before any work on it.
  const start = plan.protocol.start(given);
  const turned = plan.align ? yield* aligned(given) : undefined;
  if (!turned) return { start, rounds: [] };
  const { state, alignment } = turned;
  return { start: plan.protocol.start(state), rounds: [], turned: { alignment, given: start } };
}

/** The highest fidelity is not always the best start, so a turned state that fails is tried as given. */
function* finish(plan: Plan, runs: readonly Run[]): Steps<Run[]> {
  yield* advance(plan, runs);
  const retries = runs.map(({ turned, stop }): Run | undefined =>
    turned && stop !== 'target' ? { start: turned.given, rounds: [] } : undefined,
  );
  yield* advance(
    plan,
    retries.filter((run) => run !== undefined),
  );
  return runs.map((run, i) => (retries[i]?.stop === 'target' ? retries[i] : run));
}

function* distillation(
  states: Iterable<PairStateLike>,
  options: DistillationOptions,
): Steps<Distillation[]> {
  const plan = toPlan(options);
  const list = checkList('states', states);
  const sizeOf = (state: PairState): number =>
    dimensionOfPair(state) ** (state instanceof Matrix ? 4 : 2);
  const results: Distillation[] = [];
  let chunk: Run[] = [];
  for (const [i, item] of list.entries()) {
    const begun = yield* begin(
      plan,
      toPair('distill', list.length > 1 ? `states[${i}]` : 'state', item),
    );
    const { start } = begun;
    const first = chunk[0]?.start ?? results[0]?.state ?? start;
    if (dimensionOfPair(first) !== dimensionOfPair(start) || sizeOf(first) !== sizeOf(start)) {
      throw invalidArgument(`states[${i}]`, 'a state of the kind and dimension of the first', item);
    }
    if (chunk.push(begun) * sizeOf(start) < CHUNK && i + 1 < list.length) continue;
    for (const run of yield* finish(plan, chunk)) {
      const rounds = run.rounds.slice(0, plan.rounds);
      const distillable = run.stop === 'target';
      results.push({
        distillable,
        stop: run.stop!,
        efficiency: rounds.reduce(
          (share, round) => (share * round.successProbability) / 2,
          Number(distillable),
        ),
        ...(run.turned && { alignment: run.turned.alignment }),
        initialFidelity: fidelityOf(run.start),
        rounds,
        state: latest({ ...run, rounds }),
      });
    }
    chunk = [];
    yield;
  }
  return results;
}

function* oneRound(
  state: PairStateLike,
  options: DistillationRoundOptions,
): Steps<DistillationRound | undefined> {
  const protocol = toProtocol(checkOptions('options', options, ROUND_OPTIONS));
  return (yield* protocol.round([protocol.start(toPair('distillRound', 'state', state))]))[0];
}

/** Repeats a protocol, each round on two copies of the last one's output, until it reaches a target. */
export function distill(state: PairStateLike, options: DistillationOptions = {}): Distillation {
  return distillAll([state], options)[0];
}

/** {@link distill} off the event loop. A user's measure runs on the calling thread, in slices. */
export async function distillAsync(
  state: PairStateLike,
  options: DistillationJobOptions = {},
): Promise<Distillation> {
  return (
    await runStepsAsync('distillAsync', options, OPTIONS, (own: DistillationOptions) =>
      distillation([state], own),
    )
  )[0];
}

/** {@link distill} for many states of one dimension, which are all matrices or all coordinates. */
export function distillAll(
  states: Iterable<PairStateLike>,
  options: DistillationOptions = {},
): Distillation[] {
  return runSteps(distillation(states, options));
}

/** {@link distillAll} off the event loop. */
export function distillAllAsync(
  states: Iterable<PairStateLike>,
  options: DistillationJobOptions = {},
): Promise<Distillation[]> {
  return runStepsAsync('distillAllAsync', options, OPTIONS, (own: DistillationOptions) =>
    distillation(states, own),
  );
}

/** One round on two copies, or undefined if the outcome that it waits for never happens. */
export function distillRound(
  state: PairStateLike,
  options: DistillationRoundOptions = {},
): DistillationRound | undefined {
  return runSteps(oneRound(state, options));
}

/** {@link distillRound} off the event loop. */
export function distillRoundAsync(
  state: PairStateLike,
  options: DistillationRoundOptions & JobOptions<StepProgress> = {},
): Promise<DistillationRound | undefined> {
  return runStepsAsync(
    'distillRoundAsync',
    options,
    ROUND_OPTIONS,
    (own: DistillationRoundOptions) => oneRound(state, own),
  );
}
