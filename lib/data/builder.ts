import { Circuit, type CircuitLike } from '../circuits';
import {
  type Labelled,
  checkChoice,
  checkInstance,
  checkInteger,
  checkList,
  checkNumber,
  checkOptions,
  checkString,
  entriesOf,
  invalidArgument,
  splitLines,
} from '../core';
import { type AuxData, NO_AUX, checkAux } from './aux-data';
import { DataSet, missingCircuit } from './dataset';
import {
  BIT_ORDERS,
  type BitOrder,
  MAX_OUTCOME_WIDTH,
  type OutcomeLike,
  distinctOutcomes,
  outcomeLabel,
  toPygstiOrder,
} from './outcomes';
import { type DataEntry, DataRow } from './row';
import { COLLISION_ACTIONS, Collector, type CollisionAction, MAX_COUNT } from './table';

export interface DataSetBuilderOptions {
  /** Outcomes in the order wanted. Others that turn up are sorted after them. */
  readonly outcomes?: Iterable<OutcomeLike>;
  /** By default a circuit given again is aggregated, unless its occurrence differs. */
  readonly collision?: CollisionAction;
  readonly comment?: string;
}

export interface AddDataOptions {
  readonly aux?: AuxData;
  /** Whether counts of 0 are recorded, as they are by default. */
  readonly keepZeros?: boolean;
  /** Replaces the builder's action for this call. */
  readonly collision?: CollisionAction;
}

export interface AddShotsOptions extends AddDataOptions {
  /** With `qiskit`, the last bit of a shot, or the lowest of an integer, is the first qubit's. */
  readonly bitOrder?: BitOrder;
  /** The number of bits in a shot given as an integer; by default the circuit's lines. */
  readonly qubits?: number;
}

/** Parallel lists; without `counts`, each entry is one shot. */
export interface SeriesData {
  readonly outcomes: Iterable<OutcomeLike>;
  readonly times: Iterable<number>;
  readonly counts?: Iterable<number>;
}

/** A shot: its bits, its outcome label, or its bits as an integer. */
export type Shot = ArrayLike<number | boolean> | string | number;

/** An entry with no time gets the circuit's next one. */
type NewEntry = Omit<DataEntry, 'time'> & { time?: number };

const ADD_OPTIONS = ['aux', 'keepZeros', 'collision'] as const;

function checkCollision(action: CollisionAction | undefined): CollisionAction | undefined {
  return action === undefined ? undefined : checkChoice('collision', action, COLLISION_ACTIONS);
}

function shotLabel(shot: Shot, qubits: number | undefined): string {
  if (typeof shot === 'string') return shot;
  if (typeof shot === 'number') {
    const width = checkInteger('qubits (shots are integers)', qubits, 1, MAX_OUTCOME_WIDTH);
    const largest = Math.min(2 ** width - 1, Number.MAX_SAFE_INTEGER);
    return checkInteger('a shot', shot, 0, largest).toString(2).padStart(width, '0');
  }
  if (!(shot?.length > 0)) throw invalidArgument('a shot', 'bits, a label or an integer', shot);
  const digit = (bit: number | boolean): number =>
    typeof bit === 'boolean' ? Number(bit) : checkInteger('a bit', bit, 0, 9);
  return Array.from(shot, digit).join('');
}

/** The editable form of a {@link DataSet}. A call with a bad argument changes nothing. */
export class DataSetBuilder {
  readonly #data = new Collector();
  readonly #collision: CollisionAction | undefined;

  constructor(options: DataSetBuilderOptions = {}) {
    checkOptions('options', options, ['outcomes', 'collision', 'comment']);
    this.#collision = checkCollision(options.collision);
    const comment = checkString('comment', options.comment ?? '');
    if (comment.includes('\0')) throw invalidArgument('comment', 'text without NUL', comment);
    this.#data.comment = splitLines(comment).join('\n');
    this.addOutcomes(options.outcomes ?? []);
  }

  /** An editable copy of a data set. */
  static from(data: DataSet, options: DataSetBuilderOptions = {}): DataSetBuilder {
    const { comment } = checkInstance('data', data, DataSet);
    const builder = new DataSetBuilder({ comment, ...options });
    builder.#append(data, undefined);
    return builder;
  }

  get size(): number {
    return this.#data.size;
  }

  has(circuit: CircuitLike): boolean {
    return this.#data.index.find(Circuit.from(circuit)) >= 0;
  }

