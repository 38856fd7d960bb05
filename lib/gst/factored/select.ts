// The errors that the data supports, among those of a larger model.
import type { RateFit } from '../../addon';
import { dot, range, runStepsLater } from '../../core';
import { type Factored, ratesAsIn } from '../../models';
import type { Estimate, Sparse } from '../../reportables';
import type { ErrorSelection } from '../result';
import { type Candidate, type Choices, candidatesOf, modelOf } from './candidates';
import { type Expansion, type Judged, RateProblem } from './problem';
import { Swept, stepwise } from './stepwise';

/** A little below the 5% that is promised, since a neighbour of a real error can be taken for it. */
const FALSE_DISCOVERY_RATE = 0.04;
/** Each round weighs the evidence anew, at the last round's fit. */
const MOST_ROUNDS = 4;
/** No rate is expected to be far above 0.1. This also settles the preparation against the readout. */
const PRIOR = 100;

export interface Selected {
  readonly problem: RateProblem;
  readonly fit: Judged;
  readonly selection: ErrorSelection;
  /** The largest model's, at that fit. */
  readonly expansion: Expansion;
}

/** The candidates that the quadratic likelihood about `centre` supports, and the parameters then. */
async function choose(
  largest: RateProblem,
  centre: Float64Array,
  { gradient, information: given }: Expansion,
  { spam, background, candidates }: Choices,
): Promise<{ chosen: Candidate[]; values: Float64Array }> {
  const always = [...spam, ...background];
  const { control } = largest;
  const size = centre.length;
  const information = given.slice();
  const pull = gradient.map((slope, i) => dot(centre, information.subarray(i * size)) - slope);
  for (let i = 0; i < size; i++) information[i * size + i] += PRIOR;
  const directions = [...always, ...candidates];
  const table = await runStepsLater(Swept.along(directions, information, pull), control);
  const isPositive = [...always.map(() => false), ...candidates.map((one) => one.isPositive)];
  const rule = { first: always.length, isPositive, falseDiscoveryRate: FALSE_DISCOVERY_RATE };
  await runStepsLater(stepwise(table, rule), control);
  const values = new Float64Array(size);
  for (const i of range(directions.length).filter((i) => table.isSwept[i])) {
    const { at, by } = directions[i];
    at.forEach((index, k) => (values[index] += by[k] * table.get(i, directions.length)));
  }
  return { chosen: candidates.filter((_, i) => table.isSwept[always.length + i]), values };
}

/** Wilson and Hilferty's normal score of a χ². */
function normalScore(value: number, dof: number): number {
  return dof > 0 ? (Math.cbrt(value / dof) - 1 + 2 / (9 * dof)) / Math.sqrt(2 / (9 * dof)) : 0;
}

/** `whole` is the optimum of the largest model without positivity. */
export async function selectErrors(
  largest: RateProblem,
  whole: Judged,
  maxIterations: number,
): Promise<Selected> {
  const { model, gram, experiment, control } = largest;
  const choices = await runStepsLater(candidatesOf(model, gram), control);
  let centre = whole.relaxed;
  let expansion = await largest.expand(centre);
  let last: { chosen: Candidate[]; problem: RateProblem; fit: RateFit } | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { chosen, values } = await choose(largest, centre, expansion, choices);
    if (chosen.length === last?.chosen.length && chosen.every((c) => last!.chosen.includes(c)))
      break;
    const smaller = modelOf(model, [...chosen, ...choices.background], values);
    const problem = await RateProblem.create(smaller, experiment, control);
    const search = { staged: false, physical: problem.isPhysical, maxIterations };
    const fit = await problem.fit(problem.model.parameters, search);
    centre = ratesAsIn(model, problem.model.with({ parameters: fit.parameters }));
    expansion = await largest.expand(centre);
    last = { chosen, problem, fit };
  }
  const { chosen, problem } = last!;
  const fit = await problem.judge(last!.fit);
  const twoDeltaLogL = Math.max(0, fit.least - whole.least);
  const dof = Math.max(0, largest.rank - problem.rank);
  const selection = {
    candidates: choices.candidates.length,
    chosen: chosen.length,
    falseDiscoveryRate: 0.05,
    larger: { twoDeltaLogL, dof, nSigma: normalScore(twoDeltaLogL, dof) },
  };
  return { problem, fit, selection, expansion };
}

/**
 * The selected model in the largest one, which is fitted by a Newton step from there. That is what
 * a gate's error bars rest on, because an error that was too small to select need not be zero.
 */
export async function withAllErrors(
  largest: RateProblem,
  selected: Factored,
  known?: Expansion,
): Promise<NonNullable<Estimate['unselected']>> {
  const found = await largest.oneStep(ratesAsIn(largest.model, selected), known);
  return { ...found, inseparable: largest.inseparable() };
}

/** The changes of rates that leave the sum of each tie alone. Only those sums were tested. */
export function withinTies({ terms }: Factored): Sparse[] {
  return terms.flatMap(({ parameter, factor }, i) => {
    const first = terms.findIndex((other) => other.parameter === parameter);
    return first === i ? [] : [{ at: [first, i], by: [terms[first].factor, -factor] }];
  });
}
