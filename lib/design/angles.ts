// How a gate's angle of rotation, as in `rotationDecomposition`, depends on its elements.
import { basisLabels, elementaryGenerator } from '../channels';
import { dot } from '../core';
import type { Matrix } from '../linalg';
import type { Model } from '../models';
import { isNumericalError, rotationDecomposition } from '../reportables';

/** Less than this many radians is no turn. */
const NO_TURN = 1e-6;

function axisOf(gate: Matrix): readonly number[] | undefined {
  try {
    const { angle, axis } = rotationDecomposition(gate, gate);
    return angle < NO_TURN ? undefined : axis;
  } catch (error) {
    if (isNumericalError(error)) return undefined;
    throw error;
  }
}

/**
 * Gives the gradient of a nearly unitary gate's angle about the axis of its ideal. If that has no
 * axis, as for the idle, there is a gradient for each axis of the basis.
 */
export function angleGradients({
  basis,
  dimension,
}: Pick<Model, 'basis' | 'dimension'>): (actual: Matrix, ideal: Matrix) => Matrix[] {
  const generators = basisLabels(basis, dimension)
    .slice(1)
    .map((label) => elementaryGenerator('H', label, dimension));
  return (actual, ideal) => {
    const axis = axisOf(ideal);
    const turns = axis
      ? [generators.map((generator, i) => generator.scale(axis[i])).reduce((a, b) => a.add(b))]
      : generators;
    // A further turn by θ changes the gate by θ/2 times `change`.
    return turns
      .map((turn) => turn.mul(actual))
      .map((change) => change.scale(2 / dot(change.data, change.data)));
  };
}
