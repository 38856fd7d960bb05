// The circuits, and the shots of each, that make the predicted error least. native/design/precision.h
// defines that error.
import { type Offer, type Round, selectCircuitsJob, shareShotsJob } from '../addon';
import type { Circuit } from '../circuits';
import {
  type Control,
  GatescopeError,
  type Random,
  type Steps,
  option,
  runStepsLater,
  sum,
} from '../core';
import type { Matrix } from '../linalg';
import { type Model, operationLabels } from '../models';
import { compileSteps } from '../simulation';
import { angleGradients } from './angles';
import type { Budget } from './budget';
import { Candidates, type Parts } from './candidates';
import { unitaryGates } from './gates';
import type { Ladder } from './ladder';

export interface Problem {
  readonly target: Model;
  readonly device: Model;
  readonly budget: Budget;
  /** The greatest length of the design. */
  readonly length: number;
  readonly control: Control;
}

/** How much all the gates' infidelities count, and all their angles, where the whole model has 1. */
const EMPHASIS = { infidelity: 0.3, angle: 0.05 };
/** The work that weighing the candidates may take, in multiplications, and bounds on their number. */
const EFFORT = 2e10;
const CANDIDATES = { most: 8000, leastPerPick: 2.5 };
/** The work of one round, likewise. */
const ROUND_EFFORT = 6e8;
const PASSES = 8;
/** Of the first stage's candidates, those of linear GST. */
const LINEAR_SHARE = 0.15;
/** Where all the candidates fit in one round, a share of the free picks is exchanged, several times. */
const EXCHANGE = { share: 0.2, times: 10 };
/** Of all circuits, those without repetition. */
const IRREGULAR_SHARE = 0.04;
/** Among the free circuits, the chance that a candidate is a stage shorter, and again, and so on. */
const SHORTER = 0.2;
/** Of equal shots. With fewer, the first stages would be too weak to guide the fit. */
const LEAST_SHOTS = 0.4;

function* aimOf({
  target,
  length,
}: Problem): Steps<Pick<Offer, 'spamWeight' | 'figures' | 'emphasis'>> {
  const gates = [...unitaryGates(target)].filter(([label]) => !target.fixedGates.includes(label));
  const wanted: { label: string; gradient: Matrix; weight: number }[] = [];
  const anglesOf = angleGradients(target);
  for (const [label, gate] of gates) {
    wanted.push({ label, gradient: gate, weight: EMPHASIS.infidelity });
    const angles = anglesOf(gate, gate);
    for (const gradient of angles)
      wanted.push({ label, gradient, weight: EMPHASIS.angle / angles.length });
    yield;
  }
  const d = target.dimension;
  const size = target.elements().length;
  const figures = new Float64Array(size * wanted.length);
  wanted.forEach(({ label, gradient }, i) =>
    figures.set(gradient.data, i * size + target.elementOffset('gate', label)),
  );
  return {
    // In a random circuit, an element of a state counts d(d + 1) times as much as one of a gate for
    // each use of that gate.
    spamWeight: (d * (d + 1) * operationLabels(target).length) / length,
    figures,
    emphasis: Float64Array.from(wanted, ({ weight }) => weight / gates.length),
  };
}

function* offerOf(problem: Problem, circuits: readonly Circuit[]): Steps<Offer> {
  const { layout, sequences, firstRow } = yield* compileSteps(problem.target, circuits);
  return {
    layout,
    sequences,
    rowStarts: Int32Array.from(firstRow),
    elements: problem.device.elements(),
    costs: problem.budget.costs(circuits),
    ...(yield* aimOf(problem)),
  };
}

/** Deals the candidates and the picks evenly to rounds of at most `width` candidates. */
function split({ first, count, picks }: Round, width: number): Round[] {
  const parts = Math.ceil(count / width);
  const edge = (total: number, i: number): number => Math.round((total * i) / parts);
  return Array.from({ length: parts }, (_, i) => ({
    first: first + edge(count, i),
    count: edge(count, i + 1) - edge(count, i),
    picks: edge(picks, i + 1) - edge(picks, i),
  }));
}

