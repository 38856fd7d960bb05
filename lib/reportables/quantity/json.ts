// A quantity's JSON: a matrix is a list of rows, and a complex entry is { re, im }.
import { invalidArgument } from '../../core';
import type { Complex } from '../../linalg';
import { type Entries, type QuantityValue, toEntries } from './values';

/** A scalar, a list, or a matrix as a list of rows. */
export type QuantityValueJson = number | Complex | (number | Complex)[] | (number | Complex)[][];

/** What `ReportableQty.toJSON` gives. */
export interface QuantityJson<V extends QuantityValue = QuantityValue> {
  value: V extends number ? number : QuantityValueJson;
  errorBar?: V extends number ? number : QuantityValueJson;
  correlation?: number | number[] | number[][];
  nonMarkovian?: true;
  corrected?: number;
  interval?: [low: number, high: number];
}

export function entriesToJson({ shape, re, im }: Entries): QuantityValueJson {
  const cells = re.map((x, i) => (im ? { re: x, im: im[i] } : x));
  if (shape.length < 2) return shape.length === 0 ? cells[0] : cells;
  const [rows, cols] = shape;
  return Array.from({ length: rows }, (_, i) => cells.slice(i * cols, (i + 1) * cols));
}

export function entriesFromJson(name: string, json: unknown): Entries {
  if (!Array.isArray(json) || !Array.isArray(json[0])) return toEntries(name, json);
  const cols = json[0].length;
  if (cols === 0 || !json.every((row) => Array.isArray(row) && row.length === cols))
    throw invalidArgument(name, 'rows of equal length', json);
  return { ...toEntries(name, json.flat()), shape: [json.length, cols] };
}
