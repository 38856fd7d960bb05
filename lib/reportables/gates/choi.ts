import { chiFrame } from '../../channels';
import { CHI, type Matrix } from '../../linalg';
import {
  type GateLike,
  asComplex,
  choiState,
  dimensionOf,
  gateOf,
  toSuperoperator,
} from '../operands';

/**
 * The Choi state in the default basis, also called the χ matrix: A(ρ) = Σ χₘₙ Pₘ ρ Pₙ, with the
 * basis scaled to Tr P² = d. Its trace is 1 for a trace-preserving gate.
 */
export function choiMatrix(gate: GateLike): Matrix {
  const a = toSuperoperator('gate', gate, 'choiMatrix');
  const frame = chiFrame(dimensionOf(a));
  return asComplex(frame.adjoint().mul(choiState('gate', a)).mul(frame)).tagged(CHI);
}

/** The eigenvalues of the Choi state, ascending. A negative one shows that the gate is not CP. */
export function choiEigenvalues(gate: GateLike): number[] {
  return choiState('gate', gateOf('choiEigenvalues', gate)).eighValues();
}

/** The trace of the Choi state. */
export function choiTrace(gate: GateLike): number {
  return choiState('gate', gateOf('choiTrace', gate)).trace().re;
}

/** The largest Choi eigenvalue, which no entanglement fidelity with a unitary exceeds. */
export function fidelityUpperBound(gate: GateLike): number {
  return Math.max(...choiEigenvalues(gateOf('fidelityUpperBound', gate)));
}
