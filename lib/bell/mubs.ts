// Mutually unbiased bases. For d = pᵐ, take d symmetric m×m matrices over Z_p whose differences are
// all regular. Each gives the basis of the vectors Σₓ ζ^(xᵀMx) ω_p^(b·x) |x⟩ / √d, where ζ is ω_p,
// or i for p = 2 (Bandyopadhyay, Boykin, Roychowdhury and Vatan).
import { rootOfUnity } from '../channels';
import { dot } from '../core';
import { Matrix, UNITARY } from '../linalg';
import { checkDimension } from './bases';

/** The Hankel matrices of the sequences that obey one linear recurrence of order m. */
function hankelFamily(
  p: number,
  words: readonly number[][],
  recurrence: readonly number[],
): number[][][] {
  const m = recurrence.length;
  return words.map((start) => {
    const sequence = [...start];
    while (sequence.length < 2 * m - 1) sequence.push(dot(recurrence, sequence.slice(-m)) % p);
    return start.map((_, i) => sequence.slice(i, i + m));
  });
}

function primePowerBases(p: number, m: number): Matrix[] {
  const d = p ** m;
  const words = Array.from({ length: d }, (_, x) =>
    Array.from({ length: m }, (_, place) => Math.floor(x / p ** place) % p),
  );
  const isRegular = (matrix: number[][]): boolean =>
    words.slice(1).every((x) => matrix.some((row) => dot(row, x) % p !== 0));
  // A family is a linear space, and is regular but for zero when the recurrence is irreducible.
  const family = words
    .map((recurrence) => hankelFamily(p, words, recurrence))
    .find((matrices) => matrices.slice(1).every(isRegular)) as number[][][];
  const order = p === 2 ? 4 : p;
  const bases = family.map((matrix) =>
    Matrix.fromFunction(d, d, (x, b) => {
      const quadratic = dot(
        words[x],
        matrix.map((row) => dot(row, words[x])),
      );
      return rootOfUnity(order, quadratic + (order / p) * dot(words[x], words[b]));
    }).scale(1 / Math.sqrt(d)),
  );
  return [Matrix.identity(d), ...bases];
}

/**
 * Unitaries whose columns are mutually unbiased bases, the computational one first. There are d + 1
 * if d is a prime power, and otherwise one more than the least prime power in its factorization.
 */
export function mutuallyUnbiasedBases(d: number): Matrix[] {
  const factors: Matrix[][] = [];
  for (let p = 2, rest = checkDimension(d); rest > 1; p++) {
    let m = 0;
    for (; rest % p === 0; rest /= p) m++;
    if (m > 0) factors.push(primePowerBases(p, m));
  }
  return factors
    .reduce((left, right) => left.slice(0, right.length).map((basis, i) => basis.kron(right[i])))
    .map((basis) => basis.tagged(UNITARY));
}
