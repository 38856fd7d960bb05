// Keeping the pool busy with independent tasks.
import { type Executor, type JobOptions, onAbort, pause, throwIfAborted } from '../core';
import { threadCount } from './calls';

/** Runs tasks 0 to count − 1 side by side. The first failure stops the others. */
export async function runInLanes(
  count: number,
  { signal, threads }: JobOptions,
  task: (index: number, job: JobOptions) => Promise<void>,
): Promise<void> {
  const available = threadCount({ signal, threads });
  throwIfAborted(signal);
  // Where the pool itself bounds the threads, spare lanes feed it while others are in JavaScript.
  const spare = available > 1 && available === threadCount({}) ? Math.ceil(available / 4) : 0;
  const lanes = Math.min(available + spare, count);
  const stop = new AbortController();
  const forget = onAbort(signal, () => stop.abort(signal?.reason));
  const job = { signal: stop.signal, threads: Math.max(1, Math.floor(available / lanes)) };
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < count) {
      const index = next++;
      await pause(stop.signal);
      await task(index, job);
    }
  };
  try {
    await Promise.all(Array.from({ length: lanes }, lane));
    throwIfAborted(signal);
  } finally {
    forget();
    stop.abort();
  }
}

/** The results of tasks 0 to count − 1, in order. */
export async function mapInLanes<T>(
  count: number,
  options: JobOptions,
  task: (index: number, job: JobOptions) => Promise<T>,
): Promise<T[]> {
  const results = new Array<T>(count);
  await runInLanes(count, options, async (index, job) => {
    results[index] = await task(index, job);
  });
  return results;
}

/** The default executor: this process's pool of threads. */
export const localExecutor: Executor = {
  run: (batch, options) =>
    runInLanes(batch.count, options, async (index, job) =>
      batch.collect(index, await batch.compute(index, job)),
    ),
};
