// What the classifier hands out as evidence. Certificates are plain data, and survive JSON.
import type { Complex } from '../../linalg';

/**
 * A state counts as PPT, or as separable, if it is so once this multiple of the identity is added.
 * Doubles cannot tell which side of a boundary a state on it was meant to be.
 */
export const RESOLUTION = 1e-12;

/** The product state |a⟩ ⊗ |b*⟩. Its twirl has the coordinates |⟨a|W(k,l)|b⟩|² / d. */
export interface ProductState {
  readonly a: readonly Complex[];
  readonly b: readonly Complex[];
}

/** The state is the twirl of a mixture of product states, plus white noise. */
export interface DecompositionCertificate {
  readonly version: 1;
  readonly kind: 'decomposition';
  readonly terms: readonly (ProductState & { readonly weight: number })[];
  /** The weight of the maximally mixed state. */
  readonly noise: number;
}

/** The partial transpose has a negative expectation in Σⱼ vector[j] |j, block − j⟩. */
export interface NptCertificate {
  readonly version: 1;
  readonly kind: 'npt';
  readonly eigenvalue: number;
  readonly block: number;
  readonly vector: readonly Complex[];
}

/** Some polynomials in a and b, over one list of monomials. */
export interface SquareBlock {
  /** How many of the last factors b in each monomial are conjugated. */
  readonly conjugated: number;
  /** [i, j₁, …, j_level] stands for a*ᵢ b_j₁ ⋯ b_j_level. */
  readonly monomials: readonly (readonly number[])[];
  /** The coefficients of each polynomial. */
  readonly squares: readonly (readonly Complex[])[];
}

/**
 * With w(x) = witness[symmetry[x]], the polynomial −Σₓ w(x) |⟨a|W(x)|b⟩|² |b|^(2·level − 2) / d
 * is, within the bound, the sum of the squared moduli of the blocks' polynomials over all cyclic
 * shifts of the indices. It exists when the state has no PPT symmetric extension to `level` copies.
 */
export interface ExtensionProof {
  readonly kind: 'extension';
  readonly level: number;
  readonly symmetry: readonly number[];
  readonly blocks: readonly SquareBlock[];
}

/** Why no separable state exceeds a witness's bound. A search is evidence, but no proof. */
export type WitnessSupport =
  | { readonly kind: 'realignment' }
  | ExtensionProof
  | { readonly kind: 'search'; readonly starts: number };

/** witness · coords exceeds `bound`, which no separable state does. */
export interface WitnessCertificate {
  readonly version: 1;
  readonly kind: 'witness';
  readonly witness: readonly number[];
  readonly bound: number;
  readonly support: WitnessSupport;
}

/** The evidence for a class: plain data, which {@link verifyBellCertificate} checks. */
export type BellCertificate = DecompositionCertificate | NptCertificate | WitnessCertificate;
