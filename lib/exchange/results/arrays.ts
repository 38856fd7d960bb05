// NumPy's arrays of shots, as `np.save`, Qiskit's RuntimeEncoder and `cirq.to_json` store them.
import { GatescopeError, MAX_FILE_BYTES, describe, range } from '../../core';
import { malformed } from '../../data';

const MAX_SHOTS = 10_000_000;

/** Whole numbers or truth values in row-major order. */
export class PackedArray {
  constructor(
    readonly shape: readonly number[],
    private readonly read: (index: number) => number | boolean,
    private readonly offset = 0,
  ) {}

  /** The items along the first axis. */
  items(): unknown[] {
    const [length, ...rest] = this.shape;
    const stride = sizeOf(rest);
    return range(length).map((i) => {
      const at = this.offset + i * stride;
      return rest.length === 0 ? this.read(at) : new PackedArray(rest, this.read, at);
    });
  }
}

const sizeOf = (shape: readonly number[]): number => shape.reduce((a, b) => a * b, 1);

function checkShape(shape: unknown, available: number): number[] {
  const isSound = (length: unknown): boolean => Number.isInteger(length) && (length as number) > 0;
  if (!Array.isArray(shape) || shape.length === 0 || shape.length > 5 || !shape.every(isSound))
    throw malformed('An array of shots is empty, or has no shape');
  if (sizeOf(shape as number[]) > available) throw malformed('An array of shots is cut short');
  if (Math.max(...(shape as number[])) > MAX_SHOTS)
    throw new GatescopeError('ERR_LIMIT', `An array may have ${MAX_SHOTS} shots at most`);
  return shape as number[];
}

/** Where the item of a row-major index is stored when the first axis varies fastest. */
function columnMajor(index: number, shape: readonly number[]): number {
  let place = 0;
  for (const length of shape.toReversed()) {
    place = place * length + (index % length);
    index = Math.floor(index / length);
  }
  return place;
}

export function isNpy(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(0, 6)).toString('latin1') === '\x93NUMPY';
}

export function readNpy(content: Uint8Array): PackedArray {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  if (!isNpy(bytes) || bytes.length < 12) throw malformed('This is not a NumPy array');
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString('latin1', 10, Math.min(start, 1000));
  const type = /'descr': '([^']*)'/.exec(header)?.[1] ?? '';
  if (!/^([|<][biu][1248]|<f[48])$/.test(type)) {
    throw malformed(
      `Expected an array of whole numbers, but found ${describe(type)}. Save it with tolist() as JSON.`,
    );
  }
  const width = Number(type[2]);
  const lengths = /'shape': \(([^)]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number);
  const shape = checkShape(lengths, (bytes.length - start) / width);
  const isRowMajor = header.includes("'fortran_order': False");
  return new PackedArray(shape, (index) => {
    const at = start + (isRowMajor ? index : columnMajor(index, shape)) * width;
    if (type[1] === 'b') return bytes[at] !== 0;
    if (type[1] === 'f') return width === 8 ? bytes.readDoubleLE(at) : bytes.readFloatLE(at);
    return width === 8 ? Number(bytes.readBigUInt64LE(at)) : bytes.readUIntLE(at, width);
  });
}

/** Base64 of a compressed .npy file. */
export function readRuntimeArray(text: string): PackedArray {
  const { inflateSync } = process.getBuiltinModule('node:zlib');
  let bytes: Buffer;
  try {
    bytes = inflateSync(Buffer.from(text, 'base64'), { maxOutputLength: MAX_FILE_BYTES });
  } catch {
    throw malformed('An encoded array is damaged, or too large');
  }
  return readNpy(bytes);
}

/** Hexadecimal: of bits, eight to a byte and the first highest, or else of a .npy file. */
export function readCirqArray(digits: string, isBinary: boolean, shape: unknown): PackedArray {
  const bytes = Buffer.from(digits, 'hex');
  if (!isBinary) return readNpy(bytes);
  const bit = (index: number): number => (bytes[Math.floor(index / 8)] >> (7 - (index % 8))) & 1;
  return new PackedArray(checkShape(shape, 8 * bytes.length), bit);
}
