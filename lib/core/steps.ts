// A computation made of several native jobs, written once as a generator, and run either on the
// calling thread or with its jobs off the event loop.
import { checkOptions } from './checks';
import { runJob } from './diagnostics';
import {
  JOB_OPTIONS,
  type JobOptions,
  PROGRESS_MS,
  checkJobOptions,
  throttle,
  throwIfAborted,
} from './jobs';
import { isSliceOver, nextTurn } from './turns';

/** One job in both its forms. */
export interface Step<T, Progress = unknown> {
  now(): T;
  later(options: JobOptions<Progress>): Promise<T>;
}

/** Yields each job, or nothing where the event loop may have a turn. */
export type Steps<R, Progress = unknown> = Generator<
  Step<unknown, Progress> | undefined,
  R,
  unknown
>;

/** The progress of a computation made of an unknown number of parts. */
export interface StepProgress {
  /** How many parts of the work are done. Their total is not known beforehand. */
  readonly steps: number;
}

/** `yield* perform(step)` gives the job's result. */
export function* perform<T, Progress = unknown>(step: Step<T, Progress>): Steps<T, Progress> {
  return (yield step) as T;
}

/** The results of some cheap calls, which are many enough to need slicing. */
export function* repeat<T>(count: number, call: (index: number) => T): Steps<T[]> {
  const results: T[] = [];
  while (results.length < count) {
    results.push(call(results.length));
    if (results.length % 256 === 0) yield;
  }
  return results;
}

export function runSteps<R, Progress>(steps: Steps<R, Progress>): R {
  let next = steps.next();
  while (!next.done) next = steps.next(next.value?.now());
  return next.value;
}

/** Runs the steps of a job whose options have been checked. */
export async function runStepsLater<R>(
  computation: Steps<R>,
  { signal, onProgress, threads }: JobOptions<StepProgress>,
): Promise<R> {
  const report = throttle(PROGRESS_MS, onProgress);
  let steps = 0;
  let next = computation.next();
  while (!next.done) {
    const result = next.value && (await next.value.later({ signal, threads }));
    steps++;
    if (isSliceOver()) await nextTurn();
    report({ steps });
    throwIfAborted(signal);
    next = computation.next(result);
  }
  report({ steps }, true);
  return next.value;
}

/**
 * The public job `name`. `start` receives the options but those of the job. Until its first step it
 * runs at once.
 */
export function runStepsAsync<Options extends object, R>(
  name: string,
  options: Options & JobOptions<StepProgress>,
  known: readonly (keyof Options & string)[],
  start: (own: Options) => Steps<R>,
): Promise<R> {
  return runJob(name, options, async (options) => {
    const { signal, onProgress, threads, ...own } = checkOptions('options', options, [
      ...known,
      ...JOB_OPTIONS,
    ]);
    checkJobOptions(options);
    throwIfAborted(signal);
    const result = await runStepsLater(start(own as Options), { signal, onProgress, threads });
    // A job short enough to finish within the call is still aborted by what follows the call.
    throwIfAborted(signal);
    return result;
  });
}
