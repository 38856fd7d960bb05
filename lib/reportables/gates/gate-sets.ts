// Metrics of a whole model.
import { GatescopeError, checkInstance, describe, dot, sum } from '../../core';
import { Matrix } from '../../linalg';
import { Model } from '../../models';
import { inverseOf, mismatch, numericalError, remembered, unitalBlock } from '../operands';
import type { Linearization } from '../quantity/definition';
import { checkModels } from '../quantity/estimate';
import { linearizedFidelity } from './distances';
import { SMALLEST_ANGLE, angleBetween, rotationDecomposition } from './rotations';

interface GatePair {
  /** The label in the target. */
  readonly label: string;
  /** The label in the model, which may spell the idle otherwise. */
  readonly own: string;
  readonly a: Matrix;
  readonly b: Matrix;
}

/** Each of the target's gates with the model's. */
function gatePairs(model: Model, target: Model): GatePair[] {
  checkModels(model, target);
  if (target.gates.size === 0) throw mismatch('The target has no gates');
  return [...target.gates].map(([label, b]) => {
    const [own, ...others] = model.layerGates(label);
    const a = model.gates.get(own);
    if (a && others.length === 0) return { label, own, a, b };
    throw mismatch(`The model has no gate ${describe(label)}`);
  });
}

/** A gradient by all the model's elements, from those by these gates. */
function byElements(
  model: Model,
  pairs: GatePair[],
  gradients: Float64Array[],
  factor: number,
): Float64Array {
  const whole = new Float64Array(model.elements().length);
  pairs.forEach(({ own }, k) => {
    const offset = model.elementOffset('gate', own);
    gradients[k].forEach((x, i) => (whole[offset + i] += factor * x));
  });
  return whole;
}

/** Tr(Eρ) for every preparation and effect, as `[prep][povm][outcome]`. */
export function spamProbabilities(
  model: Model,
): Record<string, Record<string, Record<string, number>>> {
  const each = <T, U>(map: ReadonlyMap<string, T>, f: (value: T) => U): Record<string, U> =>
    Object.fromEntries([...map].map(([key, value]) => [key, f(value)]));
  return each(checkInstance('model', model, Model).preps, (prep) =>
    each(model.povms, (effects) => each(effects, (effect) => dot(effect.data, prep.data))),
  );
}

export function linearizedGateSetInfidelity(model: Model, target: Model): Linearization {
  const pairs = gatePairs(model, target);
  const fidelities = pairs.map(({ a, b }) => linearizedFidelity(a, b));
  const value = 1 - sum(fidelities.map((f) => f.value)) / pairs.length;
  const gradients = fidelities.map((f) => f.gradient);
  if (!gradients.every((g) => g !== undefined)) return { value };
  return { value, gradient: byElements(model, pairs, gradients, -1 / pairs.length) };
}

/** The mean entanglement infidelity of the target's gates. */
export function gateSetInfidelity(model: Model, target: Model): number {
  return linearizedGateSetInfidelity(model, target).value;
}

const mean = (terms: Matrix[]): Matrix => terms.reduce((x, y) => x.add(y)).scale(1 / terms.length);

/** Benchmarking has one decay rate only if nothing but the identity commutes with all the gates. */
const checkTwirl = remembered((target: Model): void => {
  if (target.dimension > 5)
    throw new GatescopeError('ERR_LIMIT', 'The predicted RB number is limited to dimension 5');
  const blocks = [...target.gates].map(([label, gate]) => {
    if (gate.mul(gate.transpose()).sub(Matrix.identity(gate.rows)).norm('max') < 1e-6)
      return unitalBlock(gate);
    throw numericalError(
      `The target's gate ${describe(label)} is not unitary, so there is no RB number`,
    );
  });
  const twirl = mean(blocks.map((block) => block.kron(block)));
  if (twirl.hermitianPart().eighValues().at(-2)! > 1 - 1e-6)
    throw numericalError(
      "The target's gates do not generate a 2-design, so there is no single RB number",
    );
});

