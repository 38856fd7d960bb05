// How far a gate is from its target. Those that go through the Choi matrix take any two dimensions.
import { QuantumChannel, defaultBasis, halfDiamondBounds } from '../../channels';
import { dot } from '../../core';
import { Matrix } from '../../linalg';
import {
  type GateLike,
  choiState,
  dimensionOf,
  gatesOf,
  numericalError,
  remembered,
  toChannels,
  toSuperoperators,
} from '../operands';
import type { Linearization } from '../quantity/definition';
import { halfTraceNorm, isRankOne, uhlmannFidelity } from '../spam/states';

/** A value, and where it is differentiable the Hermitian Γ with d(value) = Tr(Γ dJ), J unnormalized. */
export interface ChoiLinearization {
  readonly value: number;
  readonly gradient?: Matrix;
}

/** The map from Choi matrices to superoperators is an isometry, so it carries gradients too. */
export function bySuperoperator({ value, gradient }: ChoiLinearization): Linearization {
  if (!gradient) return { value };
  const basis = defaultBasis(dimensionOf(gradient));
  return {
    value,
    gradient: QuantumChannel.ofChoi(gradient, dimensionOf(gradient)).superoperator(basis).realPart()
      .data,
  };
}

/** `offset + factor · value`. */
export function affine(of: Linearization, offset: number, factor: number): Linearization {
  return { value: offset + factor * of.value, gradient: of.gradient?.map((x) => factor * x) };
}

const hasOneKrausOperator = remembered((target: Matrix) =>
  isRankOne(choiState('target', target).eighValues()),
);

export function choiFidelity(actual: GateLike, target: GateLike): ChoiLinearization {
  const [a, b] = toChannels(actual, target);
  const { value, gradient } = uhlmannFidelity(choiState('actual', a), choiState('target', b));
  return { value, gradient: gradient?.scale(1 / a.inputDimension) };
}

export function linearizedFidelity(actual: GateLike, target: GateLike): Linearization {
  const [a, b] = toSuperoperators(actual, target);
  if (!hasOneKrausOperator(b)) return bySuperoperator(choiFidelity(a, b));
  return { value: dot(a.data, b.data) / a.rows, gradient: b.data.map((x) => x / a.rows) };
}

/** The fidelity of the two Choi states. For a unitary target it is Tr(BᵀA)/d², even if A is not CP. */
export function entanglementFidelity(actual: GateLike, target: GateLike): number {
  const [a, b] = gatesOf('entanglementFidelity', actual, target);
  // Only a Choi matrix can be square and yet join two different dimensions.
  const matrices = [a, b].every(
    (m) => m instanceof Matrix && m.rows === m.cols && m.kind !== 'choi',
  );
  return (matrices ? linearizedFidelity : choiFidelity)(a, b).value;
}

/** 1 − {@link entanglementFidelity}. A gate that is not CP can make it negative. */
export function entanglementInfidelity(actual: GateLike, target: GateLike): number {
  return 1 - entanglementFidelity(...gatesOf('entanglementInfidelity', actual, target));
}

export function linearizedAvgInfidelity(actual: GateLike, target: GateLike): Linearization {
  const [a, b] = toSuperoperators(actual, target);
  const d = dimensionOf(a);
  const { value, gradient } = affine(linearizedFidelity(a, b), d / (d + 1), -d / (d + 1));
  // A₀₀ is the mean trace of an output; what it lacks of 1 is loss.
  if (gradient) gradient[0] -= 1 / (d + 1);
  return { value: value + (1 - a.data[0]) / (d + 1), gradient };
}

/**
 * One minus the fidelity of the outputs, averaged over pure inputs: d/(d + 1) times the entanglement
 * infidelity for a trace-preserving gate, plus (1 − A₀₀)/(d + 1) for any other.
 */
export function avgGateInfidelity(actual: GateLike, target: GateLike): number {
  return linearizedAvgInfidelity(...gatesOf('avgGateInfidelity', actual, target)).value;
}

/** ‖A − B‖ in the Frobenius norm. */
export function frobeniusDistance(actual: GateLike, target: GateLike): number {
  const [a, b] = toSuperoperators(actual, target, 'frobeniusDistance');
  return a.sub(b).norm('frobenius');
}

/** The trace distance of the two Choi (Jamiołkowski) states. */
export function jtraceDistance(actual: GateLike, target: GateLike): number {
  const [a, b] = toChannels(...gatesOf('jtraceDistance', actual, target));
  return halfTraceNorm(choiState('actual', a).sub(choiState('target', b)));
}

export function choiDiamond(actual: GateLike, target: GateLike): ChoiLinearization {
  const { value, lower, upper, converged, gradient } = halfDiamondBounds(
    ...toChannels(actual, target),
  );
  if (!converged)
    throw numericalError(`The diamond distance did not converge; it is from ${lower} to ${upper}`);
  // A norm has no gradient at zero.
  return value > 1e-14 ? { value, gradient } : { value };
}

/** ½‖A − B‖⋄, from 0 to 1 for channels. Throws `ERR_NUMERICAL` if its bounds do not meet. */
export function halfDiamondDistance(actual: GateLike, target: GateLike): number {
  return choiDiamond(...gatesOf('halfDiamondDistance', actual, target)).value;
}
