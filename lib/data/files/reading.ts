// What all readers of data files share: options, the rows so far, and warnings.
import type { Circuit, CircuitLike } from '../../circuits';
import {
  GatescopeError,
  type Labelled,
  checkChoice,
  checkInteger,
  checkString,
  describe,
  locate,
  option,
  sum,
} from '../../core';
import { DataSet } from '../dataset';
import { BIT_ORDERS, type BitOrder, MAX_OUTCOME_WIDTH, toPygstiOrder } from '../outcomes';
import {
  COLLISION_ACTIONS,
  Collector,
  type CollisionAction,
  MAX_COUNT,
  type Table,
} from '../table';
import { gatherRows, mergeOutcomes } from '../transform';
import { Renaming } from './rename';

/** The kinds of data file that can be read. */
export type DataFormat = 'text' | 'csv' | 'tsv' | 'json' | 'binary' | 'xlsx';

export interface ReadDataSetOptions {
  /** By default it is told from the content. `text` is any of pyGSTi's layouts. */
  readonly format?: DataFormat;
  /** For a file without a byte-order mark that is not UTF-8, such as `windows-1251`. */
  readonly encoding?: string;
  /** Which end of an outcome is the first qubit. JSON counts of several qubits require it. */
  readonly bitOrder?: BitOrder;
  /** By default a circuit given again is aggregated, unless its occurrence differs. */
  readonly collision?: CollisionAction;
  /** The decimal mark, for files in which `1,234` or `1.234` could mean either number. */
  readonly decimal?: 'point' | 'comma';
  /** How many digits an outcome has, for files that have lost the leading zeros. */
  readonly outcomeWidth?: number;
  /** The circuits, in order, for JSON that holds only a list of counts. */
  readonly circuits?: Iterable<CircuitLike>;
  /**
   * New names for gates and outcomes, as in `{ Gcphase2: 'Gcz', 2: '1' }`. Outcomes that get one name
   * are summed, and one renamed to `''` is dropped.
   */
  readonly rename?: Labelled<string>;
  /** Whether the day or the month comes first, for files in which all dates are like 03/04/2026. */
  readonly dateOrder?: 'dmy' | 'mdy';
  /** The sheet of a workbook; by default the first that has headings of counts. */
  readonly sheet?: string;
}

export const READ_OPTIONS = [
  'format',
  'encoding',
  'bitOrder',
  'collision',
  'decimal',
  'outcomeWidth',
  'circuits',
  'rename',
  'dateOrder',
  'sheet',
] as const;

export function checkReadOptions(options: ReadDataSetOptions): ReadDataSetOptions {
  const { format, bitOrder, collision, decimal, outcomeWidth } = options;
  checkChoice('format', format ?? 'text', ['text', 'csv', 'tsv', 'json', 'binary', 'xlsx']);
  checkChoice('bitOrder', bitOrder ?? 'pygsti', BIT_ORDERS);
  checkChoice('collision', collision ?? 'aggregate', COLLISION_ACTIONS);
  checkChoice('decimal', decimal ?? 'point', ['point', 'comma']);
  checkInteger('outcomeWidth', outcomeWidth ?? 1, 1, MAX_OUTCOME_WIDTH);
  checkChoice('dateOrder', options.dateOrder ?? 'dmy', ['dmy', 'mdy']);
  checkString('sheet', options.sheet ?? '');
  return options;
}

/** An error in the file's content. The reader that catches it adds the place. */
export function malformed(message: string): GatescopeError {
  return new GatescopeError('ERR_PARSE', message);
}

/** `shown` is the count as the file has it. */
export function checkCount(count: number, shown: unknown): number {
  if (count >= 0 && count <= MAX_COUNT) return count + 0;
  const problem = count < 0 ? 'negative' : Number.isFinite(count) ? 'too large' : 'not finite';
  throw malformed(`The count ${describe(shown)} is ${problem}`);
}

/** Old files name the outcomes of one qubit so. */
export const OLD_OUTCOMES: ReadonlyMap<string, string> = new Map([
  ['minus', '0'],
  ['plus', '1'],
]);

/** With new labels for the outcomes, sorted. Outcomes that get the same label are summed. */
export function relabelled(table: Table, rename: (label: string) => string): Table {
  const labels = table.outcomes.map(rename);
  if (labels.every((label, code) => label === table.outcomes[code])) return table;
  const outcomes = [...new Set(labels)].sort();
  const codeOf = new Map(outcomes.map((label, code) => [label, code]));
  const targets = labels.map((label) => codeOf.get(label)!);
  if (outcomes.length < labels.length) return mergeOutcomes(table, outcomes, targets, true);
  return { ...table, outcomes, codes: table.codes.map((code) => targets[code]) };
}

const COLLISION_NOTES: Readonly<Record<CollisionAction, string>> = {
  aggregate: 'their counts are added up',
  overwrite: 'only the last counts are kept',
  'keep-separate': 'they are kept as separate occurrences',
};

