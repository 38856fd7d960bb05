// The binary format, described in docs/data.md. All numbers are little-endian.
import { endianness } from 'node:os';
import { Circuit } from '../../circuits';
import { checkList, checkString, relocate } from '../../core';
import { checkAux } from '../aux-data';
import type { DataSet } from '../dataset';
import { distinctOutcomes } from '../outcomes';
import type { Table } from '../table';
import { type Reading, checkCount, malformed } from './reading';

const MAGIC = '\x89GSDATA\n';
const VERSION = 1;
const HEADER_BYTES = 32;
const HAS_TIMES = 1;
const DIGEST_BYTES = 32;

interface Description {
  comment: string;
  outcomes: readonly string[];
  circuits: readonly string[];
  aux: readonly (readonly [row: number, aux: unknown])[];
}

export function isBinary(head: Uint8Array): boolean {
  return [...MAGIC].every((character, i) => head[i] === character.charCodeAt(0));
}

function digest(parts: readonly Uint8Array[]): Buffer {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- too slow to load at start-up
  const hash = (require('node:crypto') as typeof import('node:crypto')).createHash('sha256');
  for (const part of parts) hash.update(part);
  return hash.digest();
}

/** Converts between the machine's byte order and the file's, in place. */
function swapped(bytes: Buffer, size: number): Buffer {
  if (endianness() === 'LE') return bytes;
  return size === 8 ? bytes.swap64() : bytes.swap32();
}

function bytesOf(array: Float64Array | Uint32Array): Buffer {
  return swapped(Buffer.from(array.slice().buffer), array.BYTES_PER_ELEMENT);
}

export function binaryParts(table: Table): Uint8Array[] {
  const { index, offsets, codes, counts, times } = table;
  const description: Description = {
    comment: table.comment,
    outcomes: table.outcomes,
    circuits: index.circuits.map(String),
    aux: [...table.aux],
  };
  const json = Buffer.from(JSON.stringify(description));
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(MAGIC, 'latin1');
  const fields = [VERSION, times ? HAS_TIMES : 0, index.circuits.length, codes.length, json.length];
  fields.forEach((value, i) => header.writeUInt32LE(value, MAGIC.length + 4 * i));
  const arrays = [counts, ...(times ? [times] : []), offsets, codes];
  const parts = [header, ...arrays.map(bytesOf), json];
  return [...parts, digest(parts)];
}

function damaged(): Error {
  return malformed('The binary data set is damaged or cut short');
}

function readDescription(json: Buffer): Description {
  try {
    const { comment, outcomes, circuits, aux } = JSON.parse(json.toString()) as Description;
    return {
      comment: checkString('comment', comment),
      outcomes: distinctOutcomes('outcomes', outcomes),
      circuits: checkList('circuits', circuits),
      aux: checkList('aux', aux).map(([row, value]) => [row, value]),
    };
  } catch {
    throw damaged();
  }
}

function collect(bytes: Buffer, reading: Reading): void {
  if (!isBinary(bytes)) throw malformed('This is not a binary Gatescope data set');
  if (bytes.length < HEADER_BYTES) throw damaged();
  const [version, flags, rows, entries, jsonBytes] = [0, 1, 2, 3, 4].map((i) =>
    bytes.readUInt32LE(MAGIC.length + 4 * i),
  );
  if (version !== VERSION) {
    throw malformed(`The file has format version ${version}; this Gatescope reads ${VERSION}`);
  }
  const timed = flags === HAS_TIMES;
  const end = HEADER_BYTES + entries * (timed ? 20 : 12) + 4 * (rows + 1) + jsonBytes;
  if (flags > HAS_TIMES || bytes.length !== end + DIGEST_BYTES) throw damaged();
  if (!digest([bytes.subarray(0, end)]).equals(bytes.subarray(end))) throw damaged();
  let at = HEADER_BYTES;
  const take = (count: number, size: number): ArrayBuffer => {
    const copy = new Uint8Array(bytes.subarray(at, (at += count * size)));
    swapped(Buffer.from(copy.buffer), size);
    return copy.buffer;
  };
  const counts = new Float64Array(take(entries, 8));
  const times = timed ? new Float64Array(take(entries, 8)) : undefined;
  const offsets = new Uint32Array(take(rows + 1, 4));
  const codes = new Uint32Array(take(entries, 4));
  const { comment, outcomes, circuits, aux } = readDescription(bytes.subarray(at, end));
  // Another program may have written the file, so a right digest does not make it sound.
  const sound =
    circuits.length === rows &&
    offsets[rows] === entries &&
    offsets.every((offset, row) => (row === 0 ? offset === 0 : offset >= offsets[row - 1])) &&
    codes.every((code) => code < outcomes.length) &&
    (times?.every(Number.isFinite) ?? true) &&
    aux.every(([row]) => Number.isInteger(row) && row >= 0 && row < rows);
  if (!sound) throw damaged();
  const { data } = reading;
  const notes = new Map(aux);
  data.comment = comment;
  reading.declare(outcomes);
  circuits.forEach((text, from) => {
    const row = reading.open(Circuit.parse(text));
    for (let e = offsets[from]; e < offsets[from + 1]; e++) {
      data.push(row, codes[e], times?.[e] ?? 0, checkCount(counts[e], counts[e]));
    }
    if (notes.has(from)) data.annotate(row, checkAux(notes.get(from)));
  });
}

export function readBinary(bytes: Uint8Array, reading: Reading): DataSet {
  try {
    collect(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength), reading);
  } catch (error) {
    throw relocate(error, { file: reading.file });
  }
  return reading.finish();
}
