// A data set as plain rows, the form that data-frame and plotting libraries take.
import { GatescopeError, describe } from '../core';
import type { AuxValue } from './aux-data';
import type { DataEntry } from './row';
import type { Table } from './table';

/** An entry, with the text of its circuit. */
export interface DataRecord extends DataEntry {
  circuit: string;
}

/** A circuit's text under `circuit`, and its auxiliary data. */
export type AuxRecord = Record<string, AuxValue>;

export interface AuxRecordOptions {
  /** Columns to leave out. */
  readonly drop?: readonly string[];
  /** Also leave out auxiliary columns that are the same in every row. */
  readonly dropConstant?: boolean;
  /**
   * Spreads the column `values` over new columns named by the column `names`. Rows that agree in
   * all other columns become one.
   */
  readonly pivot?: { readonly names: string; readonly values: string };
}

export function entryRecords(table: Table): DataRecord[] {
  const { outcomes, offsets, codes, counts, times } = table;
  const records: DataRecord[] = [];
  table.index.circuits.forEach((item, row) => {
    const circuit = item.toString();
    for (let e = offsets[row]; e < offsets[row + 1]; e++) {
      const time = times?.[e] ?? 0;
      records.push({ circuit, outcome: outcomes[codes[e]], time, count: counts[e] });
    }
  });
  return records;
}

function pivoted(records: AuxRecord[], names: string, values: string): AuxRecord[] {
  const groups = new Map<string, Map<string, AuxValue>>();
  for (const { [names]: name, [values]: value, ...rest } of records) {
    if (name === undefined || value === undefined) {
      const message = `To pivot, every row needs ${describe(names)} and ${describe(values)}`;
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    const fields = Object.entries(rest);
    const key = JSON.stringify(fields.toSorted(([a], [b]) => (a < b ? -1 : 1)));
    const group = groups.get(key) ?? new Map(fields);
    const column = typeof name === 'string' ? name : JSON.stringify(name);
    if (group.has(column)) {
      const message = `Pivoting gives one row two values for ${describe(column)}`;
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    groups.set(key, group.set(column, value));
  }
  return [...groups.values()].map((group) => Object.fromEntries(group));
}

export function auxRecords(table: Table, options: AuxRecordOptions): AuxRecord[] {
  const { pivot } = options;
  const rows = table.index.circuits.map((_, row) => table.aux.get(row) ?? {});
  const dropped = new Set(options.drop);
  for (const [key, value] of Object.entries(options.dropConstant ? (rows[0] ?? {}) : {})) {
    const text = JSON.stringify(value);
    const needed = key === pivot?.names || key === pivot?.values;
    if (!needed && rows.every((aux) => JSON.stringify(aux[key]) === text)) dropped.add(key);
  }
  const records = rows.map((aux, row) => {
    const fields: [string, AuxValue][] = [['circuit', table.index.circuits[row].toString()]];
    for (const [key, value] of Object.entries(aux)) {
      fields.push([key === 'circuit' ? 'aux.circuit' : key, value]);
    }
    return Object.fromEntries(fields.filter(([key]) => !dropped.has(key)));
  });
  return pivot === undefined ? records : pivoted(records, pivot.names, pivot.values);
}
