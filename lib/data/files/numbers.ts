// Numbers as people and spreadsheets write them.
import { GatescopeError, describe, option } from '../../core';
import type { Table } from '../table';
import { DateReader } from './dates';
import { type Reading, checkCount, malformed } from './reading';

type Mark = '.' | ',';

const OTHER = { '.': ',', ',': '.' } as const;
const PLAIN = /^\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** `1,234` and `1.234` are either a thousand or so, or one and a bit. */
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  ',': /^[+-]?[1-9]\d{0,2}(?:,\d{2})*(?:,\d{3})+(?:\.\d*)?$/,
  '.': /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/,
};
const SPACED = /^[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?:[.,]\d*)?$/;

/**
 * Reads a file's numbers with one decimal mark throughout. The mark comes from the options or from
 * the first number that shows it. Doubtful numbers before that are read as decimals, and
 * {@link finish} checks that this was right.
 */
export class NumberReader {
  private readonly dates: DateReader;
  private mark: Mark | undefined;
  /** The same few counts fill most cells of a file. */
  private readonly known = new Map<string, number>();
  private readonly doubts = new Map<Mark, { cell: string; line: number; grouped: boolean }>();

  /** `usual` is the mark that files of this kind have by convention. */
  constructor(
    private readonly reading: Reading,
    private readonly usual: Mark,
  ) {
    this.dates = new DateReader(reading);
    const { decimal } = reading.options;
    if (decimal !== undefined) this.mark = decimal === 'point' ? '.' : ',';
  }

  count(cell: string): number {
    let count = this.known.get(cell);
    if (count === undefined) {
      count = checkCount(PLAIN.test(cell) ? +cell : this.number(cell, 'count'), cell);
      if (this.known.size < 2000) this.known.set(cell, count);
    }
    return count;
  }

  time(cell: string): number {
    const date = this.dates.read(cell);
    if (date !== undefined) return date;
    const time = this.number(cell, 'time');
    if (!Number.isFinite(time)) throw malformed(`The time ${describe(cell)} is not finite`);
    this.dates.expect('a number', cell);
    return time;
  }

  private number(cell: string, what: string): number {
    let text = cell.normalize('NFKC').replace('\u2212', '-');
    if (/^[+-]?(nan|inf(inity)?|∞)$/i.test(text)) return NaN;
    if (SPACED.test(text)) text = text.replace(/[\s'’]/g, '');
    this.mark ??= shownMark(text);
    const own = text.includes(',') ? ',' : '.';
    if (
      DOUBTFUL.test(text) &&
      this.reading.options.decimal === undefined &&
      !this.doubts.has(own)
    ) {
      this.doubts.set(own, { cell, line: this.reading.line, grouped: this.mark === OTHER[own] });
    }
    const mark = this.mark ?? own;
    const grouping = OTHER[mark];
    if (GROUPED[grouping].test(text)) text = text.replaceAll(grouping, '');
    if (text.includes(grouping) && shownMark(text) !== undefined) {
      const name = mark === '.' ? 'point' : 'comma';
      throw malformed(`The ${what} ${describe(cell)} does not fit the file's decimal ${name}`);
    }
    text = text.replace(mark, '.');
    if (DECIMAL.test(text)) return Number(text);
    const other = what === 'time' ? ', nor a date such as 2026-03-14 10:00:00+01:00' : '';
    throw malformed(`The ${what} ${describe(cell)} is not a number${other}`);
  }

  /** Checks the doubtful numbers, and gives the table with its doubtful dates settled. */
  finish(table: Table): Table {
    for (const [mark, { cell, line, grouped }] of this.doubts) {
      if (mark === this.mark) continue;
      const [small, large] = [cell.replace(mark, '.'), cell.replace(mark, '')].map(Number);
      const advice = `set ${option('decimal')} to point or comma.`;
      // The reading stands only if the convention and the rest of the file both support it.
      const supported = grouped
        ? mark !== this.usual
        : mark === this.usual && this.mark === undefined && this.doubts.size === 1;
      if (!supported) {
        const message = `${describe(cell)} could mean ${small} or ${large}. To say which, ${advice}`;
        throw new GatescopeError('ERR_PARSE', message, { file: this.reading.file, line });
      }
      const [taken, other] = grouped ? [large, small] : [small, large];
      const message = `${describe(cell)} was read as ${taken}, not ${other}. To be sure, ${advice}`;
      this.reading.warn('decimal', message, line);
    }
    return this.dates.settle(table);
  }
}

/** In full, and with a zero added to `1.234`, which some would read as a thousand or so. */
export function formatNumber(value: number): string {
  const text = String(value);
  return text[text.length - 4] === '.' && !text.includes('e') ? `${text}0` : text;
}

/** The decimal mark, if this number can be read with only one. */
function shownMark(text: string): Mark | undefined {
  if (DOUBTFUL.test(text)) return undefined;
  if (GROUPED[','].test(text)) return '.';
  if (GROUPED['.'].test(text)) return ',';
  const mark = text.includes(',') ? ',' : '.';
  return text.includes(mark) && DECIMAL.test(text.replace(mark, '.')) ? mark : undefined;
}
