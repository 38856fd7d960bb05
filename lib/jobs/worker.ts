// The worker's side of a queue.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { threadCount } from '../addon';
import { GatescopeError, Stored, checkInteger, checkOptions } from '../core';
import { PREFIX, type WorkerEntry, addWorker, inputKey, removeWorker, storeOutcome } from './keys';
import { LINK_OPTIONS, Link, MAX_WAIT_MS, type QueueOptions, RECONNECT_MS } from './link';
import { type TaskRunner, openInput } from './tasks';

const WATCH_MS = 250;
/** How often a task may lose its worker. One that keeps killing them then fails. */
const MAX_STALLS = 2;

export interface QueueWorkerOptions extends QueueOptions {
  /** How many tasks to run at once, each on one thread; by default one for each core. */
  readonly threads?: number;
  /** The milliseconds of silence after which this worker counts as dead; by default 30,000. */
  readonly stallTimeout?: number;
}

/** A worker runs tasks, and keeps the process alive, until it is closed. */
export interface QueueWorker {
  /** It takes tasks only from callers of this build. */
  readonly build: string;
  readonly threads: number;
  /** How many tasks it has finished. */
  readonly completed: number;
  /** Takes no more tasks, and finishes those that it has; with `force`, hands them back at once. */
  close(options?: { readonly force?: boolean }): Promise<void>;
}

/** A batch whose input this worker has fetched. */
interface OpenBatch {
  /** Undefined if the batch is no longer wanted. */
  readonly runner: Promise<TaskRunner | undefined>;
  readonly stop: AbortController;
}

class RedisWorker implements QueueWorker {
  readonly build: string;
  completed = 0;
  readonly #link: Link;
  readonly #entry: WorkerEntry;
  readonly #worker: Worker;
  readonly #batches = new Map<string, OpenBatch>();
  #running = 0;
  #isForced = false;
  #isWatching = true;
  #closing: Promise<void> | undefined;
  #lastWarning = '';

