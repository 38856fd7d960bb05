// The part of the checker that reads a sum of squares.
import { checkInteger, checkList } from '../../core';
import type { ExtensionProof } from './certificates';
import { checkAmplitudes, checkIndices, checkObject } from './numbers';
import { roots } from '../products';
import { isSymmetry } from '../symmetries';

/** A polynomial in a, b and their conjugates, with what is needed to bound its rounding errors. */
class Polynomial {
  readonly #coefficients = new Map<number, { re: number; im: number; terms: number }>();
  #mass = 1;

  /** Adds a sum of `terms` products, whose moduli total at most `mass`, to one coefficient. */
  add(key: number, re: number, im: number, terms: number, mass: number): void {
    const coefficient = this.#coefficients.get(key) ?? { re: 0, im: 0, terms: 0 };
    if (coefficient.terms === 0) this.#coefficients.set(key, coefficient);
    coefficient.re += re;
    coefficient.im += im;
    coefficient.terms += Math.max(terms, 1);
    this.#mass += mass;
  }

  /** A bound on the modulus at unit vectors, where no monomial exceeds 1. */
  bound(): number {
    let [norm, terms] = [0, 0];
    for (const coefficient of this.#coefficients.values()) {
      norm += Math.abs(coefficient.re) + Math.abs(coefficient.im);
      terms = Math.max(terms, coefficient.terms);
    }
    return (norm + (terms + 16) * Number.EPSILON * this.#mass) * (1 + 1e-6);
  }
}

/**
 * Numbers for a monomial and for its conjugate, after a shift of its indices. The sum of one of each
 * names their product: its digits are the indices of a* and a, and the powers of each b and b*.
 */
function keysOf(
  d: number,
  indices: readonly number[],
  conjugated: number,
  shift: number,
): number[] {
  const i = (indices[0] + shift) % d;
  let [plain, starred] = [0, 0];
  for (let place = 1; place < indices.length; place++) {
    const digit = indices.length ** ((indices[place] + shift) % d);
    if (place < indices.length - conjugated) plain += digit;
    else starred += digit;
  }
  const base = indices.length ** d;
  return [(i * d * base + plain) * base + starred, (i * base + starred) * base + plain];
}

/** Adds Σₓ w(x) |⟨a|W(x)|b⟩|² |b|^(2·level − 2) / d. */
function addWitness(polynomial: Polynomial, d: number, level: number, w: readonly number[]): void {
  for (let word = 0; word < d ** (level + 2); word++) {
    const digit = (_: unknown, place: number): number => Math.floor(word / d ** place) % d;
    const [i, j, l, ...rest] = Array.from({ length: level + 2 }, digit);
    const key = keysOf(d, [i, i + l, ...rest], 0, 0)[0] + keysOf(d, [j, j + l, ...rest], 0, 0)[1];
    for (let k = 0; k < d; k++) {
      const [{ re, im }, weight] = [roots(d)[(k * (i - j + d)) % d], w[k + d * l] / d];
      polynomial.add(key, weight * re, weight * im, 1, Math.abs(weight));
    }
  }
}

/**
 * The bound on witness · p over separable p that the proof establishes. The witness's polynomial
 * plus the squares leaves a small remainder, and the squares are never negative.
 */
export function extensionBound(
  d: number,
  witness: readonly number[],
  proof: ExtensionProof,
): number {
  // Within these limits the keys are exact integers.
  checkInteger('the dimension of an extension proof', d, 2, 8);
  const level = checkInteger('level', proof.level, 1, 4);
  const symmetry = checkIndices('symmetry', proof.symmetry, d * d, d * d);
  if (!isSymmetry(d, symmetry)) return Infinity;
  const remainder = new Polynomial();
  addWitness(
    remainder,
    d,
    level,
    symmetry.map((x) => witness[x]),
  );
  for (const block of checkList('blocks', proof.blocks)) {
    const conjugated = checkInteger('conjugated', checkObject('block', block).conjugated, 0, level);
    const monomials = checkList('monomials', block.monomials);
    const size = checkInteger('the number of monomials', monomials.length, 0, 1024);
    const squares = checkList('squares', block.squares).map((v) =>
      checkAmplitudes('square', v, size),
    );
    const keys = monomials.map((monomial) => {
      const indices = checkIndices('monomial', monomial, level + 1, d);
      return roots(d).map((_, shift) => keysOf(d, indices, conjugated, shift));
    });
    for (let p = 0; p < size; p++) {
      for (let q = 0; q < size; q++) {
        let [re, im, mass] = [0, 0, 0];
        for (const square of squares) {
          const [x, y] = [square[p], square[q]];
          re += x.re * y.re + x.im * y.im;
          im += x.im * y.re - x.re * y.im;
          mass += (Math.abs(x.re) + Math.abs(x.im)) * (Math.abs(y.re) + Math.abs(y.im));
        }
        for (let shift = 0; shift < d; shift++) {
          remainder.add(keys[p][shift][0] + keys[q][shift][1], re, im, squares.length, mass);
        }
      }
    }
  }
  return remainder.bound();
}
