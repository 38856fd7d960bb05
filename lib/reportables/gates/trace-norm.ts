// The gradients of trace distances.
import { Matrix } from '../../linalg';
import { type GateLike, choiState, toChannels } from '../operands';
import type { ChoiLinearization } from './distances';

/** The Γ with d(½‖X‖₁) = Tr(Γ dX), for Hermitian X: half its sign. */
export function halfSign(difference: Matrix): Matrix {
  const { values, vectors } = difference.hermitianPart().eigh();
  return vectors.mul(Matrix.diagonal(values.map((x) => Math.sign(x) / 2))).mul(vectors.adjoint());
}

/** The gradient of the Choi trace distance alone; `value` is not computed. */
export function choiTraceGradient(actual: GateLike, target: GateLike): ChoiLinearization {
  const [a, b] = toChannels(actual, target);
  const sign = halfSign(choiState('actual', a).sub(choiState('target', b)));
  return { value: NaN, gradient: sign.scale(1 / a.inputDimension) };
}
