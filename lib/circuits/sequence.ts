// Compressed sequences of layers, and the fingerprint that identifies them however they are written.
//
// The fingerprint of layers v[0..n) is the Karp-Rabin polynomial Σ v[i]·B^(n-1-i) modulo the prime
// 2^127 - 1. That of a concatenation or a power follows from its parts, so nothing is expanded. Two
// different sequences agree for at most n of the 2^127 bases, under 1e-23 of them at the greatest
// length allowed. Several small primes would not do: a large power can be a multiple of B's order.
import { GatescopeError } from '../core';
import { memoize } from './memo';

/** A layer, or a group repeated at least twice. A group is never empty, nor just another group. */
export type CircuitItem =
  string | { readonly items: readonly CircuitItem[]; readonly power: number };

/** The most layers in a circuit, counting every repetition. */
export const MAX_LENGTH = 1e15;
/** The most layers and groups in a circuit as it is stored. */
export const MAX_ITEMS = 10_000_000;
/** The deepest nesting of parentheses. */
export const MAX_DEPTH = 100;

const PRIME = (1n << 127n) - 1n;
// The leading fractional bits of √2 and √3.
const BASE = 0x6a09e667f3bcc908b2fb1366ea957d3en;
const LABEL_BASE = 0x3b67ae8584caa73b25742d7078b83b89n;
/** Up to so many layers are summed from each one's own table. */
const SHORT_BLOCK = 32;
/** More are summed in blocks of this many, since so many numbers of LIMB bits add up exactly. */
const LONG_BLOCK = 1024;
const LIMB = 43n;

export interface Layer {
  /** The canonical spelling. */
  readonly label: string;
  /** terms[i] is the layer's value times B^i; filled on demand. */
  readonly terms: bigint[];
  /** 32 bits of its value. */
  readonly code: number;
  /** Its place among the distinct layers of the long block being summed; otherwise -1. */
  place: number;
}

export interface Sequence {
  readonly items: readonly CircuitItem[];
  /** The number of layers when written out. */
  readonly length: number;
  /** The number of items at all depths. */
  readonly size: number;
  readonly hash: bigint;
}

export const EMPTY: Sequence = { items: [], length: 0, size: 0, hash: 0n };

/** The layer of a canonical label. */
export const layerOf = memoize(50_000, (label: string): Layer => {
  let value = 0n;
  for (let i = 0; i < label.length; i++) {
    value = ((value + BigInt(label.charCodeAt(i))) * LABEL_BASE) % PRIME;
  }
  return { label, terms: [value], code: Number(BigInt.asIntN(32, value)) | 0, place: -1 };
});

/** B^n. */
const shift: (n: number) => bigint = memoize(50_000, (n: number): bigint => {
  if (n === 0) return 1n;
  const half = shift(Math.floor(n / 2));
  return (half * half * (n % 2 === 1 ? BASE : 1n)) % PRIME;
});

/** By length and then by count: Σ B^(length·i) over i < count, found by halving. */
const geometricSum = memoize(100, (length: number) => {
  const sum: (count: number) => bigint = memoize(2000, (count: number): bigint => {
    if (count === 1) return 1n;
    const half = Math.floor(count / 2);
    const even = sum(half) * (shift(length * half) + 1n);
    return (count % 2 === 1 ? even * shift(length) + 1n : even) % PRIME;
  });
  return sum;
});

function checkLimits(length: number, size: number): void {
  if (length > MAX_LENGTH) {
    throw new GatescopeError('ERR_LIMIT', 'A circuit may have 10^15 layers at most');
  }
  if (size > MAX_ITEMS) {
    const message = `A circuit may have ${MAX_ITEMS} layers at most outside of repetitions`;
    throw new GatescopeError('ERR_LIMIT', message);
  }
}

