import { createRequire } from 'node:module';
import type { FigureCell, Table } from '../description';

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

const barOf = (cell: FigureCell): number | undefined =>
  typeof cell === 'object' ? cell?.errorBar : undefined;

/**
 * Unrounded numbers, with a column after each one that has error bars. Text that a spreadsheet
 * would take for a formula gets an apostrophe in front.
 */
export function toCsv({ columns, rows }: Table): string {
  const barred = columns.map((_, i) => rows.some((row) => barOf(row[i]) !== undefined));
  const lines = [
    columns.flatMap((name, i) => (barred[i] ? [name, `${name}, error bar`] : [name])),
    ...rows.map((row) =>
      row.flatMap((cell, i) => {
        const value = typeof cell === 'object' ? cell?.value : cell;
        return barred[i] ? [value, barOf(cell)] : [value];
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
