// The entropies that are functions of a spectrum, in bits.
import { checkList, checkNumber, invalidArgument, sum } from '../core';
import type { Matrix } from '../linalg';
import {
  type BipartiteDimensions,
  type Support,
  TRACE_TOLERANCE,
  marginals,
  toBipartite,
  toState,
} from './states';

function entropyOf({ values }: Pick<Support, 'values'>): number {
  const norm = sum(values);
  return sum(values.map((p) => (p > 0 ? (p / norm) * (Math.log2(norm) - Math.log2(p)) : 0)));
}

/** H(p) = −Σ p log₂ p. */
export function shannonEntropy(probabilities: Iterable<number>): number {
  const values = checkList('probabilities', probabilities).map((p, i) =>
    checkNumber(`probabilities[${i}]`, p, 0),
  );
  if (Math.abs(sum(values) - 1) <= TRACE_TOLERANCE) return entropyOf({ values });
  throw invalidArgument('the sum of probabilities', '1', sum(values));
}

/** S(ρ) = −Tr ρ log₂ ρ. */
export function vonNeumannEntropy(rho: Matrix): number {
  return entropyOf(toState('rho', rho));
}

/** I(A⟩B) = S(B) − S(AB), or with `traced` = 1, I(B⟩A) = S(A) − S(AB). */
export function coherentInformation(
  rho: Matrix,
  dims: BipartiteDimensions,
  traced: 0 | 1 = 0,
): number {
  if (traced !== 0 && traced !== 1) throw invalidArgument('traced', '0 or 1', traced);
  const state = toBipartite(rho, dims);
  return entropyOf(marginals(state)[1 - traced]) - entropyOf(state);
}

/** I(A:B) = S(A) + S(B) − S(AB). */
export function mutualInformation(rho: Matrix, dims: BipartiteDimensions): number {
  const state = toBipartite(rho, dims);
  return Math.max(sum(marginals(state).map(entropyOf)) - entropyOf(state), 0);
}
