// How a data set is stored, and the growing store from which every one is made.
import type { Circuit } from '../circuits';
import { GatescopeError } from '../core';
import type { AuxData } from './aux-data';
import { CircuitIndex, ambiguousLines, identity } from './circuit-index';
import { outcomeLabel } from './outcomes';

export const MAX_CIRCUITS = 10_000_000;
/** The most (outcome, time, count) entries in a data set. */
export const MAX_ENTRIES = 100_000_000;
export const MAX_OUTCOMES = 10_000_000;
/** The most characters in all outcomes' labels together, and in the comment. */
export const MAX_TEXT = 50_000_000;
/** The largest count; below it, whole numbers are exact. */
export const MAX_COUNT = Number.MAX_SAFE_INTEGER;

/** Entry e says that the outcome `outcomes[codes[e]]` was seen `counts[e]` times at `times[e]`. */
export interface Entries {
  readonly outcomes: readonly string[];
  readonly codes: Uint32Array;
  readonly counts: Float64Array;
  /** Absent when every time is 0. */
  readonly times: Float64Array | undefined;
}

/** Row r owns the entries from `offsets[r]` up to `offsets[r + 1]`. Nothing in it ever changes. */
export interface Table extends Entries {
  readonly index: CircuitIndex;
  readonly offsets: Uint32Array;
  readonly aux: ReadonlyMap<number, AuxData>;
  readonly comment: string;
}

/** What happens when a circuit is given again. */
export type CollisionAction = 'aggregate' | 'overwrite' | 'keep-separate';

export const COLLISION_ACTIONS: readonly CollisionAction[] = [
  'aggregate',
  'overwrite',
  'keep-separate',
];

export function checkLimit(what: string, count: number, limit: number): void {
  if (count <= limit) return;
  throw new GatescopeError('ERR_LIMIT', `A data set may have ${limit} ${what} at most`);
}

function grown<T extends Float64Array | Int32Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

function filedAs(circuit: Circuit, action: CollisionAction | undefined): Circuit {
  return action === 'aggregate' || action === 'overwrite' ? circuit.withOccurrence(0) : circuit;
}

const NONE = -1;

/**
 * Gathers entries for rows in any order, in time and memory linear in their number: each row is a
 * linked list through typed arrays. It trusts its arguments.
 */
export class Collector {
  readonly index = new CircuitIndex();
  readonly outcomes: string[] = [];
  /** A row's record is added to in place until it is frozen, which it must be to be handed out. */
  readonly aux = new Map<number, AuxData>();
  comment = '';
  /** How many times {@link open} met a circuit again. */
  collisions = 0;
  /** The first so many outcomes keep their order. The rest are sorted, whichever came first. */
  private declared = 0;
  private characters = 0;
  private readonly codeOf = new Map<string, number>();
  private readonly removed = new Set<number>();
  /** By identity, rows that were given both with and without line labels. */
  private readonly mixed = new Map<bigint | string, Circuit>();
  /** By row, the last occurrence given to a repeat of it. */
  private readonly repeats = new Map<number, number>();
  // By row: the first and last entry, and the latest time.
  private readonly heads: number[] = [];
  private readonly tails: number[] = [];
  private readonly latest: number[] = [];
  // By entry.
  private used = 0;
  private next = new Int32Array(1024);
  private codes = new Int32Array(1024);
  private counts = new Float64Array(1024);
  private times = new Float64Array(1024);

  get size(): number {
    return this.heads.length - this.removed.size;
  }

  /** The code of an outcome, which is checked and added if it is new. */
  outcome(label: string): number {
    let code = this.codeOf.get(label);
    if (code === undefined) {
      checkLimit('outcomes', this.outcomes.length + 1, MAX_OUTCOMES);
      checkLimit('characters in its outcomes', (this.characters += label.length), MAX_TEXT);
      code = this.outcomes.push(outcomeLabel(label)) - 1;
      this.codeOf.set(label, code);
    }
    return code;
  }

