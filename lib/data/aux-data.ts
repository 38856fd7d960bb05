// Auxiliary data: notes that travel with a circuit's counts. (Windows forbids a file named aux.)
import { GatescopeError, invalidArgument } from '../core';

/** Whatever JSON can hold. */
export type AuxValue = string | number | boolean | null | readonly AuxValue[] | AuxData;

/** Notes that travel with a circuit's counts. */
export interface AuxData {
  readonly [key: string]: AuxValue;
}

export const NO_AUX: AuxData = Object.freeze({});

/** The deepest nesting of auxiliary data and of JSON files. */
export const MAX_NESTING = 100;

export function checkNesting(depth: number): void {
  if (depth <= MAX_NESTING) return;
  throw new GatescopeError('ERR_LIMIT', `Values may be nested ${MAX_NESTING} deep at most`);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

function frozenCopy(value: unknown, depth: number): AuxValue {
  checkNesting(depth);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  // Adding 0 turns -0, which JSON cannot hold, into 0.
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  const copy = (item: unknown): AuxValue => frozenCopy(item, depth + 1);
  if (Array.isArray(value)) return Object.freeze(Array.from(value, copy));
  if (!isRecord(value)) throw invalidArgument('aux', 'values that JSON can hold', value);
  return Object.freeze(Object.fromEntries(Object.entries(value).map(([k, v]) => [k, copy(v)])));
}

/** A checked copy that nobody can change. */
export function checkAux(aux: unknown): AuxData {
  if (!isRecord(aux)) throw invalidArgument('aux', 'a plain object', aux);
  return frozenCopy(aux, 0) as AuxData;
}
