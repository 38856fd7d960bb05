// The maps x ↦ Mx + s of the phase space with det M = ±1. Local Clifford unitaries and complex
// conjugation bring them about, so they keep a state's class.
import { GatescopeError, checkInteger, checkList, checkOptions } from '../core';
import { checkSearchDimension } from './batch';
import { checkIndices } from './classification/numbers';
import { BellState, type BellStateLike } from './state';

/** A permutation of the coordinates: the image of a state has at x what the state has at entry x. */
export type BellSymmetry = readonly number[];

export interface BellSymmetryOptions {
  /** Only the translations times at most this many quarter turns, reflections and shears. */
  readonly maxLength?: number;
}

/** The images of (1, 0) and of (0, 1). */
type Linear = readonly [number, number, number, number];

function permutationOf(d: number, [a, b, c, e]: Linear, shift: number): number[] {
  const permutation: number[] = [];
  for (let l = 0; l < d; l++) {
    for (let k = 0; k < d; k++) {
      permutation.push(
        ((a * k + c * l + shift) % d) + d * ((b * k + e * l + Math.floor(shift / d)) % d),
      );
    }
  }
  return permutation;
}

/** Whether d² indices are the images under one of the maps. */
export function isSymmetry(d: number, images: readonly number[]): boolean {
  const step = (x: number): number[] => [
    (images[x] - images[0] + d * d) % d,
    (Math.floor(images[x] / d) - Math.floor(images[0] / d) + d) % d,
  ];
  const [[a, b], [c, e]] = [step(1), step(d)];
  const determinant = (a * e - b * c + d * d) % d;
  if (determinant !== 1 && determinant !== d - 1) return false;
  return permutationOf(d, [a, b, c, e], images[0]).every((image, x) => image === images[x]);
}

/** The group, with the identity first: 24 elements for d = 2, 432 for d = 3, 1536 for d = 4. */
export function bellSymmetries(d: number, options: BellSymmetryOptions = {}): BellSymmetry[] {
  checkSearchDimension(d);
  const { maxLength = Number.MAX_SAFE_INTEGER } = checkOptions('options', options, ['maxLength']);
  checkInteger('maxLength', maxLength);
  const found = new Map<string, [Linear, number]>([['1,0,0,1', [[1, 0, 0, 1], 0]]]);
  // A Map's iterator reaches the entries added meanwhile, so this goes breadth first.
  for (const [[a, b, c, e], length] of found.values()) {
    if (length === maxLength) break;
    const products: Linear[] = [
      [b, (d - a) % d, e, (d - c) % d],
      [(d - a) % d, b, (d - c) % d, e],
      [(a + b) % d, b, (c + e) % d, e],
    ];
    for (const m of products) if (!found.has(m.join())) found.set(m.join(), [m, length + 1]);
  }
  return [...found.values()].flatMap(([m]) =>
    Array.from({ length: d * d }, (_, shift) => permutationOf(d, m, shift)),
  );
}

/** The distinct images of a state, under the whole group or under the given symmetries. */
export function bellOrbit(state: BellStateLike, symmetries?: Iterable<BellSymmetry>): BellState[] {
  const { coords, dimension: d } = BellState.from(state);
  const given = (symmetry: BellSymmetry, i: number): BellSymmetry => {
    const images = checkIndices(`symmetries[${i}]`, symmetry, d * d, d * d);
    if (isSymmetry(d, images)) return images;
    throw new GatescopeError('ERR_INVALID_ARGUMENT', `symmetries[${i}] is not a symmetry`);
  };
  const list =
    symmetries === undefined ? bellSymmetries(d) : checkList('symmetries', symmetries).map(given);
  const labels = coords.map((weight) => coords.indexOf(weight));
  const distinct = new Map(list.map((g) => [String.fromCharCode(...g.map((x) => labels[x])), g]));
  return [...distinct.values()].map((g) => new BellState(g.map((x) => coords[x])));
}