  /** Adds outcomes, which keep this order if none has been met undeclared. */
  declare(labels: readonly string[]): void {
    const ordered = this.declared === this.outcomes.length;
    for (const label of labels) this.outcome(label);
    if (ordered) this.declared = this.outcomes.length;
  }

  /**
   * The row in which to put a circuit's entries. With no action, repeats are aggregated unless
   * their occurrences differ; aggregate and overwrite disregard the occurrence, as pyGSTi does.
   */
  open(given: Circuit, action?: CollisionAction): number {
    const circuit = given.occurrence === 0 ? given : filedAs(given, action);
    const row = this.locate(circuit);
    if (row < 0) return this.addRow(circuit);
    this.collisions++;
    if (action === 'keep-separate') {
      let occurrence = this.repeats.get(row) ?? circuit.occurrence;
      while (this.index.find(circuit.withOccurrence(++occurrence)) >= 0);
      this.repeats.set(row, occurrence);
      return this.addRow(circuit.withOccurrence(occurrence));
    }
    if (action === 'overwrite') this.clear(row);
    return row;
  }

  /** The row already there for a circuit, or -1. A row without line labels takes the circuit's. */
  locate(given: Circuit, action?: CollisionAction): number {
    const circuit = action === undefined ? given : filedAs(given, action);
    const row = this.index.find(circuit);
    if (row < 0) return row;
    const held = this.index.circuits[row];
    if ((held.lines === undefined) !== (circuit.lines === undefined)) {
      if (held.lines === undefined) this.index.circuits[row] = circuit;
      this.mixed.set(identity(circuit), this.index.circuits[row]);
    }
    return row;
  }

  private addRow(circuit: Circuit): number {
    checkLimit('circuits', this.heads.length + 1, MAX_CIRCUITS);
    const rival = this.mixed.size > 0 ? this.mixed.get(identity(circuit)) : undefined;
    if (rival !== undefined) throw ambiguousLines(rival, circuit);
    this.heads.push(NONE);
    this.tails.push(NONE);
    this.latest.push(NONE);
    return this.index.add(circuit);
  }

  /** The time for counts that come without one: 0, then the next whole number after the last. */
  nextTime(row: number): number {
    return Math.floor(this.latest[row]) + 1;
  }

  push(row: number, code: number, time: number, count: number): void {
    const entry = this.used;
    if (entry === this.next.length) this.grow();
    this.used++;
    this.next[entry] = NONE;
    this.codes[entry] = code;
    this.counts[entry] = count;
    this.times[entry] = time;
    if (this.heads[row] === NONE) this.heads[row] = entry;
    else this.next[this.tails[row]] = entry;
    this.tails[row] = entry;
    if (time > this.latest[row]) this.latest[row] = time;
  }

  private grow(): void {
    checkLimit('entries', this.used + 1, MAX_ENTRIES);
    const capacity = Math.min(2 * this.used, MAX_ENTRIES);
    this.next = grown(this.next, new Int32Array(capacity));
    this.codes = grown(this.codes, new Int32Array(capacity));
    this.counts = grown(this.counts, new Float64Array(capacity));
    this.times = grown(this.times, new Float64Array(capacity));
  }

  /** Adds to a row's auxiliary data; a key given again takes the new value. */
  annotate(row: number, aux: AuxData | undefined): void {
    if (aux === undefined || Object.keys(aux).length === 0) return;
    const held = this.aux.get(row);
    if (held === undefined || Object.isFrozen(held)) this.aux.set(row, { ...held, ...aux });
    // Assignment would lose a key named __proto__.
    else Object.defineProperties(held, Object.getOwnPropertyDescriptors({ ...aux }));
  }

  /** Empties a row, which keeps its place. */
  clear(row: number): void {
    this.heads[row] = this.tails[row] = this.latest[row] = NONE;
    this.aux.delete(row);
  }

  remove(row: number): void {
    this.clear(row);
    this.index.forget(row);
    this.mixed.delete(identity(this.index.circuits[row]));
    this.repeats.clear();
    this.removed.add(row);
  }

