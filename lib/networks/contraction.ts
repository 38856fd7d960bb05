// Turns a sum over products of labelled tensors into the steps that the addon runs.
import type { ContractionPlan } from '../addon';
import { GatescopeError } from '../core';
import { MAX_ENTRIES } from '../linalg';
import { type Pair, TensorGraph, mergeInBestOrder } from './order';

export interface Contraction {
  readonly plan: ContractionPlan;
  /** How many 1×1 tensors holding 1 must follow the operands. */
  readonly ones: number;
}

type Axis = [size: number, a: number, b: number, c: number];

export function checkEntries(what: string, entries: number): void {
  if (entries <= MAX_ENTRIES) return;
  throw new GatescopeError(
    'ERR_LIMIT',
    `${what} would have ${entries} entries, past the limit of ${MAX_ENTRIES}`,
  );
}

function strideOf(label: number, layout: readonly number[], sizes: readonly number[]): number {
  let total = 0;
  for (let i = layout.length - 1, stride = 1; i >= 0; stride *= sizes[layout[i--]]) {
    if (layout[i] === label) total += stride;
  }
  return total;
}

/** The axes of a product, with neighbours that run together in all three tensors made one. */
function axesOf(layouts: readonly (readonly number[])[], sizes: readonly number[]): Axis[] {
  const axes: Axis[] = [];
  for (const label of new Set([...layouts[0], ...layouts[1]])) {
    const [a, b, c] = layouts.map((layout) => strideOf(label, layout, sizes));
    const size = sizes[label];
    const last = axes.at(-1);
    if (last?.[1] === a * size && last[2] === b * size && last[3] === c * size)
      axes[axes.length - 1] = [last[0] * size, a, b, c];
    else axes.push([size, a, b, c]);
  }
  return axes;
}

/**
 * Plans the sum over every label that `output` lacks. Each operand lists the labels of a row-major
 * tensor, where a repeated label takes the diagonal. `sizes` has the size of each label.
 */
export function planContraction(
  operands: readonly (readonly number[])[],
  output: readonly number[],
  sizes: readonly number[],
): Contraction {
  const proper = (labels: readonly number[]): number[] => labels.filter((x) => sizes[x] > 1);
  const layouts = operands.map(proper);
  const kept = new Set(output);

  // What an operand sums alone goes first, as its product with the number 1.
  const { holders } = new TensorGraph(layouts, kept, sizes);
  const alone = [...layouts.keys()].filter(
    (i) => layouts.length === 1 || layouts[i].some((x) => holders[x].size === 1 && !kept.has(x)),
  );
  layouts.push(...alone.map(() => []));
  const graph = new TensorGraph(layouts, kept, sizes);
  for (const layout of layouts)
    checkEntries('An operand of the link product', graph.entries(layout));
  const words = [
    layouts.length,
    ...layouts.map((layout) => graph.entries(layout)),
    layouts.length - 1,
  ];
  const merge = (pair: Pair): number => {
    // The addon splits the first factor into panels, so that should be the larger.
    const [a, b] = pair.toSorted((p, q) => graph.entries(layouts[q]) - graph.entries(layouts[p]));
    const place = graph.merge([a, b]);
    layouts.push(graph.live.size === 1 ? proper(output) : graph.labels[place]);
    checkEntries('An intermediate of the link product', graph.entries(layouts[place]));
    const axes = axesOf([layouts[a], layouts[b], layouts[place]], sizes);
    words.push(a, b, axes.length, ...axes.flat());
    return place;
  };
  alone.forEach((place, i) => merge([place, operands.length + i]));
  mergeInBestOrder(graph, merge);
  return { plan: Int32Array.from(words), ones: alone.length };
}
