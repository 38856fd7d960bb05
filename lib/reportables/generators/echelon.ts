// Gaussian elimination that keeps sparse vectors sparse, where an SVD would mix them all.

/** Entries of order 1 count as zero below this. Targets in text files have about eight digits. */
export const NEGLIGIBLE = 1e-6;

/** The entries of a vector that are not zero. */
export interface Sparse {
  readonly at: readonly number[];
  readonly by: readonly number[];
}

export function sparse(vector: Float64Array, negligible = 1e-12): Sparse {
  const [at, by]: number[][] = [[], []];
  for (let i = 0; i < vector.length; i++) {
    if (Math.abs(vector[i]) <= negligible) continue;
    at.push(i);
    by.push(vector[i]);
  }
  return { at, by };
}

export function sparseDot({ at, by }: Sparse, vector: Float64Array): number {
  let total = 0;
  for (let i = 0; i < at.length; i++) total += by[i] * vector[at[i]];
  return total;
}

/** Adds factor · source to `vector`, from `offset` on. */
export function addTo(vector: Float64Array, factor: number, { at, by }: Sparse, offset = 0): void {
  for (let i = 0; i < at.length; i++) vector[offset + at[i]] += factor * by[i];
}

/** Gram-Schmidt on independent vectors. Those with no entry in common are only scaled. */
export function orthonormalized(vectors: readonly Sparse[], size: number): Sparse[] {
  const done: Sparse[] = [];
  const vector = new Float64Array(size);
  for (const next of vectors) {
    addTo(vector.fill(0), 1, next);
    for (const earlier of done) addTo(vector, -sparseDot(earlier, vector), earlier);
    const { at, by } = sparse(vector);
    const norm = Math.hypot(...by);
    done.push({ at, by: by.map((x) => x / norm) });
  }
  return done;
}

/** Independent rows, each with a 1 at its pivot, where all later rows have 0. */
export class Echelon {
  private readonly rows: Sparse[] = [];
  private readonly pivots: number[] = [];
  private readonly work: Float64Array;

  constructor(size: number) {
    this.work = new Float64Array(size);
  }

  /** Keeps the row if it is independent of the earlier ones, and says whether it was. */
  add(row: Sparse): boolean {
    const { rows, pivots, work } = this;
    addTo(work.fill(0), 1, row);
    for (let i = 0; i < rows.length; i++) {
      if (work[pivots[i]] !== 0) addTo(work, -work[pivots[i]], rows[i]);
    }
    const { at, by } = sparse(work);
    const largest = Math.max(0, ...by.map(Math.abs));
    if (largest < NEGLIGIBLE) return false;
    // Among ties the last, so that rounding does not choose.
    const pivot = by.findLastIndex((x) => Math.abs(x) > 0.99 * largest);
    pivots.push(at[pivot]);
    rows.push({ at, by: by.map((x) => x / by[pivot]) });
    return true;
  }

  /** A basis of the vectors orthogonal to every row: one for each column without a pivot. */
  nullSpace(): Sparse[] {
    const { rows, pivots, work } = this;
    const taken = new Set(pivots);
    const basis: Sparse[] = [];
    for (let free = 0; free < work.length; free++) {
      if (taken.has(free)) continue;
      work.fill(0)[free] = 1;
      for (let i = rows.length - 1; i >= 0; i--) work[pivots[i]] = -sparseDot(rows[i], work);
      basis.push(sparse(work, NEGLIGIBLE / 10));
    }
    return basis;
  }
}
