// The executor that hands tasks to workers, through BullMQ.
import {
  type Batch,
  type Executor,
  GatescopeError,
  type JobOptions,
  checkJobOptions,
  checkOptions,
} from '../core';
import { Dispatcher } from './dispatcher';
import { LINK_OPTIONS, Link, type QueueOptions } from './link';

/** An executor for any number of batches, at once or in turn. It keeps the process alive until closed. */
export interface QueueExecutor extends Executor {
  /** Only workers of this build take its tasks, because others would round differently. */
  readonly build: string;
  /** The number of such workers, once there is one. It fails if none appears within the timeout. */
  waitForWorkers(options?: Pick<JobOptions, 'signal'>): Promise<number>;
  /** Fails the batches that are running, removes what they left in Redis, and disconnects. */
  close(): Promise<void>;
}

/** Connects to the Redis at `url`, to run tasks on the workers that listen there. */
export async function connectQueue(
  url: string,
  options: QueueOptions = {},
): Promise<QueueExecutor> {
  const link = await Link.open(url, checkOptions('options', options, LINK_OPTIONS));
  const dispatcher = new Dispatcher(link);
  const running = new Set<Promise<unknown>>();
  let closing: Promise<void> | undefined;
  const track = async <T>(job: JobOptions, start: () => Promise<T>): Promise<T> => {
    checkJobOptions(job);
    if (closing) throw new GatescopeError('ERR_QUEUE', 'The queue is closed');
    const work = start();
    running.add(work);
    return work.finally(() => running.delete(work));
  };
  return {
    build: link.build,
    run: <Result>(batch: Batch<Result>, job: JobOptions = {}) =>
      track(job, () => dispatcher.run(batch, job.signal)),
    waitForWorkers: (job = {}) =>
      track(job, async () => {
        const { signal } = checkOptions('options', job, ['signal']);
        return (await dispatcher.waitForWorkers(signal)).length;
      }),
    close: () => (closing ??= dispatcher.close(running)),
  };
}
