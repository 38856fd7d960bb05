// The values a quantity can hold, and their flat form, on which error bars are computed.
import { GatescopeError, invalidArgument } from '../../core';
import { type Complex, Matrix } from '../../linalg';

/** What a {@link ReportableQty} holds. */
export type QuantityValue = number | Complex | readonly number[] | readonly Complex[] | Matrix;

/** What a metric returns: a value, or a record of them, nested to any depth. */
export type MetricValue = QuantityValue | { readonly [key: string]: MetricValue };

/** A value's entries in row-major order. `shape` is [], [length] or [rows, cols]. */
export interface Entries {
  readonly shape: readonly number[];
  readonly re: readonly number[];
  /** Absent for a real value. */
  readonly im?: readonly number[];
}

export function isComplex(value: unknown): value is Complex {
  if (typeof value !== 'object' || value === null) return false;
  const { re, im } = value as Partial<Complex>;
  return typeof re === 'number' && typeof im === 'number' && Object.keys(value).length === 2;
}

/** Whether a metric's result is a record of values, not a value. */
export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null || isComplex(value)) return false;
  return Object.prototype.toString.call(value) === '[object Object]' && !(value instanceof Matrix);
}

export function toEntries(name: string, value: unknown): Entries {
  if (typeof value === 'number') return { shape: [], re: [value] };
  if (isComplex(value)) return { shape: [], re: [value.re], im: [value.im] };
  if (value instanceof Matrix) {
    const shape = [value.rows, value.cols];
    const data = Array.from(value.data);
    if (!value.isComplex) return { shape, re: data };
    return {
      shape,
      re: data.filter((_, i) => i % 2 === 0),
      im: data.filter((_, i) => i % 2 === 1),
    };
  }
  if (Array.isArray(value) || value instanceof Float64Array) {
    const list = Array.from<unknown>(value);
    const shape = [list.length];
    if (list.every((x) => typeof x === 'number')) return { shape, re: list };
    if (list.every(isComplex))
      return { shape, re: list.map((z) => z.re), im: list.map((z) => z.im) };
  }
  throw invalidArgument(name, 'a number, a complex number, a list of either, or a Matrix', value);
}

export function fromEntries({ shape, re, im }: Entries): QuantityValue {
  if (shape.length === 2) {
    const data = Float64Array.from(im ? re.flatMap((x, i) => [x, im[i]]) : re);
    return Matrix.adopt({ rows: shape[0], cols: shape[1], data, isComplex: im !== undefined });
  }
  const list = im ? re.map((x, i) => Object.freeze({ re: x, im: im[i] })) : [...re];
  return shape.length === 0 ? list[0] : Object.freeze(list);
}

export function sameShape(a: Entries, b: Entries): boolean {
  return a.shape.length === b.shape.length && a.shape.every((n, i) => n === b.shape[i]);
}

export function isFiniteEntries({ re, im }: Entries): boolean {
  return re.every(Number.isFinite) && (im?.every(Number.isFinite) ?? true);
}

/** The values in a metric's result, depth first. */
export function leavesOf(result: unknown): Entries[] {
  if (isRecord(result)) return Object.values(result).flatMap(leavesOf);
  const entries = toEntries("the metric's result", result);
  if (isFiniteEntries(entries)) return [entries];
  throw new GatescopeError('ERR_NUMERICAL', "The metric's result is not finite");
}

/** A result's records, with `replace(index)` in the place of each of {@link leavesOf}. */
export function mapLeaves(result: unknown, replace: (index: number) => unknown): unknown {
  let next = 0;
  const visit = (node: unknown): unknown =>
    isRecord(node)
      ? Object.fromEntries(Object.entries(node).map(([key, child]) => [key, visit(child)]))
      : replace(next++);
  return visit(result);
}

/** Each leaf's real parts, then its imaginary parts if the same leaf of `layout` has them. */
export function flatten(result: unknown, layout: readonly Entries[]): Float64Array {
  const leaves = leavesOf(result);
  const fits = (leaf: Entries, i: number): boolean =>
    sameShape(leaf, layout[i]) && (layout[i].im !== undefined || !leaf.im?.some((x) => x !== 0));
  if (leaves.length !== layout.length || !leaves.every(fits)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      "The metric's result changes shape, or from real to complex, from one model to the next",
    );
  }
  const flat = new Float64Array(layout.reduce((n, leaf) => n + flatLength(leaf), 0));
  let offset = 0;
  leaves.forEach(({ re, im }, i) => {
    flat.set(re, offset);
    if (im && layout[i].im) flat.set(im, offset + re.length);
    offset += flatLength(layout[i]);
  });
  return flat;
}

export function flatLength({ re, im }: Entries): number {
  return re.length * (im ? 2 : 1);
}
