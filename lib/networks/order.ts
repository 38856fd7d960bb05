// The order in which to contract tensors, two at a time, with the fewest multiplications.
import { MAX_ENTRIES } from '../linalg';

/** Two tensors by their places in a list, to whose end each result is added. */
export type Pair = readonly [number, number];

/** Up to this many tensors, every order is tried. */
const EXHAUSTIVE = 9;

/** An intermediate past the limit is worse than any amount of arithmetic. */
const OVERSIZE = 1e30;

/** Tensors by their distinct labels, as they are merged. */
export class TensorGraph {
  /** The labels of every tensor so far, used or not. */
  readonly labels: number[][] = [];
  readonly live = new Set<number>();
  /** For each label the live tensors that have it. */
  readonly holders: Set<number>[];

  constructor(
    operands: readonly (readonly number[])[],
    readonly output: ReadonlySet<number>,
    readonly sizes: readonly number[],
  ) {
    this.holders = sizes.map(() => new Set());
    for (const labels of operands) this.#add([...new Set(labels)]);
  }

  entries(labels: readonly number[]): number {
    return labels.reduce((n, label) => n * this.sizes[label], 1);
  }

  /** The labels of two tensors that something else still needs, those of `b` first. */
  surviving([a, b]: Pair): number[] {
    return [...new Set([...this.labels[b], ...this.labels[a]])].filter((label) => {
      const holders = this.holders[label];
      return this.output.has(label) || holders.size > +holders.has(a) + +holders.has(b);
    });
  }

  /** Replaces two tensors by their product, and returns its place. */
  merge(pair: Pair): number {
    const labels = this.surviving(pair);
    for (const used of pair) {
      this.live.delete(used);
      for (const label of this.labels[used]) this.holders[label].delete(used);
    }
    return this.#add(labels);
  }

  #add(labels: number[]): number {
    const place = this.labels.push(labels) - 1;
    this.live.add(place);
    for (const label of labels) this.holders[label].add(place);
    return place;
  }
}

/** The joined pair whose product frees the most memory, or else the two smallest tensors. */
function greedyPair(graph: TensorGraph): Pair {
  const size = (place: number): number => graph.entries(graph.labels[place]);
  let best: Pair | undefined;
  let least = Infinity;
  for (const holders of graph.holders) {
    if (holders.size < 2) continue;
    const [a, b] = holders;
    const growth = graph.entries(graph.surviving([a, b])) - size(a) - size(b);
    if (growth < least) [best, least] = [[a, b], growth];
  }
  if (best) return best;
  const [a, b] = [...graph.live].sort((p, q) => size(p) - size(q));
  return [a, b];
}

/** For each subset of the tensors, as a bit mask, one half of its cheapest split. */
function cheapestSplits(graph: TensorGraph, places: readonly number[]): Int32Array {
  const labels = graph.holders.flatMap((holders, label) => {
    const mask = places.reduce((bits, place, i) => bits | (+holders.has(place) << i), 0);
    // The output holds a label as a tensor outside every subset would.
    const owners = mask | (+graph.output.has(label) << places.length);
    return mask === 0 ? [] : [{ owners, size: graph.sizes[label] }];
  });
  /** The number of values of the labels that are open on either of two subsets. */
  const span = (first: number, second: number): number => {
    let n = 1;
    for (const { owners, size } of labels) {
      if ((owners & first && owners & ~first) || (owners & second && owners & ~second)) n *= size;
    }
    return n;
  };
  const costs = new Float64Array(1 << places.length);
  const splits = new Int32Array(costs.length);
  for (let set = 1; set < costs.length; set++) {
    let least = Infinity;
    for (let part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
      const before = costs[part] + costs[set ^ part];
      if (splits[set] && before >= least) continue;
      const cost = before + span(part, set ^ part);
      if (!splits[set] || cost < least) [least, splits[set]] = [cost, part];
    }
    const entries = span(set, 0);
    if (splits[set]) costs[set] = least + entries * (entries > MAX_ENTRIES ? OVERSIZE : 1);
  }
  return splits;
}

/** Calls `merge`, which must merge the pair in the graph, until one tensor is left. */
export function mergeInBestOrder(graph: TensorGraph, merge: (pair: Pair) => number): void {
  while (graph.live.size > EXHAUSTIVE) merge(greedyPair(graph));
  const places = [...graph.live];
  const splits = cheapestSplits(graph, places);
  const build = (set: number): number =>
    splits[set] ? merge([build(splits[set]), build(set ^ splits[set])]) : places[Math.log2(set)];
  build(splits.length - 1);
}
