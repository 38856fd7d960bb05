import { type DiamondNorm, type DiamondRequest, SDP_LIMITS, diamondNorm } from '../addon';
import { GatescopeError, type JobOptions, runJob } from '../core';
import { Matrix, OPERATOR, entriesAs } from '../linalg';
import { splitOptions, stoppingRule } from '../sdp';
import { type QuantumChannel, checkChannel } from './channel';

export interface DiamondOptions {
  /** The gap between the bounds to reach, as a fraction of the distance; 1e-9 by default. */
  readonly tolerance?: number;
  /** The most Newton steps to take; 200 by default, and about ten are usual. */
  readonly maxIterations?: number;
}

/** Estimates of the bounds, which are certified only at the end. */
export interface DiamondProgress {
  readonly iteration: number;
  readonly lower: number;
  readonly upper: number;
}

/** The half diamond distance ½‖A − B‖⋄. */
export interface HalfDiamondBounds {
  /** What `inputState` achieves. It lies between the bounds. */
  readonly value: number;
  /** The bounds come from a primal and a dual feasible point, and hold even if not `converged`. */
  readonly lower: number;
  readonly upper: number;
  /** Whether the bounds are within the tolerance of each other. */
  readonly converged: boolean;
  readonly iterations: number;
  /** A density matrix on the input. Any purification of it tells the maps apart best. */
  readonly inputState: Matrix;
  /**
   * The Hermitian G with d(value) = Re tr(G dJ), where J is `a.choi()`; for `b` it is −G. Where
   * the distance has a kink, as between equal maps, this is one of its subgradients.
   */
  readonly gradient: Matrix;
}

function toRequest(a: QuantumChannel, b: QuantumChannel, options: DiamondOptions): DiamondRequest {
  const { inputDimension, outputDimension } = checkChannel('a', a);
  checkChannel('b', b);
  if (b.inputDimension !== inputDimension || b.outputDimension !== outputDimension) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Expected a ${a.toString()} for b, like a, but received a ${b.toString()}`,
    );
  }
  const { diamondInput, diamondChoi } = SDP_LIMITS;
  if (inputDimension > diamondInput || inputDimension * outputDimension > diamondChoi) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `The diamond distance is limited to input dimension ${diamondInput} and to input × output ` +
        `dimension ${diamondChoi}, but a is a ${a.toString()}`,
    );
  }
  const stopping = stoppingRule(options, 1e-9);
  const difference = a.choi().sub(b.choi());
  // The rounding errors of the two Choi matrices stay behind however small their difference is.
  const noise = 1e-12 * a.choi().norm('max') + 1e-9 * difference.norm('max');
  if (!difference.isHermitian(noise)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'Expected a − b to preserve Hermiticity, but its Choi matrix is not Hermitian',
    );
  }
  return { choi: entriesAs(difference, true), inputDimension, outputDimension, ...stopping };
}

function toBounds(request: DiamondRequest, norm: DiamondNorm): HalfDiamondBounds {
  const { inputDimension } = request;
  const side = inputDimension * request.outputDimension;
  return {
    value: norm.value / 2,
    lower: norm.lower / 2,
    upper: norm.upper / 2,
    converged: norm.converged,
    iterations: norm.iterations,
    inputState: Matrix.wrap(inputDimension, inputDimension, norm.input, true, OPERATOR),
    gradient: Matrix.wrap(side, side, norm.gradient, true, OPERATOR).scale(0.5),
  };
}

/**
 * The half diamond distance ½‖A − B‖⋄ = ½ max ‖((A − B) ⊗ 1)(ρ)‖₁, with bounds and gradient. The
 * maps need not be completely positive or trace preserving, if A − B preserves Hermiticity.
 */
export function halfDiamondBounds(
  a: QuantumChannel,
  b: QuantumChannel,
  options: DiamondOptions = {},
): HalfDiamondBounds {
  const request = toRequest(a, b, options);
  return toBounds(request, diamondNorm.sync(request));
}

/** {@link halfDiamondBounds} off the event loop. */
export function halfDiamondBoundsAsync(
  a: QuantumChannel,
  b: QuantumChannel,
  options: DiamondOptions & JobOptions<DiamondProgress> = {},
): Promise<HalfDiamondBounds> {
  return runJob('halfDiamondBoundsAsync', options, async (options) => {
    const [stopping, job] = splitOptions(options, ([iteration, lower, upper]) => ({
      iteration,
      lower: lower / 2,
      upper: upper / 2,
    }));
    const request = toRequest(a, b, stopping);
    return toBounds(request, await diamondNorm.async(request, job));
  });
}
