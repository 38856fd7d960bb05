// Stepwise regression on a quadratic likelihood, by the sweep operator (Goodnight, 1979).
import type { Steps } from '../../core';
import { type Sparse, standardScore } from '../../reportables';

/**
 * A symmetric matrix with some of its indices swept. Between the others it is then what is left
 * once those are fitted, and between the swept ones minus the inverse.
 */
export class Swept {
  readonly isSwept: boolean[];

  constructor(
    readonly size: number,
    private readonly data: Float64Array,
  ) {
    this.isSwept = Array<boolean>(size).fill(false);
  }

  /** DᵀAD for these directions D. With `right`, Dᵀ·right is one more row and column. */
  static *along(
    directions: readonly Sparse[],
    matrix: Float64Array,
    right?: Float64Array,
  ): Steps<Swept> {
    const n = Math.sqrt(matrix.length);
    const size = directions.length + (right ? 1 : 0);
    const data = new Float64Array(size * size);
    const row = new Float64Array(n);
    for (const [i, { at, by }] of directions.entries()) {
      row.fill(0);
      for (const [k, index] of at.entries()) {
        for (let j = 0; j < n; j++) row[j] += by[k] * matrix[index * n + j];
        if (right) data[(size - 1) * size + i] = data[i * size + size - 1] += by[k] * right[index];
      }
      for (let j = 0; j < directions.length; j++) {
        const other = directions[j];
        for (let k = 0; k < other.at.length; k++)
          data[i * size + j] += other.by[k] * row[other.at[k]];
      }
      if (i % 64 === 0) yield;
    }
    return new Swept(size, data);
  }

  get(i: number, j: number): number {
    return this.data[i * this.size + j];
  }

  /** Sweeps an index, or undoes that. */
  toggle(k: number): void {
    const { size, data } = this;
    const column = data.slice(k * size, (k + 1) * size);
    const pivot = column[k];
    const sign = this.isSwept[k] ? -1 : 1;
    for (let i = 0; i < size; i++) {
      const share = column[i] / pivot;
      for (let j = 0, at = i * size; j < size && share !== 0; j++)
        data[at + j] -= share * column[j];
    }
    for (let i = 0; i < size; i++)
      data[i * size + k] = data[k * size + i] = (sign * column[i]) / pivot;
    data[k * size + k] = -1 / pivot;
    this.isSwept[k] = !this.isSwept[k];
  }
}

export interface Candidates {
  /** The indices before this one are always fitted. */
  readonly first: number;
  /** Whether each index takes only positive values. */
  readonly isPositive: readonly boolean[];
  readonly falseDiscoveryRate: number;
}

/** Of a candidate's own information, the least share that the chosen ones must leave. */
const INDEPENDENT = 1e-4;
/** An exchange must gain this much in 2ΔlogL. */
const EXCHANGE_GAIN = 0.5;

/**
 * Sweeps the candidates that make 2ΔlogL + Σ zₖ² least, as far as adding, dropping and exchanging
 * single ones gets. zₖ is Benjamini and Hochberg's threshold for the k-th of them. The last index
 * holds the gradient, and so in the end the estimates.
 */
export function* stepwise(
  table: Swept,
  { first, isPositive, falseDiscoveryRate }: Candidates,
): Steps<void> {
  const y = table.size - 1;
  for (let i = 0; i < first; i++) {
    table.toggle(i);
    yield;
  }
  const floors = isPositive.map((_, j) => INDEPENDENT * table.get(j, j));
  const price = (k: number): number =>
    standardScore(100 * (1 - (falseDiscoveryRate * k) / (y - first))) ** 2;
  const loss = (i: number): number =>
    isPositive[i] && table.get(i, y) < 0 ? 0 : table.get(i, y) ** 2 / -table.get(i, i);

  /** The candidate that would gain most, were `without` dropped first. */
  const best = (without?: number): { index: number; gain: number } => {
    const found = { index: -1, gain: 0 };
    for (let j = first; j < y; j++) {
      if (table.isSwept[j]) continue;
      const share = without === undefined ? 0 : table.get(without, j) / table.get(without, without);
      const slope = table.get(y, j) - share * table.get(without ?? y, y);
      const left = table.get(j, j) - share * table.get(without ?? y, j);
      if (left <= floors[j] || (isPositive[j] && slope < 0) || slope ** 2 / left <= found.gain)
        continue;
      [found.index, found.gain] = [j, slope ** 2 / left];
    }
    return found;
  };

  const chosen = new Set<number>();
  const visited = new Set<string>();
  const nextMove = (): number[] => {
    const [weakest] = [...chosen].sort((a, b) => loss(a) - loss(b));
    if (weakest !== undefined && loss(weakest) < price(chosen.size)) return [weakest];
    const { index, gain } = best();
    if (index >= 0 && gain > price(chosen.size + 1)) return [index];
    for (const old of chosen) {
      const other = best(old);
      if (other.gain > loss(old) + EXCHANGE_GAIN) return [old, other.index];
    }
    return [];
  };
  // Dropping a rate that has turned negative can lead in a circle.
  for (let move = nextMove(); move.length > 0; move = nextMove()) {
    const state = [...chosen].sort((a, b) => a - b).join();
    if (visited.has(state) && !(move.length === 1 && chosen.has(move[0]))) return;
    visited.add(state);
    for (const index of move) {
      table.toggle(index);
      if (!chosen.delete(index)) chosen.add(index);
      yield;
    }
  }
}
