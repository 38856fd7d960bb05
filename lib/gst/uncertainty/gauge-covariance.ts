// A covariance carried into a gauge that has no single smooth condition to differentiate.
import { type Control, GatescopeError } from '../../core';
import { Matrix } from '../../linalg';
import type { Model } from '../../models';
import type { ResolvedGauge } from '../gauge/goals';
import { applyGauge } from '../gauge/optimize';

/** Each axis of the covariance takes two gauge searches, which for two qubits cost more than a bootstrap. */
export const MAX_CARRIED_DIMENSION = 3;

/** An axis with a smaller share of the largest variance is gauge, or fixed by a constraint. */
const NULL_AXIS = 1e-14;

/**
 * The covariance of `moved`, which is `base` in `gauge`, from that of `base`. It is Σ d dᵀ over the
 * principal axes, where d is half the difference between the models one standard deviation to
 * either side, each moved to the gauge.
 */
export async function carryCovariance(
  base: Model,
  covariance: Matrix,
  moved: Model,
  gauge: ResolvedGauge,
  control: Control,
): Promise<Matrix> {
  const centre = Matrix.column([...base.elements()]);
  const inGauge = async (elements: Matrix): Promise<Matrix> => {
    const { model, converged } = await applyGauge(base.withElements(elements.data), gauge, control);
    if (converged) return Matrix.column([...model.elements()]);
    throw noBars('its search does not converge near the estimate');
  };
  const { values, vectors } = covariance.hermitianPart().eigh();
  let carried = Matrix.zeros(centre.rows, centre.rows);
  for (const [axis, variance] of values.entries()) {
    if (variance <= NULL_AXIS * values[values.length - 1]) continue;
    const step = vectors.block(0, axis, centre.rows, 1).scale(Math.sqrt(variance));
    const half = (await inGauge(centre.add(step))).sub(await inGauge(centre.sub(step))).scale(0.5);
    carried = carried.add(half.mul(half.transpose()));
  }
  const offset = (await inGauge(centre)).sub(Matrix.column([...moved.elements()]));
  if (offset.norm() > 0.1 * Math.sqrt(carried.trace().re))
    throw noBars('where its search ends depends on where it starts');
  return carried;
}

function noBars(reason: string): GatescopeError {
  return new GatescopeError(
    'ERR_NUMERICAL',
    `The Hessian gives no error bars in this gauge: ${reason}. Use the default gauge, or the bootstrap.`,
  );
}
