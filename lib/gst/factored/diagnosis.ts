// Why a factored fit misses its data, and what else its reader must know.
import { FACTORED_LIMITS, JUMPS } from '../../addon';
import { option, sum } from '../../core';
import {
  type Factored,
  type Parameterization,
  formatError,
  isSpam,
  listLabels,
  listsOf,
  ratesAsIn,
  withErrors,
} from '../../models';
import { confusedGates } from '../../reportables';
import { UNKNOWN_CAUSE } from '../diagnosis/causes';
import { GOOD_FIT, VIOLATION, verdictOf } from '../fit/statistics';
import type { Messages } from '../messages';
import type { Diagnosis, GstResult } from '../result';
import { standardModel } from './lists';
import { type Judged, RateProblem, noisyStart } from './problem';

/** Beyond it, the sum of a gate's rates or one qubit's readout error is no small error. */
const FAR = 0.25;

const LOCAL_MAXIMUM: Diagnosis = {
  cause: 'search',
  text: 'The circuits jump so far in length that the search may have ended at a local maximum. Add lengths in between.',
};

/**
 * Without positivity, rates that are fitted to impossible outcomes gain less than their number, and
 * the calibration cannot tell by how much. But a model fits if its physical H and S errors alone do.
 */
export async function withSecondOpinion(
  problem: RateProblem,
  fit: Judged,
  maxIterations: number,
): Promise<Judged> {
  const { model, experiment, control } = problem;
  const { calibratedNSigma, converged } = fit.statistics;
  const kept = model.terms.filter(({ gate, p, q }) => p === q || isSpam(gate));
  const isOwn = model.terms.some(
    ({ gate, parameter, tie }) => parameter < 0 || (tie && !isSpam(gate)),
  );
  if (
    !(calibratedNSigma > GOOD_FIT) ||
    !fit.isSparse ||
    isOwn ||
    (problem.isPhysical && kept.length === model.terms.length)
  )
    return fit;
  const plain = model.with({ parameterization: 'h+s' });
  const narrow = withErrors(plain.ideal(), listsOf(plain.with({ terms: kept })), 'errors');
  const other = await RateProblem.create(narrow, experiment, control);
  const start = noisyStart(narrow.with({ parameters: narrow.parameters.map(() => 0) }));
  const { statistics } = await other.judge(
    await other.fit(start, { staged: true, physical: true, maxIterations }),
  );
  if (!(statistics.calibratedNSigma < calibratedNSigma)) return fit;
  return {
    ...fit,
    statistics: { ...fit.statistics, ...verdictOf(statistics.calibratedNSigma, converged) },
  };
}

/** Tries larger and larger families until one fits. */
export async function diagnoseRates(
  problem: RateProblem,
  fit: Judged,
  maxIterations: number,
): Promise<Diagnosis[]> {
  const { model, experiment, control } = problem;
  const { parameterization: own, qubits } = model;
  const total = fit.statistics.calibratedNSigma;
  const modes: Parameterization[] = [...new Set([own, own === 's' ? 'h+s' : own, 'tp'] as const)];
  let fitted = model.with({ parameters: fit.relaxed });
  let best: (Diagnosis & { left: number }) | undefined;
  for (const mode of modes) {
    const larger = standardModel(model, 'pairs', mode);
    const size = larger.parameters.length;
    if ((mode === own && size <= model.parameters.length) || size > FACTORED_LIMITS.rates) continue;
    const other = await RateProblem.create(larger, experiment, control);
    const start = noisyStart(larger.with({ parameters: ratesAsIn(larger, fitted) }));
    const search = { staged: true, physical: other.isPhysical, maxIterations };
    const { statistics, relaxed } = await other.judge(await other.fit(start, search));
    fitted = larger.with({ parameters: relaxed });
    const { calibratedNSigma: left, twoDeltaLogL } = statistics;
    if (!(left <= VIOLATION || (best?.left ?? total) - left > VIOLATION)) continue;
    const how = `${option('errors', qubits.length > 1 ? 'pairs' : 'local')} and ${option('mode', mode)}`;
    const rest =
      left > VIOLATION ? `misses it by only ${left.toFixed(1)} standard deviations` : 'fits';
    const text = `The device has errors that this list lacks: a longer list ${rest}. Fit with ${how}.`;
    best = { cause: 'family', text, twoDeltaLogL, left };
    if (left <= VIOLATION) break;
  }
  const wider = qubits.length > 1 ? ' So are errors on several qubits that the list lacks.' : '';
  const dense = qubits.length === 2 ? ` Allow them all with ${option('errors', 'dense')}.` : '';
  const unknown = { ...UNKNOWN_CAUSE, text: UNKNOWN_CAUSE.text + wider + dense };
  if (best === undefined) return fit.jumps === JUMPS.none ? [unknown] : [unknown, LOCAL_MAXIMUM];
  const { left, ...family } = best;
  if (left <= VIOLATION) return [family];
  return left < total / 2 ? [family, unknown] : [unknown, family];
}

function farFromIdeal(model: Factored): string[] {
  const rates = model.rates();
  const owners = [...new Set(model.terms.map(({ gate }) => gate))];
  return owners.filter((owner) => {
    const sizes = model.terms.flatMap(({ gate, type }, i) =>
      gate === owner ? [type === 'S' ? Math.abs(rates[i]) : rates[i] ** 2] : [],
    );
    return (isSpam(owner) ? Math.max(...sizes) : sum(sizes)) > FAR;
  });
}

/** Adds the warnings that a finished factored estimate calls for. */
export function warnOfRates(
  { model, selection }: GstResult,
  largest: RateProblem,
  { jumps }: Judged,
  messages: Messages,
): void {
  const { model: factored } = largest;
  const inseparable = largest.inseparable();
  if (jumps === JUMPS.rivalled) {
    messages.warn(
      'The circuits jump so far in length that other rates may fit nearly as well, and error bars do not cover those. Add lengths in between.',
    );
  }
  const far = farFromIdeal(model.factored!);
  if (far.length > 0) {
    messages.warn(
      `The estimate of ${listLabels(far)} is far from the target. Check that the target, the outcome labels and their bit order are the device's.`,
    );
  }
  const unseen = inseparable
    .filter(({ at }) => at.length === 1 && !isSpam(factored.terms[at[0]].gate))
    .map(
      ({ at: [i] }) =>
        `${formatError(factored.terms[i], factored.qubits)} of ${factored.terms[i].gate}`,
    );
  if (unseen.length > 0) {
    messages.warn(
      `No circuit shows ${unseen.length} of the errors, so they were taken to be 0, and the figures leave them out: ${listLabels(unseen)}.`,
    );
  }
  const confused = [...confusedGates(factored, inseparable).keys()];
  if (confused.length > 0) {
    messages.warn(
      `These circuits do not determine the infidelity of ${listLabels(confused)}: errors of one gate pass for another's, or for those of readout. ` +
        'How they are shared out is a convention. Add circuits of several lengths, in which qubits also rest.',
    );
  }
  if (selection && selection.larger.nSigma > VIOLATION) {
    messages.warn(
      `The errors that were not selected explain the data better by ${selection.larger.nSigma.toFixed(1)} standard deviations, though none stands out alone. The figures leave them out. Keep them all with ${option('errors', 'pairs')}.`,
    );
  }
}
