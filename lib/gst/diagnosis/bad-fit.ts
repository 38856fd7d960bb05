import { termsJob } from '../../addon';
import type { Circuit } from '../../circuits';
import { checkInteger } from '../../core';
import { ForwardSimulator } from '../../simulation';
import { type Selection, reweighted } from '../experiment/selection';
import { startOf } from '../fit/fitter';
import { GOOD_FIT, fitStatistics, sum, sumByCircuit } from '../fit/statistics';
import type { GstOptions, RobustMethod } from '../options';
import { type GstResult, checkResult } from '../result';
import {
  type ErrorBarContext,
  estimateUncertainty,
  planErrorBars,
} from '../uncertainty/error-bars';
import { outlierLimits } from './chi-squared';
import { robustWeights } from './robust';
import { fitWildcard } from './wildcard';

/** How well a model explains one circuit's counts. */
export interface CircuitFit {
  readonly circuit: Circuit;
  readonly twoDeltaLogL: number;
  /** Whether chance fails to explain it, at 2.5% over all the circuits together. */
  readonly outlier: boolean;
  /** By outcome: the counts, and the model's probabilities. */
  readonly counts: ReadonlyMap<string, number>;
  readonly probabilities: ReadonlyMap<string, number>;
}

/** The circuits with the largest 2ΔlogL, worst first. */
export function worstCircuits(result: GstResult, count = 10): CircuitFit[] {
  const { model, data, circuits, circuitTwoDeltaLogL: values } = checkResult(result);
  const cutoff = values.toSorted().at(-checkInteger('count', count)) ?? -Infinity;
  const worst = [...circuits.keys()]
    .filter((index) => !(values[index] < cutoff))
    .sort((a, b) => values[b] - values[a])
    .slice(0, count);
  const simulator = new ForwardSimulator(
    model,
    worst.map((index) => circuits[index]),
  );
  const limits = outlierLimits(
    simulator.outcomes.map((outcomes) => outcomes.length - 1),
    circuits.length,
  );
  const probabilities = simulator.probabilities();
  const table = data.countTable();
  return worst.map((index, i) => {
    const outcomes = simulator.outcomes[i];
    const start = data.indexOf(circuits[index]) * data.outcomes.length;
    const seen = (outcome: string): number =>
      data.outcomes.includes(outcome) ? table[start + data.outcomes.indexOf(outcome)] : 0;
    return {
      circuit: circuits[index],
      twoDeltaLogL: values[index],
      outlier: values[index] > limits[i],
      counts: new Map(outcomes.map((outcome) => [outcome, seen(outcome)])),
      probabilities: new Map(
        outcomes.map((outcome, j) => [outcome, probabilities[simulator.rowStarts[i] + j]]),
      ),
    };
  });
}

async function robustEstimate(
  result: GstResult,
  all: Selection,
  method: RobustMethod,
  options: GstOptions,
  context: ErrorBarContext,
): Promise<GstResult> {
  const { fitter, control } = context;
  const messages = context.messages.fork();
  const circuitWeights = robustWeights(all, result.circuitTwoDeltaLogL, method.startsWith('R'));
  const selection = reweighted(all, circuitWeights);
  const refit = method.endsWith('+');
  const fit = refit
    ? await fitter.refit(selection.counts, startOf(result.model), control)
    : undefined;
  const { model, stop: gaugeStop } = fit
    ? await fitter.present(fit, control)
    : { model: result.model, stop: result.gaugeStop };
  const terms = await termsJob.async({ ...selection.counts, elements: model.elements() }, control);
  const parameters = all.counts.seen.length - all.indices.length - result.fit.dof;
  const bars = planErrorBars(refit ? options : { ...options, hessian: 'expected' }, fitter);
  const scaled = circuitWeights.filter((weight) => weight < 1).length;
  messages.warn(
    `The counts of ${scaled} circuits were scaled down (${method}), so this 2ΔlogL is no test of the model.`,
  );
  return {
    ...result,
    model,
    uncertainty:
      bars && (await estimateUncertainty(bars, selection, model, { ...context, messages })),
    gaugeStop,
    fit: fitStatistics(
      selection,
      { twoDeltaLogL: sum(terms), stop: (fit ?? result.fit).stop },
      parameters,
    ),
    diagnosis: undefined,
    stages: [],
    circuitTwoDeltaLogL: sumByCircuit(selection, terms),
    circuitWeights,
    warnings: messages.warnings,
  };
}

/** The result with what `options.badFit` asks for, if its fit to `selection` is bad. */
export async function treatBadFit(
  result: GstResult,
  selection: Selection,
  options: GstOptions,
  context: ErrorBarContext,
): Promise<GstResult> {
  const { threshold = GOOD_FIT, robust, wildcard } = options.badFit ?? {};
  if (!(result.fit.calibratedNSigma > threshold)) {
    if (robust || wildcard)
      context.messages.note(
        `${result.fit.verdict === 'untested' ? 'The fit is untested' : `calibratedNSigma is not above ${threshold}`}, so no robust estimate or wildcard budget was made.`,
      );
    return result;
  }
  return {
    ...result,
    ...(robust
      ? { robust: await robustEstimate(result, selection, robust, options, context) }
      : {}),
    ...(wildcard ? { wildcard: await fitWildcard(result, context.control) } : {}),
  };
}