  /** Adds a row of another table. `codes` gives our code for each of its outcomes. */
  copyRow(row: number, source: Table, from: number, codes: readonly number[]): void {
    for (let e = source.offsets[from]; e < source.offsets[from + 1]; e++) {
      this.push(row, codes[source.codes[e]], source.times?.[e] ?? 0, source.counts[e]);
    }
    this.annotate(row, source.aux.get(from));
  }

  /** A copy of one row's entries. */
  entries(row: number): Entries {
    const list: number[] = [];
    for (let e = this.heads[row]; e !== NONE; e = this.next[e]) list.push(e);
    return {
      outcomes: [...this.outcomes],
      codes: Uint32Array.from(list, (e) => this.codes[e]),
      counts: Float64Array.from(list, (e) => this.counts[e]),
      times: Float64Array.from(list, (e) => this.times[e]),
    };
  }

  /** Everything so far, as a table that shares nothing with the collector unless it is `done`. */
  table(done = true): Table {
    const { declared, heads, next, removed } = this;
    const outcomes = this.outcomes.slice(0, declared).concat(this.outcomes.slice(declared).sort());
    const recode = new Uint32Array(outcomes.length);
    outcomes.forEach((label, code) => (recode[this.outcome(label)] = code));
    const offsets = new Uint32Array(this.size + 1);
    const codes = new Uint32Array(this.used);
    const counts = new Float64Array(this.used);
    let times: Float64Array | undefined;
    const aux = new Map<number, AuxData>();
    let kept = 0;
    let end = 0;
    for (let row = 0; row < heads.length; row++) {
      if (removed.size > 0 && removed.has(row)) continue;
      for (let e = heads[row]; e !== NONE; e = next[e], end++) {
        codes[end] = recode[this.codes[e]];
        counts[end] = this.counts[e];
        if (this.times[e] !== 0) (times ??= new Float64Array(this.used))[end] = this.times[e];
      }
      if (this.aux.size > 0 && this.aux.has(row)) aux.set(kept, Object.freeze(this.aux.get(row)!));
      offsets[++kept] = end;
    }
    const index =
      done && removed.size === 0
        ? this.index
        : new CircuitIndex(this.index.circuits.filter((_, row) => !removed.has(row)));
    return {
      index,
      outcomes,
      offsets,
      codes: codes.subarray(0, end),
      counts: counts.subarray(0, end),
      times: times?.subarray(0, end),
      aux,
      comment: this.comment,
    };
  }
}

/** The entries of one row, without a copy. */
export function rowEntries(table: Table, row: number): Entries {
  const [start, end] = [table.offsets[row], table.offsets[row + 1]];
  return {
    outcomes: table.outcomes,
    codes: table.codes.subarray(start, end),
    counts: table.counts.subarray(start, end),
    times: table.times?.subarray(start, end),
  };
}

/** The counts at each time by outcome code, in ascending order of time. */
export function timeSteps({ codes, counts, times }: Entries): [number, Map<number, number>][] {
  const steps = new Map<number, Map<number, number>>();
  codes.forEach((code, e) => {
    const time = times?.[e] ?? 0;
    let step = steps.get(time);
    if (step === undefined) steps.set(time, (step = new Map<number, number>()));
    step.set(code, (step.get(code) ?? 0) + counts[e]);
  });
  return [...steps].sort(([a], [b]) => a - b);
}

/** The counts by outcome code, summed over time, for the outcomes that were recorded. */
export function summedCounts({ codes, counts }: Entries): Map<number, number> {
  const sums = new Map<number, number>();
  for (let e = 0; e < codes.length; e++) sums.set(codes[e], (sums.get(codes[e]) ?? 0) + counts[e]);
  return sums;
}

/** Whether totals agree but for the rounding of fractional counts. */
export function allEqual(totals: readonly number[]): boolean {
  return totals.every((total) => Math.abs(total - totals[0]) <= 1e-13 * totals[0]);
}
