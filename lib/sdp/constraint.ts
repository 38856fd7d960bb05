import { SDP_LIMITS } from '../addon';
import { GatescopeError } from '../core';
import { type Terms, combine, conjugateTerms, largestCoefficient } from './terms';

/** What a constraint asks of its expression. */
export type Cone = 'zero' | 'nonnegative' | 'semidefinite';

/** An equality or inequality, made by `eq`, `geq`, `leq`, `geqEntries` or `leqEntries`. */
export class SdpConstraint {
  /** @internal */
  readonly cone: Cone;
  /** @internal */
  readonly terms: Terms;
  /** Keeps the published type from matching every object. */
  declare private readonly brand: never;

  /** @internal */
  constructor(cone: Cone, terms: Terms) {
    if (terms?.parts === undefined) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Create an SdpConstraint with a method of an expression, such as eq or geq',
      );
    }
    if (cone === 'semidefinite' && terms.rows > SDP_LIMITS.blockSize) {
      throw new GatescopeError(
        'ERR_LIMIT',
        `A matrix inequality of size ${terms.rows} is past the limit of ${SDP_LIMITS.blockSize}`,
      );
    }
    this.cone = cone;
    this.terms = terms;
  }
}

/** Whether it equals its adjoint for all unknowns, to `tolerance` times the largest coefficient. */
export function isHermitian(terms: Terms, tolerance: number): boolean {
  if (terms.rows !== terms.cols) return false;
  const { parts } = combine(terms.rows, terms.cols, [
    [terms, (i, j, emit) => emit(i, j, 1, 0)],
    [conjugateTerms(terms), (i, j, emit) => emit(j, i, -1, 0)],
  ]);
  return largestCoefficient(parts.values()) <= tolerance * largestCoefficient(terms.parts.values());
}

/** Whether it is real for all unknowns, in the same sense. */
export function isReal({ parts }: Terms, tolerance: number): boolean {
  const noise = tolerance * largestCoefficient(parts.values());
  return [...parts.values()].every(({ im }) => im.every((value) => Math.abs(value) <= noise));
}
