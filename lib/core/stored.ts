// What the stored forms of results and checkpoints share.
import { GatescopeError, describe, printable } from './errors';

/** Doubles as base64 of their little-endian bytes, which is exact and a third the size of digits. */
export function encodeNumbers(values: Float64Array): string {
  const bytes = Buffer.alloc(8 * values.length);
  values.forEach((value, i) => bytes.writeDoubleLE(value, 8 * i));
  return bytes.toString('base64');
}

/** A value from a stored file, whose readers name the file and the place when it is not as expected. */
export class Stored {
  constructor(
    readonly value: unknown,
    private readonly file: string | undefined,
    private readonly path = '',
  ) {}

  /** The top of a JSON document. */
  static parse(text: string, file: string | undefined): Stored {
    try {
      return new Stored(JSON.parse(text), file);
    } catch (cause) {
      throw new GatescopeError(
        'ERR_PARSE',
        `Not valid JSON, or cut short: ${printable((cause as Error).message)}`,
        { file, cause },
      );
    }
  }

  /** The top of a document of the given format, at any version up to the given one. */
  static open(text: string, format: string, version: number, file: string | undefined): Stored {
    const top = Stored.parse(text, file);
    top.get('format').choice([format]);
    const found = top.get('version').number();
    if (Number.isInteger(found) && found >= 1 && found <= version) return top;
    throw new GatescopeError(
      'ERR_PARSE',
      `This file has version ${found}, but this release reads up to version ${version}; upgrade Gatescope`,
      { file },
    );
  }

  fail(expected: string): never {
    throw new GatescopeError(
      'ERR_PARSE',
      `Expected ${expected} for ${this.path || 'the document'} but found ${describe(this.value)}`,
      { file: this.file },
    );
  }

  get(key: string): Stored {
    if (typeof this.value !== 'object' || this.value === null) this.fail('an object');
    const value = Object.hasOwn(this.value, key)
      ? (this.value as Record<string, unknown>)[key]
      : undefined;
    return new Stored(value, this.file, this.path ? `${this.path}.${key}` : key);
  }

  optional<T>(key: string, read: (stored: Stored) => T): T | undefined {
    const child = this.get(key);
    return child.value === undefined || child.value === null ? undefined : read(child);
  }

  list<T>(read: (stored: Stored) => T): T[] {
    if (!Array.isArray(this.value)) this.fail('a list');
    return this.value.map((item, i) => read(new Stored(item, this.file, `${this.path}[${i}]`)));
  }

  number(): number {
    return typeof this.value === 'number' && Number.isFinite(this.value)
      ? this.value
      : this.fail('a number');
  }

  integer(min: number, max: number): number {
    const value = this.value as number;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    return this.fail(min === max ? String(min) : `an integer from ${min} to ${max}`);
  }

  boolean(): boolean {
    return typeof this.value === 'boolean' ? this.value : this.fail('true or false');
  }

  string(): string {
    return typeof this.value === 'string' ? this.value : this.fail('text');
  }

  choice<T extends string>(choices: readonly T[]): T {
    return choices.includes(this.value as T) ? (this.value as T) : this.fail(choices.join(' or '));
  }

  /** The inverse of {@link encodeNumbers}, of the given length or else of any. */
  numbers(expected?: number): Float64Array {
    const bytes = Buffer.from(this.string(), 'base64');
    const length = expected ?? Math.floor(bytes.length / 8);
    // Node skips what is not base64, which would shift every later byte.
    if (bytes.length !== 8 * length || bytes.toString('base64') !== this.value)
      this.fail(`${length} numbers in base64`);
    const values = new Float64Array(length).map((_, i) => bytes.readDoubleLE(8 * i));
    return values.every(Number.isFinite) ? values : this.fail('finite numbers in base64');
  }

  /** The result of another reader, with its complaint located here. */
  through<T>(read: () => T): T {
    try {
      return read();
    } catch (cause) {
      if (!(cause instanceof GatescopeError) || cause.file !== undefined) throw cause;
      throw new GatescopeError('ERR_PARSE', `In ${this.path}: ${cause.message}`, {
        file: this.file,
        cause,
      });
    }
  }
}
