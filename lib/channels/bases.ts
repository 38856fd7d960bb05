// Orthonormal bases of the d × d operators, in pyGSTi's order.
import { GatescopeError, checkChoice, checkInteger, range } from '../core';
import { Matrix, OPERATOR, allocate } from '../linalg';

/** Pauli products, generalized Gell-Mann matrices, or the matrix units |i⟩⟨j| row by row. */
export type BasisName = 'pp' | 'gm' | 'std';

/** The largest d whose superoperators fit in a Matrix. */
const MAX_DIMENSION = 64;

/**
 * A basis element before normalization. Its entries are small integers, so sums over them round
 * little, and Clifford gates come out exact.
 */
export interface SparseElement {
  readonly label: string;
  /** The nonzero entries. `at` is row · d + column. */
  readonly entries: readonly { at: number; re: number; im: number }[];
  readonly squaredNorm: number;
}

type Entry = readonly [row: number, col: number, re: number, im: number];

function element(label: string, d: number, list: readonly Entry[]): SparseElement {
  return {
    label,
    entries: list.map(([row, col, re, im]) => ({ at: row * d + col, re, im })),
    squaredNorm: list.reduce((total, [, , re, im]) => total + re * re + im * im, 0),
  };
}

function matrixUnits(d: number): SparseElement[] {
  return range(d).flatMap((i) => range(d).map((j) => element(`(${i},${j})`, d, [[i, j, 1, 0]])));
}

function gellMann(d: number): SparseElement[] {
  if (d <= 2) return pauliProducts(d);
  const pairs = range(d).flatMap((i) => range(d - i - 1).map((k) => [i, i + k + 1]));
  const ones = (n: number): Entry[] => range(n).map((i) => [i, i, 1, 0]);
  const offDiagonal = (letter: string, re: number, im: number): SparseElement[] =>
    pairs.map(([i, j]) =>
      element(`${letter}_{${i},${j}}`, d, [
        [i, j, re, 0 - im],
        [j, i, re, im],
      ]),
    );
  return [
    element('I', d, ones(d)),
    ...offDiagonal('X', 1, 0),
    ...offDiagonal('Y', 0, 1),
    ...range(d)
      .slice(1)
      .map((k) => element(`Z_{${k}}`, d, [...ones(k), [k, k, -k, 0]])),
  ];
}

function pauliProducts(d: number): SparseElement[] {
  const qubits = Math.log2(d);
  return range(d * d).map((index) => {
    const letters = range(qubits).map((q) => 'IXYZ'[(index >> (2 * (qubits - 1 - q))) & 3]);
    const entries = range(d).map((col): Entry => {
      // X flips its bit b, Z gives the phase i^2b, and Y = iXZ does both.
      let row = col;
      let quarterTurns = 0;
      letters.forEach((letter, q) => {
        const bit = 1 << (qubits - 1 - q);
        if (letter === 'X' || letter === 'Y') row ^= bit;
        if ((letter === 'Y' || letter === 'Z') && col & bit) quarterTurns += 2;
        if (letter === 'Y') quarterTurns += 1;
      });
      return [row, col, [1, 0, -1, 0][quarterTurns % 4], [0, 1, 0, -1][quarterTurns % 4]];
    });
    return element(letters.join(''), d, entries);
  });
}

const BUILDERS = { pp: pauliProducts, gm: gellMann, std: matrixUnits };
const built = new Map<string, readonly SparseElement[]>();

/** Checks that the parameter `name` is a basis that exists in all these Hilbert dimensions. */
export function checkBasis(name: string, basis: unknown, ...dimensions: number[]): BasisName {
  const checked = checkChoice<BasisName>(name, basis, ['pp', 'gm', 'std']);
  for (const d of dimensions) {
    if (checked === 'pp' && defaultBasis(d) !== 'pp') {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `The pp basis needs a dimension that is a power of two, not ${d}; use gm or std for ${name}`,
      );
    }
  }
  return checked;
}

export function sparseBasis(basis: BasisName, d: number): readonly SparseElement[] {
  checkBasis('basis', basis, checkInteger('dimension', d, 1));
  if (d > MAX_DIMENSION) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `Operator bases go up to dimension ${MAX_DIMENSION}, not ${d}`,
    );
  }
  const key = `${basis}${d}`;
  if (!built.has(key)) built.set(key, BUILDERS[basis](d));
  return built.get(key)!;
}

/** `pp` if the Hilbert dimension is a power of two, otherwise `gm`. */
export function defaultBasis(dimension: number): BasisName {
  return 2 ** Math.round(Math.log2(checkInteger('dimension', dimension, 1))) === dimension
    ? 'pp'
    : 'gm';
}

/** The d² operators of a basis, with Tr(Bᵢ† Bⱼ) = δᵢⱼ, for the Hilbert dimension d. */
export function basisElements(basis: BasisName, dimension: number): Matrix[] {
  return sparseBasis(basis, dimension).map(({ entries, squaredNorm }) => {
    const out = allocate(
      dimension,
      dimension,
      entries.some(({ im }) => im !== 0),
    );
    const factor = Math.sqrt(1 / squaredNorm);
    for (const { at, re, im } of entries) {
      if (out.isComplex) out.data.set([re * factor, im * factor], 2 * at);
      else out.data[at] = re * factor;
    }
    return Matrix.adopt(out).tagged(OPERATOR);
  });
}

/** The names of {@link basisElements}, such as `IX`, `Y_{0,2}` or `(0,1)`. */
export function basisLabels(basis: BasisName, dimension: number): string[] {
  return sparseBasis(basis, dimension).map(({ label }) => label);
}
