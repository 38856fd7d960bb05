// The checker. It calls no native code and no solver, and sets aside a bound on its own rounding:
// a sum of m products is off by at most (m + 16) ε times the sum of their moduli.
import { checkChoice, checkInteger, checkList, checkNumber, sum } from '../../core';
import type { Complex } from '../../linalg';
import {
  type BellCertificate,
  type DecompositionCertificate,
  type NptCertificate,
  RESOLUTION,
  type WitnessCertificate,
} from './certificates';
import { MAX_ENTRY, checkAmplitudes, checkObject, checkReals } from './numbers';
import { addTwirl, roots, squaredLength } from '../products';
import { extensionBound } from './squares';
import { BellState, type BellStateLike } from '../state';

const { EPSILON } = Number;

/** What a certificate proves, or why it proves nothing. */
export type BellVerification =
  | {
      readonly proven: true;
      readonly class: 'SEP' | 'BOUND' | 'NPT';
      /** False if the state was shown separable, or PPT, only with 1e-12 times the identity added. */
      readonly exact: boolean;
    }
  | { readonly proven: false; readonly reason: string };

const refuse = (reason: string): BellVerification => ({ proven: false, reason });

/**
 * What the terms leave is t·1 + Δ. That is separable if the Frobenius norm of Δ is at most t
 * (Gurvits and Barnum), so the noise absorbs the errors in the terms.
 */
function verifyDecomposition(
  { coords, dimension: d }: BellState,
  certificate: DecompositionCertificate,
): BellVerification {
  const rest = Float64Array.from(coords);
  const terms = checkList('terms', certificate.terms);
  let size = 1;
  for (const term of terms) {
    const weight = checkNumber('weight', checkObject('term', term).weight, -MAX_ENTRY, MAX_ENTRY);
    if (weight < 0) return refuse('A weight is negative');
    const [a, b] = [checkAmplitudes('a', term.a, d), checkAmplitudes('b', term.b, d)];
    addTwirl(rest, -weight, { a, b });
    size += weight * squaredLength(a) * squaredLength(b);
  }
  const level = sum(rest) / (d * d);
  const rounding = (terms.length + d * d + 2 * d + 48) * EPSILON * size;
  const excess = Math.sqrt(sum(rest.map((r) => (r - level) ** 2))) + rounding - level;
  const noiseAgrees = Math.abs(checkNumber('noise', certificate.noise) - level * d * d) <= 1e-9;
  if (excess <= RESOLUTION && noiseAgrees)
    return { proven: true, class: 'SEP', exact: excess <= 0 };
  return refuse('The terms do not add up to the state');
}

/** The partial transpose within the span of |j, block − j⟩. */
function transposedBlock({ coords, dimension: d }: BellState, block: number): Complex[][] {
  return roots(d).map((_, i) =>
    roots(d).map((_, j) => {
      let [re, im] = [0, 0];
      for (let k = 0; k < d; k++) {
        const weight = coords[k + d * ((block + 2 * d - i - j) % d)] / d;
        const w = roots(d)[(k * (i - j + d)) % d];
        re += weight * w.re;
        im += weight * w.im;
      }
      return { re, im };
    }),
  );
}

/** Covers the errors in a block's entries, and in a quadratic form or Cholesky factor of it. */
const blockRounding = (d: number): number => (2 * d * d + 8 * d + 32) * EPSILON;

/** Whether elimination, which is Cholesky's method, meets only positive pivots in every block. */
export function isPpt(state: BellState, shift: number): boolean {
  const d = state.dimension;
  for (let block = 0; block < d; block++) {
    const m = transposedBlock(state, block);
    for (let p = 0; p < d; p++) {
      const pivot = m[p][p].re + (shift - blockRounding(d));
      if (!(pivot > 0)) return false;
      for (let i = p + 1; i < d; i++) {
        for (let j = p + 1; j <= i; j++) {
          const [x, y, { re, im }] = [m[i][p], m[j][p], m[i][j]];
          m[i][j] = {
            re: re - (x.re * y.re + x.im * y.im) / pivot,
            im: im - (x.im * y.re - x.re * y.im) / pivot,
          };
        }
      }
    }
  }
  return true;
}

function verifyNpt(state: BellState, certificate: NptCertificate): BellVerification {
  const d = state.dimension;
  const v = checkAmplitudes('vector', certificate.vector, d);
  let value = 0;
  transposedBlock(state, checkInteger('block', certificate.block, 0, d - 1)).forEach((row, i) =>
    row.forEach(({ re, im }, j) => {
      const [p, q] = [v[i], v[j]];
      value += re * (p.re * q.re + p.im * q.im) - im * (p.re * q.im - p.im * q.re);
    }),
  );
  if (value < -blockRounding(d) * (1 + squaredLength(v)))
    return { proven: true, class: 'NPT', exact: true };
  return refuse('The partial transpose is not negative on the vector');
}

/**
 * The Fourier transform of a separable state is 1 at the origin and has 1-norm at most d − 1
 * elsewhere, which is the realignment criterion. Parseval's identity turns that into a bound.
 */
function realignmentBound(d: number, witness: readonly number[]): number {
  let peak = 0;
  for (let y = 1; y < d * d; y++) {
    let [re, im] = [0, 0];
    for (let x = 0; x < d * d; x++) {
      const w = roots(d)[(x * y + Math.floor(x / d) * Math.floor(y / d)) % d];
      re += witness[x] * w.re;
      im += witness[x] * w.im;
    }
    peak = Math.max(peak, Math.hypot(re, im));
  }
  const rounding = (d * d + 16) * EPSILON * (1 + sum(witness.map(Math.abs)));
  return (sum(witness) + (d - 1) * peak) / (d * d) + rounding;
}

function verifyWitness(state: BellState, certificate: WitnessCertificate): BellVerification {
  const { coords, dimension: d } = state;
  const witness = checkReals('witness', certificate.witness, d * d);
  const bound = checkNumber('bound', certificate.bound, -MAX_ENTRY, MAX_ENTRY);
  const support = checkObject('support', certificate.support);
  checkChoice('support.kind', support.kind, ['realignment', 'extension', 'search']);
  const terms = coords.map((weight, x) => weight * (witness[x] - bound));
  if (!(sum(terms) > (d * d + 16) * EPSILON * (1 + sum(terms.map(Math.abs))))) {
    return refuse('The state does not exceed the bound');
  }
  const exact = isPpt(state, 0);
  if (!exact && !isPpt(state, RESOLUTION)) return refuse('The state is not PPT');
  if (support.kind === 'search') return refuse('The bound comes from a local search');
  const proven =
    support.kind === 'extension'
      ? extensionBound(d, witness, support)
      : realignmentBound(d, witness);
  if (proven <= bound) return { proven: true, class: 'BOUND', exact };
  return refuse('The bound does not follow from its proof');
}

/**
 * Says what a certificate proves of a state, trusting nothing about where it came from. One that is
 * not well formed throws.
 */
export function verifyBellCertificate(
  state: BellStateLike,
  certificate: BellCertificate,
): BellVerification {
  const checked = BellState.from(state);
  checkInteger('certificate.version', checkObject('certificate', certificate).version, 1, 1);
  checkChoice('certificate.kind', certificate.kind, ['decomposition', 'npt', 'witness']);
  if (certificate.kind === 'decomposition') return verifyDecomposition(checked, certificate);
  return certificate.kind === 'npt'
    ? verifyNpt(checked, certificate)
    : verifyWitness(checked, certificate);
}