function* planRounds(
  target: Model,
  { lengths, stages, free }: Ladder,
  candidates: Candidates,
  random: Random,
): Steps<Round[]> {
  const total = free + sum(stages.map(({ circuits }) => circuits));
  const work = target.parameterCount ** 2 * (target.dimension - 1);
  const perPick = Math.max(
    Math.min(EFFORT / work, CANDIDATES.most) / total,
    CANDIDATES.leastPerPick,
  );
  const width = Math.max(64, ROUND_EFFORT / work);
  const rounds: Round[] = [];
  let owed = 0;
  /** Gives the pool of candidates. Picks that it is too small for pass to the next. */
  function* offer(wanted: number, draw: () => Circuit): Steps<Round> {
    const first = candidates.circuits.length;
    const count = yield* candidates.add(Math.ceil((owed += wanted) * perPick), draw);
    const pool = { first, count, picks: Math.min(owed, count) };
    owed -= pool.picks;
    if (count > width) rounds.push(...split(pool, width));
    else {
      // Between rounds the loss is weighed anew, so a small pool is gone through several times.
      const step = Math.ceil(pool.picks / PASSES);
      for (let left = pool.picks; left > 0; left -= step)
        rounds.push({ ...pool, picks: Math.min(left, step) });
    }
    return pool;
  }

  // What cannot be repeated, as a measurement cannot, needs all its circuits of linear GST.
  const once = candidates.unrepeatable();
  const needed = Math.min(once.length, stages[0].circuits);
  let next = 0;
  yield* offer(needed, () => once[next++ % once.length]);
  // A fit starts with the shortest circuits that have an outcome for each parameter, and crawls if
  // they have barely that. So the first stage is nearly all of one length.
  yield* offer(stages[0].circuits - needed, () =>
    candidates.periodic(random.uniform() < LINEAR_SHARE ? 1 : stages[0].length),
  );
  for (const { length, circuits } of stages.slice(1))
    yield* offer(circuits, () => candidates.periodic(length));
  const irregular = Math.min(free, Math.round(IRREGULAR_SHARE * total));
  yield* offer(irregular, () => candidates.irregular(lengths.at(-1)!));
  const last = yield* offer(free - irregular, () => {
    let stage = lengths.length - 1;
    while (stage > 0 && random.uniform() < SHORTER) stage--;
    return candidates.periodic(lengths[stage]);
  });
  const picks = Math.min(Math.ceil(EXCHANGE.share * last.picks), last.count - last.picks);
  for (let i = 0; i < EXCHANGE.times && last.count <= width; i++)
    rounds.push({ ...last, picks }, { ...last, picks: -picks });
  if (owed > 0)
    rounds.push(...split({ first: 0, count: candidates.circuits.length, picks: owed }, width));
  return rounds;
}

/** The chosen circuits, shortest first. */
export async function chooseCircuits(
  problem: Problem,
  parts: Parts,
  ladder: Ladder,
  random: Random,
): Promise<Circuit[]> {
  const { target, control } = problem;
  const candidates = new Candidates(target, parts, random);
  const rounds = await runStepsLater(planRounds(target, ladder, candidates, random), control);
  const offer = await runStepsLater(offerOf(problem, candidates.circuits), control);
  const { chosen, determined } = await selectCircuitsJob.async({ ...offer, rounds }, control);
  if (determined)
    return Array.from(chosen, (i) => candidates.circuits[i]).sort((a, b) => a.length - b.length);
  throw new GatescopeError(
    'ERR_INSUFFICIENT_DATA',
    `The best ${chosen.length} circuits that were found do not determine the gates. ` +
      `Raise ${option('maxCircuits')}, and leave the choice of fiducials to the design.`,
  );
}

/** The circuits' shots, relative to each other. */
export async function shareShots(
  problem: Problem,
  circuits: readonly Circuit[],
): Promise<number[]> {
  const offer = await runStepsLater(offerOf(problem, circuits), problem.control);
  return [...(await shareShotsJob.async({ ...offer, least: LEAST_SHOTS }, problem.control))];
}
