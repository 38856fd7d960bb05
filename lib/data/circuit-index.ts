import type { Circuit } from '../circuits';
import { GatescopeError, describe } from '../core';

/** What two circuits share if they differ at most in their line labels. */
export function identity(circuit: Circuit): bigint | string {
  return circuit.occurrence === 0 ? circuit.sequence.hash : `${circuit.key}@${circuit.occurrence}`;
}

export function ambiguousLines(first: Circuit, second: Circuit): GatescopeError {
  const [bare, a, b] = [first.withLines(undefined), first, second].map((c) =>
    describe(c.toString()),
  );
  const message = `The circuit ${bare} could mean ${a} or ${b}; give it line labels`;
  return new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

/**
 * Finds a circuit's row. A circuit without line labels matches the same one with them, so among
 * rows with one identity either all have line labels, each different, or there is only one.
 */
export class CircuitIndex {
  /** Built on the first look-up: by identity, the row, or where there are several, by lines. */
  private map: Map<bigint | string, number | Map<string, number>> | undefined;

  /** The circuits must be distinct. */
  constructor(readonly circuits: Circuit[] = []) {}

  private get rows(): Map<bigint | string, number | Map<string, number>> {
    if (this.map === undefined) {
      this.map = new Map();
      this.circuits.forEach((circuit, row) => this.link(circuit, row));
    }
    return this.map;
  }

  /** The row of a circuit, or -1. */
  find(circuit: Circuit): number {
    const found = this.rows.get(identity(circuit));
    if (found === undefined) return -1;
    if (typeof found === 'number') return this.circuits[found].equals(circuit) ? found : -1;
    if (circuit.lines !== undefined) return found.get(circuit.lines.join()) ?? -1;
    const [first, second] = found.values();
    throw ambiguousLines(this.circuits[first], this.circuits[second]);
  }

  /** Appends a circuit that {@link find} did not find, and gives its row. */
  add(circuit: Circuit): number {
    this.link(circuit, this.circuits.length);
    return this.circuits.push(circuit) - 1;
  }

  /** Stops finding a row. The numbers of the others stay. */
  forget(row: number): void {
    const circuit = this.circuits[row];
    const found = this.rows.get(identity(circuit));
    if (found instanceof Map) {
      found.delete(String(circuit.lines));
      if (found.size === 1) this.rows.set(identity(circuit), [...found.values()][0]);
    } else {
      this.rows.delete(identity(circuit));
    }
  }

  private link(circuit: Circuit, row: number): void {
    const { rows } = this;
    const key = identity(circuit);
    let found = rows.get(key);
    if (found === undefined) return void rows.set(key, row);
    if (typeof found === 'number') {
      found = new Map([[String(this.circuits[found].lines), found]]);
      rows.set(key, found);
    }
    found.set(String(circuit.lines), row);
  }
}
