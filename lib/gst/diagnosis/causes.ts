// Why a fit misses its data.
import type { Fit } from '../../addon';
import { option } from '../../core';
import { calibrate } from '../fit/calibration';
import { betterByDefault } from '../fit/second-search';
import type { Search } from '../fit/staged-search';
import { type FitStatistics, VIOLATION } from '../fit/statistics';
import type { Diagnosis } from '../result';

export interface Misfit {
  readonly search: Search;
  readonly final: Fit;
  readonly fit: FitStatistics;
  /** Those of the trace-preserving family that are not gauge. */
  readonly linearParameters: number;
  /** Whether the caller chose the start or the stages. */
  readonly isSteered: boolean;
}

/** A cause, and the calibratedNSigma that is left without it. */
type Candidate = Diagnosis & { readonly left: number };

async function familyCause({
  search,
  final,
  linearParameters,
}: Misfit): Promise<Candidate | undefined> {
  const { fitter, rungs, inputs } = search;
  if (fitter.isLinear) return undefined;
  const { selection } = rungs[rungs.length - 1];
  const free = await fitter.finishLinear(
    selection.counts,
    final.relaxed ?? final.elements,
    inputs.control,
  );
  const left = await calibrate(
    selection,
    free,
    { family: fitter.linearFamily, parameters: linearParameters },
    0,
    inputs.control,
  );
  const rest =
    left > VIOLATION ? `misses it by only ${left.toFixed(1)} standard deviations` : 'fits';
  const text = `The ${fitter.settings.mode} constraint is too narrow for this device: a trace-preserving model ${rest}. Fit with ${option('mode', 'tp')}.`;
  return { cause: 'family', text, twoDeltaLogL: free.twoDeltaLogL, left };
}

async function searchCause({
  search,
  final,
  fit,
  isSteered,
}: Misfit): Promise<Candidate | undefined> {
  const other = isSteered ? await betterByDefault(search, final) : undefined;
  if (other === undefined) return undefined;
  const { twoDeltaLogL } = other;
  const text = `The search ended at a local maximum: with the default start and stages, 2ΔlogL is ${twoDeltaLogL.toFixed(1)}. Leave the start and the lengths out.`;
  const gain = (fit.twoDeltaLogL - twoDeltaLogL) / Math.sqrt(2 * fit.dof);
  return { cause: 'search', text, twoDeltaLogL, left: fit.calibratedNSigma - gain };
}

export const UNKNOWN_CAUSE: Diagnosis = {
  cause: 'unknown',
  text: 'Fixed gates do not fully describe the device. Drift, leakage and memory are the usual reasons.',
};

/** The causes of a misfit, by how much of it each explains. */
export async function diagnose(misfit: Misfit): Promise<Diagnosis[]> {
  const total = misfit.fit.calibratedNSigma;
  const search = await searchCause(misfit);
  // At a local maximum, what another family gains says little.
  const family = search && search.left < 0.5 * total ? undefined : await familyCause(misfit);
  const found = [search, family]
    .filter((one) => one !== undefined)
    .filter(
      ({ cause, left }) => cause === 'search' || left <= VIOLATION || total - left > VIOLATION,
    )
    .map(({ left, ...diagnosis }) => ({ diagnosis, left }));
  const least = Math.min(total, ...found.map(({ left }) => left));
  // What no cause explains ranks by its own size.
  if (least > VIOLATION) found.push({ diagnosis: UNKNOWN_CAUSE, left: total - least });
  return found.sort((a, b) => a.left - b.left).map(({ diagnosis }) => diagnosis);
}
