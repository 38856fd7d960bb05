// Numbers and users' words as text.
import { checkInteger, printable } from '../core';
import { exponentOf } from '../reportables';
import type { FigureCell } from './description';

const DEFAULT_PRECISION = 4;

export function checkPrecision(precision: number | undefined): number | undefined {
  return precision === undefined ? undefined : checkInteger('precision', precision, 1, 15);
}

function fixed(value: number, decimals: number): string {
  return value.toFixed(Math.min(Math.max(decimals, 0), 100)).replace(/^-(?=[0.]*$)/, '');
}

export function formatNumber(value: number, digits = DEFAULT_PRECISION): string {
  if (value === 0 || !Number.isFinite(value)) return String(value);
  const exponent = exponentOf(Number(value.toPrecision(digits)));
  if (exponent >= -2 && exponent < 6) return fixed(value, digits - 1 - exponent);
  return value.toExponential(digits - 1).replace('e+', 'e');
}

/** The shortest text for a number rounded to a few digits, for axes and prose. */
export function brief(value: number, digits = 3): string {
  return formatNumber(value, digits)
    .replace(/(\.\d*?)0+(?=e|$)/, '$1')
    .replace(/\.(?=e|$)/, '');
}

/** `(6.95 ± 0.60)e-5`: to the bar's second digit, or to `precision` digits but never past the bar. */
function withBar(value: number, bar: number, precision: number | undefined): string {
  const leading = exponentOf(Math.max(Math.abs(value), bar));
  const last =
    precision === undefined
      ? exponentOf(bar) - 1
      : Math.min(exponentOf(bar), leading - precision + 1);
  const power = leading >= -2 && leading < 6 ? 0 : leading;
  const pair = [value, bar].map((x) => fixed(x / 10 ** power, power - last)).join(' ± ');
  return power === 0 ? pair : `(${pair})e${power}`;
}

export function formatCell(cell: FigureCell, precision?: number): string {
  if (cell === null) return 'n/a';
  if (typeof cell !== 'object') return String(cell);
  const { value, errorBar, decimals, corrected, interval } = cell;
  if (corrected !== undefined && interval) {
    const [low, high] = interval.map((end) => formatNumber(end, precision ?? 3));
    return `${formatNumber(corrected, precision ?? 3)} (${low} to ${high})`;
  }
  if (errorBar) return withBar(value, errorBar, precision);
  if (decimals !== undefined && precision === undefined) return fixed(value, decimals);
  return formatNumber(value, precision);
}

/** Control characters other than line ends spelled out, since XML and PDF cannot hold them. */
export function legible(text: string): string {
  return text
    .split(/\r?\n/)
    .map((line) => printable(line.replaceAll('\t', ' ')))
    .join('\n')
    .replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** Text for the content or a quoted attribute of an HTML or SVG element. */
export function escapeMarkup(text: string): string {
  return legible(text).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

/** JSON that cannot end the script element it stands in. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}

export function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
