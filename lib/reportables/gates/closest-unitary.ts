import { QuantumChannel, defaultBasis } from '../../channels';
import { dot } from '../../core';
import { Matrix, randomUnitary } from '../../linalg';
import {
  type GateLike,
  choiState,
  dimensionOf,
  gateOf,
  numericalError,
  toSuperoperator,
  toSuperoperators,
} from '../operands';
import { entanglementFidelity, jtraceDistance } from './distances';

const MAX_STEPS = 20000;
const EXTRA_STARTS = 16;

/** The unitary nearest a d×d matrix, both written as columns. */
function nearestUnitary(column: Matrix): Matrix {
  const d = dimensionOf(column);
  return column
    .reshape(d, d)
    .polar()
    .unitary.reshape(d * d, 1);
}

/**
 * Climbs to a local maximum of u†·form·u over unitaries. The form is positive, hence convex, so
 * maximizing its linearization never lowers it.
 */
function climb(form: Matrix, start: Matrix): { u: Matrix; height: number; converged: boolean } {
  let u = nearestUnitary(start);
  let converged = false;
  for (let step = 0; step < MAX_STEPS && !converged; step++) {
    const next = nearestUnitary(form.mul(u));
    converged = next.sub(u).norm('max') < 1e-14;
    u = next;
  }
  return { u, height: u.adjoint().mul(form).mul(u).trace().re, converged };
}

/** The d×d unitary of {@link closestUnitary}, with an arbitrary phase. */
export function closestUnitaryOperator(gate: Matrix): Matrix {
  const [size, d] = [gate.rows, dimensionOf(gate)];
  const state = choiState('gate', gate);
  const { values, vectors } = state.eigh();
  const spread = values[size - 1] - values[0];
  if (spread < 1e-14) return Matrix.identity(d);
  // All unitaries have one norm, so a shift moves no maximum. The margin keeps each step regular.
  const form = state.scale(1 / spread).add(Matrix.identity(size).scale(0.01 - values[0] / spread));

  let best = climb(form, vectors.block(0, size - 1, size, 1));
  // Near a unitary the leading Kraus operator leads to the maximum; far from one there are several.
  const dominant = values[size - 2] - values[0] < 0.2 * spread && best.height > 0.9 * d;
  const attainsBound = best.height > (1.01 - 1e-13) * d;
  for (let k = 0; !dominant && !attainsBound && k < EXTRA_STARTS; k++) {
    const start =
      k < 3
        ? vectors.block(0, size - 2 - k, size, 1)
        : randomUnitary(d, { seed: k }).reshape(size, 1);
    const other = climb(form, start);
    const margin = other.converged && !best.converged ? -1e-12 : 1e-12;
    if (other.height > best.height + margin) best = other;
  }
  if (!best.converged) throw numericalError('The search for the closest unitary did not converge');
  // A Choi vector is indexed by input first.
  return best.u.reshape(d, d).transpose();
}

/** The superoperator of the unitary with which the gate has the highest entanglement fidelity. */
export function closestUnitary(gate: GateLike): Matrix {
  const u = closestUnitaryOperator(toSuperoperator('gate', gate, 'closestUnitary'));
  return QuantumChannel.fromUnitary(u).superoperator(defaultBasis(u.rows)).realPart();
}

/** The entanglement fidelity of a gate with its {@link closestUnitary}. */
export function maximumFidelity(gate: GateLike): number {
  const a = toSuperoperator('gate', gate, 'maximumFidelity');
  return dot(a.data, closestUnitary(a).data) / a.rows;
}

/** The Choi trace distance from a gate to its {@link closestUnitary}. */
export function maximumTraceDistance(gate: GateLike): number {
  const a = gateOf('maximumTraceDistance', gate);
  return jtraceDistance(a, closestUnitary(a));
}

/** The entanglement fidelity of the {@link closestUnitary} of a gate with that of its target. */
export function closestUnitaryFidelity(actual: GateLike, target: GateLike): number {
  const [a, b] = toSuperoperators(actual, target, 'closestUnitaryFidelity');
  return entanglementFidelity(closestUnitary(a), closestUnitary(b));
}
