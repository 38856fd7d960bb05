// New tables from old ones, for the methods of DataSet. Arguments arrive checked.
import type { Circuit } from '../circuits';
import { GatescopeError, describe, option } from '../core';
import { Collector, type Table, rowEntries, timeSteps } from './table';

/** An empty collector with a table's comment, and with its outcomes under the same codes. */
export function collectorLike(table: Table, outcomes = table.outcomes): Collector {
  const collector = new Collector();
  collector.declare(outcomes);
  collector.comment = table.comment;
  return collector;
}

/** The same circuits and auxiliary data, with entries that `fill` pushes for each row. */
function refill(
  table: Table,
  outcomes: readonly string[],
  fill: (into: Collector, row: number) => void,
): Table {
  const into = collectorLike(table, outcomes);
  table.index.circuits.forEach((circuit, row) => {
    into.annotate(into.open(circuit), table.aux.get(row));
    fill(into, row);
  });
  return into.table();
}

/** Copies rows, each under the circuit given with it. Rows that meet are merged or are an error. */
export function gatherRows(
  table: Table,
  rows: Iterable<readonly [row: number, circuit: Circuit]>,
  collision?: 'aggregate' | 'overwrite' | 'keep-separate' | 'error',
): Table {
  const into = collectorLike(table);
  const codes = table.outcomes.map((_, code) => code);
  for (const [row, circuit] of rows) {
    const target = into.open(circuit, collision === 'error' ? undefined : collision);
    if (collision === 'error' && into.collisions > 0) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `Several circuits become ${describe(circuit.toString())}. ` +
          `Set ${option('collision')} to aggregate, overwrite or keep-separate.`,
      );
    }
    into.copyRow(target, table, row, codes);
  }
  return into.table();
}

/** Sums outcomes at each time. `targets[code]` is an outcome's index among the new `outcomes`. */
export function mergeOutcomes(
  table: Table,
  outcomes: readonly string[],
  targets: readonly number[],
  keepZeros: boolean,
): Table {
  return refill(table, outcomes, (into, row) => {
    const entries = rowEntries(table, row);
    const codes = entries.codes.map((code) => targets[code]);
    for (const [time, step] of timeSteps({ ...entries, codes })) {
      for (const [code, count] of [...step].sort(([a], [b]) => a - b)) {
        if (keepZeros || count > 0) into.push(row, code, time, count);
      }
    }
  });
}

/** The most cells that {@link recordZeros} fills. Counts of many qubits stay sparse. */
const MAX_FILLED = 10_000_000;

/**
 * For counts that leave out what was not seen: gives each time of each row a 0 for the other
 * outcomes of its shape, that is, with as many parts and, in bit strings, as many digits.
 */
export function recordZeros(table: Table): Table {
  const { outcomes, offsets, times } = table;
  let steps = 0;
  for (let row = 0; row + 1 < offsets.length; row++)
    for (let e = offsets[row]; e < offsets[row + 1]; e++)
      if (e === offsets[row] || times?.[e] !== times?.[e - 1]) steps++;
  if (steps * outcomes.length > MAX_FILLED) return table;
  const shapeOf = (part: string): number => (/^\d+$/.test(part) ? part.length : 1);
  const shapes = outcomes.map((label) => label.split(':').map(shapeOf).join());
  return refill(table, outcomes, (into, row) => {
    for (const [time, step] of timeSteps(rowEntries(table, row))) {
      const own = new Set([...step.keys()].map((code) => shapes[code]));
      shapes.forEach((shape, code) => {
        if (own.has(shape)) into.push(row, code, time, step.get(code) ?? 0);
      });
    }
  });
}

/** The entries for which `keep` holds. Every circuit stays. */
export function filterEntries(table: Table, keep: (entry: number) => boolean): Table {
  return refill(table, table.outcomes, (into, row) => {
    for (let e = table.offsets[row]; e < table.offsets[row + 1]; e++) {
      if (keep(e)) into.push(row, table.codes[e], table.times?.[e] ?? 0, table.counts[e]);
    }
  });
}

/** Each outcome's counts summed into one entry at the given time. */
export function collapseTimes(table: Table, time: number): Table {
  const times = new Float64Array(table.codes.length).fill(time);
  const same = table.outcomes.map((_, code) => code);
  return mergeOutcomes({ ...table, times }, table.outcomes, same, true);
}

/** A table for each time, ascending, with the circuits measured then. */
export function splitTimes(table: Table, newTime: number | undefined): [number, Table][] {
  // Entries are sorted out first, so that only one collector is alive at a time.
  const steps = new Map<number, [row: number, counts: Map<number, number>][]>();
  table.index.circuits.forEach((_, row) => {
    for (const [time, counts] of timeSteps(rowEntries(table, row))) {
      if (!steps.has(time)) steps.set(time, []);
      steps.get(time)!.push([row, counts]);
    }
  });
  const sorted = [...steps].sort(([a], [b]) => a - b);
  return sorted.map(([time, rows]) => {
    const into = collectorLike(table);
    for (const [row, counts] of rows) {
      const target = into.open(table.index.circuits[row]);
      into.annotate(target, table.aux.get(row));
      for (const [code, count] of counts) into.push(target, code, newTime ?? time, count);
    }
    return [time, into.table()];
  });
}
