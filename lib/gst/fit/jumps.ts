// A stage whose circuits are far longer than the last one's. An angle that the short circuits know
// to δ is uncertain by Lδ after L gates, and each whole turn within that is another local maximum.
import { type Fit, covarianceJob } from '../../addon';
import { range } from '../../core';
import { Matrix } from '../../linalg';
import { normalDraws } from '../../reportables';
import type { Inputs } from '../experiment/inputs';
import type { Selection } from '../experiment/selection';
import { spamSize } from '../gauge/optimize';
import type { Fitter } from './fitter';

/** Up to this growth in length, a stage is taken to start within reach of the best maximum. */
export const SAFE_GROWTH = 2.5;

/** A maximum that is worse by less than this in 2ΔlogL is not ruled out. */
const RIVAL = 6;
/** Rough searches that end closer than this have found the same maximum. */
const SAME = 0.5;

/** The best of several searches, from the last estimate and from others within its errors. */
export async function seedAcrossJump(
  fitter: Fitter,
  before: Selection,
  { counts }: Selection,
  previous: Float64Array,
  { control, messages }: Pick<Inputs, 'control' | 'messages'>,
): Promise<Fit> {
  const n = previous.length;
  const isSmall = fitter.target.dimension === 2;
  const [tries, patience] = isSmall ? [96, 8] : [8, 2];
  const same = SAME * (isSmall ? 1 : 10);
  const from = (start: Float64Array): Promise<Fit> => fitter.seed(counts, [start], true, control);
  let best = await from(previous);
  const request = { ...before.counts, ...fitter.linearFamily, elements: previous };
  const covariance = await covarianceJob.async({ ...request, goals: [], observed: false }, control);
  if (covariance.length === 0) return best;
  const draws = normalDraws(Matrix.wrap(n, n, covariance, false), range(n), tries);

  // Most devices are nearer their targets than the noise of a few short circuits makes them seem.
  const ideal = fitter.target.depolarize({ gates: 1e-4 }).elements();
  const gates = spamSize(fitter.target);
  const moved = (await fitter.inDefaultGauge(previous, control)).elements();
  const found = [best.twoDeltaLogL];
  for (let i = 0; i < tries; i++) {
    const base = Number.isFinite(best.twoDeltaLogL) ? best.elements : previous;
    const fit = await from(
      i === 0
        ? moved.map((value, k) => (k < gates ? value : ideal[k]))
        : base.map((value, k) => value + draws.real(i, k) / 2 ** (i % 3)),
    );
    found.push(fit.twoDeltaLogL);
    if (!(fit.twoDeltaLogL >= best.twoDeltaLogL) && Number.isFinite(fit.twoDeltaLogL)) best = fit;
    if (i >= patience && found.every((value) => value < best.twoDeltaLogL + same)) break;
  }
  if (
    found.some((value) => value > best.twoDeltaLogL + same && value < best.twoDeltaLogL + RIVAL)
  ) {
    messages.warn(
      'The circuits jump so far in length that other gates fit nearly as well, and error bars do not cover those. Add lengths in between.',
    );
  }
  return best;
}
