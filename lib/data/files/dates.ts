// Dates and times of day as people and programs write them, in seconds since 1970 began in UTC.
// Date.parse is of no use here: it takes the machine's zone, and guesses at 03/04/2026.
import { GatescopeError, describe, option } from '../../core';
import type { Table } from '../table';
import { type Reading, malformed } from './reading';

type DateOrder = 'dmy' | 'mdy';
type Kind = 'a number' | 'a date' | 'a time of day';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const CLOCK = String.raw`(\d{1,6}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?`;
const ZONE = String.raw`z|(?:utc|gmt)? ?[+-]\d\d(?::?\d\d)?|utc|gmt`;
const ONLY_CLOCK = new RegExp(`^${CLOCK}$`);
/** The day, the clock and its zone, and a year that follows them as in C's ctime. */
const STAMP = new RegExp(`^(.+?)(?:(?:,? (?:at )?|(?<=\\d)[t_])${CLOCK} ?(${ZONE})?( \\d{4})?)?$`);
const COMPACT = /^(\d{4})-?(\d\d)-?(\d\d)[t_ -](\d\d)-?(\d\d)-?(\d\d)(?!\d)/;
const SHORT_YEAR = /^\d\d?([-/.])\d\d?\1\d\d$/;
const MAX_LENGTH = 100;
const DAY = 86_400;
/** Until the order of day and month is known, the i-th doubtful date has the time PENDING − i. */
const PENDING = -1e15;

function secondsOf([hour, minute, second = '0', half]: readonly (string | undefined)[]): number {
  if (hour === undefined) return 0;
  const [h, m, s] = [Number(hour), Number(minute), Number(second.replace(',', '.'))];
  if (m > 59 || s >= 61 || (half !== undefined && (h < 1 || h > 12))) return NaN;
  return (half === undefined ? h : (h % 12) + (half === 'p' ? 12 : 0)) * 3600 + m * 60 + s;
}

function offsetOf(zone: string | undefined): number {
  const [, sign, hours, minutes = '0'] = /([+-])(\d\d):?(\d\d)?/.exec(zone ?? '') ?? [];
  return sign === undefined ? 0 : Number(`${sign}60`) * (60 * Number(hours) + Number(minutes));
}

/** NaN if the calendar has no such day. */
function midnight(year: string, month: string | number, day: string): number {
  const full = year.length > 2 ? +year : +year + (+year < 69 ? 2000 : 1900);
  const date = new Date(Date.UTC(full, +month - 1, +day));
  return date.getUTCMonth() === +month - 1 ? date.getTime() / 1000 : NaN;
}

function monthOf(word: string): number {
  return MONTHS.findIndex((name) => name.startsWith(word)) + 1;
}

/** The start of a day if the day comes before the month, and if it comes after. */
function readDay(text: string): readonly [dmy: number, mdy: number] | undefined {
  const parts = text
    .replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /, '')
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, '')
    .replace(/(?<=\d)\/(?=\d)|[年月]/g, '-')
    .replace(/[.日]$/, '')
    .split(/[-/., ]+/);
  if (parts.length !== 3) return undefined;
  const [a, b, c] = parts;
  const shape = parts
    .map((part) => (/^\d{4}$/.test(part) ? 'Y' : /^\d\d?$/.test(part) ? 'n' : part))
    .map((part) => (part.length > 2 && monthOf(part) > 0 ? 'M' : part))
    .join('');
  const both = (time: number): [number, number] => [time, time];
  if (/^Y[nM]n$/.test(shape)) return both(midnight(a, monthOf(b) || b, c));
  if (c.length < 2) return undefined;
  if (/^nM[nY]$/.test(shape)) return both(midnight(c, monthOf(b), a));
  if (/^Mn[nY]$/.test(shape)) return both(midnight(c, monthOf(a), b));
  return /^nn[nY]$/.test(shape) ? [midnight(c, b, a), midnight(c, a, b)] : undefined;
}

function normalized(cell: string): string {
  return cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(COMPACT, '$1-$2-$3 $4:$5:$6');
}

/** A date's time if its day comes before its month, and if after; NaN where there is no such time. */
function readStamp(
  text: string,
): { dmy: number; mdy: number; day: string; zone: string | undefined } | undefined {
  const [, day = '', hour, minute, second, half, zone, year = ''] = STAMP.exec(text) ?? [];
  const days = readDay(day + year);
  if (days === undefined) return undefined;
  const seconds = secondsOf([hour, minute, second, half]);
  const [dmy, mdy] = days.map((start) => (seconds <= DAY ? start + seconds - offsetOf(zone) : NaN));
  return { dmy, mdy, day, zone };
}

