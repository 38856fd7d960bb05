// A stage whose circuits are far longer than the last one's. An angle that the short circuits know
// to δ is uncertain by Lδ after L gates, and each whole turn within that is another local maximum.
import { type Fit, covarianceJob, simulateJob } from '../../addon';
import { type Control, range } from '../../core';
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

/** A stage is thin if it adds fewer independent outcomes than this for each matrix element. */
const THIN = 1.2;
/** A probability with this standard error comes from a phase that may be off by a quarter turn. */
const UNFORESEEN = 0.25;

/** A thin stage can lack a germ, which then jumps in length although the stages do not. */
export function isThin({ family }: Fitter, before: Selection, now: Selection): boolean {
  const outcomes = ({ counts, indices }: Selection): number => counts.seen.length - indices.length;
  return outcomes(now) - outcomes(before) < THIN * family.target.length;
}

/** Rows of deviations of an estimate's elements, if its circuits determine it. */
async function drawErrors(
  fitter: Fitter,
  { counts }: Selection,
  elements: Float64Array,
  count: number,
  control: Control,
): Promise<Matrix | undefined> {
  const n = elements.length;
  const request = { ...counts, ...fitter.linearFamily, elements, goals: [], observed: false };
  const covariance = await covarianceJob.async(request, control);
  if (covariance.length === 0) return undefined;
  return normalDraws(Matrix.wrap(n, n, covariance, false), range(n), count);
}

/** Whether the estimate from the circuits `before` can hardly foretell some of those that come `now`. */
export async function mayLoseTrack(
  fitter: Fitter,
  before: Selection,
  { counts }: Selection,
  previous: Float64Array,
  control: Control,
): Promise<boolean> {
  const [count, step] = [8, 1e-3];
  const draws = await drawErrors(fitter, before, previous, count, control);
  if (draws === undefined) return false;
  const foretold = await simulateJob.async({ ...counts, elements: previous }, control);
  const variances = new Float64Array(foretold.length);
  for (let i = 0; i < count; i++) {
    const elements = previous.map((value, k) => value + step * draws.real(i, k));
    const moved = await simulateJob.async({ ...counts, elements }, control);
    moved.forEach((p, row) => (variances[row] += ((p - foretold[row]) / step) ** 2 / count));
  }
  return variances.some((variance) => variance > UNFORESEEN ** 2);
}

/** The best of several searches, from the last estimate and from others within its errors. */
export async function seedAcrossJump(
  fitter: Fitter,
  before: Selection,
  { counts }: Selection,
  previous: Float64Array,
  { control, messages }: Pick<Inputs, 'control' | 'messages'>,
): Promise<Fit> {
  const isSmall = fitter.target.dimension === 2;
  const [tries, patience] = isSmall ? [96, 8] : [8, 2];
  const same = SAME * (isSmall ? 1 : 10);
  const from = (start: Float64Array): Promise<Fit> => fitter.seed(counts, [start], true, control);
  let best = await from(previous);
  const draws = await drawErrors(fitter, before, previous, tries, control);
  if (draws === undefined) return best;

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
      'The circuits jump so far in length that other gates fit nearly as well, and error bars do not cover those. Add lengths in between, or more circuits of each length.',
    );
  }
  return best;
}
