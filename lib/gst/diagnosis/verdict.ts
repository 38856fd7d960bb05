import { option } from '../../core';
import { type Member, type Model, members } from '../../models';
import type { Messages } from '../messages';
import type { GstResult } from '../result';

/** A part further than this share of its norm from its target is probably another gate. */
const FAR = 0.5;

const STOPS = {
  'iteration-limit': 'it ran out of iterations',
  stalled: 'no step led further downhill',
  overflow: 'its numbers overflowed',
};

export function warnOfStops(
  { fit, gaugeStop }: Pick<GstResult, 'fit' | 'gaugeStop'>,
  messages: Messages,
): void {
  if (fit.stop !== 'converged') {
    const advice =
      fit.stop === 'iteration-limit'
        ? `Raise ${option('maxIterations')}.`
        : "Check that the target is the device's.";
    messages.warn(
      `The fit did not converge: ${STOPS[fit.stop]}, so these numbers are not the optimum. ${advice}`,
    );
  }
  if (gaugeStop !== 'converged') {
    messages.warn(
      `The gauge optimization did not converge: ${STOPS[gaugeStop]}. The fit and the eigenvalues are not affected, but fidelities and distances are. Try another gauge.`,
    );
  }
}

/** The labels of the preparations, POVMs, gates and instruments that are probably other ones. */
export function farFromTarget(model: Model, target: Model): string[] {
  const ideals = members(target);
  const isFar = ({ matrices }: Member, i: number): boolean =>
    matrices.some((matrix, k) => {
      const ideal = ideals[i].matrices[k];
      return matrix.sub(ideal).norm() > FAR * Math.max(1, ideal.norm());
    });
  return members(model)
    .filter(isFar)
    .map(({ label }) => label);
}

/** Adds the warnings that a finished estimate calls for. */
export function judge(
  { fit, model, target, method, uncertainty, gauge, gaugeStop, diagnosis }: GstResult,
  messages: Messages,
): void {
  warnOfStops({ fit, gaugeStop }, messages);
  if (fit.dof <= 0)
    messages.warn(
      'There are no more independent outcomes than parameters, so the quality of the fit cannot be tested.',
    );
  if (diagnosis !== undefined) {
    messages.warn(
      [
        `The model misses the data by ${fit.calibratedNSigma.toFixed(1)} standard deviations${uncertainty ? ', and the error bars do not cover that' : ''}.`,
        ...diagnosis.map(({ text }) => text),
      ].join(' '),
    );
  }
  // Linear GST is so rough that it can be far from any target.
  if (method !== 'long-sequence' || gauge === 'not optimized' || model.factored) return;
  const far = farFromTarget(model, target);
  if (far.length > 0) {
    messages.warn(
      `The estimate of ${far.join(', ')} is far from the target. Check that the target, the outcome labels and their bit order are the device's.`,
    );
  }
}
