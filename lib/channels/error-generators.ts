// Elementary error generators: Blume-Kohout et al., PRX Quantum 3, 020335 (2022).
import { checkChoice, checkInteger, checkList, invalidArgument } from '../core';
import { Matrix, SUPEROPERATOR } from '../linalg';
import { basisElements, basisLabels, defaultBasis } from './bases';
import { rebased } from './coordinates';

/** Hamiltonian, stochastic, correlation or active. */
export type ElementaryGeneratorType = 'H' | 'S' | 'C' | 'A';

const I = { re: 0, im: 1 };

/** ρ ↦ AρB, on row-major vec(ρ). */
const sandwich = (a: Matrix, b: Matrix): Matrix => a.kron(b.transpose());
const left = (a: Matrix): Matrix => sandwich(a, Matrix.identity(a.rows));
const right = (b: Matrix): Matrix => sandwich(Matrix.identity(b.rows), b);

/** ρ ↦ PρQ − ½{QP, ρ} */
function dissipator(p: Matrix, q: Matrix): Matrix {
  const half = q.mul(p).scale(0.5);
  return sandwich(p, q).sub(left(half)).sub(right(half));
}

function generator(type: ElementaryGeneratorType, [p, q]: Matrix[]): Matrix {
  switch (type) {
    case 'H':
      return right(p).sub(left(p)).scale(I);
    case 'S':
      return dissipator(p, p);
    case 'C':
      return dissipator(p, q).add(dissipator(q, p));
    case 'A':
      return dissipator(p, q).sub(dissipator(q, p)).scale(I);
  }
}

/**
 * ρ ↦ −i[H, ρ] + Σ (PρQ − ½{QP, ρ}) over the pairs (P, Q), in the default basis. It is complex if
 * it does not preserve Hermiticity.
 */
export function lindbladian(
  hamiltonian: Matrix,
  pairs: readonly (readonly [Matrix, Matrix])[],
): Matrix {
  const sum = pairs.reduce(
    (total, [p, q]) => total.add(dissipator(p, q)),
    generator('H', [hamiltonian]),
  );
  const basis = defaultBasis(hamiltonian.rows);
  return rebased(sum, 'std', basis).tagged(SUPEROPERATOR[basis]);
}

/**
 * An elementary error generator, as a real superoperator in the default basis:
 *
 * - H_P(ρ) = −i[P, ρ]
 * - S_P(ρ) = PρP − ½{P², ρ}
 * - C_PQ(ρ) = PρQ + QρP − ½{{P, Q}, ρ}
 * - A_PQ(ρ) = i(PρQ − QρP + ½{[P, Q], ρ})
 *
 * `labels` names P, or P and Q, among the default basis's labels. They are scaled to Tr P² = d,
 * which for qubits gives the plain Pauli products: exp(θ/2 · H_X) rotates by θ about X.
 */
export function elementaryGenerator(
  type: ElementaryGeneratorType,
  labels: string | readonly string[],
  dimension: number,
): Matrix {
  checkChoice('type', type, ['H', 'S', 'C', 'A']);
  checkInteger('dimension', dimension, 2);
  const names = typeof labels === 'string' ? [labels] : checkList('labels', labels);
  const count = type === 'H' || type === 'S' ? 1 : 2;
  if (names.length !== count || names[0] === names[1]) {
    const expected = count === 1 ? 'one label' : 'two different labels';
    throw invalidArgument(`labels of a generator of type ${type}`, expected, labels);
  }
  const basis = defaultBasis(dimension);
  const known = basisLabels(basis, dimension);
  const elements = basisElements(basis, dimension);
  const operators = names.map((name) => {
    const index = known.indexOf(name);
    if (index > 0) return elements[index].scale(Math.sqrt(dimension));
    const expected = `a ${basis} label from ${known[1]} to ${known.at(-1)}`;
    throw invalidArgument(`a generator on dimension ${dimension}`, expected, name);
  });
  return rebased(generator(type, operators), 'std', basis).realPart().tagged(SUPEROPERATOR[basis]);
}