/** What data frames, databases and spreadsheets write in place of a missing value. */
const MISSING = /^(?:-?nan|n[/.]?a\.?|<na>|nat|null|undefined|\?+|#n\/a|#[a-z/0]+[!?])$/i;

/** One file being read. */
export class Reading {
  readonly data = new Collector();
  /** The line being read, from 1. */
  line = 0;
  private readonly renaming: Renaming;
  private declared: Set<string> | undefined;
  private readonly notes = new Map<string, string>();

  constructor(
    readonly file: string | undefined,
    readonly options: ReadDataSetOptions,
  ) {
    this.renaming = new Renaming(options.rename);
  }

  /** Warns once for each topic, at the line where it first comes up. */
  warn(topic: string, message: string, line: number | undefined = this.line): void {
    if (this.notes.has(topic)) return;
    this.notes.set(topic, locate(message, { file: this.file, line: line || undefined }));
  }

  /** For a message that already says where. */
  readonly onWarning = (message: string): void => void this.notes.set(message, message);

  /** Whether the file lists its outcomes, which are then taken exactly as they are. */
  get declaresOutcomes(): boolean {
    return this.declared !== undefined;
  }

  declare(labels: readonly string[]): void {
    this.declared ??= new Set();
    for (const label of labels) this.declared.add(label);
    this.data.declare(labels);
  }

  /** The code of an outcome, which must be in the file's list if it has one. */
  outcome(label: string): number {
    if (this.declared?.has(label) === false) {
      throw malformed(`The outcome ${describe(label)} is not in the "## Outcomes" line`);
    }
    return this.data.outcome(label);
  }

  /** The label in a cell, unless it stands for a missing value; `''` if its counts are to be dropped. */
  presentOutcome(label: string): string {
    if (!(MISSING.test(label) || label === 'None') || this.declared?.has(label)) return label;
    const renamed = this.renaming.find(label);
    if (renamed === '') this.warn('dropped', `The counts of ${describe(label)} were dropped`);
    if (renamed !== undefined) return renamed;
    throw malformed(
      `The outcome ${describe(label)} stands for a missing value. ` +
        `Use ${option('rename', { [label]: '' })} to drop such counts. ` +
        `Use ${option('rename', { [label]: 'lost' })} to keep them as an outcome.`,
    );
  }

  /** The row for a circuit's counts. */
  open(circuit: Circuit): number {
    const before = this.data.collisions;
    const row = this.data.open(circuit, this.options.collision);
    if (before === 0 && this.data.collisions > 0) this.warnOfRepeat(circuit);
    return row;
  }

  private warnOfRepeat(circuit: Circuit): void {
    const note = COLLISION_NOTES[this.options.collision ?? 'aggregate'];
    const shown = describe(circuit.toString());
    this.warn('repeat', `${shown} is given again. Where circuits repeat, ${note}`);
  }

  /** Among bit strings, a dash or a word such as `error` more likely marks a failed run. */
  private checkStrays(outcomes: readonly string[]): void {
    if (this.declaresOutcomes || !outcomes.some((label) => /^\d+$/.test(label))) return;
    const stray = outcomes.find((label) =>
      /^([-–—]+|none|nil|missing|err(or)?|fail(ed)?)$/i.test(label),
    );
    if (stray === undefined) return;
    const advice = `Use ${option('rename', { [stray]: '' })} to drop its counts.`;
    this.warn('stray', `${describe(stray)} was read as an outcome. ${advice}`, 0);
  }

  private renamed(given: Table): Table {
    const { renaming } = this;
    if (renaming.isEmpty) return given;
    const rows = given.index.circuits.map(
      (circuit, row) => [row, renaming.circuit(circuit)] as const,
    );
    const gathered = gatherRows(
      given,
      rows,
      this.options.collision === 'keep-separate' ? 'keep-separate' : undefined,
    );
    const merged = rows.length - gathered.index.circuits.length;
    if (merged > 0)
      this.warn(
        'merged',
        `Renaming made ${merged} circuit(s) equal to others; their counts are added up`,
        0,
      );
    const table = renaming.outcomes(gathered);
    const [before, after] = [given, table].map(({ counts }) => sum(counts));
    if (after < before * (1 - 1e-12))
      this.warn(
        'dropped shots',
        `Renaming dropped ${Number((before - after).toPrecision(12))} of the ${before} shots`,
        0,
      );
    const unused = renaming.unused().map(describe).join(', ');
    if (unused !== '') this.warn('unused', `There is no gate or outcome ${unused} to rename`, 0);
    return table;
  }

  finish(given: Table = this.data.table()): DataSet {
    const { file, options } = this;
    let table = given;
    if (
      table.index.circuits.length === 0 &&
      table.outcomes.length === 0 &&
      !this.declaresOutcomes
    ) {
      throw new GatescopeError('ERR_PARSE', 'There are no circuits and no counts', { file });
    }
    if (!this.declaresOutcomes && table.outcomes.every((label) => OLD_OUTCOMES.has(label))) {
      table = relabelled(table, (label) => OLD_OUTCOMES.get(label)!);
    }
    table = relabelled(table, (label) => toPygstiOrder(label, options.bitOrder));
    table = this.renamed(table);
    const size = table.index.circuits.length;
    this.checkStrays(table.outcomes);
    const empty = rowsWithoutShots(table);
    if (size === 0) this.warn('empty', 'There are no circuits', 0);
    if (empty.length > 0) {
      const first = describe(table.index.circuits[empty[0]].toString());
      const message = `There are no counts for ${empty.length} of the ${size} circuits, such as ${first}`;
      this.warn('empty', message, 0);
    }
    return new DataSet(table, [...this.notes.values()]);
  }
}

function rowsWithoutShots({ offsets, counts }: Table): number[] {
  const rows: number[] = [];
  for (let row = 0; row + 1 < offsets.length; row++) {
    let e = offsets[row];
    while (e < offsets[row + 1] && counts[e] === 0) e++;
    if (e === offsets[row + 1]) rows.push(row);
  }
  return rows;
}
