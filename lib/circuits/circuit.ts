import {
  GatescopeError,
  checkFunction,
  checkInteger,
  checkList,
  checkString,
  describe,
  invalidArgument,
} from '../core';
import { canonicalLines, syntaxError } from './labels';
import { compress } from './repetition';
import { type CircuitItem, type Sequence, join, power } from './sequence';
import {
  SHORT_TEXT,
  formatItems,
  formatSuffix,
  parseLayers,
  parseSuffix,
  readLayer,
} from './syntax';

/** A circuit or its text. */
export type CircuitLike = Circuit | string;

function checkLines(lines: Iterable<string | number> | undefined): readonly string[] | undefined {
  if (lines === undefined) return undefined;
  const text = (line: unknown): string =>
    typeof line === 'number' ? String(line) : checkString('lines', line);
  return canonicalLines(checkList('lines', lines).map(text));
}

function* expand(items: readonly CircuitItem[]): Generator<string, void> {
  for (const item of items) {
    if (typeof item === 'string') yield item;
    else for (let i = 0; i < item.power; i++) yield* expand(item.items);
  }
}

/** Adds the layers of the items to `found`. */
export function collectLayers(items: readonly CircuitItem[], found: Set<string>): Set<string> {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item === 'string') found.add(item);
    else collectLayers(item.items, found);
  }
  return found;
}

/** An immutable sequence of layers, first in time first, stored with its powers unexpanded. */
export class Circuit {
  /** The number of layers, counting every repetition. */
  readonly length: number;
  /** The qubits, in the order of the bits of an outcome; `undefined` if they are not stated. */
  readonly lines: readonly string[] | undefined;
  /** Tells repeats of one circuit apart in a data set: 0 for the first, then 1, 2, ... */
  readonly occurrence: number;
  /** @internal */
  readonly sequence: Sequence;
  /** The layers as they were written, if that is kept. */
  readonly #text: string | undefined;
  #key: string | undefined;
  #items: readonly CircuitItem[] | undefined;

  private constructor(
    sequence: Sequence,
    lines: readonly string[] | undefined,
    occurrence: number,
    text?: string,
  ) {
    this.length = sequence.length;
    this.lines = lines;
    this.occurrence = occurrence;
    this.sequence = sequence;
    this.#text = text;
  }

  /** Reads pyGSTi's syntax, such as `Gx(GxGy)^64` or `[Gxpi2:0Gypi2:1]Gcnot:0:1@(0,1)`. */
  static parse(text: string): Circuit {
    const at = checkString('text', text).indexOf('@');
    const body = (at < 0 ? text : text.slice(0, at)).trim();
    try {
      if (body === '') throw syntaxError('The empty circuit is written {}');
      const written = body.length <= SHORT_TEXT ? body : undefined;
      if (at < 0) return new Circuit(parseLayers(body), undefined, 0, written);
      const { lines, occurrence } = parseSuffix(text.slice(at).trimEnd());
      return new Circuit(parseLayers(body), lines, occurrence, written);
    } catch (error) {
      if (!(error instanceof GatescopeError)) throw error;
      throw new GatescopeError(error.code, `Bad circuit ${describe(text)}. ${error.message}`);
    }
  }

  /** Parses text. A Circuit is returned as it is. */
  static from(circuit: CircuitLike): Circuit {
    if (circuit instanceof Circuit) return circuit;
    if (typeof circuit === 'string') return Circuit.parse(circuit);
    throw invalidArgument('circuit', 'a Circuit or its text', circuit);
  }

  /** A circuit of the given layers, such as `['Gx:0', '[Gx:0Gy:1]']`. Finds their repetitions. */
  static fromLayers(layers: Iterable<string>, lines?: Iterable<string | number>): Circuit {
    const read = checkList('layers', layers).map((layer) => readLayer(layer));
    return new Circuit(compress(read), checkLines(lines), 0);
  }

  /** The compressed form: canonical layer labels, and groups with a power of 2 or more. */
  get items(): readonly CircuitItem[] {
    // A copy, because circuits share their arrays and frozen ones are slow to concatenate.
    return (this.#items ??= Object.freeze(this.sequence.items.slice()));
  }

  /**
   * A 127-bit fingerprint of the layers, for use in a `Map`: the same however the powers are
   * written. Line labels and the occurrence are not part of it.
   */
  get key(): string {
    return (this.#key ??= this.sequence.hash.toString(32));
  }

  /** Whether layers and occurrence agree, and the line labels too where both have them. */
  equals(other: CircuitLike): boolean {
    const { sequence, lines, occurrence } = Circuit.from(other);
    return (
      sequence.hash === this.sequence.hash &&
      sequence.length === this.length &&
      occurrence === this.occurrence &&
      (!lines || !this.lines || lines === this.lines || lines.join() === this.lines.join())
    );
  }

  /** This circuit, then the others. It has all their lines, in order of appearance. */
  concat(...others: CircuitLike[]): Circuit {
    const parts = [this.sequence];
    let { lines } = this;
    for (const other of others) {
      const next = Circuit.from(other);
      parts.push(next.sequence);
      if (lines === undefined) lines = next.lines;
      else if (next.lines && next.lines !== lines) {
        lines = Object.freeze([...new Set([...lines, ...next.lines])]);
      }
    }
    return new Circuit(join(parts), lines, 0);
  }

  /** This circuit `count` times over, kept as a power. */
  repeat(count: number): Circuit {
    return new Circuit(power(this.sequence, checkInteger('count', count)), this.lines, 0);
  }

  /** The same layers on the given lines, or on none. */
  withLines(lines: Iterable<string | number> | undefined): Circuit {
    return new Circuit(this.sequence, checkLines(lines), this.occurrence, this.#text);
  }

  withOccurrence(occurrence: number): Circuit {
    checkInteger('occurrence', occurrence, 0, 1e15 - 1);
    if (occurrence === this.occurrence) return this;
    return new Circuit(this.sequence, this.lines, occurrence, this.#text);
  }

  /**
   * Replaces each layer by a circuit (`'{}'` drops it), keeping the powers and the lines.
   * `replace` is called once for each distinct layer.
   */
  mapLayers(replace: (layer: string) => CircuitLike): Circuit {
    checkFunction('replace', replace);
    const images = new Map(
      this.distinctLayers().map((layer) => [layer, Circuit.from(replace(layer)).sequence]),
    );
    const map = (items: readonly CircuitItem[]): Sequence =>
      join(
        items.map((item) =>
          typeof item === 'string' ? images.get(item)! : power(map(item.items), item.power),
        ),
      );
    return new Circuit(map(this.sequence.items), this.lines, this.occurrence);
  }

  /** Every layer in turn, with the powers expanded as it goes. */
  layers(): IterableIterator<string> {
    return expand(this.sequence.items);
  }

  /** Each layer that occurs, once, in order of appearance. */
  distinctLayers(): string[] {
    return [...collectLayers(this.sequence.items, new Set())];
  }

  /** Text without spaces that {@link Circuit.parse} and pyGSTi read; as written, if that is short. */
  toString(): string {
    const text = this.#text;
    const plain = text !== undefined && !/[\s*]|^[|~]/.test(text);
    return (plain ? text : formatItems(this.sequence.items)) + formatSuffix(this);
  }

  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Circuit(${this.toString()})`;
  }
}
