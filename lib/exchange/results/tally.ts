// One circuit's shots or counts, counted under the spelling that the results have for them.
import { describe } from '../../core';
import { MAX_COUNT, malformed } from '../../data';
import { PackedArray, readCirqArray, readRuntimeArray } from './arrays';

export interface Tally {
  /**
   * - `keys`: strings of bits, or integers in some base.
   * - `integers`: decimal integers.
   * - `rows`: numbers joined by commas. They are digits, first qubit first, or else bytes.
   * - `flags`: likewise, from truth values.
   * - `bytes`: likewise, known to be the bytes of an integer, highest first.
   */
  readonly spelling: 'keys' | 'integers' | 'rows' | 'flags' | 'bytes';
  readonly counts: ReadonlyMap<string, number>;
  /** The number of classical bits, if the results state it. */
  readonly bits?: number;
}

export type Fields = Readonly<Record<string, unknown>>;

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' &&
  value !== null &&
  !Array.isArray(value) &&
  !(value instanceof PackedArray);

/** A value without the wrappers of RuntimeEncoder, and a packed array as the list of its items. */
export function unwrap(value: unknown): unknown {
  if (value instanceof PackedArray) return value.items();
  if (value instanceof Map) return Object.fromEntries(value);
  if (ArrayBuffer.isView(value)) return Array.from(value as Uint8Array);
  if (!isFields(value)) return value;
  const { __type__: type, __value__: inner, packed_digits: digits } = value;
  if (typeof digits === 'string')
    return readCirqArray(digits, value.binary === true, value.shape).items();
  if (type === undefined) return value;
  if (type === 'ndarray' && typeof inner === 'string') return readRuntimeArray(inner).items();
  return isFields(inner) && '__type__' in inner ? inner : unwrap(inner);
}

/** The first of these fields that is there, whatever its case. */
export function field(value: unknown, ...names: string[]): unknown {
  if (!isFields(value)) return undefined;
  for (const name of names) {
    const key = Object.keys(value).find((candidate) => candidate.toLowerCase() === name);
    if (key !== undefined && value[key] !== null) return unwrap(value[key]);
  }
  return undefined;
}

const isScalar = (value: unknown): boolean => typeof value !== 'object';

function countOf(key: string, value: unknown): number {
  const count =
    typeof value === 'string' && /^\s*\d+(\.0*)?\s*$/.test(value) ? Number(value) : value;
  if (typeof count === 'number' && Number.isInteger(count) && count >= 0 && count <= MAX_COUNT)
    return count;
  const advice =
    Number.isFinite(count) && Number(count) > 0 ? '. Give raw counts, not probabilities.' : '';
  throw malformed(
    `The count of ${describe(key)} is ${describe(value)}, not a whole number of shots${advice}`,
  );
}

/** One shot of one register. Cirq has a further axis, for a key that is measured several times. */
function rowOf(shot: unknown): unknown[] {
  const outer = unwrap(shot);
  const row: unknown = Array.isArray(outer) && outer.length === 1 ? unwrap(outer[0]) : undefined;
  const cells = Array.isArray(row) ? row : Array.isArray(outer) ? outer : [outer];
  const isCell = (cell: unknown): boolean =>
    typeof cell === 'boolean' || (Number.isInteger(cell) && (cell as number) >= 0);
  if (cells.length > 0 && cells.every(isCell)) return cells as unknown[];
  throw malformed(`Expected the bits of one shot but found ${describe(shot)}`);
}

function fromShots(shots: readonly unknown[]): Tally {
  const first = unwrap(shots[0]);
  const isText = typeof first === 'string';
  const counts = new Map<string, number>();
  for (const shot of shots) {
    if (isText !== (typeof shot === 'string') || isScalar(first) !== isScalar(shot))
      throw malformed(`The shot ${describe(shot)} is not written like the first`);
    const key = isText ? (shot as string) : rowOf(shot).map(Number).join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  if (isText || shots.length === 0) return { spelling: 'keys', counts };
  if (isScalar(first)) return { spelling: 'integers', counts };
  return { spelling: typeof rowOf(first)[0] === 'boolean' ? 'flags' : 'rows', counts };
}

/** Cirq's keys for single bits, `c_0` or `q(0)` and so on, side by side. */
function fromRegisters(registers: Fields): Tally {
  const names = Object.keys(registers);
  const columns = names.map((_, i) => {
    const name = names.find((each) => /(?<!\d)(\d+)[\])]?$/.exec(each)?.[1] === String(i));
    return name === undefined ? undefined : unwrap(registers[name]);
  });
  if (!columns.every((shots) => Array.isArray(shots))) {
    throw malformed(
      `Expected the one register c, or a key for each of its bits, but found ${describe(names.join(', '))}`,
    );
  }
  if (columns.some(({ length }) => length !== columns[0].length))
    throw malformed('The bits of one circuit have different numbers of shots');
  const rows = columns[0].map((_, shot) =>
    columns.flatMap((shots) => rowOf(shots[shot]).map(Number)),
  );
  return fromShots(rows);
}

const HOLDERS = [
  'counts',
  'memory',
  'samples',
  'bitstrings',
  'records',
  'measurements',
  'fields',
  'data',
];

/** The shots or counts of one circuit, wherever in its result they are. */
export function tallyOf(given: unknown, depth = 0): Tally {
  const value = unwrap(given);
  if (Array.isArray(value)) return fromShots(value);
  if (!isFields(value) || depth > 8)
    throw malformed(`Expected counts or shots but found ${describe(value)}`);
  const stated =
    field(value, 'num_bits', '_num_bits') ?? field(field(value, 'header'), 'memory_slots');
  const bits = typeof stated === 'number' ? stated : undefined;
  const array = field(value, 'array', '_array');
  const inner = array ?? field(value, ...HOLDERS);
  if (inner !== undefined) {
    const tally = tallyOf(inner, depth + 1);
    const isPacked = array !== undefined && tally.spelling === 'rows';
    return { ...tally, spelling: isPacked ? 'bytes' : tally.spelling, bits: tally.bits ?? bits };
  }
  const entries = Object.entries(value);
  if (entries.every(([, count]) => isScalar(count) || count === null))
    return { spelling: 'keys', counts: new Map(entries.map(([key, n]) => [key, countOf(key, n)])) };
  return entries.length === 1 ? tallyOf(entries[0][1], depth + 1) : fromRegisters(value);
}

/** Whether this is the result of one circuit, and no list of several. */
export function isOneResult(given: unknown): boolean {
  let value = unwrap(given);
  for (let depth = 0; depth < 8 && isFields(value); depth++) {
    const entries = Object.entries(value);
    if (entries.every(([, item]) => isScalar(item) || item === null)) return true;
    if (field(value, 'records', 'measurements', 'header', 'num_bits', '_num_bits') !== undefined)
      return true;
    const inner = field(value, ...HOLDERS);
    // Anything else holds registers by their names, or circuits by theirs.
    if (inner === undefined) return entries.every(([key]) => isRegisterName(key));
    value = inner;
  }
  const lengths: number[] = [];
  for (; Array.isArray(value) && lengths.length < 5; value = unwrap(value[0]))
    lengths.push(value.length);
  if (typeof value === 'string') return lengths.length === 1;
  if (value === null || !isScalar(value)) return lengths.length === 0;
  return lengths.length <= 2 || (lengths.length === 3 && lengths[1] === 1);
}

const isRegisterName = (key: string): boolean =>
  /^[a-z]/.test(key) && !/^(c\d+-|circuit|job|pass|rho)|\.(qasm|json)$/.test(key);