/** Only those who write the day first use full stops. */
const isDayFirst = (cell: string): boolean => /^\d+\. ?\d+\./.test(cell);

/** Every time that a date on its own can mean: none, one, or two as for 03/04/2026. */
export function meaningsOfDate(cell: string): number[] {
  const stamp = cell.length > MAX_LENGTH ? undefined : readStamp(normalized(cell));
  if (stamp === undefined || SHORT_YEAR.test(stamp.day)) return [];
  const times = isDayFirst(cell) ? [stamp.dmy] : [stamp.dmy, stamp.mdy];
  return [...new Set(times)].filter((time) => !Number.isNaN(time));
}

export function isTimeOfDay(cell: string): boolean {
  return ONLY_CLOCK.test(cell.toLowerCase().replace(/\s+/g, ' '));
}

/** Reads a file's times, which must all be of one kind, with day and month in one order. */
export class DateReader {
  private order: DateOrder | undefined;
  private kind: Kind | undefined;
  private zoned: boolean | undefined;
  private lastClock = 0;
  private readonly pending: (readonly number[])[] = [];
  private doubt: { cell: string; line: number } | undefined;

  constructor(private readonly reading: Reading) {
    this.order = reading.options.dateOrder;
  }

  /** The time in a cell, or `undefined` if it can only be a number. */
  read(cell: string): number | undefined {
    if (cell.length > MAX_LENGTH || !/\d[^\d]+\d+[^\d]+\d|:|\d[tT_]\d|[a-z]{3}.*\d/i.test(cell))
      return undefined;
    const text = normalized(cell);
    const clock = ONLY_CLOCK.exec(text);
    if (clock !== null) return this.timeOfDay(secondsOf(clock.slice(1)), cell);
    const stamp = readStamp(text);
    if (stamp === undefined) return undefined;
    const { dmy, mdy, day, zone } = stamp;
    this.expect('a date', cell);
    if ((this.zoned ??= zone !== undefined) !== (zone !== undefined))
      this.reading.warn('zone', 'Only some times name their zone; the others were read as UTC');
    if (SHORT_YEAR.test(day))
      this.reading.warn('year', `The year of ${describe(cell)} was taken to be its last number`);
    return dmy === mdy ? dmy : this.choose(dmy, mdy, cell);
  }

  /** Refuses a file in which times of different kinds would be compared. */
  expect(kind: Kind, cell: string): void {
    if ((this.kind ??= kind) === kind) return;
    throw malformed(`The time ${describe(cell)} is ${kind}, but an earlier one is ${this.kind}`);
  }

  private timeOfDay(seconds: number, cell: string): number {
    if (Number.isNaN(seconds)) throw malformed(`There is no such time as ${describe(cell)}`);
    this.expect('a time of day', cell);
    if (this.lastClock - seconds > DAY / 2) {
      const message = `The time goes back to ${describe(cell)}; if midnight has passed, add a "date" column`;
      this.reading.warn('midnight', message);
    }
    return (this.lastClock = seconds);
  }

  private choose(dmy: number, mdy: number, cell: string): number {
    if (Number.isNaN(dmy) && Number.isNaN(mdy))
      throw malformed(`There is no such date and time as ${describe(cell)}`);
    this.order ??= Number.isNaN(dmy) ? 'mdy' : Number.isNaN(mdy) ? 'dmy' : undefined;
    if (this.order === undefined) {
      this.doubt ??= { cell, line: this.reading.line };
      return PENDING - this.pending.push([dmy, mdy]);
    }
    const time = this.order === 'dmy' ? dmy : mdy;
    if (!Number.isNaN(time)) return time;
    const first = this.order === 'dmy' ? 'day' : 'month';
    throw malformed(`The date ${describe(cell)} does not fit a file that puts the ${first} first`);
  }

  /** The table with its doubtful dates settled by those that came after them. */
  settle(table: Table): Table {
    const { doubt, pending, reading } = this;
    if (doubt === undefined) return table;
    const order = this.order ?? (isDayFirst(doubt.cell) ? 'dmy' : undefined);
    if (order === undefined) {
      const [dmy, mdy] = (['dmy', 'mdy'] as const).map((value) => option('dateOrder', value));
      throw new GatescopeError(
        'ERR_PARSE',
        `The date ${describe(doubt.cell)} is ambiguous: either the day or the month comes first, ` +
          `and no other date shows which. Use ${dmy} for the day, or ${mdy} for the month.`,
        { file: reading.file, line: doubt.line },
      );
    }
    const column = order === 'dmy' ? 0 : 1;
    const times = table.times?.map((t) => (t < PENDING ? pending[PENDING - t - 1][column] : t));
    return { ...table, times };
  }
}
