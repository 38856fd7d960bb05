import type { Counts } from '../../addon';

/** Some of an experiment's circuits, with their counts as the native core takes them. */
export interface Selection {
  /** Indices into the experiment's circuits. */
  readonly indices: readonly number[];
  readonly counts: Counts;
  /** The first row of each circuit, and last the number of rows. */
  readonly rowStarts: Int32Array;
}

/** Each circuit's independent outcomes. */
export function circuitDofs({ indices, rowStarts }: Selection): number[] {
  return indices.map((_, i) => rowStarts[i + 1] - rowStarts[i] - 1);
}

/** The same circuits, with the counts of each scaled by its weight. */
export function reweighted(selection: Selection, weights: Float64Array): Selection {
  const { rowStarts } = selection;
  const counts: Counts = {
    ...selection.counts,
    seen: selection.counts.seen.slice(),
    shots: selection.counts.shots.slice(),
  };
  weights.forEach((weight, i) => {
    for (let row = rowStarts[i]; row < rowStarts[i + 1]; row++) {
      counts.seen[row] *= weight;
      counts.shots[row] *= weight;
    }
  });
  return { ...selection, counts };
}
