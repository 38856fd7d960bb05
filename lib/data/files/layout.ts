// Tells from the first lines of a text file where its data starts and how its cells are separated.
import { Circuit } from '../../circuits';
import { GatescopeError, sum } from '../../core';
import { type Delimiter, commentOf, isBlank, splitCells } from './cells';
import { headedOutcome, roleOf } from './columns';
import type { DataFormat } from './reading';

export interface Layout {
  readonly delimiter: Delimiter;
  /** The index of the first line that is not a title. */
  readonly start: number;
  /** Whether that line is a row of headings, or a header with one `#` too few. */
  readonly heading?: 'row' | 'comment';
}

/** A line such as `## Columns = 0 count, 1 count`, with the key in lower case unless it is a symbol. */
export function directiveOf(comment: string): { key: string; value: string } | undefined {
  const match = /^##+\s*(?:([a-z]\w+)\s*[=:]|(\S)\s*=)(.*)$/i.exec(comment);
  if (match === null) return undefined;
  return { key: match[2] ?? match[1].toLowerCase(), value: match[3].trim() };
}

function isHeader(comment: string): boolean {
  const key = directiveOf(comment)?.key;
  return key?.length === 1 || /^(columns|outcomes|stdoutcomequbits)$/.test(key ?? '');
}

/** The result, or `undefined` where the text is not of the form tried. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof GatescopeError) return undefined;
    throw error;
  }
}

function isCircuit(cell: string | undefined): boolean {
  return cell !== undefined && attempt(() => Circuit.parse(cell)) !== undefined;
}

function isValue(cell: string): boolean {
  return /^(--$|BAD$|[+-]?[.,]?\d[\d.,eE+-]*$|[^\s,;:]+:([^\s,;:]+:)*[\d.])/.test(cell);
}

function cellsOf(line: string, delimiter: Delimiter): string[] {
  return attempt(() => splitCells(line, delimiter)) ?? [];
}

function isHeadingRow(cells: readonly string[], delimiter: Delimiter): boolean {
  const roles = cells.map(roleOf);
  const outcomes = cells.filter((cell) => attempt(() => headedOutcome(cell))).length;
  if (roles.includes('outcome') && (roles.includes('circuit') || roles.includes('count'))) {
    return true;
  }
  if (roles.includes('circuit') && delimiter !== ' ') return outcomes > 0 || cells.length > 2;
  // Words with spaces between them could be a title, so all of them must be understood.
  const known = outcomes + roles.filter((role) => role !== undefined).length;
  if (roles.includes('circuit')) return outcomes > 0 && known === cells.length && known > 2;
  // The circuits' column may have any name, or none, if the others are plainly outcomes.
  const [first, ...rest] = cells;
  if (delimiter === ' ' || rest.length < 2 || /[\d{([]/.test(first) || isCircuit(first))
    return false;
  return outcomes > 0 && known === rest.length && !rest.some((cell) => /[2-9]/.test(cell));
}

/** How much a line looks like a circuit and its values: the number of those, or 0. */
function dataScore(line: string, delimiter: Delimiter): number {
  const [first, ...rest] = cellsOf(line.split('#')[0], delimiter);
  const values = rest.filter(isValue).length;
  return values > 0 && rest.every((c) => c === '' || isValue(c)) && isCircuit(first) ? values : 0;
}

/** The delimiter under which the first rows look like data. */
function dataDelimiter(rows: readonly string[], candidates: readonly Delimiter[]): Delimiter {
  const sample = rows.slice(0, 5);
  for (const line of sample) {
    const keyed = /^\s*(?:times|outcomes|repetitions):([,;]?)/i.exec(line);
    if (keyed !== null) return (keyed[1] || ' ') as Delimiter;
  }
  const score = (delimiter: Delimiter): number =>
    sum(sample.map((line) => dataScore(line, delimiter)));
  // A tab is just white space, so that columns may be lined up with several.
  if (candidates[0] === ' ' && score(' ') > 0) return ' ';
  return candidates.reduce((best, next) => (score(next) > score(best) ? next : best));
}

const CANDIDATES: Readonly<Record<string, readonly Delimiter[]>> = {
  text: [' '],
  csv: [',', ';'],
  tsv: ['\t'],
};

export function findLayout(lines: readonly string[], format: DataFormat | undefined): Layout {
  const candidates = CANDIDATES[format ?? ''] ?? [' ', '\t', ';', ',', '|'];
  const rowsFrom = (start: number): string[] =>
    lines.slice(start, start + 50).filter((l) => !isBlank(l) && commentOf(l) === undefined);
  const headingDelimiter = (line: string): Delimiter | undefined =>
    candidates.toReversed().find((d) => isHeadingRow(cellsOf(line, d), d));
  let commented: Layout | undefined;
  let firstRow: number | undefined;
  for (const [start, line] of lines.entries()) {
    if (isBlank(line)) continue;
    const comment = commentOf(line);
    if (comment !== undefined) {
      if (isHeader(comment)) {
        const rows = rowsFrom(start);
        // A row of headings may follow a list of the outcomes.
        const delimiter = /^##\s*col/i.test(comment) ? undefined : headingDelimiter(rows[0] ?? '');
        if (delimiter === undefined || delimiter === ' ') {
          return { start, delimiter: dataDelimiter(rows, candidates) };
        }
        return { start: lines.indexOf(rows[0], start), delimiter, heading: 'row' };
      }
      const columns = /^#\s*columns\s*=/i.test(comment);
      const delimiter = columns
        ? dataDelimiter(rowsFrom(start), candidates)
        : headingDelimiter(comment.replace(/^#+/, ''));
      if (delimiter !== undefined) commented = { start, delimiter, heading: 'comment' };
      continue;
    }
    const heading = headingDelimiter(line);
    if (heading !== undefined) return { start, delimiter: heading, heading: 'row' };
    if (candidates.some((delimiter) => dataScore(line, delimiter) > 1)) {
      firstRow ??= start;
      break;
    }
    // Without a header, a title can be told from a faulty row only by having no such cells.
    const words = line.trim().split(/[\s,;]+/);
    const counts = words.slice(1).every(isValue);
    if (counts && (words.length > 2 || isCircuit(words[0]))) firstRow ??= start;
  }
  const start = firstRow ?? 0;
  return commented ?? { start, delimiter: dataDelimiter(rowsFrom(start), candidates) };
}
