// Typed handles on the addon's functions. The files beside this one declare each area's with them.
import { availableParallelism } from 'node:os';
import {
  type ErrorCode,
  GatescopeError,
  type JobOptions,
  abortError,
  checkJobOptions,
  nextTurn,
  onAbort,
  throwIfAborted,
} from '../core';
import { loadBinary } from './load';

const MAX_THREADS = 1024;

/** A native computation that can run on the calling thread or on the pool. */
export interface NativeJob<Request, Result> {
  sync(request: Request): Result;
  async(request: Request, options?: JobOptions<Float64Array>): Promise<Result>;
}

function translate(error: unknown): Error {
  if (error instanceof GatescopeError) return error;
  const { code, message } = error as { code?: ErrorCode; message: string };
  return new GatescopeError(code ?? 'ERR_INTERNAL', message);
}

function call(name: string, ...args: unknown[]): unknown {
  try {
    return loadBinary().functions[name](...args);
  } catch (error) {
    throw translate(error);
  }
}

/** The number of threads that a job with these options may use, after checking them. */
export function threadCount<Progress>(options: JobOptions<Progress>): number {
  checkJobOptions(options);
  return Math.min(options.threads ?? Infinity, availableParallelism(), MAX_THREADS);
}

function start<Result>(
  name: string,
  request: unknown,
  options: JobOptions<Float64Array>,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const { signal, onProgress } = options;
    const threads = threadCount(options);
    throwIfAborted(signal);
    let settled = false;
    const settle = (): void => {
      settled = true;
      forget();
    };
    const fail = (error: Error): void => {
      settle();
      cancel();
      reject(error);
    };
    const listener = (kind: 'progress' | 'done' | 'error', payload: unknown): void => {
      if (settled) return;
      if (kind === 'error') return fail(translate(payload));
      if (kind === 'done') {
        settle();
        return resolve(payload as Result);
      }
      try {
        onProgress?.(payload as Float64Array);
      } catch (error) {
        fail(error as Error);
      }
    };
    const cancel = call(name, request, {
      poolSize: threadCount({}),
      threads,
      listener,
    }) as () => void;
    const forget = onAbort(signal, () => fail(abortError(signal as AbortSignal)));
  });
}

/** A function exported with `export_function`. */
export function nativeFunction<Request, Result>(name: string): (request: Request) => Result {
  return (request) => call(name, request) as Result;
}

/** A function of positional arguments, exported with `export_guarded`. */
export function nativeCall<Arguments extends unknown[], Result>(
  name: string,
): (...args: Arguments) => Result {
  return (...args) => call(name, ...args) as Result;
}

/** A job exported with `export_job`. */
export function nativeJob<Request, Result>(name: string): NativeJob<Request, Result> {
  return {
    sync: nativeFunction(name),
    async: async (request, options = {}) => {
      const result = await start<Result>(name, request, options);
      await nextTurn();
      throwIfAborted(options.signal);
      return result;
    },
  };
}
