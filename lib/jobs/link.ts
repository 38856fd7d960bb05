// A connection to Redis on which nothing waits for ever. The clients' own errors hold the commands
// that failed, passwords included, so only their words are passed on, and never as a `cause`.
import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';
import type * as IoRedis from 'ioredis';
import {
  GatescopeError,
  abortError,
  checkInteger,
  checkJobOptions,
  invalidArgument,
  onAbort,
  throwIfAborted,
} from '../core';
import { type Address, parseAddress, reasonOf } from './address';
import { buildName } from './build';

export interface QueueOptions {
  /**
   * The milliseconds for which Redis may leave a request unanswered before the connection is replaced,
   * or a batch be without a worker; by default 10,000.
   */
  readonly timeout?: number;
  /** Aborts the attempt to connect. */
  readonly signal?: AbortSignal;
  /** Told of trouble that stops nothing. By default that is a process warning. */
  readonly onWarning?: (message: string) => void;
}

export const LINK_OPTIONS = ['timeout', 'signal', 'onWarning'] as const;
export const MAX_WAIT_MS = 2 ** 31 - 1;
export const RECONNECT_MS = 500;
/** How long an overdue request waits for a new connection, on which it is sent again. */
const REPLACE_MS = 4 * RECONNECT_MS;
/** The longest that BullMQ asks Redis to hold back an answer, when it waits for a job. */
const LONGEST_BLOCK_MS = 10_000;

/** Whether ioredis has dropped a connection for its `socketTimeout`. */
const isSilence = (error: unknown): boolean => /^Socket timeout/.test((error as Error).message);

function loadPeer<T>(name: string): T {
  try {
    return createRequire(__filename)(name) as T;
  } catch (cause) {
    throw new GatescopeError(
      'ERR_QUEUE',
      `A queue needs the package ${name}, which did not load. Install it beside Gatescope: npm install bullmq ioredis`,
      { cause },
    );
  }
}

export class Link {
  readonly #address: Address;
  readonly bullmq: typeof BullMq;
  readonly redis: IoRedis.Redis;
  readonly timeout: number;
  readonly warn: (message: string) => void;
  /** The name of this process's build, and so of its queue. */
  build = '';
  /** How many connections have been made. */
  #connections = 0;

  private constructor(url: string, { timeout = 10_000, signal, onWarning }: QueueOptions) {
    const { host, port, db, username, password, isSecure } = (this.#address = parseAddress(url));
    this.timeout = checkInteger('timeout', timeout, 1, MAX_WAIT_MS);
    this.warn = onWarning ?? ((message) => process.emitWarning(message, 'GatescopeWarning'));
    if (typeof this.warn !== 'function')
      throw invalidArgument('onWarning', 'a function', onWarning);
    checkJobOptions({ signal });
    throwIfAborted(signal);
    this.bullmq = loadPeer('bullmq');
    this.redis = new (loadPeer<typeof IoRedis>('ioredis').Redis)({
      ...{ host, port, db, username, password },
      tls: isSecure ? (/^[\d.]+$|:/.test(host) ? {} : { servername: host }) : undefined,
      lazyConnect: true,
      connectTimeout: timeout,
      // A connection that a firewall has forgotten is never closed by the other side.
      socketTimeout: timeout,
      disconnectTimeout: 100,
      // Commands wait out a lost connection and are sent again; `ask` sets the limit.
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
    });
    // BullMQ waits for jobs on a copy of the connection, where some silence is in order.
    const duplicate = this.redis.duplicate.bind(this.redis);
    const socketTimeout = Math.min(timeout + LONGEST_BLOCK_MS, MAX_WAIT_MS);
    Object.assign(this.redis, {
      duplicate: (options?: object) => duplicate({ ...options, socketTimeout }),
    });
    let wasSilent = false;
    this.redis.on('error', (error) => (wasSilent ||= isSilence(error)));
    this.redis.on('ready', () => {
      this.#connections++;
      if (wasSilent)
        this.warn(`The connection to ${this.name} went silent, and has been replaced.`);
      wasSilent = false;
    });
  }

  /** The first connection is tried once. Later ones are made again for as long as it is open. */
  static async open(url: string, options: QueueOptions): Promise<Link> {
    const link = new Link(url, options);
    const ready = new Promise<void>((resolve, reject) => {
      link.redis.on('error', reject);
      link.redis.connect().then(resolve, reject);
    });
    try {
      await link.ask(ready, options.signal, link.timeout);
      await link.#checkInfo(options.signal);
      link.build = await buildName();
      throwIfAborted(options.signal);
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  /** ioredis connects without INFO, but BullMQ reads the version from it and then fails for good. */
  async #checkInfo(signal: AbortSignal | undefined): Promise<void> {
    const request = this.redis.info('server').catch((error: Error) => {
      if (!error.message.startsWith('NOPERM')) throw error;
      throw new Error(
        'this user may not run INFO, which the queue needs. Allow it with "ACL SETUSER NAME +info".',
      );
    });
    await this.ask(request, signal);
  }

  /** For messages. */
  get name(): string {
    return `Redis at ${this.#address.name}`;
  }

  #silence(milliseconds: number): string {
    return `${this.name} gave no answer for ${milliseconds / 1000} s`;
  }

  explain(error: unknown): string {
    if (isSilence(error)) return this.#silence(this.timeout);
    return `Could not use ${this.name}: ${reasonOf(error, this.#address)}`;
  }

  /**
   * The answer to a request, unless it fails, takes too long or is aborted. Without a `limit`, it
   * has the link's timeout, and that once more if a new connection has taken it over.
   */
  ask<T>(request: Promise<T>, signal?: AbortSignal, limit?: number): Promise<T> {
    const [timeout, connections] = [limit ?? this.timeout, this.#connections];
    let timer: NodeJS.Timeout;
    let forget: () => void;
    return new Promise<T>((resolve, reject) => {
      const fail = (message: string): void => reject(new GatescopeError('ERR_QUEUE', message));
      request.then(resolve, (error) => fail(this.explain(error)));
      const after = (wait: number, act: () => void): void => void (timer = setTimeout(act, wait));
      // If this process was the one held up, the answer is read before the immediate runs.
      const giveUp = (): void => void setImmediate(fail, this.#silence(timeout));
      const lastChance = (): void => after(this.#connections > connections ? timeout : 0, giveUp);
      after(timeout, limit === undefined ? () => after(REPLACE_MS, lastChance) : giveUp);
      forget = onAbort(signal, () => reject(abortError(signal!)));
      throwIfAborted(signal);
    }).finally(() => {
      clearTimeout(timer);
      forget();
    });
  }

  close(): void {
    this.redis.disconnect();
  }
}
