// The combinations of a factored model's rates that no inseparable direction changes.
import { type Steps, range } from '../../core';
import { Echelon, type Sparse, orthonormalized } from '../generators/echelon';

/** The combinations of the rates at these ascending indices that are orthogonal to all the conditions. */
function orthogonalTo(conditions: readonly Sparse[], indices: readonly number[]): Sparse[] {
  const places = new Map(indices.map((index, place) => [index, place]));
  const rows = new Echelon(indices.length);
  for (const { at, by } of conditions) {
    const kept = range(at.length).filter((i) => places.has(at[i]));
    if (kept.length > 0)
      rows.add({ at: kept.map((i) => places.get(at[i])!), by: kept.map((i) => by[i]) });
  }
  return rows.nullSpace().map(({ at, by }) => ({ at: at.map((place) => indices[place]), by }));
}

/**
 * A basis of them among the gates, each given by the indices of its rates: first orthonormal ones
 * within a gate, then those between the pairs in their order, and last any among more gates. The
 * relations are orthogonal to the first kind.
 */
export function* invariantRates(
  inseparable: readonly Sparse[],
  gates: readonly (readonly number[])[],
  pairs: readonly (readonly number[])[],
  size: number,
): Steps<Sparse[]> {
  const intrinsic: Sparse[][] = [];
  for (const indices of gates) {
    intrinsic.push(orthonormalized(orthogonalTo(inseparable, indices), size));
    yield;
  }
  const among = (some: readonly number[]): Sparse[] =>
    orthogonalTo(
      [...some.flatMap((gate) => intrinsic[gate]), ...inseparable],
      some.flatMap((gate) => gates[gate]).sort((a, b) => a - b),
    );
  const all = among(range(gates.length));
  const known = new Echelon(size);
  const relations: Sparse[] = [];
  const consider = (relation: Sparse): void => {
    if (relations.length < all.length && known.add(relation)) relations.push(relation);
  };
  for (const pair of pairs) {
    if (relations.length < all.length) among(pair).forEach(consider);
    yield;
  }
  all.toSorted((a, b) => a.at.length - b.at.length).forEach(consider);
  return [...intrinsic.flat(), ...relations];
}
