import { checkFunction, checkInstance, checkInteger } from './checks';
import { GatescopeError } from './errors';
import { isSliceOver, nextTurn } from './turns';

/** What every long computation accepts. */
export interface JobOptions<Progress = never> {
  /** Aborting it stops the work and rejects the promise with `ERR_ABORTED`. */
  readonly signal?: AbortSignal;
  /** Called from time to time, at most about 40 times a second. If it throws, the job fails. */
  readonly onProgress?: (progress: Progress) => void;
  /** The most threads to use; by default all cores. The result does not depend on it. */
  readonly threads?: number;
}

/** The least time between two calls of `onProgress` within one phase of a job. */
export const PROGRESS_MS = 25;

/** What the native jobs of one run share. */
export type Control = Pick<JobOptions, 'signal' | 'threads'>;

export const JOB_OPTIONS = ['signal', 'onProgress', 'threads'] as const;

export function checkJobOptions<Progress>({
  signal,
  onProgress,
  threads,
}: JobOptions<Progress>): void {
  if (signal !== undefined) checkInstance('signal', signal, AbortSignal);
  if (onProgress !== undefined) checkFunction('onProgress', onProgress);
  if (threads !== undefined) checkInteger('threads', threads, 1);
}

export function abortError(signal: AbortSignal): GatescopeError {
  return new GatescopeError('ERR_ABORTED', 'The job was aborted', { cause: signal.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortError(signal);
}

/** Between two pieces of a job's JavaScript: lets others run if it is time, and stops if aborted. */
export async function pause(signal: AbortSignal | undefined): Promise<void> {
  if (isSliceOver()) await nextTurn();
  throwIfAborted(signal);
}

const abortHandlers = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls the handler on abort, until the returned function is called. A signal gets one listener
 * however many jobs share it, because Node warns of a leak from the eleventh.
 */
export function onAbort(signal: AbortSignal | undefined, handler: () => void): () => void {
  if (signal === undefined) return () => {};
  const handlers = abortHandlers.get(signal) ?? new Set();
  if (!abortHandlers.has(signal)) {
    abortHandlers.set(signal, handlers);
    signal.addEventListener('abort', () => handlers.forEach((each) => each()), { once: true });
  }
  handlers.add(handler);
  return () => handlers.delete(handler);
}

/** Passes on a report unless the one before was too recent. One marked as the last always passes. */
export function throttle<T>(
  milliseconds: number,
  report: ((value: T) => void) | undefined,
): (value: T, isLast?: boolean) => void {
  let next = 0;
  return (value, isLast = false) => {
    if (report === undefined || (!isLast && performance.now() < next)) return;
    next = performance.now() + milliseconds;
    report(value);
  };
}
