import type { Stopping } from '../addon';
import { JOB_OPTIONS, type JobOptions, checkInteger, checkNumber, checkOptions } from '../core';

const STOPPING = ['tolerance', 'maxIterations'] as const;

/** The checked stopping rule of an iteration. */
export function stoppingRule(options: Partial<Stopping>, defaultTolerance: number): Stopping {
  const { tolerance = defaultTolerance, maxIterations = 200 } = checkOptions(
    'options',
    options,
    STOPPING,
  );
  return {
    tolerance: checkNumber('tolerance', tolerance, 1e-13, 0.1),
    maxIterations: checkInteger('maxIterations', maxIterations, 0, 10_000),
  };
}

/** Splits a promise form's options into those of the iteration and those of the native job. */
export function splitOptions<Progress>(
  options: Partial<Stopping> & JobOptions<Progress>,
  toProgress: (numbers: Float64Array) => Progress,
): [Partial<Stopping>, JobOptions<Float64Array>] {
  const { signal, threads, onProgress, ...stopping } = checkOptions('options', options, [
    ...STOPPING,
    ...JOB_OPTIONS,
  ]);
  // Anything but a function goes on as it is, for the job to refuse.
  const relay =
    typeof onProgress === 'function'
      ? (numbers: Float64Array) => onProgress(toProgress(numbers))
      : onProgress;
  return [stopping, { signal, threads, onProgress: relay }];
}