/** The fingerprint of a few layers, not yet reduced. */
function sumShort(layers: readonly Layer[], start: number, count: number): bigint {
  let hash = 0n;
  for (let i = 0; i < count; i++) {
    const { terms } = layers[start + i];
    while (terms.length < count - i) terms.push((terms[terms.length - 1] * BASE) % PRIME);
    hash += terms[count - 1 - i];
  }
  return hash;
}

/** B^i in three parts each, lowest first, for the first `known` of i. */
const powers = { limbs: new Float64Array(3 * LONG_BLOCK), known: 0 };
const limbSums = new Float64Array(3 * LONG_BLOCK);

/** The same for many: each distinct layer's value times the sum of the powers of B at its places. */
function sumLong(layers: readonly Layer[], start: number, count: number): bigint {
  const { limbs } = powers;
  for (; powers.known < count; powers.known++) {
    const value = shift(powers.known);
    const parts = [value, value >> LIMB, value >> (2n * LIMB)];
    limbs.set(
      parts.map((part) => Number(part % (1n << LIMB))),
      3 * powers.known,
    );
  }
  const distinct: Layer[] = [];
  for (let i = 0, from = 3 * (count - 1); i < count; i++, from -= 3) {
    const layer = layers[start + i];
    if (layer.place < 0) layer.place = distinct.push(layer) - 1;
    const to = 3 * layer.place;
    limbSums[to] += limbs[from];
    limbSums[to + 1] += limbs[from + 1];
    limbSums[to + 2] += limbs[from + 2];
  }
  let hash = 0n;
  for (let i = 0; i < distinct.length; i++) {
    let sum = BigInt(limbSums[3 * i + 2]);
    sum = (sum << LIMB) + BigInt(limbSums[3 * i + 1]);
    hash += distinct[i].terms[0] * ((sum << LIMB) + BigInt(limbSums[3 * i]));
    limbSums[3 * i] = limbSums[3 * i + 1] = limbSums[3 * i + 2] = 0;
    distinct[i].place = -1;
  }
  return hash;
}

/** layers[start..end), as they are. */
export function literal(layers: readonly Layer[], start: number, end: number): Sequence {
  checkLimits(end - start, end - start);
  const items = new Array<string>(end - start);
  for (let i = start; i < end; i++) items[i - start] = layers[i].label;
  let hash = 0n;
  for (let block = start; block < end; block += LONG_BLOCK) {
    const count = Math.min(LONG_BLOCK, end - block);
    const sum =
      count > SHORT_BLOCK ? sumLong(layers, block, count) : sumShort(layers, block, count);
    hash = (block > start ? hash * shift(count) + sum : sum) % PRIME;
  }
  return { items, length: items.length, size: items.length, hash };
}

/** One sequence after another. */
export function append(first: Sequence, second: Sequence): Sequence {
  if (first.length === 0) return second;
  if (second.length === 0) return first;
  const length = first.length + second.length;
  const size = first.size + second.size;
  checkLimits(length, size);
  const hash = (first.hash * shift(second.length) + second.hash) % PRIME;
  return { items: first.items.concat(second.items), length, size, hash };
}

/** Many sequences in turn. Halving keeps the copying of items to O(n log n). */
export function join(parts: readonly Sequence[], start = 0, end = parts.length): Sequence {
  if (end - start < 2) return end > start ? parts[start] : EMPTY;
  const middle = (start + end) >> 1;
  return append(join(parts, start, middle), join(parts, middle, end));
}

/** A sequence `count` times over. Each nested group doubles the length, which bounds the depth. */
export function power(body: Sequence, count: number): Sequence {
  if (count === 0 || body.length === 0) return EMPTY;
  if (count === 1) return body;
  const length = body.length * count;
  checkLimits(length, body.size + 1);
  const [first] = body.items;
  const group =
    body.items.length === 1 && typeof first !== 'string'
      ? { items: first.items, power: first.power * count }
      : { items: Object.freeze([...body.items]), power: count };
  const hash = (body.hash * geometricSum(body.length)(count)) % PRIME;
  return { items: [Object.freeze(group)], length, size: body.size + 1, hash };
}
