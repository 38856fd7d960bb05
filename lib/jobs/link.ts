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
   * The milliseconds for which Redis may leave a request unanswered, or a batch be without a worker;
   * by default 10,000.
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
      disconnectTimeout: 100,
      // Commands wait out a lost connection and are sent again; `ask` sets the limit.
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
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
      await link.ask(ready, options.signal);
      link.build = await buildName();
      throwIfAborted(options.signal);
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  /** For messages. */
  get name(): string {
    return `Redis at ${this.#address.name}`;
  }

  explain(error: unknown): string {
    return `Could not use ${this.name}: ${reasonOf(error, this.#address)}`;
  }

  /** The answer to a request, unless it fails, takes too long or is aborted. */
  ask<T>(request: Promise<T>, signal?: AbortSignal, timeout = this.timeout): Promise<T> {
    let timer: NodeJS.Timeout;
    let forget: () => void;
    return new Promise<T>((resolve, reject) => {
      const fail = (message: string): void => reject(new GatescopeError('ERR_QUEUE', message));
      request.then(resolve, (error) => fail(this.explain(error)));
      // If this process was the one held up, the answer is read before the immediate runs.
      const silence = `${this.name} gave no answer for ${timeout / 1000} s`;
      timer = setTimeout(() => setImmediate(fail, silence), timeout);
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
