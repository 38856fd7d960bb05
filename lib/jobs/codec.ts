// What the encodings of all kinds of task share.
import { randomUUID } from 'node:crypto';
import {
  type ErrorCode,
  GatescopeError,
  type JobOptions,
  Random,
  type Stored,
  invalidArgument,
} from '../core';

/** Runs a task that arrived as data, and gives its result as data. */
export type Runner = (index: number, task: Stored, job: JobOptions) => Promise<object>;

/** One kind of task, to and from JSON. Whatever is decoded is checked. */
export interface Codec<Input, Result> {
  /** The part of the input that all the tasks share. */
  encodeInput(input: Input): object;
  /** What a task needs besides that and its index. */
  encodeTask?(input: Input, index: number): object;
  /** On a worker: from the shared part to the function that runs the tasks. */
  open(input: Stored): Runner;
  decodeResult(result: Stored, input: Input, index: number): Result;
}

/** JSON that keeps the sign of zero, which `JSON.parse` reads but `JSON.stringify` drops. */
export function exactJson(document: object): string {
  const mark = randomUUID();
  const text = JSON.stringify(document, (key, value: unknown) => {
    // It would arrive empty.
    if (value instanceof Map) throw invalidArgument(key, 'plain data in a task', value);
    return Object.is(value, -0) ? mark : value;
  });
  return text.replaceAll(`"${mark}"`, '-0');
}

export function decodeRandom(stored: Stored): Random {
  const key = stored.list((word) => word.integer(-(2 ** 31), 2 ** 31 - 1));
  return key.length === 4 ? Random.withKey(key) : stored.fail('four integers');
}

export function encodeError({ code, message }: GatescopeError): object {
  return { code, message };
}

export function decodeError(stored: Stored): GatescopeError {
  const code = stored.get('code');
  if (!/^ERR_[A-Z_]+$/.test(code.string())) code.fail('an error code');
  return new GatescopeError(code.value as ErrorCode, stored.get('message').string());
}
