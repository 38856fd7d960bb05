import { basisElements, defaultBasis } from '../../channels';
import { Matrix } from '../../linalg';
import { type GateLike, asComplex, choiState, dimensionOf, toSuperoperator } from '../operands';

const frames = new Map<number, Matrix>();

/** Column m is basis element m, with its entry (out, in) at row in·d + out, as in a Choi matrix. */
function frameOf(d: number): Matrix {
  let frame = frames.get(d);
  if (!frame) {
    const columns = basisElements(defaultBasis(d), d).map((b) =>
      b.transpose().toComplexArray().flat(),
    );
    frame = Matrix.from(columns).transpose();
    frames.set(d, frame);
  }
  return frame;
}

/**
 * The Choi state in the default basis, also called the χ matrix: A(ρ) = Σ χₘₙ Pₘ ρ Pₙ, with the
 * basis scaled to Tr P² = d. Its trace is 1 for a trace-preserving gate.
 */
export function choiMatrix(gate: GateLike): Matrix {
  const a = toSuperoperator('gate', gate);
  const frame = frameOf(dimensionOf(a));
  return asComplex(frame.adjoint().mul(choiState('gate', a)).mul(frame));
}

/** The eigenvalues of the Choi state, ascending. A negative one shows that the gate is not CP. */
export function choiEigenvalues(gate: GateLike): number[] {
  return choiState('gate', gate).eighValues();
}

/** The trace of the Choi state. */
export function choiTrace(gate: GateLike): number {
  return choiState('gate', gate).trace().re;
}

/** The largest Choi eigenvalue, which no entanglement fidelity with a unitary exceeds. */
export function fidelityUpperBound(gate: GateLike): number {
  return Math.max(...choiEigenvalues(gate));
}
