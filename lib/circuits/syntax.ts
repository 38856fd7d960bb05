// pyGSTi's text syntax for circuits, read and written.
import { GatescopeError, describe } from '../core';
import { canonicalLayer, canonicalLines, syntaxError } from './labels';
import { memoize } from './memo';
import { compress } from './repetition';
import {
  type CircuitItem,
  type Layer,
  MAX_DEPTH,
  type Sequence,
  append,
  join,
  layerOf,
  literal,
  power,
} from './sequence';

/** The layer of a label in any spelling. */
export const readLayer = memoize(50_000, (text: string): Layer => layerOf(canonicalLayer(text)));

const enum Kind {
  /** Continues a label. */
  Inner,
  /** Begins a label. */
  Start,
  /** Stands between layers and means nothing: spaces, `*` and the barrier marks `|` and `~`. */
  Gap,
  Open,
  Close,
  Caret,
}

const KINDS = new Uint8Array(128);
['', 'GIM[{', ' \t\r\n*|~', '(', ')', '^'].forEach((characters, kind) => {
  for (const character of characters) KINDS[character.charCodeAt(0)] = kind;
});

function kindOf(code: number): Kind {
  return code < 128 ? KINDS[code] : Kind.Inner;
}

/** Labels seen lately, by a hash of their characters: long circuits allocate nothing per layer. */
const recent = new Array<{ text: string; layer: Layer } | undefined>(1024).fill(undefined);

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  /** Reads up to the closing parenthesis, or at depth 0 to the end. */
  sequence(depth: number): Sequence {
    if (depth > MAX_DEPTH) {
      throw new GatescopeError('ERR_LIMIT', `Parentheses may be nested ${MAX_DEPTH} deep at most`);
    }
    const { text } = this;
    const parts: Sequence[] = [];
    let layers: Layer[] = [];
    const flush = (): void => {
      // A germ in parentheses is kept as its author wrote it, unless it is very long.
      const asWritten = depth > 0 && layers.length < 64;
      if (layers.length > 0)
        parts.push(asWritten ? literal(layers, 0, layers.length) : compress(layers));
      layers = [];
    };
    for (;;) {
      const count = this.labels(layers);
      if (this.at === text.length) {
        if (depth > 0) throw syntaxError('A "(" is never closed');
        break;
      }
      const kind = kindOf(text.charCodeAt(this.at++));
      if (kind === Kind.Close) {
        if (depth === 0) throw syntaxError('A ")" has no "(" before it');
        break;
      } else if (kind === Kind.Open) {
        flush();
        const body = this.sequence(depth + 1);
        parts.push(power(body, this.skip('^') ? this.exponent() : 1));
      } else if (kind === Kind.Caret) {
        if (count === 0) throw syntaxError('A "^" must follow a layer or a ")"');
        const body = literal(layers.splice(-1), 0, 1);
        flush();
        parts.push(power(body, this.exponent()));
      } else if (kind === Kind.Start) {
        // Only the empty circuit `{}` stops the labels at a starting character.
        this.at++;
        if (this.skip('^')) this.exponent();
      }
    }
    flush();
    return join(parts);
  }

  /** Appends the labels that follow one another here, and says how many there were. */
  private labels(layers: Layer[]): number {
    const { text } = this;
    const before = layers.length;
    let at = this.at;
    while (at < text.length) {
      const start = at;
      let hash = text.charCodeAt(at);
      if (kindOf(hash) > Kind.Start || (hash === 0x7b && text[at + 1] === '}')) break;
      if (hash === 0x5b) {
        do hash = (Math.imul(hash, 31) + text.charCodeAt(++at)) | 0;
        while (at < text.length && text.charCodeAt(at) !== 0x5d);
        if (at++ === text.length) throw syntaxError('A "[" is never closed');
      } else {
        for (at++; at < text.length; at++) {
          const code = text.charCodeAt(at);
          if (kindOf(code) !== Kind.Inner) break;
          hash = (Math.imul(hash, 31) + code) | 0;
        }
      }
      let known = recent[hash & 1023];
      if (known === undefined || !spells(text, start, at, known.text)) {
        const label = text.slice(start, at);
        known = recent[hash & 1023] = { text: label, layer: readLayer(label) };
      }
      layers[layers.length] = known.layer;
    }
    this.at = at;
    return layers.length - before;
  }

  private skip(character: string): boolean {
    if (this.text[this.at] !== character) return false;
    this.at++;
    return true;
  }

  private exponent(): number {
    const start = this.at;
    this.at = endOfDigits(this.text, start);
    if (this.at === start || this.text[this.at] === '.') {
      throw syntaxError('A "^" must be followed by a whole number');
    }
    return Number(this.text.slice(start, this.at));
  }
}

function spells(text: string, start: number, end: number, label: string): boolean {
  if (label.length !== end - start) return false;
  for (let i = 0; i < label.length; i++) {
    if (text.charCodeAt(start + i) !== label.charCodeAt(i)) return false;
  }
  return true;
}

function endOfDigits(text: string, start: number): number {
  let at = start;
  while (at < text.length && text.charCodeAt(at) >= 0x30 && text.charCodeAt(at) <= 0x39) at++;
  return at;
}

/** The most characters in a circuit that is remembered as it was written. */
export const SHORT_TEXT = 256;

// The circuits of an experiment share a few fiducials and germ powers, each parsed only once.
const parsePiece = memoize(5000, (text: string): Sequence => new Parser(text).sequence(0));
const parseHead = memoize(5000, (text: string): Sequence => {
  const open = Math.max(0, text.indexOf('('));
  return append(parsePiece(text.slice(0, open)), parsePiece(text.slice(open)));
});

/** The layers of a circuit's text, without the part from `@` on. */
export function parseLayers(text: string): Sequence {
  let end = text.length <= SHORT_TEXT ? text.lastIndexOf(')') + 1 : 0;
  if (end === 0) return new Parser(text).sequence(0);
  if (text[end] === '^') end = endOfDigits(text, end + 1);
  return append(parseHead(text.slice(0, end)), parsePiece(text.slice(end)));
}

export interface Suffix {
  readonly lines: readonly string[] | undefined;
  readonly occurrence: number;
}

/** The `@(lines)` or `@(lines)@occurrence` that ends a circuit's text. */
export const parseSuffix = memoize(5000, (text: string): Suffix => {
  const match = /^@(?:\(([^()]*)\)|([\w*]+))(?:@(\d{1,15}))?$/.exec(text.replace(/@\s+/g, '@'));
  if (match === null) {
    throw syntaxError(`${describe(text)} is not of the form @(0,1) or, for a repeat, @(0,1)@2`);
  }
  // A spreadsheet may have put its own delimiter in place of the commas.
  const labels = (match[1] ?? match[2]).match(/[^\s,;]+/g) ?? [];
  return { lines: canonicalLines(labels), occurrence: Number(match[3] ?? 0) };
});

export function formatSuffix({ lines, occurrence }: Suffix): string {
  if (occurrence > 0) return `@(${lines?.join(',') ?? '*'})@${occurrence}`;
  return lines === undefined ? '' : `@(${lines.join(',')})`;
}

export function formatItems(items: readonly CircuitItem[]): string {
  const parts = items.map((item, index) => {
    if (typeof item !== 'string') return `(${formatItems(item.items)})^${item.power}`;
    // Without parentheses, a preparation would run into the label before it.
    return index > 0 && item.startsWith('rho') ? `(${item})` : item;
  });
  return parts.length === 0 ? '{}' : parts.join('');
}
