// Lines cut into cells.
import { malformed } from './reading';

/** A space stands for any run of white space, as in pyGSTi's files. */
export type Delimiter = ' ' | '\t' | ',' | ';' | '|';

/** Papa Parse's core parser, the one part of it that is used. */
interface CsvParser {
  parse(text: string, base: number, partial: boolean): { data: string[][]; errors: unknown[] };
}

const parsers = new Map<Delimiter, CsvParser>();

function quotedCells(record: string, delimiter: Delimiter): string[] {
  let parser = parsers.get(delimiter);
  if (parser === undefined) {
    // Loaded on first use, since most files have no quotes and start-up time counts.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const papa = require('papaparse') as { Parser: new (config: object) => CsvParser };
    parsers.set(delimiter, (parser = new papa.Parser({ delimiter, newline: '\r' })));
  }
  // People put a space after the delimiter, and CSV allows none before a quote.
  const tight = record.trimEnd().replace(/(^|[\t,;|]) *((?:"[^"]*")+)/g, '$1$2');
  const { data, errors } = parser.parse(tight, 0, false);
  if (errors.length > 0) throw malformed('The quotation marks do not pair up');
  return data[0];
}

function opensLines(cell: string): boolean {
  const at = cell.indexOf('@(');
  return at >= 0 && !cell.includes(')', at);
}

/** Puts together a circuit that was cut inside `@(0, 1)`, having been typed without quotes. */
function rejoinLines(cells: string[], delimiter: Delimiter): void {
  const start = cells.findIndex(opensLines);
  const end = start < 0 ? -1 : cells.findIndex((cell, i) => i > start && cell.includes(')'));
  if (end > 0) cells.splice(start, end - start + 1, cells.slice(start, end + 1).join(delimiter));
}

/** The trimmed cells of a record. Empty ones at its end are dropped, down to `width` cells. */
export function splitCells(record: string, delimiter: Delimiter, width = 0): string[] {
  if (delimiter === ' ') {
    const words = record.trim().split(/\s+/);
    if (opensLines(words[0])) rejoinLines(words, delimiter);
    return words;
  }
  const raw = record.includes('"') ? quotedCells(record, delimiter) : record.split(delimiter);
  rejoinLines(raw, delimiter);
  const cells = raw.map((cell) => cell.trim());
  while (cells.length > width && cells[cells.length - 1] === '') cells.pop();
  return cells;
}

/** Whether a line leaves a quoted cell open, or closes one that an earlier line left open. */
export function togglesQuote(line: string): boolean {
  let odd = false;
  for (let at = line.indexOf('"'); at >= 0; at = line.indexOf('"', at + 1)) odd = !odd;
  return odd;
}

/** A cell without what people add to make a spreadsheet treat it as text: `'01` and `="01"`. */
export function unwrap(cell: string): string {
  return /^(?:="(.*)"|'(.*?)'?)$/.exec(cell)?.slice(1).join('') ?? cell;
}

/** The text of a `#` line, without the quotes and empty cells that a spreadsheet adds. */
export function commentOf(line: string): string | undefined {
  const text = line.trim();
  if (!text.startsWith('#') && !text.startsWith('"#')) return undefined;
  let end = text.length;
  while (/[\s,;]/.test(text[end - 1])) end--;
  if (text.startsWith('"')) return text.slice(0, end).replace(/"("?)/g, '$1');
  return text.startsWith('##') ? text.slice(0, end) : text;
}

/** Whether a line has nothing but delimiters. */
export function isBlank(line: string): boolean {
  return !/[^\s,;|"]/.test(line);
}
