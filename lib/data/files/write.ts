// Writing data sets: text that pyGSTi reads, or the binary format.
import type { CircuitLike } from '../../circuits';
import {
  MAX_FILE_BYTES,
  checkChoice,
  checkInstance,
  checkList,
  checkOptions,
  invalidArgument,
  writeFileAtomic,
} from '../../core';
import { DataSet } from '../dataset';
import { checkDenseSize } from '../dense';
import { type OutcomeLike, distinctOutcomes } from '../outcomes';
import { type Table, checkLimit, rowEntries, summedCounts } from '../table';
import { binaryParts } from './binary';
import { headedOutcome } from './columns';
import { formatAux } from './literal';
import { formatNumber } from './numbers';
import { OLD_OUTCOMES } from './reading';

export interface FormatDataSetOptions {
  /**
   * `columns` has a column for each outcome and `sparse` has `outcome:count` cells; both sum over
   * time. `series` keeps times. By default: `series` if there are times, else `columns` for up to
   * 16 outcomes, else `sparse`.
   */
  readonly layout?: 'columns' | 'sparse' | 'series';
}

export interface WriteDataSetOptions extends FormatDataSetOptions {
  /** By default `binary` for a name that ends in `.gsdata` or `.gsdata.gz`, else `text`. */
  readonly format?: 'text' | 'binary';
}

function* headerLines({ comment, outcomes }: Table, columns: boolean): Generator<string, void> {
  if (comment !== '') for (const line of comment.split('\n')) yield `# ${line}\n`;
  // Readers sort the outcomes of a Columns line, and take plus and minus for 1 and 0.
  const usual = outcomes.every(
    (label, i) => (i === 0 || outcomes[i - 1] < label) && !OLD_OUTCOMES.has(label.toLowerCase()),
  );
  if (!columns || !usual) yield `## Outcomes = ${outcomes.join(', ')}\n`;
  if (columns) yield `## Columns = ${outcomes.map((label) => `${label} count`).join(', ')}\n`;
}

function isHeadable(label: string): boolean {
  return !/E\+\d+$/i.test(label) && headedOutcome(`${label} count`)?.label === label;
}

function* textLines(table: Table, given: FormatDataSetOptions['layout']): Generator<string, void> {
  const { outcomes, index } = table;
  // A heading such as "total count" or "1.0 count" would not be read as this outcome.
  const misread = outcomes.find((label) => !isHeadable(label));
  if (given === 'columns' && misread !== undefined) {
    throw invalidArgument('the columns layout', 'outcomes that can head a column', misread);
  }
  const narrow = outcomes.length <= 16 && misread === undefined;
  const layout = given ?? (table.times ? 'series' : narrow ? 'columns' : 'sparse');
  const columns = layout === 'columns' && outcomes.length > 0;
  if (columns) checkDenseSize(index.circuits.length, outcomes.length);
  yield* headerLines(table, columns);
  for (const [row, circuit] of index.circuits.entries()) {
    const entries = rowEntries(table, row);
    const aux = table.aux.get(row);
    if (layout === 'series') {
      const { codes, counts, times } = entries;
      yield `${circuit.toString()}\n`;
      yield `times: ${Array.from(codes, (_, e) => formatNumber(times?.[e] ?? 0)).join(' ')}\n`;
      yield `outcomes: ${Array.from(codes, (code) => outcomes[code]).join(' ')}\n`;
      if (counts.some((count) => count !== 1)) {
        yield `repetitions: ${Array.from(counts, formatNumber).join(' ')}\n`;
      }
      yield aux === undefined ? '\n' : `aux: ${formatAux(aux)}\n\n`;
      continue;
    }
    const sums = summedCounts(entries);
    // pyGSTi fails on a row of nothing but dashes, and skips one marked BAD.
    const absent = sums.size === 0 ? 'BAD' : '--';
    const cells = columns
      ? outcomes.map((_, code) => (sums.has(code) ? formatNumber(sums.get(code)!) : absent))
      : [...sums].map(([code, count]) => `${outcomes[code]}:${formatNumber(count)}`);
    const note = aux === undefined ? '' : `  # ${formatAux(aux)}`;
    yield `${circuit.toString()}  ${cells.join('  ') || absent}${note}\n`;
  }
}

function linesOf(data: DataSet, { layout }: FormatDataSetOptions): Iterable<string> {
  checkChoice('layout', layout ?? 'columns', ['columns', 'sparse', 'series']);
  return textLines(checkInstance('data', data, DataSet).table, layout);
}

/** The text of a data file that pyGSTi reads too. Numbers keep all their digits. */
export function formatDataSet(data: DataSet, options: FormatDataSetOptions = {}): string {
  const lines: string[] = [];
  let length = 0;
  for (const line of linesOf(data, checkOptions('options', options, ['layout']))) {
    checkLimit('characters as one string', (length += line.length), MAX_FILE_BYTES);
    lines.push(line);
  }
  return lines.join('');
}

/** A data file to fill in: each circuit with a count of 0 for each outcome. */
export function formatEmptyDataSet(
  circuits: Iterable<CircuitLike>,
  outcomes: Iterable<OutcomeLike>,
): string {
  const list = checkList('circuits', circuits);
  const labels = distinctOutcomes('outcomes', outcomes);
  checkDenseSize(list.length, labels.length);
  const zeros = new Float64Array(list.length * labels.length);
  return formatDataSet(DataSet.fromTable(list, labels, zeros), { layout: 'columns' });
}

function binaryPartsOf(data: DataSet): Uint8Array[] {
  return binaryParts(checkInstance('data', data, DataSet).table);
}

/** The bytes of the binary format, which `parseDataSet` reads. */
export function encodeDataSet(data: DataSet): Uint8Array {
  return Buffer.concat(binaryPartsOf(data));
}

/** Writes a data file atomically; gzipped if the name ends in `.gz`. */
export async function writeDataSet(
  path: string,
  data: DataSet,
  options: WriteDataSetOptions = {},
): Promise<void> {
  checkOptions('options', options, ['format', 'layout']);
  const format = options.format ?? (/\.gsdata(\.gz)?$/i.test(path) ? 'binary' : 'text');
  const binary = checkChoice('format', format, ['text', 'binary']) === 'binary';
  await writeFileAtomic(path, binary ? binaryPartsOf(data) : linesOf(data, options));
}
