// The caller's side of a queue. It never relies on an event, which a lost connection would drop: it
// polls for outcomes, and checks on the tasks that it is waiting for.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobsOptions, Queue } from 'bullmq';
import { type Batch, GatescopeError, pause } from '../core';
import {
  type Envelope,
  LEASE_MS,
  PREFIX,
  type WorkerEntry,
  inputKey,
  listWorkers,
  outcomesKey,
} from './keys';
import type { Link } from './link';
import { decodeOutcome, encodeInput, encodeTask } from './tasks';

const POLL_MS = 20;
const AUDIT_MS = 1000;
const CLEAN_UP_MS = 1000;
/** Enough to keep a thread busy between polls. The other tasks wait here, not in Redis. */
const TASKS_PER_THREAD = 8;

const JOB_SETTINGS: JobsOptions = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  removeOnComplete: true,
  // The caller removes a failed job when it has read why. This is for a caller that is gone.
  removeOnFail: { age: 3600, count: 1000 },
};

/** A batch on its way through the queue. */
interface Flight<Result> {
  readonly id: string;
  readonly batch: Batch<Result>;
  readonly signal: AbortSignal | undefined;
  /** The tasks that have been sent and not yet collected. */
  readonly pending: Set<number>;
}

const jobId = ({ id }: { id: string }, index: number): string => `${id}-${index}`;

export class Dispatcher {
  readonly #link: Link;
  readonly #queue: Queue<Envelope>;
  readonly #strangers = new Set<string>();
  #isClosed = false;

  constructor(link: Link) {
    this.#link = link;
    this.#queue = new link.bullmq.Queue<Envelope>(link.build, {
      connection: link.redis,
      prefix: PREFIX,
      defaultJobOptions: JOB_SETTINGS,
      streams: { events: { maxLen: 100 } },
    });
    // A failure that matters also fails a request.
    this.#queue.on('error', () => {});
  }

  async run<Result>(batch: Batch<Result>, signal: AbortSignal | undefined): Promise<void> {
    if (batch.count === 0) return;
    const flight = { id: randomUUID(), batch, signal, pending: new Set<number>() };
    let [next, room, audited] = [0, 0, -Infinity];
    try {
      while (next < batch.count || flight.pending.size > 0) {
        this.#checkOpen();
        if (performance.now() - audited >= AUDIT_MS) {
          room = await this.#audit(flight);
          audited = performance.now();
        }
        const count = Math.max(0, Math.min(room - flight.pending.size, batch.count - next));
        await this.#send(
          flight,
          Array.from({ length: count }, () => next++),
        );
        if ((await this.#collect(flight)) === 0) await sleep(POLL_MS);
      }
    } finally {
      await this.#cleanUp(flight);
    }
  }

  /** The workers of this build, of which there is at least one. */
  async waitForWorkers(signal: AbortSignal | undefined): Promise<WorkerEntry[]> {
    const link = this.#link;
    const { build, name, timeout } = link;
    for (let start: number | undefined; ; await sleep(5 * POLL_MS)) {
      this.#checkOpen();
      const all = await link.ask(listWorkers(link.redis), signal);
      const own = all.filter((worker) => worker.build === build);
      const others = [...new Set(all.map((worker) => worker.build))].filter((b) => b !== build);
      const mismatch =
        `Workers of the build ${others.join(', ')} are listening, but would not give the same bits as ${build}. ` +
        'Install the same release on every machine, and set GATESCOPE_ISA to an instruction set that they all have.';
      if (own.length > 0) {
        if (others.some((other) => !this.#strangers.has(other))) link.warn(mismatch);
        for (const other of others) this.#strangers.add(other);
        return own;
      }
      // Counted from the first answer: workers need time to come back from an outage too.
      start ??= performance.now();
      if (performance.now() - start < timeout) continue;
      const remedy =
        others.length > 0 ? mismatch : 'Start one with "gatescope worker --redis URL".';
      throw new GatescopeError(
        'ERR_QUEUE',
        `No worker has been there to take tasks from ${name} for ${timeout / 1000} s. ${remedy}`,
      );
    }
  }

  async close(running: Iterable<Promise<unknown>>): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(running);
    await this.#link.ask(this.#queue.close(), undefined, CLEAN_UP_MS).catch(() => {});
    this.#link.close();
  }

  #checkOpen(): void {
    if (this.#isClosed) throw new GatescopeError('ERR_QUEUE', 'The queue was closed');
  }

  /** BullMQ ignores a job whose id it already has, so a task is never queued twice. */
  async #send<Result>(flight: Flight<Result>, indices: readonly number[]): Promise<void> {
    const { id, batch, signal, pending } = flight;
    const jobs = [];
    for (const index of indices) {
      await pause(signal);
      pending.add(index);
      const data = { batch: id, task: encodeTask(batch, index) };
      jobs.push({ name: batch.tasks.kind, data, opts: { jobId: jobId(flight, index) } });
    }
    if (jobs.length > 0) await this.#link.ask(this.#queue.addBulk(jobs), signal);
  }

  /** Takes the outcomes that are in, and says how many there were. */
  async #collect<Result>({ id, batch, signal, pending }: Flight<Result>): Promise<number> {
    const link = this.#link;
    const outcomes = await link.ask(link.redis.hgetall(outcomesKey(id)), signal);
    const fields = Object.keys(outcomes);
    for (const field of fields) {
      await pause(signal);
      const index = Number(field);
      if (pending.delete(index)) batch.collect(index, decodeOutcome(batch, index, outcomes[field]));
    }
    if (fields.length > 0) await link.ask(link.redis.hdel(outcomesKey(id), ...fields), signal);
    return fields.length;
  }

  /**
   * Stores the input or renews its lease, fails if a task has, and sends again what Redis has lost.
   * Gives the number of tasks to keep in the queue.
   */
  async #audit<Result>(flight: Flight<Result>): Promise<number> {
    const { id, batch, signal, pending } = flight;
    const { redis } = this.#link;
    const ask = <T>(request: Promise<T>): Promise<T> => this.#link.ask(request, signal);
    const workers = await this.waitForWorkers(signal);
    if ((await ask(redis.pexpire(inputKey(id), LEASE_MS))) === 0)
      await ask(redis.set(inputKey(id), encodeInput(batch), 'PX', LEASE_MS));

    const indices = [...pending];
    const states = await ask(
      Promise.all(indices.map((index) => this.#queue.getJobState(jobId(flight, index)))),
    );
    // A worker stores an outcome before it finishes the job, so this leaves only what has none.
    await this.#collect(flight);
    const having = (state: string): number[] =>
      indices.filter((index, i) => states[i] === state && pending.has(index));
    for (const index of having('failed')) {
      const job = await ask(this.#queue.getJob(jobId(flight, index)));
      throw new GatescopeError(
        'ERR_QUEUE',
        `The workers could not run task ${index} of this ${batch.tasks.kind} batch: ${job?.failedReason ?? 'no reason given'}`,
      );
    }
    await this.#send(flight, having('unknown'));
    return TASKS_PER_THREAD * workers.reduce((total, { threads }) => total + threads, 0);
  }

  /** Without the input, workers stop the tasks that they hold, which cannot be removed from here. */
  async #cleanUp<Result>(flight: Flight<Result>): Promise<void> {
    const removals = Promise.all([
      this.#link.redis.del(inputKey(flight.id), outcomesKey(flight.id)),
      ...[...flight.pending].map((index) => this.#queue.remove(jobId(flight, index))),
    ]);
    // If Redis is gone, the lease does the same later.
    await this.#link.ask(removals, undefined, CLEAN_UP_MS).catch(() => {});
  }
}
