// How many of an optimized design's circuits go to each length. The shortest determine the model
// by themselves, each longer stage keeps the estimate close enough for the next, and the rest go
// where they do most good.
import { GatescopeError, option, sum } from '../core';
import { type Model, partsOf } from '../models';
import type { Budget } from './budget';
import { unitaryGates } from './gates';

export interface Ladder {
  /** Ascending, and each at most twice the last. */
  readonly lengths: readonly number[];
  /** The first has the circuits of all lengths up to its own. */
  readonly stages: readonly { readonly length: number; readonly circuits: number }[];
  /** The circuits of any length that follow the stages. */
  readonly free: number;
  readonly warnings: readonly string[];
}

export const MAX_CIRCUITS = 20_000;
const FIRST_LENGTH = 8;
/** The greatest ratio of two stages' lengths that draws no warning. */
const WIDEST_STEP = 8;
/** Numbers of circuits, in units of the fewest that have an outcome for each parameter. */
const UNITS = { least: 1.5, first: 1.6, firstOfQubit: 1.3, stage: 0.3, leastStage: 0.2, free: 1.9 };
/** With fewer shots for each circuit, the stages are made larger. */
const AMPLE_SHOTS = 400;
/** The information L² exp(−2γL) of a decay rate γ peaks at γL = 1. */
const MOST_DECAY = 1.5;

function fewestCircuits(target: Model): number {
  const size = target.dimension ** 2;
  // Fixed gates leave some smaller part of the gauge.
  const gauge = target.fixedGates.length > 0 ? 0 : size * (size - 1);
  const effects = partsOf(target).filter(({ isOperator }) => !isOperator).length - 1;
  return (target.parameterCount - gauge) / (effects - 1);
}

/** The length past which even the best gate has lost its signal. */
function usefulLength(target: Model, device: Model): number {
  const rates = [...unitaryGates(target).keys()]
    .filter((label) => !target.fixedGates.includes(label))
    .map((label) => {
      const values = device.gates.get(label)!.eigenvalues();
      return -sum(values.map(({ re, im }) => Math.log(Math.hypot(re, im)))) / (values.length - 1);
    });
  return rates.length === 0 ? Infinity : MOST_DECAY / Math.max(Math.min(...rates), 0);
}

export function withoutGaps(maxLengths: readonly number[]): number[] {
  const lengths = [1];
  for (const length of maxLengths) {
    while (2 * lengths.at(-1)! < length) lengths.push(2 * lengths.at(-1)!);
    if (length > 1) lengths.push(length);
  }
  return lengths;
}

/** A warning if a design of every combination has stages too far apart for a fit to climb. */
export function gapWarnings(maxLengths: readonly number[]): string[] {
  const gap = maxLengths.find(
    (length, i) => length > Math.max(FIRST_LENGTH, WIDEST_STEP * (maxLengths[i - 1] ?? 0)),
  );
  if (gap === undefined) return [];
  return [
    `No shorter circuits lead up to length ${gap}, so a fit may settle on wrong gates. ` +
      `Give ${option('maxLengths', withoutGaps(maxLengths.slice(-1)))}.`,
  ];
}

export function planLadder(
  target: Model,
  device: Model,
  budget: Budget,
  maxLengths: readonly number[],
  maxCircuits: number | undefined,
): Ladder {
  const unit = fewestCircuits(target);
  const least = Math.ceil(UNITS.least * unit);
  if (maxCircuits !== undefined && maxCircuits < least) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `${maxCircuits} circuits are too few to determine these gates and test the fit; that takes at least ${least}. ` +
        `Raise ${option('maxCircuits')}.`,
    );
  }
  const warnings: string[] = [];
  if (maxCircuits !== undefined && maxCircuits > MAX_CIRCUITS)
    warnings.push(`An optimized design has at most ${MAX_CIRCUITS} circuits.`);
  const useful = Math.max(usefulLength(target, device), FIRST_LENGTH);
  const lengths = withoutGaps(maxLengths).filter((length) => length <= useful);
  const longest = (): number => lengths.at(-1)!;
  if (longest() < maxLengths.at(-1)!) {
    warnings.push(
      `On the assumed device, circuits beyond length ${longest()} decohere, so the design stops there. ` +
        `For a better device, lower ${option('depolarize')}.`,
    );
  }
  const between = (): number[] => lengths.slice(0, -1).filter((length) => length > FIRST_LENGTH);
  // A first stage with little to spare takes a fit many steps, which for one qubit cost nothing.
  const firstUnits = target.dimension > 2 ? UNITS.first : UNITS.firstOfQubit;
  // Each stage is a chance for the fit to lose its way, the more so with few shots.
  const stageUnits = Math.min(UNITS.stage * Math.max(1, between().length / 2), 2 * UNITS.stage);
  const usual = Math.ceil(unit * (firstUnits + stageUnits * between().length + UNITS.free));
  const caution = Math.min(Math.max(AMPLE_SHOTS / budget.shotsEach(maxCircuits ?? usual), 1), 4);
  const total = Math.min(maxCircuits ?? Math.ceil(usual * caution ** 0.25), MAX_CIRCUITS);
  const first = Math.ceil(
    Math.min(total, Math.max(firstUnits * unit * caution ** 0.2, 0.15 * total)),
  );
  const rest = total - first;
  const each = (): number =>
    Math.min(
      Math.max(stageUnits * unit * Math.sqrt(caution), 0.05 * rest),
      (0.7 * rest) / between().length,
    );

  const wanted = longest();
  while (between().length > 0 && each() < UNITS.leastStage * unit) lengths.pop();
  if (longest() < wanted) {
    warnings.push(
      `With ${total} circuits a fit cannot safely climb beyond length ${longest()}, so the design stops there. ` +
        `For length ${wanted}, give ${option('maxCircuits', usual)}.`,
    );
  }
  const stages = [
    { length: lengths.findLast((length) => length <= FIRST_LENGTH)!, circuits: first },
    ...between().map((length) => ({ length, circuits: Math.round(each()) })),
  ];
  return { lengths, stages, free: total - sum(stages.map(({ circuits }) => circuits)), warnings };
}
