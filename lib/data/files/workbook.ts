// A sheet of an .xlsx workbook as tab-separated text, with a line for each row.
import { GatescopeError, describe, option, pause, relocate } from '../../core';
import { findLayout } from './layout';
import { formatNumber } from './numbers';
import { type Reading, malformed } from './reading';

/** The most bytes in a workbook, packed or unpacked, and the most characters in a sheet. */
export const MAX_WORKBOOK_BYTES = 100_000_000;
/** The most cells, empty or not, in the rectangles that the sheets fill. */
const MAX_CELLS = 20_000_000;
const MAX_PARTS = 10_000;

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

export function isZip(head: Uint8Array): boolean {
  return head[0] === 0x50 && head[1] === 0x4b && head[2] === 3 && head[3] === 4;
}

function checkLimit(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `A workbook may have ${limit} ${what} at most. Save the sheet as CSV, which has no such limit.`,
  );
}

/** The library gives a sheet as a full rectangle, however few cells it has. */
function rectangleOf(xml: string): number {
  if (!xml.includes('sheetData')) return 0;
  let [rows, columns] = [0, 1];
  for (const [, , address] of xml.matchAll(/[\s:]r\s*=\s*(["'])([^"']*)\1/g)) {
    const [, letters, digits] = /^([A-Z]{0,3})(\d+)$/.exec(address) ?? [];
    if (digits === undefined) throw malformed(`A cell has the address ${describe(address)}`);
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((n, letter) => 26 * n + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

/** The workbook's XML within the limits, packed again without compression so that it cannot grow. */
async function checkedParts(bytes: Uint8Array): Promise<ArrayBuffer> {
  const { unzipSync, zipSync } = await import('fflate');
  let [size, count, cells] = [0, 0, 0];
  // No part is inflated past the size that it declares.
  const parts = unzipSync(bytes, {
    filter: (part) => {
      checkLimit(++count, MAX_PARTS, 'parts');
      if (!/\.xml(\.rels)?$/.test(part.name)) return false;
      size += Math.max(part.size, part.originalSize);
      checkLimit(size, MAX_WORKBOOK_BYTES, 'bytes when unpacked');
      return true;
    },
  });
  if (!('xl/workbook.xml' in parts))
    throw malformed('This ZIP archive is no .xlsx workbook; unpack it, or save the sheet as CSV');
  for (const part of Object.values(parts))
    checkLimit((cells += rectangleOf(new TextDecoder().decode(part))), MAX_CELLS, 'cells');
  return new Uint8Array(zipSync(parts, { level: 0 })).buffer;
}

async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const read = require('read-excel-file/universal') as (zip: ArrayBuffer) => Promise<Sheet[]>;
  try {
    return await read(await checkedParts(bytes));
  } catch (error) {
    if (error instanceof GatescopeError) throw error;
    const reason = describe(error instanceof Error ? error.message : error);
    throw malformed(`The workbook is damaged or cut short: ${reason}`);
  }
}

/** A time of day or a duration is stored as a date just after the workbook's day zero. */
function dateText(date: Date): string {
  if (Number.isNaN(date.getTime())) return '#NUM!';
  // The library rounds down, so a whole second can arrive a millisecond early.
  const time = new Date(date.getTime() + (date.getUTCMilliseconds() === 999 ? 1 : 0));
  const [text, year] = [time.toISOString().slice(0, -1), time.getUTCFullYear()];
  if (year > 1904) return text;
  const zero = year === 1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return Math.floor((time.getTime() - zero) / 3_600_000) + text.slice(-10);
}

function cellText(cell: unknown): string {
  if (typeof cell === 'number') return formatNumber(cell);
  if (typeof cell === 'boolean') return String(cell);
  if (cell instanceof Date) return dateText(cell);
  return typeof cell === 'string' ? cell.replace(/[\t\r\n]/g, ' ') : '';
}

function linesOf(rows: Sheet['data']): string[] {
  let length = 0;
  return rows.map((row) => {
    const cells = row.map(cellText);
    for (const cell of cells) checkLimit((length += cell.length), MAX_WORKBOOK_BYTES, 'characters');
    // A row of one cell is a line of a text file, pasted in.
    if (cells.findLastIndex((cell) => cell !== '') <= 0) return cells[0] ?? '';
    return cells.map((c) => (c.includes('"') ? `"${c.replaceAll('"', '""')}"` : c)).join('\t');
  });
}

/** The sheet asked for, or else the first that has headings of counts. */
function chooseSheet(sheets: readonly Sheet[], reading: Reading): Sheet {
  const names = (list: readonly Sheet[]): string =>
    list
      .slice(0, 20)
      .map(({ sheet }) => describe(sheet))
      .join(', ');
  const wanted = reading.options.sheet;
  if (wanted !== undefined) {
    const found = sheets.find(({ sheet }) => sheet.toLowerCase() === wanted.toLowerCase());
    if (found !== undefined) return found;
    throw malformed(`There is no sheet ${describe(wanted)}; the sheets are ${names(sheets)}`);
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length === 0) throw malformed('The workbook is empty');
  if (filled.length === 1) return filled[0];
  const chosen =
    filled.find(({ data }) => findLayout(linesOf(data.slice(0, 100)), undefined).heading) ??
    filled[0];
  const others = names(filled.filter((sheet) => sheet !== chosen));
  const message = `Only the sheet ${names([chosen])} was read, not ${others}. Choose with ${option('sheet')}.`;
  reading.warn('sheet', message, 0);
  return chosen;
}

export async function workbookText(
  bytes: Uint8Array,
  reading: Reading,
  signal: AbortSignal | undefined,
): Promise<string> {
  let text: string;
  try {
    text = linesOf(chooseSheet(await readSheets(bytes), reading).data).join('\n');
  } catch (error) {
    throw relocate(error, { file: reading.file });
  }
  await pause(signal);
  return text;
}
