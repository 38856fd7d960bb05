// Python literals, which pyGSTi uses for auxiliary data, and JSON, which they nearly include.
// Unlike JSON.parse, this keeps repeated keys, and where in the text each entry is.
import { GatescopeError, describe } from '../../core';
import { type AuxData, type AuxValue, checkAux, checkNesting } from '../aux-data';

export type Literal = string | number | boolean | null | Literal[] | Dict;

export interface DictEntry {
  readonly key: string;
  readonly value: Literal;
  /** The index of the key's first character. */
  readonly at: number;
}

export class Dict {
  constructor(readonly entries: readonly DictEntry[]) {}

  /** The value of a key, whatever its case. It must not be there twice. */
  get(name: string): Literal | undefined {
    const found = this.entries.filter(({ key }) => key.toLowerCase() === name);
    if (found.length < 2) return found[0]?.value;
    throw new GatescopeError('ERR_PARSE', `The key ${describe(name)} is given twice`);
  }
}

const SPACE = /\s*/y;
const ATOM = /[\w.+-]+/y;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Python prints these around a plain value, as in np.float64(1.5) and Counter({0: 5}). */
const WRAPPER = /^(np\.(int|uint|float|str_)\d*|Counter)$/;
const ESCAPE = /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[^])/g;
const ESCAPED: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' };
const WORDS = new Map<string, Literal>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['none', null],
  ['nan', NaN],
  ['infinity', Infinity],
  ['-infinity', -Infinity],
]);

function unescape(whole: string, code: string): string {
  if (code.length > 1) return String.fromCodePoint(parseInt(code.slice(1), 16));
  return ESCAPED[code] ?? ('\\\'"/'.includes(code) ? code : whole);
}

export class LiteralParser {
  /** How far it has read; after an error, where the trouble is. */
  at = 0;

  constructor(private readonly text: string) {}

  /** The next value, or `undefined` at the end of the text. */
  next(): Literal | undefined {
    return this.peek() === undefined ? undefined : this.value(0);
  }

  private peek(): string | undefined {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
    return this.text[this.at];
  }

  private expected(what: string): GatescopeError {
    const found = this.text.slice(this.at, this.at + 20).split('\n')[0];
    const message = `Expected ${what} but found ${found ? describe(found) : 'the end'}`;
    return new GatescopeError('ERR_PARSE', message);
  }

  private value(depth: number): Literal {
    checkNesting(depth);
    const first = this.peek();
    if (first === '"' || first === "'") return this.string(first);
    if (first === '[') return this.list(']', () => this.value(depth + 1));
    if (first === '(') return this.list(')', () => this.value(depth + 1));
    if (first === '{') return new Dict(this.list('}', () => this.entry(depth + 1)));
    ATOM.lastIndex = this.at;
    const atom = ATOM.exec(this.text)?.[0] ?? '';
    let value = NUMBER.test(atom) ? Number(atom) : WORDS.get(atom.toLowerCase());
    if (WRAPPER.test(atom) && this.text[this.at + atom.length] === '(') {
      this.at += atom.length;
      const inner = this.list(')', () => this.value(depth + 1));
      if (inner.length === 1) return inner[0];
    }
    if (value === undefined) throw this.expected('a value');
    // A long identifier would lose digits as a number.
    if (/^-?\d+$/.test(atom) && !Number.isSafeInteger(value)) value = atom;
    this.at += atom.length;
    return value;
  }

  private entry(depth: number): DictEntry {
    const { at } = this;
    const key = this.value(depth);
    if (typeof key === 'object') throw this.expected('a key that is text or a number');
    if (this.peek() !== ':') throw this.expected('":"');
    this.at++;
    return { key: String(key), value: this.value(depth), at };
  }

  private list<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    for (this.at++; this.peek() !== close;) {
      items.push(item());
      if (this.peek() === ',') this.at++;
      else if (this.peek() !== close) throw this.expected(`"," or "${close}"`);
    }
    this.at++;
    return items;
  }

  private string(quote: string): string {
    const { text } = this;
    let end = this.at + 1;
    while (end < text.length && text[end] !== quote) end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) throw this.expected('a closing quote');
    const body = text.slice(this.at + 1, end);
    this.at = end + 1;
    return body.replace(ESCAPE, unescape);
  }
}

/** With each {@link Dict} as a plain object. */
export function plain(literal: Literal): unknown {
  if (Array.isArray(literal)) return literal.map(plain);
  if (!(literal instanceof Dict)) return literal;
  return Object.fromEntries(literal.entries.map(({ key, value }) => [key, plain(value)]));
}

/** A row's comment: a dictionary, with or without its braces, or else free text under `comment`. */
export function parseAux(text: string): AuxData {
  if (/^[{'"]/.test(text)) {
    try {
      const source = text.startsWith('{') ? text : `{${text}}`;
      const parser = new LiteralParser(source);
      const aux = checkAux(plain(parser.next() ?? null));
      // A spreadsheet may have added empty cells.
      if (!/[^\s,;]/.test(source.slice(parser.at))) return aux;
    } catch (error) {
      if (!(error instanceof GatescopeError)) throw error;
    }
  }
  return { comment: text };
}

/** ASCII only, and without what pyGSTi's reader would cut or squeeze: `#` and runs of spaces. */
function formatString(text: string): string {
  const escaped = text.replace(/[^ -~]|['\\#]|(?<= ) /gu, (character) => {
    const code = character.codePointAt(0)!;
    const [prefix, digits] = code < 0x100 ? ['x', 2] : code < 0x10000 ? ['u', 4] : ['U', 8];
    return `\\${prefix}${code.toString(16).padStart(digits, '0')}`;
  });
  return `'${escaped}'`;
}

/** A value as a Python literal on one line. */
export function formatAux(value: AuxValue): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'string') return formatString(value);
  if (typeof value === 'number') {
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  }
  if (Array.isArray(value)) return `[${(value as AuxValue[]).map(formatAux).join(', ')}]`;
  const fields = Object.entries(value).map(([k, v]) => `${formatString(k)}: ${formatAux(v)}`);
  return `{${fields.join(', ')}}`;
}
