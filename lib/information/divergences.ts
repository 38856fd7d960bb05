// Semidefinite programs whose solutions have a closed form.
import { sum } from '../core';
import { Matrix } from '../linalg';
import {
  type BipartiteDimensions,
  type BipartiteState,
  type State,
  gram,
  leak,
  marginals,
  rootOf,
  sandwich,
  scaledVectors,
  toBipartite,
  toStates,
} from './states';

/** The root fidelity, with the solutions of its program. */
export interface RootFidelityOptimum {
  readonly value: number;
  /** The X with [[ρ, X], [X†, σ]] ⪰ 0 and Re Tr X = value. */
  readonly x: Matrix;
  /**
   * Y and Z with Tr ρY = Tr σZ = value, and [[Y, −1], [−1, Z]] ⪰ 0 on the support of ρ ⊕ σ.
   * For singular states no optimal pair meets that constraint on the whole space.
   */
  readonly y: Matrix;
  readonly z: Matrix;
}

/** The max-relative entropy, with the solutions of its program. */
export interface MaxRelativeEntropyOptimum {
  readonly value: number;
  /** The least λ with ρ ⪯ λσ, which is 2^value. */
  readonly lambda: number;
  /** M ⪰ 0 with Tr σM = 1 and Tr ρM = λ. If λ is infinite, Tr σM = 0 and Tr ρM > 0. */
  readonly witness: Matrix;
}

/** √F(ρ, σ) = ‖√ρ √σ‖₁. */
export function rootFidelity(rho: Matrix, sigma: Matrix): number {
  const [r, s] = toStates('rootFidelity', rho, sigma).map(rootOf);
  return Math.min(r.adjoint().mul(s).norm('trace'), 1);
}

/** {@link rootFidelity} with the optimal variables of its primal and dual program. */
export function rootFidelityOptimum(rho: Matrix, sigma: Matrix): RootFidelityOptimum {
  const [r, s] = toStates('rootFidelityOptimum', rho, sigma).map(rootOf);
  const { u, singularValues, v } = r.adjoint().mul(s).svd();
  const [left, right] = [r.mul(u), s.mul(v)];
  const inverse = Matrix.diagonal(singularValues.map((x) => (x > 1e-14 ? 1 / x : 0)));
  return {
    value: Math.min(sum(singularValues), 1),
    x: left.mul(right.adjoint()),
    y: sandwich(right, inverse),
    z: sandwich(left, inverse),
  };
}

/** {@link maxRelativeEntropy} with the optimal variables of its primal and dual program. */
export function maxRelativeEntropyOptimum(rho: Matrix, sigma: Matrix): MaxRelativeEntropyOptimum {
  return maxRelativeEntropyOf(...toStates('maxRelativeEntropyOptimum', rho, sigma));
}

function maxRelativeEntropyOf(a: State, b: State): MaxRelativeEntropyOptimum {
  if (b.kernel && leak(a, b) > 0) {
    return { value: Infinity, lambda: Infinity, witness: gram(b.kernel) };
  }
  const whitening = scaledVectors(b, -0.5);
  const { u, singularValues } = whitening.adjoint().mul(rootOf(a)).svd();
  const largest = Math.max(singularValues[0], 1);
  const witness = gram(whitening.mul(u.block(0, 0, u.rows, 1)));
  return { value: 2 * Math.log2(largest), lambda: largest ** 2, witness };
}

/** D_max(ρ‖σ) = log₂ min {λ : ρ ⪯ λσ}; Infinity if ρ leaves the support of σ. */
export function maxRelativeEntropy(rho: Matrix, sigma: Matrix): number {
  return maxRelativeEntropyOf(...toStates('maxRelativeEntropy', rho, sigma)).value;
}

/** Each marginal is inverted by itself: an eigenvalue of their product could pass for rounding. */
export function maxMutualInformationOf(state: BipartiteState): number {
  const [a, b] = marginals(state).map((marginal) => scaledVectors(marginal, -0.5).adjoint());
  const whitened = a.kron(b).mul(rootOf(state));

  return Math.max(2 * Math.log2(whitened.norm('spectral')), 0);
}

/** I_max(A:B) = D_max(ρ ‖ ρ_A ⊗ ρ_B). */
export function maxMutualInformation(rho: Matrix, dims: BipartiteDimensions): number {
  return maxMutualInformationOf(toBipartite(rho, dims));
}
