import { type Member, type Model, members } from '../../models';
import type { Estimate, ModelUncertainty } from '../../reportables';
import type { Messages } from '../messages';
import type { GstResult } from '../result';

/** A part further than this share of its norm from its target is probably another gate. */
const FAR = 0.5;

/**
 * If noise in n elements makes up a share s of a squared distance, it raises that distance by
 * about √(s n) / 2 standard errors. This is the s n above which that matters.
 */
const NOISY = 6;

/** The variance of a gate's elements, summed. */
function totalVariance(model: Model, uncertainty: ModelUncertainty, label: string): number {
  if (uncertainty.method === 'bootstrap') {
    const gates = uncertainty.models.map((sample) => sample.gates.get(label)!);
    const mean = gates.reduce((a, b) => a.add(b)).scale(1 / gates.length);
    return (
      gates.reduce((total, gate) => total + gate.sub(mean).norm() ** 2, 0) / (gates.length - 1)
    );
  }
  const [offset, size] = [model.elementOffset('gate', label), model.dimension ** 4];
  return uncertainty.covariance.block(offset, offset, size, size).trace().re;
}

/** Noise in any direction adds to a distance, and an error bar shows only its scatter. */
export function warnOfNoisyDistances(
  { model, target, uncertainty }: Estimate,
  messages: Messages,
): void {
  if (uncertainty === undefined) return;
  const noisy = [...model.gates]
    .filter(
      ([label, gate]) =>
        model.dimension ** 4 * totalVariance(model, uncertainty, label) >
        NOISY * gate.sub(target.gates.get(label)!).norm() ** 2,
    )
    .map(([label]) => label);
  if (noisy.length === 0) return;
  messages.warn(
    `Shot noise adds much to how far ${noisy.join(', ')} seem to be from the target. Their diamond and trace distances ` +
      'are likely too high, by more than their error bars show; infidelities are not affected.',
  );
}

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
        ? 'Try a larger maxIterations (--max-iterations).'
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
  { fit, model, target, method, uncertainty, gauge, gaugeStop }: GstResult,
  messages: Messages,
): void {
  warnOfStops({ fit, gaugeStop }, messages);
  if (fit.dof <= 0)
    messages.warn(
      'There are no more independent outcomes than parameters, so the quality of the fit cannot be tested.',
    );
  if (fit.verdict === 'misfit' && method === 'long-sequence') {
    messages.warn(
      `The model misses the data by ${fit.calibratedNSigma.toFixed(1)} standard deviations: the device is not fully described by fixed gates of this kind` +
        (uncertainty ? ', and the error bars do not cover that.' : '.'),
    );
  }
  warnOfNoisyDistances({ model, target, uncertainty }, messages);
  if (method === 'model-test' || gauge === 'not optimized') return;
  const far = farFromTarget(model, target);
  if (far.length > 0) {
    messages.warn(
      `The estimate of ${far.join(', ')} is far from the target. Check that the target, the outcome labels and their bit order are the device's.`,
    );
  }
}
