// The checks on the numbers in a certificate or a witness.
import { checkInteger, checkList, checkNumber, invalidArgument } from '../../core';
import type { Complex } from '../../linalg';

/** Keeps products of a few numbers far from overflow, and what underflows negligible. */
export const MAX_ENTRY = 1e30;

export function checkObject<T>(name: string, value: T): T {
  if (typeof value === 'object' && value !== null) return value;
  throw invalidArgument(name, 'an object', value);
}

function checkSized<T>(name: string, value: Iterable<T>, length: number): T[] {
  const list = checkList(name, value);
  if (list.length === length) return list;
  throw invalidArgument(name, `${length} entries`, list);
}

export function checkReals(name: string, value: Iterable<number>, length: number): number[] {
  return checkSized(name, value, length).map((x) => checkNumber(name, x, -MAX_ENTRY, MAX_ENTRY));
}

export function checkIndices(
  name: string,
  value: Iterable<number>,
  length: number,
  end: number,
): number[] {
  return checkSized(name, value, length).map((index) => checkInteger(name, index, 0, end - 1));
}

export function checkAmplitudes(name: string, value: Iterable<Complex>, length: number): Complex[] {
  const list = checkSized(name, value, length);
  for (const z of list) {
    checkNumber(name, checkObject(name, z).re, -MAX_ENTRY, MAX_ENTRY);
    checkNumber(name, z.im, -MAX_ENTRY, MAX_ENTRY);
  }
  return list;
}
