import { simulateJob } from '../../addon';
import {
  type Control,
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkInstance,
  checkOptions,
  pause,
  repeat,
  runJob,
  runStepsLater,
} from '../../core';
import { familyOf, isSpamLabel } from '../../models';
import { gateQuantity, instrumentQuantity, povmQuantity, prepQuantity } from '../../reportables';
import { toDistribution } from '../../simulation';
import { selectionOf } from '../experiment/of-result';
import { type Selection, circuitDofs } from '../experiment/selection';
import { expectation } from '../fit/calibration';
import { sum } from '../fit/statistics';
import type { GstResult } from '../result';
import { FALSE_ALARM, chiSquaredQuantile, outlierLimits } from './chi-squared';
import { SPAM, WildcardBudget } from './wildcard-budget';

const MAX_ALPHA = 1e12;

/**
 * The least 2 Σ n ln(f/q) of one circuit over distributions q within a total variation distance of
 * p, as a function of that distance. The best q is p clamped between α f and β f, with α and β such
 * that the clamping adds, and takes away, just that distance.
 */
export function slackStatistic(seen: Float64Array, p: Float64Array): (budget: number) => number {
  const shots = seen.reduce((a, b) => a + b, 0);
  const f = seen.map((count) => count / shots);
  const byRatio = [...f.keys()].filter((i) => f[i] > 0).sort((a, b) => p[a] / f[a] - p[b] / f[b]);
  const distance = f.reduce((total, value, i) => total + Math.abs(value - p[i]) / 2, 0);
  const unseen = p.reduce((total, value, i) => (f[i] > 0 ? total : total + value), 0);
  return (budget) => {
    if (budget >= distance) return 0;
    let [alpha, beta] = [Infinity, budget > unseen ? 0 : Infinity];
    let [lowP, lowF, highP, highF] = [budget, 0, unseen - budget, 0];
    byRatio.forEach((low, rank) => {
      const high = byRatio[byRatio.length - 1 - rank];
      alpha = Math.min(alpha, (lowP += p[low]) / (lowF += f[low]));
      beta = Math.max(beta, (highP += p[high]) / (highF += f[high]));
    });
    return byRatio.reduce(
      (total, i) => total - 2 * seen[i] * Math.log(Math.min(Math.max(p[i] / f[i], alpha), beta)),
      0,
    );
  };
}

function diamondReference({ model, target }: GstResult): WildcardBudget {
  const estimate = { model, target };
  const metric = 'halfDiamondDistance';
  const spam = [
    ...[...model.preps.keys()].map(
      (label) => prepQuantity(estimate, label, 'stateTraceDistance').value,
    ),
    ...[...model.povms.keys()].map((label) => povmQuantity(estimate, label, metric).value),
  ];
  const reference = new Map([
    ...[...model.gates.keys()].map(
      (label) => [label, gateQuantity(estimate, label, metric).value] as const,
    ),
    ...[...model.instruments.keys()].map(
      (label) => [label, instrumentQuantity(estimate, label, metric).value] as const,
    ),
    [SPAM, spam.reduce((a, b) => a + b)],
  ]);
  return new WildcardBudget({ reference, referenceName: 'half diamond distance' });
}

/** The 2ΔlogL that a right model passes only by rare chance, at the scale of `calibratedNSigma`. */
async function limitOnTotal(
  { model, fit }: GstResult,
  selection: Selection,
  control: Control,
): Promise<number> {
  const plain = chiSquaredQuantile(1 - FALSE_ALARM, fit.dof);
  if (fit.verdict === 'untested') return plain;
  const parameters = sum(circuitDofs(selection)) - fit.dof;
  const { deviation } = await expectation(
    selection,
    model.elements(),
    { family: familyOf(model, 'full'), parameters },
    control,
  );
  const allowed = (plain - fit.dof) / Math.sqrt(2 * fit.dof);
  return fit.twoDeltaLogL - (fit.calibratedNSigma - allowed) * deviation;
}

/**
 * The least multiple of a reference budget that reconciles a result with its data: with that slack,
 * neither the total 2ΔlogL nor any circuit's is significant. The reference is by default each
 * gate's half diamond distance, so `alpha` is the unexplained error as a share of the explained.
 */
export function fitWildcard(
  result: GstResult,
  options: JobOptions & { readonly reference?: WildcardBudget } = {},
): Promise<WildcardBudget> {
  return runJob('fitWildcard', options, async (options) => {
    const { signal, threads, reference } = checkOptions('options', options, [
      'reference',
      ...JOB_OPTIONS,
    ]);
    const { selection } = await selectionOf(result, { signal, threads });
    const { model, circuits, fit } = result;
    const unit = checkInstance(
      'reference',
      reference ?? diamondReference(result),
      WildcardBudget,
    ).withAlpha(1);
    const { counts, rowStarts } = selection;
    const p = await simulateJob.async(
      { ...counts, elements: model.elements() },
      { signal, threads },
    );
    const byCircuit = <T>(call: (i: number) => T): Promise<T[]> =>
      runStepsLater(repeat(circuits.length, call), { signal });
    const statistics = await byCircuit((i) =>
      slackStatistic(
        counts.seen.subarray(rowStarts[i], rowStarts[i + 1]),
        toDistribution(p.subarray(rowStarts[i], rowStarts[i + 1])),
      ),
    );
    const budgets = await byCircuit((i) =>
      unit.circuitBudget(
        circuits[i].distinctLayers().some(isSpamLabel)
          ? circuits[i].mapLayers((layer) => (isSpamLabel(layer) ? '{}' : layer))
          : circuits[i],
      ),
    );
    const limits = outlierLimits(circuitDofs(selection));
    const totalLimit =
      fit.dof > 0 ? await limitOnTotal(result, selection, { signal, threads }) : Infinity;

    const suffices = async (alpha: number): Promise<boolean> => {
      await pause(signal);
      let total = 0;
      return statistics.every((statistic, i) => {
        const value = statistic(alpha * budgets[i]);
        return value <= limits[i] && (total += value) <= totalLimit;
      });
    };
    if (await suffices(0)) return unit.withAlpha(0);
    let [low, high] = [0, 1];
    for (; !(await suffices(high)); [low, high] = [high, 10 * high]) {
      if (high < MAX_ALPHA) continue;
      throw new GatescopeError(
        'ERR_NUMERICAL',
        'No multiple of the reference budget explains the data: circuits that fit badly have a reference of zero',
      );
    }
    while (high - low > 1e-6 * high && high > 1 / MAX_ALPHA) {
      const middle = (low + high) / 2;
      if (await suffices(middle)) high = middle;
      else low = middle;
    }
    return unit.withAlpha(high);
  });
}
