import { Circuit, type CircuitLike, parseLayer } from '../circuits';
import {
  GatescopeError,
  type Labelled,
  checkChoice,
  checkFunction,
  checkInteger,
  checkList,
  checkNumber,
  checkOptions,
  checkString,
  describe,
  entriesOf,
  invalidArgument,
  sum,
} from '../core';
import { NO_AUX } from './aux-data';
import { fromDense, toDense } from './dense';
import { type OutcomeLike, distinctOutcomes, outcomeLabel } from './outcomes';
import {
  type AuxRecord,
  type AuxRecordOptions,
  type DataRecord,
  auxRecords,
  entryRecords,
} from './records';
import { digitsAt, groupOutcomes, renamedOutcomes } from './relabel';
import { DataRow, type TimeMode } from './row';
import { FREEDOM_METHODS, type FreedomMethod, rowFreedom } from './statistics';
import { COLLISION_ACTIONS, type CollisionAction, type Table, allEqual, rowEntries } from './table';
import { collapseTimes, filterEntries, gatherRows, mergeOutcomes, splitTimes } from './transform';

export interface MissingOptions {
  /** What to do about a circuit that the data lacks: fail (the default), add a warning, or skip. */
  readonly missing?: 'error' | 'warn' | 'ignore';
}

export function missingCircuit(circuit: CircuitLike): GatescopeError {
  const message = `The data has no circuit ${describe(circuit.toString())}`;
  return new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

function newTime(options: { readonly toTime?: number }): number | undefined {
  const { toTime } = checkOptions('options', options, ['toTime']);
  return toTime === undefined ? undefined : checkNumber('toTime', toTime);
}

/**
 * Outcome counts for circuits, optionally by time. It never changes: its methods return new data
 * sets, and a `DataSetBuilder` is the editable form.
 */
export class DataSet implements Iterable<DataRow> {
  /** The number of circuits. */
  readonly size: number;
  readonly circuits: readonly Circuit[];
  /** The parts of an outcome of several measurements are joined by `:`, as in `p0:00`. */
  readonly outcomes: readonly string[];
  readonly comment: string;
  /** What had to be assumed in reading, or was skipped in making, this data set. */
  readonly warnings: readonly string[];
  /** @internal */
  readonly table: Table;

  /** @internal */
  constructor(table: Table, warnings: readonly string[] = []) {
    if (table?.index === undefined) {
      const message = 'A DataSet comes from readDataSet, DataSet.fromTable or a DataSetBuilder';
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    this.table = table;
    this.circuits = Object.freeze(table.index.circuits);
    this.size = this.circuits.length;
    this.outcomes = Object.freeze(table.outcomes);
    this.comment = table.comment;
    this.warnings = Object.freeze(warnings);
  }

  /** From distinct circuits and their counts, row-major: `table[circuit * outcomes + outcome]`. */
  static fromTable(
    circuits: Iterable<CircuitLike>,
    outcomes: Iterable<OutcomeLike>,
    table: ArrayLike<number>,
  ): DataSet {
    return new DataSet(fromDense(circuits, distinctOutcomes('outcomes', outcomes), table));
  }

  /** The counts as {@link fromTable} takes them: summed over time, 0 where unrecorded. */
  countTable(): Float64Array {
    return toDense(this.table);
  }

  /** The sum of all counts. */
  get shots(): number {
    return sum(this.table.counts);
  }

  /** Each outcome's count over all circuits. */
  totals(): Record<string, number> {
    const { codes, counts } = this.table;
    const totals = new Float64Array(this.outcomes.length);
    for (let e = 0; e < codes.length; e++) totals[codes[e]] += counts[e];
    return Object.fromEntries(this.outcomes.map((label, code) => [label, totals[code]]));
  }

  /** A circuit's place in `circuits`, or -1. An error if only line labels could tell which. */
  indexOf(circuit: CircuitLike): number {
    return this.table.index.find(Circuit.from(circuit));
  }

  has(circuit: CircuitLike): boolean {
    return this.indexOf(circuit) >= 0;
  }

  /** A circuit's row. An error if there is none. */
  get(circuit: CircuitLike): DataRow {
    const row = this.indexOf(circuit);
    if (row < 0) throw missingCircuit(circuit);
    return this.at(row);
  }

  at(index: number): DataRow {
    checkInteger('index', index, 0, this.size - 1);
    const aux = this.table.aux.get(index) ?? NO_AUX;
    return new DataRow(this.circuits[index], rowEntries(this.table, index), aux);
  }

  *[Symbol.iterator](): Iterator<DataRow> {
    for (let row = 0; row < this.size; row++) yield this.at(row);
  }

  /** The sorted labels of the gates in the circuits, `[]` included, that begin with `prefix`. */
  gateLabels(prefix = ''): string[] {
    checkString('prefix', prefix);
    const layers = new Set(this.circuits.flatMap((circuit) => circuit.distinctLayers()));
    const gates = [...layers].flatMap((layer) =>
      parseLayer(layer).length < 2 ? [layer] : layer.slice(1, -1).split(/(?=[GIM{])/),
    );
    return [...new Set(gates)].filter((gate) => gate.startsWith(prefix)).sort();
  }

  /** The number of independent counts; with `byTime`, each time is counted apart. */
  degreesOfFreedom(
    options: {
      readonly circuits?: Iterable<CircuitLike>;
      readonly method?: FreedomMethod;
      readonly byTime?: boolean;
    } = {},
  ): number {
    const { circuits, byTime } = checkOptions('options', options, ['circuits', 'method', 'byTime']);
    const method = checkChoice('method', options.method ?? 'present', FREEDOM_METHODS);
    const rows = circuits === undefined ? this.circuits.keys() : this.#find(circuits, {}).rows;
    const freedom = (row: number): number =>
      rowFreedom(rowEntries(this.table, row), method, byTime ?? false);
    return sum([...rows].map(freedom));
  }

  /** The distinct times, ascending. */
  get times(): number[] {
    const times = this.table.times ?? (this.table.codes.length > 0 ? [0] : []);
    return [...new Set(times)].sort((a, b) => a - b);
  }

  /** Whether any count is at a time other than 0. */
  get isTimeDependent(): boolean {
    return this.table.times !== undefined;
  }

  /** Whether all circuits have the same number of shots. */
  get hasConstantShots(): boolean {
    return allEqual(Array.from(this, (row) => row.total));
  }

  /** Whether all circuits have the same number of shots at each of their times. */
  get hasConstantShotsPerTime(): boolean {
    return allEqual([...this].flatMap((row) => row.timeSeries().counts));
  }

  /** The number of shots of each circuit at each of its times. An error if that varies. */
  shotsPerTime(): number {
    const totals = [...this].flatMap((row) => row.timeSeries().counts);
    if (allEqual(totals)) return totals[0] ?? 0;
    const message = 'The number of shots differs between times or between circuits';
    throw new GatescopeError('ERR_INSUFFICIENT_DATA', message);
  }

  /** The mean over circuits of their mean time steps. */
  meanTimeStep(): number {
    if (this.size === 0) throw new GatescopeError('ERR_INSUFFICIENT_DATA', 'There are no circuits');
    return sum(Array.from(this, (row) => row.meanTimeStep())) / this.size;
  }

  /** Only the given circuits, in their order. */
  select(circuits: Iterable<CircuitLike>, options: MissingOptions = {}): DataSet {
    const { rows, warnings } = this.#find(circuits, options);
    return this.#keep([...rows], warnings);
  }

  /** All but the given circuits. */
  without(circuits: Iterable<CircuitLike>, options: MissingOptions = {}): DataSet {
    const { rows, warnings } = this.#find(circuits, options);
    const others = [...this.circuits.keys()].filter((row) => !rows.has(row));
    return this.#keep(others, warnings);
  }

  filter(keep: (row: DataRow) => boolean): DataSet {
    checkFunction('keep', keep);
    return this.#keep([...this.circuits.keys()].filter((row) => keep(this.at(row))));
  }

  /**
   * Replaces each circuit, or drops it where `replace` gives `null`. Circuits that become the same
   * are an error unless `collision` says what to do.
   */
  mapCircuits(
    replace: (circuit: Circuit) => CircuitLike | null,
    options: { readonly collision?: CollisionAction } = {},
  ): DataSet {
    checkFunction('replace', replace);
    const { collision } = checkOptions('options', options, ['collision']);
    if (collision !== undefined) checkChoice('collision', collision, COLLISION_ACTIONS);
    const rows = this.circuits.flatMap((circuit, row) => {
      const image = replace(circuit);
      return image === null ? [] : [[row, Circuit.from(image)] as const];
    });
    return new DataSet(gatherRows(this.table, rows, collision ?? 'error'));
  }

  /** Joins the rows that differ only in their occurrence. */
  mergeRepeats(): DataSet {
    if (this.circuits.every((circuit) => circuit.occurrence === 0)) return this;
    return this.mapCircuits((circuit) => circuit, { collision: 'aggregate' });
  }

  /** Sums outcomes: `{ even: ['00', '11'], odd: ['01', '10'] }`. Each goes in exactly one group. */
  mergeOutcomes(
    groups: Labelled<Iterable<OutcomeLike>>,
    options: { readonly keepZeros?: boolean } = {},
  ): DataSet {
    const { keepZeros = true } = checkOptions('options', options, ['keepZeros']);
    const { outcomes, targets } = groupOutcomes(this.outcomes, entriesOf('groups', groups));
    return new DataSet(mergeOutcomes(this.table, outcomes, targets, keepZeros));
  }

  /** Keeps the bits at the given places of each outcome, 0 the leftmost, and sums over the rest. */
  marginalize(places: Iterable<number>, options: { readonly keepZeros?: boolean } = {}): DataSet {
    return this.mergeOutcomes(digitsAt(this.outcomes, checkList('places', places)), options);
  }

  /** Gives outcomes new labels; those not named keep theirs. */
  renameOutcomes(names: Labelled<OutcomeLike>): DataSet {
    const pairs = entriesOf('names', names).map(([from, to]) => [from, outcomeLabel(to)] as const);
    return new DataSet({ ...this.table, outcomes: renamedOutcomes(this.outcomes, pairs) });
  }

  /** Without the entries whose count is 0. Every circuit stays. */
  dropZeroCounts(): DataSet {
    return new DataSet(filterEntries(this.table, (e) => this.table.counts[e] > 0));
  }

  /** The counts at times in [start, end); with `toTime`, summed and stamped with that time. */
  timeSlice(start: number, end: number, options: { readonly toTime?: number } = {}): DataSet {
    if (start !== -Infinity) checkNumber('start', start);
    if (end !== Infinity) checkNumber('end', end, start);
    const time = newTime(options);
    const slice = filterEntries(this.table, (e) => {
      const t = this.table.times?.[e] ?? 0;
      return t >= start && t < end;
    });
    const warnings = slice.codes.length > 0 ? [] : [`No counts lie between ${start} and ${end}`];
    return new DataSet(time === undefined ? slice : collapseTimes(slice, time), warnings);
  }

  /** For each time, ascending, the circuits measured then; with `toTime`, stamped with that. */
  splitByTime(options: { readonly toTime?: number } = {}): Map<number, DataSet> {
    const parts = splitTimes(this.table, newTime(options));
    return new Map(parts.map(([time, table]) => [time, new DataSet(table)]));
  }

  /** Replaces the times of each circuit's entries by as many new ones. */
  mapTimes(replace: (times: number[], circuit: Circuit) => Iterable<number>): DataSet {
    checkFunction('replace', replace);
    const { offsets, codes } = this.table;
    const times = this.table.times?.slice() ?? new Float64Array(codes.length);
    this.circuits.forEach((circuit, row) => {
      const old = times.subarray(offsets[row], offsets[row + 1]);
      const given = checkList('the new times', replace([...old], circuit));
      if (given.length !== old.length) {
        throw invalidArgument('the new times', `${old.length} numbers`, given);
      }
      old.set(given.map((time) => checkNumber('a new time', time) + 0));
    });
    return new DataSet({ ...this.table, times: times.some((t) => t !== 0) ? times : undefined });
  }

  /** A plain object for each entry: `{ circuit, outcome, time, count }`. */
  toRecords(): DataRecord[] {
    return entryRecords(this.table);
  }

  /** A plain object for each circuit: its text under `circuit`, and its auxiliary data. */
  auxRecords(options: AuxRecordOptions = {}): AuxRecord[] {
    const { drop, pivot } = checkOptions('options', options, ['drop', 'dropConstant', 'pivot']);
    if (drop !== undefined) checkList('drop', drop);
    if (pivot !== undefined) checkOptions('pivot', pivot, ['names', 'values']);
    return auxRecords(this.table, options);
  }

  /** A line for each circuit, to look at. `formatDataSet` gives the text of a file. */
  toString(mode: TimeMode = 'auto'): string {
    const shown = mode === 'auto' && this.isTimeDependent ? 'series' : mode;
    return Array.from(this, (row) => `${row.circuit.toString()}  ${row.toString(shown)}`).join(
      '\n',
    );
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `DataSet(${this.size} circuits, ${this.outcomes.length} outcomes, ${this.shots} shots)`;
  }

  #find(
    circuits: Iterable<CircuitLike>,
    options: MissingOptions,
  ): { rows: Set<number>; warnings: string[] } {
    const { missing = 'error' } = checkOptions('options', options, ['missing']);
    checkChoice('missing', missing, ['error', 'warn', 'ignore']);
    const rows = new Set<number>();
    const warnings: string[] = [];
    for (const circuit of checkList('circuits', circuits)) {
      const row = this.indexOf(circuit);
      if (row >= 0) rows.add(row);
      else if (missing === 'error') throw missingCircuit(circuit);
      else if (missing === 'warn') warnings.push(missingCircuit(circuit).message);
    }
    return { rows, warnings };
  }

  #keep(rows: readonly number[], warnings: readonly string[] = []): DataSet {
    const pairs = rows.map((row) => [row, this.circuits[row]] as const);
    return new DataSet(gatherRows(this.table, pairs), warnings);
  }
}
