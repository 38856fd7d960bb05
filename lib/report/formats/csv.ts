import { createRequire } from 'node:module';
import type { FigureCell, MeasuredCell, Table } from '../description';

interface CsvWriter {
  unparse(
    rows: unknown[][],
    options: { escapeFormulae: RegExp; quotes: (cell: unknown) => boolean; newline: string },
  ): string;
}

/**
 * A spreadsheet that splits at semicolons or tabs sees our quotes in the middle of its own cells, and
 * ignores them. So for it a cell may begin after any of these, or after a line break.
 */
const BEFORE_INNER_FORMULA = /[;\t\r\n](?=(?:[^\S\t\r\n]|")*[=+\-@])/g;

const defuse = (cell: unknown): unknown =>
  typeof cell === 'string' ? cell.replace(BEFORE_INNER_FORMULA, "$&'") : cell;

/** The columns that follow one of numbers, where any of its cells has them. */
const EXTRAS: Record<string, (cell: MeasuredCell) => number | undefined> = {
  'error bar': ({ errorBar }) => errorBar,
  corrected: ({ corrected }) => corrected,
  'interval from': ({ interval }) => interval?.[0],
  'interval to': ({ interval }) => interval?.[1],
};

const extra = (name: string, cell: FigureCell): number | undefined =>
  typeof cell === 'object' && cell !== null ? EXTRAS[name](cell) : undefined;

/**
 * Unrounded numbers, with more columns after each one that has error bars. Text that a spreadsheet
 * would take for a formula gets an apostrophe in front.
 */
export function toCsv({ columns, rows }: Table): string {
  const extras = columns.map((_, i) =>
    Object.keys(EXTRAS).filter((name) => rows.some((row) => extra(name, row[i]) !== undefined)),
  );
  const lines = [
    columns.flatMap((name, i) => [name, ...extras[i].map((part) => `${name}, ${part}`)]),
    ...rows.map((row) =>
      row.flatMap((cell, i) => {
        const value = typeof cell === 'object' ? cell?.value : cell;
        return [value, ...extras[i].map((name) => extra(name, cell))];
      }),
    ),
  ];
  const writer = createRequire(__filename)('papaparse') as CsvWriter;
  const text = writer.unparse(
    lines.map((line) => line.map(defuse)),
    {
      escapeFormulae: /^(\s*[=+\-@]|[\t\r])/,
      quotes: (cell) => typeof cell === 'string' && /[;\t]/.test(cell),
      newline: '\n',
    },
  );
  return `${text}\n`;
}
