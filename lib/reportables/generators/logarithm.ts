// Real logarithms of superoperators, on a branch that the target alone decides.
import { basisElements, changeBasis, defaultBasis } from '../../channels';
import { Matrix } from '../../linalg';
import { closestUnitaryOperator } from '../gates/closest-unitary';
import { asComplex, asReal, isNumericalError, numericalError, remembered } from '../operands';

const I = { re: 0, im: 1 };
const TIE = 1e-6;

/** The real principal logarithm. `what` names the matrix in the error if it has none. */
export function principalLog(m: Matrix, what: string): Matrix {
  let cause: unknown;
  try {
    const log = asReal(m.log());
    if (log) return log;
  } catch (error) {
    if (!isNumericalError(error)) throw error;
    cause = error;
  }
  throw numericalError(
    `${what} has a zero or negative eigenvalue, so no real principal logarithm`,
    cause,
  );
}

/**
 * The traceless H of least spread with U ∝ exp(−iH). Where several tie, as the two senses of a π
 * rotation do, the one whose coefficients in the default basis come last in dictionary order.
 */
function hamiltonianOf(u: Matrix): Matrix {
  const d = u.rows;
  const phases = u
    .eigenvalues()
    .map((z) => Math.atan2(z.im, z.re))
    .sort((x, y) => x - y);
  const gaps = phases.map(
    (phase, i) => (i + 1 < d ? phases[i + 1] : phases[0] + 2 * Math.PI) - phase,
  );
  const widest = Math.max(...gaps);
  const basis = basisElements(defaultBasis(d), d);
  const candidates = gaps.flatMap((gap, i) => {
    if (gap < widest - TIE) return [];
    // Turn the middle of the gap onto the branch cut.
    const turn = Math.PI - phases[i] - gap / 2;
    const h = u
      .scale({ re: Math.cos(turn), im: Math.sin(turn) })
      .log()
      .scale(I)
      .hermitianPart();
    return [h.sub(Matrix.identity(d).scale(h.trace().re / d))];
  });
  return candidates.reduce((best, h) => {
    const difference = h.sub(best);
    const first = basis.map((b) => b.mul(difference).trace().re).find((x) => Math.abs(x) > TIE);
    return first !== undefined && first > 0 ? h : best;
  });
}

/** Undoes the derivative of exp at a logarithm with eigenvalues −i·phases, as far as it has an inverse. */
function inverseDerivative(phases: number[], vectors: Matrix): (change: Matrix) => Matrix {
  const n = phases.length;
  const adjoint = vectors.adjoint();
  return (change) => {
    const data = asComplex(adjoint.mul(change).mul(vectors)).data.slice();
    for (let i = 0, k = 0; i < n; i++) {
      for (let j = 0; j < n; j++, k += 2) {
        // The derivative multiplies entry (i, j) by exp(−i·mean)·sinc(half).
        const [mean, half] = [(phases[i] + phases[j]) / 2, (phases[i] - phases[j]) / 2];
        const sinc = half === 0 ? 1 : Math.sin(half) / half;
        const gain = Math.abs(sinc) > TIE ? 1 / sinc : 0;
        const [re, im, cos, sin] = [data[k], data[k + 1], Math.cos(mean), Math.sin(mean)];
        data[k] = gain * (re * cos - im * sin);
        data[k + 1] = gain * (re * sin + im * cos);
      }
    }
    return vectors
      .mul(Matrix.wrap(n, n, data, true))
      .mul(adjoint)
      .realPart();
  };
}

/** An angle brought into [−π, π]. */
const wrapped = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

/** The real logarithm, if any, with each eigenvalue on the branch of the nearest of −i·phases. */
function logOnBranches(gate: Matrix, phases: number[]): Matrix | undefined {
  const { values, vectors } = gate.eig();
  if (values.some((z) => z.re === 0 && z.im === 0)) return undefined;
  const logs = values.map((z) => {
    const offset = (phase: number): number => wrapped(Math.atan2(z.im, z.re) + phase);
    const nearest = phases.reduce((x, y) => (Math.abs(offset(y)) < Math.abs(offset(x)) ? y : x));
    return { re: Math.log(Math.hypot(z.re, z.im)), im: offset(nearest) - nearest };
  });
  const log = asReal(vectors.mul(Matrix.diagonal(logs)).mul(vectors.inverse()));
  return log?.exp().equals(gate, 1e-12) ? log : undefined;
}

/**
 * The logarithm for gates near this target. It is the principal one while the target stays clear of
 * the branch cut. Otherwise it continues −i[H, ·] by a chord iteration. At a π rotation, where
 * eigenvalues of the logarithm differ by 2πi, some errors are beyond the reach of any small change
 * of the logarithm; those are left out, and exp(log A) differs from A by them.
 */
export const logarithmNear = remembered((target: Matrix): ((gate: Matrix) => Matrix) => {
  const h = hamiltonianOf(closestUnitaryOperator(target));
  const one = Matrix.identity(h.rows);
  const commutator = h.kron(one).sub(one.kron(h.transpose()));
  const hermitian = changeBasis(commutator, 'std', defaultBasis(h.rows)).hermitianPart();
  const { values, vectors } = hermitian.eigh();
  if (values[values.length - 1] < 0.9 * Math.PI) return (gate) => principalLog(gate, 'The gate');

  const start = hermitian.scale({ re: 0, im: -1 }).realPart();
  const correction = inverseDerivative(values, vectors);
  const branchesDiffer = values.every((x) =>
    values.every((y) => Math.abs(x - y) < Math.PI || Math.abs(wrapped(x - y)) > 2 * Math.PI * TIE),
  );
  return (gate) => {
    let log = start;
    for (let iteration = 0; iteration < 300; iteration++) {
      const step = correction(gate.sub(log.exp()));
      const size = step.norm('max');
      log = log.add(step);
      if (size < 1e-13) return log;
      if (!(size < 10)) break;
    }
    // The iteration also fails where the target is merely close to a π rotation.
    const exact = branchesDiffer ? logOnBranches(gate, values) : undefined;
    if (exact) return exact;
    throw numericalError("The gate has no logarithm near its target's");
  };
});
