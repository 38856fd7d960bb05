// 2ΔlogL against its exact mean and variance, which a χ² distribution gives only with many counts.
import { type Family, type Fit, momentsJob, termsJob } from '../../addon';
import type { Control } from '../../core';
import type { Model, Parameterization } from '../../models';
import type { Selection } from '../experiment/selection';
import { sum } from './statistics';

/** What 2ΔlogL is for a right model, once `parameters` of it are fitted. */
export interface Expectation {
  readonly mean: number;
  readonly deviation: number;
}

/** A family, and how many of its parameters the counts decide. */
export interface Freedom {
  readonly family: Family;
  readonly parameters: number;
}

/** From the moments that {@link momentsJob} gives. */
export function expectationOf(
  { mean, variance }: { mean: number; variance: number },
  parameters: number,
): Expectation {
  const left = Math.max(0, 1 - parameters / mean);
  return { mean: mean * left, deviation: Math.sqrt(Math.max(2, variance * left)) };
}

export async function expectation(
  { counts, rowStarts }: Selection,
  elements: Float64Array,
  { family, parameters }: Freedom,
  control: Control,
): Promise<Expectation> {
  const moments = await momentsJob.async(
    { ...counts, ...family, rowStarts, elements, parameters },
    control,
  );
  return expectationOf(moments, parameters);
}

/**
 * The most that positivity adds to the 2ΔlogL of a right model, but by rare chance. If every rate
 * and eigenvalue that it bounds were held at zero, that would be a χ² with as many degrees.
 */
export function positivityAllowance(target: Model, mode: Parameterization): number {
  if (mode === 'full' || mode === 'tp') return 0;
  const size = target.dimension ** 2;
  const gates = target.gates.size - target.fixedGates.length;
  const others = target.elements().length - target.gates.size * size * size;
  const bounded = others + gates * (size - 1) ** (mode === 'cptp' ? 2 : 1);
  return bounded + 2 * Math.sqrt(2 * bounded);
}

/**
 * The calibratedNSigma of a maximum-likelihood fit. A constrained one is judged by the optimum
 * without positivity, and by what positivity costs beyond the `allowance`.
 */
export async function calibrate(
  selection: Selection,
  { elements, relaxed, twoDeltaLogL }: Pick<Fit, 'elements' | 'relaxed' | 'twoDeltaLogL'>,
  freedom: Freedom,
  allowance: number,
  control: Control,
): Promise<number> {
  const { mean, deviation } = await expectation(selection, relaxed ?? elements, freedom, control);
  if (relaxed === undefined || allowance === 0) return (twoDeltaLogL - mean) / deviation;
  const free = sum(await termsJob.async({ ...selection.counts, elements: relaxed }, control));
  return (Math.max(Math.min(free, twoDeltaLogL), twoDeltaLogL - allowance) - mean) / deviation;
}
