import { type Selection, circuitDofs } from '../experiment/selection';
import { chiSquaredQuantile, outlierLimits } from './chi-squared';

/**
 * The factor on each circuit's counts, at most 1. An outlier is scaled until its 2ΔlogL is the
 * expected one. With `matchDistribution`, every circuit is then scaled down, where needed, to the
 * χ² quantile of its rank among those with as many outcomes.
 */
export function robustWeights(
  selection: Selection,
  twoDeltaLogL: Float64Array,
  matchDistribution: boolean,
): Float64Array {
  const dofs = circuitDofs(selection);
  const limits = outlierLimits(dofs);
  const weights = twoDeltaLogL.map((value, i) => (value > limits[i] ? dofs[i] / value : 1));
  if (!matchDistribution) return weights;
  const scaled = twoDeltaLogL.map((value, i) => value * weights[i]);
  for (const dof of new Set(dofs.filter((count) => count > 0))) {
    const ranked = [...dofs.keys()]
      .filter((i) => dofs[i] === dof)
      .sort((a, b) => scaled[a] - scaled[b]);
    ranked.forEach((i, rank) => {
      const expected = chiSquaredQuantile((rank + 1) / (ranked.length + 1), dof);
      if (scaled[i] > expected) weights[i] *= expected / scaled[i];
    });
  }
  return weights;
}