  constructor(
    link: Link,
    readonly threads: number,
    private readonly stallTimeout: number,
  ) {
    this.build = link.build;
    this.#link = link;
    this.#entry = { build: link.build, threads, id: randomUUID() };
    this.#worker = new link.bullmq.Worker(link.build, (job, token) => this.#process(job, token), {
      connection: link.redis,
      prefix: PREFIX,
      concurrency: threads,
      lockDuration: stallTimeout,
      stalledInterval: Math.ceil(stallTimeout / 2),
      maxStalledCount: MAX_STALLS,
      runRetryDelay: RECONNECT_MS,
    });
    this.#worker.on('error', (error) => this.#warn(link.explain(error)));
    link.redis.on('ready', () => (this.#lastWarning = ''));
  }

  /** Resolves once callers can see this worker. */
  async start(signal: AbortSignal | undefined): Promise<void> {
    const link = this.#link;
    await link.ask(this.#worker.waitUntilReady(), signal);
    await link.ask(addWorker(link.redis, this.#entry, this.stallTimeout), signal);
    void this.#watch();
  }

  async close(options: { readonly force?: boolean } = {}): Promise<void> {
    if (checkOptions('options', options, ['force']).force) this.#stopTasks();
    await (this.#closing ??= this.#shutDown());
  }

  /** An outage repeats its error with every attempt to connect. */
  #warn(message: string): void {
    if (message !== this.#lastWarning && this.#isWatching) this.#link.warn(message);
    this.#lastWarning = message;
  }

  #stopTasks(): void {
    this.#isForced = true;
    for (const { stop } of this.#batches.values()) stop.abort();
  }

  #forget(id: string): void {
    this.#batches.get(id)?.stop.abort();
    this.#batches.delete(id);
  }

  /** Stays on the list of workers, and drops the batches that their callers have given up. */
  async #watch(): Promise<void> {
    const { redis } = this.#link;
    while (this.#isWatching) {
      const checks = [...this.#batches.keys()].map(async (id) => {
        if ((await redis.exists(inputKey(id))) === 0) this.#forget(id);
      });
      await Promise.all([addWorker(redis, this.#entry, this.stallTimeout), ...checks]).catch(
        (error) => this.#warn(this.#link.explain(error)),
      );
      await sleep(WATCH_MS, undefined, { ref: false });
    }
  }

  #open(id: string): OpenBatch {
    let batch = this.#batches.get(id);
    if (batch === undefined) {
      const text = this.#link.redis.get(inputKey(id));
      const runner = text.then((input) => (input === null ? undefined : openInput(input)));
      this.#batches.set(id, (batch = { runner, stop: new AbortController() }));
      // Only a success is kept: a caller stores its input again if Redis has lost it.
      const discard = (): unknown => this.#batches.get(id) === batch && this.#batches.delete(id);
      runner.then((run) => run ?? discard(), discard);
    }
    return batch;
  }

  /** Says whether the task was run to its end. */
  async #attempt(data: unknown): Promise<boolean> {
    const envelope = new Stored(data, undefined);
    const [id, task] = [envelope.get('batch').string(), envelope.get('task').string()];
    const { runner, stop } = this.#open(id);
    const run = await runner;
    if (run === undefined || this.#isForced) return false;
    try {
      const { index, outcome } = await run(task, { signal: stop.signal, threads: 1 });
      await storeOutcome(this.#link.redis, id, index, outcome);
      return true;
    } catch (error) {
      if (stop.signal.aborted) return false;
      throw error;
    }
  }

  /** BullMQ retries a job for which this throws, unless the error is unrecoverable. */
  async #process(job: Job, token: string | undefined): Promise<void> {
    const { UnrecoverableError, WaitingError } = this.#link.bullmq;
    this.#running++;
    try {
      // A paused BullMQ worker still takes the job that it was already waiting for.
      if (this.#closing === undefined) {
        if (await this.#attempt(job.data)) return void this.completed++;
        if (!this.#isForced) return;
      }
      await job.moveToWait(token);
    } catch (error) {
      const { message } = error as Error;
      this.#warn(`Task ${job.id} failed: ${message}`);
      const isMalformed = error instanceof GatescopeError && error.code === 'ERR_PARSE';
      throw new (isMalformed ? UnrecoverableError : Error)(message);
    } finally {
      this.#running--;
    }
    throw new WaitingError();
  }

  /** BullMQ's own graceful close waits for ever on a Redis that is gone, so the wait is done here. */
  async #shutDown(): Promise<void> {
    const link = this.#link;
    try {
      await this.#worker.pause(true);
      // The answer to a ping follows those to any job that was being fetched or finished.
      for (let wasIdle = false; !wasIdle || this.#running > 0;) {
        await sleep(20);
        wasIdle = this.#running === 0;
        await link.ask(link.redis.ping());
      }
      this.#isWatching = false;
      await link.ask(removeWorker(link.redis, this.#entry));
    } catch (error) {
      link.warn(`${(error as Error).message}. Any task left will go to another worker.`);
    } finally {
      this.#isWatching = false;
      this.#stopTasks();
      await this.#worker.close(true);
      link.close();
    }
  }
}

/** Starts to run the tasks that callers put in the Redis at `url`. */
export async function startWorker(
  url: string,
  options: QueueWorkerOptions = {},
): Promise<QueueWorker> {
  const known = [...LINK_OPTIONS, 'threads', 'stallTimeout'] as const;
  const { threads, stallTimeout = 30_000, signal } = checkOptions('options', options, known);
  const count = threadCount({ threads });
  checkInteger('stallTimeout', stallTimeout, 4 * WATCH_MS, MAX_WAIT_MS);
  const worker = new RedisWorker(await Link.open(url, options), count, stallTimeout);
  try {
    await worker.start(signal);
    return worker;
  } catch (error) {
    await worker.close({ force: true });
    throw error;
  }
}
