// What all readers of data files share: options, the rows so far, and warnings.
import type { Circuit, CircuitLike } from '../../circuits';
import { GatescopeError, checkChoice, checkInteger, describe, locate } from '../../core';
import { DataSet } from '../dataset';
import { BIT_ORDERS, type BitOrder, MAX_OUTCOME_WIDTH, toPygstiOrder } from '../outcomes';
import {
  COLLISION_ACTIONS,
  Collector,
  type CollisionAction,
  MAX_COUNT,
  type Table,
} from '../table';
import { mergeOutcomes } from '../transform';

/** The kinds of data file that can be read. */
export type DataFormat = 'text' | 'csv' | 'tsv' | 'json' | 'binary';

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
}

export const READ_OPTIONS = [
  'format',
  'encoding',
  'bitOrder',
  'collision',
  'decimal',
  'outcomeWidth',
  'circuits',
] as const;

export function checkReadOptions(options: ReadDataSetOptions): ReadDataSetOptions {
  const { format, bitOrder, collision, decimal, outcomeWidth } = options;
  checkChoice('format', format ?? 'text', ['text', 'csv', 'tsv', 'json', 'binary']);
  checkChoice('bitOrder', bitOrder ?? 'pygsti', BIT_ORDERS);
  checkChoice('collision', collision ?? 'aggregate', COLLISION_ACTIONS);
  checkChoice('decimal', decimal ?? 'point', ['point', 'comma']);
  checkInteger('outcomeWidth', outcomeWidth ?? 1, 1, MAX_OUTCOME_WIDTH);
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

/** One file being read. */
export class Reading {
  readonly data = new Collector();
  /** The line being read, from 1. */
  line = 0;
  private declared: Set<string> | undefined;
  private readonly notes = new Map<string, string>();

  constructor(
    readonly file: string | undefined,
    readonly options: ReadDataSetOptions,
  ) {}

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

  finish(given: Table = this.data.table()): DataSet {
    const { file, options } = this;
    let table = given;
    const size = table.index.circuits.length;
    if (size === 0 && table.outcomes.length === 0 && !this.declaresOutcomes) {
      throw new GatescopeError('ERR_PARSE', 'There are no circuits and no counts', { file });
    }
    if (!this.declaresOutcomes && table.outcomes.every((label) => OLD_OUTCOMES.has(label))) {
      table = relabelled(table, (label) => OLD_OUTCOMES.get(label)!);
    }
    table = relabelled(table, (label) => toPygstiOrder(label, options.bitOrder));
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