/** The unit eigenvector of the eigenvalue largest in modulus, which must be real. */
function dominantVector(m: Matrix, start: Matrix): Matrix {
  let vector = start;
  for (let iteration = 0; iteration < 5000; iteration++) {
    const image = m.mul(vector);
    const next = image.scale(Math.sign(dot(image.data, vector.data)) / image.norm('frobenius'));
    const settled = next.sub(vector).norm('max') < 1e-13;
    vector = next;
    if (settled) return vector;
  }
  throw numericalError('The gates are too far from their targets to have one RB decay rate');
}

export function linearizedRbNumber(model: Model, target: Model): Linearization {
  const pairs = gatePairs(model, target);
  checkTwirl(target);
  // X ↦ mean A·X·B⁻¹, on row-major X. Leaving out column 0 of X removes the eigenvalue 1 that
  // trace preservation gives, so that the decay p is the eigenvalue nearest 1.
  const size = model.dimension ** 2;
  const inverses = pairs.map(({ b }) => unitalBlock(inverseOf(b)));
  const map = mean(pairs.map(({ a }, k) => a.kron(inverses[k].transpose())));
  const resolvent = Matrix.identity(map.rows).scale(1.001).sub(map).inverse();
  const start = Matrix.identity(size)
    .block(0, 1, size, size - 1)
    .reshape(map.rows, 1);
  const [right, left] = [resolvent, resolvent.transpose()].map((m) => dominantVector(m, start));
  const overlap = dot(left.data, right.data);
  const p = dot(left.data, map.mul(right).data) / overlap;

  const [x, y] = [right, left].map((v) => v.reshape(size, size - 1));
  const gradients = inverses.map((inverse) => y.mul(x.mul(inverse).transpose()).data);
  const factor = 1 - 1 / size;
  return {
    value: factor * (1 - p),
    gradient: byElements(model, pairs, gradients, -factor / overlap / pairs.length),
  };
}

/**
 * (d² − 1)/d² · (1 − p), where p is the decay per gate of randomized benchmarking that draws the
 * target's gates uniformly. Proctor et al., Phys. Rev. Lett. 119, 130502 (2017).
 */
export function predictedRbNumber(model: Model, target: Model): number {
  return linearizedRbNumber(model, target).value;
}

type AxisAngles = Record<string, Record<string, number>>;

/** {@link anglesBetweenAxes} for models near this one, redoing only the gates that differ from it. */
export function axisAnglesNear(model: Model, target: Model): (other: Model) => AxisAngles {
  const turning = gatePairs(model, target)
    .map((pair, index) => ({ ...pair, index }))
    .filter(({ b }) => rotationDecomposition(b, b).angle >= SMALLEST_ANGLE);
  const axisOf = ({ label, a, b }: GatePair): readonly number[] => {
    const { angle, axis } = rotationDecomposition(a, b);
    if (angle >= SMALLEST_ANGLE) return axis;
    throw numericalError(`The gate ${describe(label)} does not rotate, so it has no axis`);
  };
  const known = turning.map(axisOf);
  return (other) => {
    const pairs = gatePairs(other, target);
    const axes = turning.map(({ a, index }, k) => {
      const { data } = pairs[index].a;
      return a.data.every((x, i) => x === data[i]) ? known[k] : axisOf(pairs[index]);
    });
    const row = (u: readonly number[]): Record<string, number> =>
      Object.fromEntries(axes.map((v, k) => [turning[k].label, angleBetween(u, v)]));
    return Object.fromEntries(axes.map((u, k) => [turning[k].label, row(u)]));
  };
}

/**
 * The angle, from 0 to π, between the {@link rotationDecomposition} axes of each two gates, as
 * `[label][label]`. Gates whose targets do not rotate are left out.
 */
export function anglesBetweenAxes(
  model: Model,
  target: Model,
): Record<string, Record<string, number>> {
  return axisAnglesNear(model, target)(model);
}
