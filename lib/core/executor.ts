// Batches of independent tasks, and the interface to whatever runs them.
import { GatescopeError, invalidArgument } from './errors';
import type { JobOptions } from './jobs';

/** Tasks 0 to `count` − 1. The result of each depends only on its index, wherever it runs. */
export interface Batch<Result> {
  readonly count: number;
  /** Runs one task in this process. */
  compute(index: number, job: JobOptions): Promise<Result>;
  /** Takes the result of a task. The order is free, and a second result for one is ignored. */
  collect(index: number, result: Result): void;
  /** @internal The same tasks as data, which lib/jobs/tasks.ts encodes. */
  readonly tasks: {
    readonly kind: 'bootstrap' | 'rates' | 'fit' | 'survey';
    readonly input: unknown;
  };
}

/** Runs the tasks of bootstraps, batches of fits and Bell surveys. */
export interface Executor {
  /** Resolves when the batch has collected every result. The first failure stops the other tasks. */
  run<Result>(batch: Batch<Result>, job: JobOptions): Promise<void>;
}

export interface ExecutorOptions {
  /** Where the tasks run; by default on this machine's threads. The result does not depend on it. */
  readonly executor?: Executor;
}

/** How many of the items of a batch are finished. */
export interface BatchProgress {
  readonly done: number;
  readonly total: number;
}

export function checkExecutor(executor: Executor): Executor {
  if (typeof executor?.run === 'function') return executor;
  throw invalidArgument('executor', 'an executor, such as connectQueue gives', executor);
}

/** Runs a batch so that each of its tasks is collected exactly once, whatever the executor does. */
export async function runBatch<Result>(
  executor: Executor,
  batch: Batch<Result>,
  { signal, threads }: JobOptions,
): Promise<void> {
  const collected = new Uint8Array(batch.count);
  let missing = batch.count;
  const collect = (index: number, result: Result): void => {
    if (collected[index] !== 0) return;
    collected[index] = 1;
    missing--;
    batch.collect(index, result);
  };
  await checkExecutor(executor).run({ ...batch, collect }, { signal, threads });
  if (missing === 0) return;
  throw new GatescopeError(
    'ERR_QUEUE',
    `The executor gave no result for ${missing} of the ${batch.count} tasks`,
  );
}
