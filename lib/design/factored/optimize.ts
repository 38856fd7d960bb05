// The circuits that make the predicted error of the rates least. native/design/rate_selection.h
// defines that error.
import { type FlatDirections, type RateAim, type Round, selectForRatesJob } from '../../addon';
import type { Circuit } from '../../circuits';
import { type Control, type Random, type Steps, runStepsLater } from '../../core';
import { type Factored, isSpam, sliceOf } from '../../models';
import type { Budget } from '../budget';
import { LayerCircuits } from './candidates';
import { requestFor } from './problem';

export interface RatePlan {
  /** At the rates of the assumed device. */
  readonly device: Factored;
  readonly gauge: FlatDirections;
  readonly budget: Budget;
  /** Ascending from 1, and each at most twice the last. */
  readonly lengths: readonly number[];
  readonly count: number;
  readonly random: Random;
}

/** How much the variances count: of the gates' H, S, and C and A rates, and of preparation and readout. */
const GROUP_EMPHASIS = [1, 1, 0.5, 0.2];
const GROUPS = { H: 0, S: 1, C: 2, A: 2, spam: 3 };
/** Likewise for all the gates' infidelities. */
const INFIDELITY_EMPHASIS = 1;
/** Of all circuits: the short ones, those of the lengths between, and those in no order. */
const SHARES = { first: 0.2, between: 0.2, irregular: 0.1 };
const FIRST_LENGTH = 8;
/** Among the remaining circuits, the chance that a candidate is a stage shorter, and again, and so on. */
const SHORTER = 0.2;
/** The multiplications that weighing the candidates may take, and likewise inverting the information. */
const EFFORT = { candidates: 1.5e11, rounds: 5e10 };
const PER_PICK = { least: 3, most: 24 };
const ROUNDS = { least: 10, most: 200 };
const MOST_CANDIDATES = 10_000;
/** The derivatives that a round holds at once. */
const ROUND_NUMBERS = 2 ** 23;
const MOST_SUMS = 8;

const within = (value: number, { least, most }: typeof ROUNDS): number =>
  Math.min(Math.max(value, least), most);

function aimOf({ device, budget, count }: RatePlan): RateAim {
  const { parameters } = device;
  const size = parameters.length;
  const terms = device.terms.filter(({ parameter }) => parameter >= 0);
  const gates = [...new Set(terms.map(({ gate }) => gate))].filter((gate) => !isSpam(gate));
  const groups = new Int32Array(size);
  const figures = new Float64Array(size * gates.length);
  for (const { gate, type, parameter, factor } of terms) {
    groups[parameter] = GROUPS[isSpam(gate) ? 'spam' : type];
    // An infidelity is the sum of the S rates and of the H rates' squares.
    const slope = type === 'H' ? 2 * factor * parameters[parameter] : Number(type === 'S');
    if (!isSpam(gate)) figures[gates.indexOf(gate) * size + parameter] += factor * slope;
  }
  return {
    ...{ parameters, groups, figures },
    shotsEach: Math.min(Math.ceil(budget.shotsEach(count)), 2 ** 40),
    groupEmphasis: Float64Array.from(GROUP_EMPHASIS),
    emphasis: Float64Array.from(gates, () => INFIDELITY_EMPHASIS / gates.length),
  };
}

function* planRounds(plan: RatePlan, source: LayerCircuits): Steps<Round[]> {
  const { device, lengths, count, random } = plan;
  const [size, qubits] = [device.parameters.length, device.qubits.length];
  const longest = lengths.at(-1)!;
  const sums = Math.min(MOST_SUMS, 2 ** qubits);
  const work = sums * (size ** 2 + 64 * qubits * 4 ** qubits * longest);
  const perPick = within(EFFORT.candidates / (work * count), PER_PICK);
  const distinct = Math.min(perPick, Math.max(PER_PICK.least, MOST_CANDIDATES / count));
  const step = Math.min(
    Math.ceil(count / within(EFFORT.rounds / size ** 3, ROUNDS)),
    Math.floor(ROUND_NUMBERS / (size * MOST_SUMS * perPick)),
  );
  const rounds: Round[] = [];
  let [owed, left] = [0, count];
  /** A pool of candidates is cut into windows, which the rounds take in turn. What it lacks passes on. */
  function* offer(wanted: number, draw: () => Circuit): Steps<void> {
    const first = source.circuits.length;
    owed = Math.min(left, owed + Math.round(wanted));
    const pool = yield* source.add(Math.ceil(owed * distinct), draw);
    const picks = Math.min(owed, pool);
    const windows = Math.ceil(pool / (step * perPick));
    const turns = Math.ceil(picks / (step * windows));
    const edge = (total: number, i: number, parts: number): number =>
      Math.floor((total * i) / parts);
    for (let turn = 0; turn < turns; turn++) {
      for (let i = 0; i < windows; i++) {
        const [start, end] = [edge(pool, i, windows), edge(pool, i + 1, windows)];
        const own = edge(picks, end, pool) - edge(picks, start, pool);
        const now = edge(own, turn + 1, turns) - edge(own, turn, turns);
        rounds.push({ first: first + start, count: end - start, picks: now });
      }
    }
    owed -= picks;
    left -= picks;
  }

  const short = Math.min(longest, FIRST_LENGTH);
  const between = lengths.slice(0, -1).filter((length) => length > FIRST_LENGTH);
  const any = (): number => {
    let stage = lengths.length - 1;
    while (stage > 0 && random.uniform() < SHORTER) stage--;
    return lengths[stage];
  };
  yield* offer(SHARES.first * count, () => source.candidate(random.integer(short + 1)));
  for (const length of between)
    yield* offer((SHARES.between * count) / between.length, () => source.candidate(length));
  yield* offer(SHARES.irregular * count, () => source.irregular(any()));
  yield* offer(left, () => source.candidate(any()));
  return rounds;
}

/** The chosen circuits, shortest first. */
export async function chooseForRates(plan: RatePlan, control: Control): Promise<Circuit[]> {
  const { device, gauge, budget, random } = plan;
  const source = new LayerCircuits(device, random);
  const rounds = await runStepsLater(planRounds(plan, source), control);
  const { circuits } = source;
  const chosen = await selectForRatesJob.async(
    {
      ...(await requestFor(device, circuits, control)),
      ...sliceOf(device, gauge),
      ...aimOf(plan),
      ...{ rounds, costs: budget.costs(circuits) },
    },
    control,
  );
  return Array.from(chosen, (i) => circuits[i]).sort((a, b) => a.length - b.length);
}
