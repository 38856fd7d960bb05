// Counts as a dense circuits × outcomes table, the form that fits and simulations use.
import { Circuit, type CircuitLike } from '../circuits';
import { GatescopeError, checkList, checkNumber, describe, invalidArgument } from '../core';
import { CircuitIndex } from './circuit-index';
import { MAX_CIRCUITS, MAX_COUNT, MAX_ENTRIES, type Table, checkLimit } from './table';

/** A bootstrap passes one array of circuits hundreds of times, and it is indexed only once. */
const indices = new WeakMap<object, { given: CircuitLike[]; index: CircuitIndex }>();

function indexOfList(circuits: Iterable<CircuitLike>): CircuitIndex {
  const given = checkList('circuits', circuits, MAX_CIRCUITS);
  const known = indices.get(circuits);
  if (known?.given.length === given.length && given.every((c, i) => c === known.given[i])) {
    return known.index;
  }
  const index = new CircuitIndex();
  for (const item of given) {
    const circuit = Circuit.from(item);
    if (index.find(circuit) >= 0) {
      const message = `The circuit ${describe(circuit.toString())} is in the list twice`;
      throw new GatescopeError('ERR_INVALID_ARGUMENT', message);
    }
    index.add(circuit);
  }
  indices.set(circuits, { given, index });
  return index;
}

export function fromDense(
  circuits: Iterable<CircuitLike>,
  outcomes: readonly string[],
  values: ArrayLike<number>,
): Table {
  const index = indexOfList(circuits);
  const width = outcomes.length;
  const size = index.circuits.length * width;
  checkLimit('entries', size, MAX_ENTRIES);
  if (values?.length !== size) {
    throw invalidArgument('table', `${size} counts, a row for each circuit,`, values);
  }
  const codes = new Uint32Array(size);
  const counts = new Float64Array(size);
  for (let e = 0; e < size; e++) {
    codes[e] = e % width;
    counts[e] = checkNumber('a count in table', values[e], 0, MAX_COUNT);
  }
  const offsets = new Uint32Array(index.circuits.length + 1).map((_, row) => row * width);
  return { index, outcomes, offsets, codes, counts, times: undefined, aux: new Map(), comment: '' };
}

export function checkDenseSize(rows: number, outcomes: number): void {
  checkLimit('cells in a dense table', rows * outcomes, MAX_ENTRIES);
}

export function toDense({ outcomes, offsets, codes, counts }: Table): Float64Array {
  const [rows, width] = [offsets.length - 1, outcomes.length];
  checkDenseSize(rows, width);
  const dense = new Float64Array(rows * width);
  for (let row = 0, e = 0; row < rows; row++) {
    for (; e < offsets[row + 1]; e++) dense[row * width + codes[e]] += counts[e];
  }
  return dense;
}