  /** A copy of a circuit's row as it is now. */
  get(circuit: CircuitLike): DataRow {
    const row = this.#row(circuit);
    const aux = Object.freeze(this.#data.aux.get(row) ?? NO_AUX);
    return new DataRow(this.#data.index.circuits[row], this.#data.entries(row), aux);
  }

  /** Makes outcomes known, though they may never be seen. */
  addOutcomes(outcomes: Iterable<OutcomeLike>): this {
    this.#data.declare(distinctOutcomes('outcomes', outcomes));
    return this;
  }

  /** Adds counts at time 0, or when aggregating, at the circuit's next whole-numbered time. */
  addCounts(circuit: CircuitLike, counts: Labelled<number>, options: AddDataOptions = {}): this {
    const entries = entriesOf('counts', counts).map(([outcome, count]) => ({ outcome, count }));
    return this.#add(circuit, entries, options);
  }

  /** Adds entries that each have their own time. */
  addSeries(circuit: CircuitLike, series: SeriesData, options: AddDataOptions = {}): this {
    checkOptions('series', series, ['outcomes', 'times', 'counts']);
    const outcomes = checkList('outcomes', series.outcomes).map(outcomeLabel);
    const times = checkList('times', series.times);
    const counts = checkList('counts', series.counts ?? outcomes.map(() => 1));
    for (const [name, list] of Object.entries({ times, counts })) {
      if (list.length === outcomes.length) continue;
      throw invalidArgument(name, `${outcomes.length} numbers, one for each outcome,`, list);
    }
    const entries = outcomes.map((outcome, i) => ({
      outcome,
      time: checkNumber('times', times[i]),
      count: counts[i],
    }));
    return this.#add(circuit, entries, options);
  }

  /** Adds a set of counts for each of several times. */
  addCountsByTime(
    circuit: CircuitLike,
    steps: Iterable<{ readonly time: number; readonly counts: Labelled<number> }>,
    options: AddDataOptions = {},
  ): this {
    const entries = checkList('steps', steps).flatMap((step) => {
      const time = checkNumber('time', checkOptions('a step', step, ['time', 'counts']).time);
      return entriesOf('counts', step.counts).map(([outcome, count]) => ({ outcome, time, count }));
    });
    return this.#add(circuit, entries, options);
  }

  /** Counts single shots, such as the rows of a Cirq measurement array, and adds the counts. */
  addShots(circuit: CircuitLike, shots: Iterable<Shot>, options: AddShotsOptions = {}): this {
    checkOptions('options', options, [...ADD_OPTIONS, 'bitOrder', 'qubits']);
    const { bitOrder = 'pygsti', qubits = Circuit.from(circuit).lines?.length, ...rest } = options;
    checkChoice('bitOrder', bitOrder, BIT_ORDERS);
    const counts = new Map<string, number>();
    let width: number | undefined;
    for (const shot of checkList('shots', shots)) {
      const label = toPygstiOrder(shotLabel(shot, qubits), bitOrder);
      if (typeof shot !== 'string' && label.length !== (width ??= label.length)) {
        throw invalidArgument('a shot', `${width} bits, like the first,`, shot);
      }
      counts.set(label, (counts.get(label) ?? 0) + 1);
    }
    return this.addCounts(circuit, counts, rest);
  }

  /** Adds all the rows of a data set, with their own times. */
  addDataSet(data: DataSet): this {
    this.#append(checkInstance('data', data, DataSet), this.#collision);
    return this;
  }

  /** Adds to a circuit's auxiliary data. */
  addAux(circuit: CircuitLike, aux: AuxData): this {
    this.#data.annotate(this.#row(circuit), checkAux(aux));
    return this;
  }

  /** Replaces one count, at a time that may be left out if the circuit has only one. */
  setCount(circuit: CircuitLike, outcome: OutcomeLike, count: number, time?: number): this {
    const row = this.get(circuit);
    const label = outcomeLabel(outcome);
    const at = checkNumber('time', time ?? (row.times.length > 1 ? time : (row.times[0] ?? 0)));
    const others = [...row].filter((entry) => entry.outcome !== label || entry.time !== at);
    return this.#replace(row, [...others, { outcome: label, time: at, count }]);
  }

  /** Multiplies a circuit's counts. */
  scale(circuit: CircuitLike, factor: number): this {
    checkNumber('factor', factor, 0);
    const row = this.get(circuit);
    const scaled = Array.from(row, (entry) => ({ ...entry, count: entry.count * factor }));
    return this.#replace(row, scaled);
  }

  /** Removes a circuit, and says whether it was there. */
  delete(circuit: CircuitLike): boolean {
    const row = this.#data.index.find(Circuit.from(circuit));
    if (row >= 0) this.#data.remove(row);
    return row >= 0;
  }

  /** The data so far. The builder can go on being edited. */
  build(): DataSet {
    return new DataSet(this.#data.table(false));
  }

  #row(circuit: CircuitLike): number {
    const row = this.#data.index.find(Circuit.from(circuit));
    if (row < 0) throw missingCircuit(circuit);
    return row;
  }

  #add(circuit: CircuitLike, entries: readonly NewEntry[], options: AddDataOptions): this {
    const { keepZeros = true } = checkOptions('options', options, ADD_OPTIONS);
    const collision = checkCollision(options.collision) ?? this.#collision;
    const aux = options.aux === undefined ? undefined : checkAux(options.aux);
    const checked = checkEntries(entries);
    const row = this.#data.open(Circuit.from(circuit), collision);
    this.#fill(row, checked, keepZeros, aux);
    return this;
  }

  #replace({ circuit, aux }: DataRow, entries: readonly NewEntry[]): this {
    const checked = checkEntries(entries);
    const row = this.#row(circuit);
    this.#data.clear(row);
    this.#fill(row, checked, true, aux);
    return this;
  }

  #fill(row: number, entries: readonly NewEntry[], keepZeros: boolean, aux?: AuxData): void {
    const next = this.#data.nextTime(row);
    for (const { outcome, time, count } of entries) {
      const code = this.#data.outcome(outcome);
      if (keepZeros || count > 0) this.#data.push(row, code, time ?? next, count);
    }
    this.#data.annotate(row, aux);
  }

  #append({ table, circuits, outcomes }: DataSet, collision: CollisionAction | undefined): void {
    // Looking every circuit up first finds an ambiguous one before anything has changed.
    for (const circuit of circuits) this.#data.index.find(circuit);
    this.#data.declare(outcomes);
    const codes = outcomes.map((label) => this.#data.outcome(label));
    circuits.forEach((circuit, row) => {
      this.#data.copyRow(this.#data.open(circuit, collision), table, row, codes);
    });
  }
}

function checkEntries(entries: readonly NewEntry[]): NewEntry[] {
  return entries.map(({ outcome, time, count }) => ({
    outcome: outcomeLabel(outcome),
    time,
    // Adding 0 turns -0 into 0.
    count: checkNumber('a count', count, 0, MAX_COUNT) + 0,
  }));
}
