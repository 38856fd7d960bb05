import { type Hash, createHash } from 'node:crypto';
import { Circuit } from '../circuits';
import { GatescopeError, invalidArgument } from '../core';
import { DataSet, encodeDataSet } from '../data';
import { Matrix } from '../linalg';
import { Model } from '../models';

const MAX_DEPTH = 32;
const known = new WeakMap<object, string>();

/** What stands for an object that never changes, and so needs hashing only once. */
function contentOf(value: object): (() => unknown) | undefined {
  if (value instanceof Matrix) return () => [value.rows, value.cols, value.data];
  if (value instanceof Model) return () => JSON.stringify(value);
  if (value instanceof DataSet) return () => [encodeDataSet(value), value.warnings];
  if (Array.isArray(value) && value[0] instanceof Circuit) return () => value.join(' ');
  return undefined;
}

function feed(hash: Hash, value: unknown, depth: number): void {
  const tagged = (tag: string, text: string): void =>
    void hash.update(`${tag}${text.length}:${text}`);
  if (typeof value !== 'object' || value === null) return tagged(typeof value, String(value));
  if (depth > MAX_DEPTH)
    throw new GatescopeError('ERR_INVALID_ARGUMENT', "The figure's source refers to itself");
  if (ArrayBuffer.isView(value)) {
    tagged('bytes', `${value.byteLength}`);
    return void hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }
  const content = contentOf(value);
  if (content) {
    if (!known.has(value)) known.set(value, fingerprint(content()));
    return tagged('known', known.get(value)!);
  }
  if ('toJSON' in value && typeof value.toJSON === 'function')
    return tagged('json', JSON.stringify(value));
  if ('next' in value && Symbol.iterator in value)
    throw invalidArgument("the figure's source", 'arrays, not iterators,', value);
  const items: unknown[] =
    Symbol.iterator in value
      ? [...(value as Iterable<unknown>)]
      : Object.entries(value).filter(([, item]) => item !== undefined);
  tagged('items', `${items.length}`);
  for (const item of items) feed(hash, item, depth + 1);
}

/** A hash of a value's content: equal inputs share a cached figure, across processes too. */
export function fingerprint(value: unknown): string {
  const hash = createHash('sha256');
  feed(hash, value, 0);
  return hash.digest('base64url');
}
