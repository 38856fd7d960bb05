// What the measures without a closed form have in common.
import type { Stopping } from '../addon';
import {
  GatescopeError,
  type JobOptions,
  type StepProgress,
  type Steps,
  perform,
  runSteps,
  runStepsAsync,
} from '../core';
import {
  type SdpSolution,
  type SemidefiniteProgram,
  solveSdp,
  solveSdpAsync,
  stoppingRule,
} from '../sdp';

const TOLERANCE = 1e-7;

export interface InformationOptions {
  /** The largest `upper - lower` to accept, in bits; 1e-7 by default. */
  readonly tolerance?: number;
  /** 200 by default; 10 to 30 are usual. */
  readonly maxIterations?: number;
}

export type InformationJobOptions = InformationOptions & JobOptions<StepProgress>;

/** An optimum in bits, between the values of a primal and a dual solution. */
export interface InformationBounds {
  /** The bound that the optimal state or test achieves. */
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

/** A computation that waits for its stopping rule. */
export type Measure<R> = (stopping: Stopping) => Steps<R>;

export function measureNow<R>(measure: Measure<R>, options: InformationOptions): R {
  return runSteps(measure(stoppingRule(options, TOLERANCE)));
}

export function measureLater<R>(
  name: string,
  measure: Measure<R>,
  options: InformationJobOptions,
): Promise<R> {
  return runStepsAsync(name, options, ['tolerance', 'maxIterations'], (own: InformationOptions) =>
    measure(stoppingRule(own, TOLERANCE)),
  );
}

/** Throws unless the bounds meet the tolerance. Rounding can cross them; they come back in order. */
export function converged(
  value: number,
  other: number,
  { tolerance }: Stopping,
): InformationBounds {
  const [lower, upper] = [Math.min(value, other) + 0, Math.max(value, other) + 0];
  if (lower === upper || upper - lower <= tolerance) return { value: value + 0, lower, upper };
  throw new GatescopeError(
    'ERR_NUMERICAL',
    `The search ended with the value between ${lower} and ${upper} bits, short of the tolerance ` +
      `of ${tolerance}; raise tolerance or maxIterations`,
  );
}

/** The solution of a program that is known to have one. */
export function* optimum(program: SemidefiniteProgram, stopping: Stopping): Steps<SdpSolution> {
  const options = { ...stopping, tolerance: Math.min(Math.max(stopping.tolerance, 1e-13), 0.1) };
  const solution = yield* perform({
    now: () => solveSdp(program, options),
    later: (job) => solveSdpAsync(program, { ...options, ...job }),
  });
  if (solution.status === 'optimal') return solution;
  throw new GatescopeError(
    'ERR_NUMERICAL',
    `The semidefinite program ended as ${solution.status}, with a relative error of ` +
      `${solution.error.toPrecision(2)}; raise tolerance or maxIterations`,
  );
}
