// The circuits for a fit of lists of errors: random ones, or the best of many.
import type { Circuit } from '../../circuits';
import { type Control, type Random, option, runStepsLater } from '../../core';
import { type Factored, refuse } from '../../models';
import type { Budget } from '../budget';
import { MAX_CIRCUITS, gapWarnings, withoutGaps } from '../ladder';
import { randomCircuits } from './candidates';
import { chooseForRates } from './optimize';
import { checkLayerCount, flatFor } from './problem';
import { gaugeOf, undeterminedRates } from './undetermined';

export interface RateRequest {
  readonly budget: Budget;
  readonly wanted: readonly number[];
  readonly maxCircuits: number | undefined;
  readonly optimize: boolean;
  readonly random: Random;
}

/** Outcomes for each rate. With fewer, too few would be left to test the fit. */
const LEAST_OUTCOMES = 1.5;
/** Nearly ideal gates show a stochastic error in few of a circuit's outcomes, so each rate gets a circuit. */
const USUAL = { circuits: 100, perRate: 1, outcomesPerRate: 2 };

function circuitCount({ parameters, outcomes }: Factored, maxCircuits: number | undefined): number {
  const unit = parameters.length / (outcomes.length - 1);
  const least = Math.ceil(LEAST_OUTCOMES * unit);
  const usual = USUAL.circuits + USUAL.perRate * parameters.length + USUAL.outcomesPerRate * unit;
  const count = Math.min(maxCircuits ?? Math.ceil(usual), MAX_CIRCUITS);
  if (count >= least) return count;
  throw refuse(
    `${count} circuits are too few to determine ${parameters.length} rates and test the fit; that takes at least ${least}. ` +
      `Raise ${option('maxCircuits')}.`,
  );
}

/** `device` has the errors to determine, at their assumed rates. */
export async function designForRates(
  device: Factored,
  { budget, wanted, maxCircuits, optimize, random }: RateRequest,
  control: Control,
): Promise<{ circuits: Circuit[]; maxLengths: readonly number[]; warnings: string[] }> {
  const count = circuitCount(device, maxCircuits);
  const longest = wanted.at(-1)!;
  checkLayerCount(longest, count * (longest + 1));
  budget.checkCount(count);
  const lengths = optimize ? withoutGaps(wanted) : wanted;
  const gauge = await gaugeOf(device, control);
  const circuits = optimize
    ? await chooseForRates({ device, gauge, budget, lengths, count, random }, control)
    : await runStepsLater(randomCircuits(device, lengths, count, random), control);
  const warnings = gapWarnings(lengths);
  if (count < (maxCircuits ?? 0))
    warnings.push(`A design for lists of errors has at most ${MAX_CIRCUITS} circuits.`);
  const flat = await flatFor(device, circuits, control);
  const missed = (await undeterminedRates(device, flat, gauge, control)).count;
  if (missed > 0) {
    warnings.push(
      `These circuits leave ${missed} combinations of the rates undetermined. Raise ${option('maxCircuits')} or ${option('maxLengths')}.`,
    );
  }
  return { circuits, maxLengths: lengths, warnings };
}
