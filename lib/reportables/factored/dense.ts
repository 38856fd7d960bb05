// A factored estimate, or a part of it, as a dense one with the same uncertainty.
import { GatescopeError, range } from '../../core';
import { Matrix } from '../../linalg';
import { type Factored, Model, densePair } from '../../models';
import type { Estimate } from '../quantity/estimate';
import { RateSpread, withUnselected } from './rates';

/** The covariance of the elements of more qubits would be too large. */
export const MOST_DENSE_QUBITS = 2;
const STEP = 1e-7;

/** `part` has the spread's terms, in their order. */
export function denseEstimate(part: Factored, spread: RateSpread, target: Model): Estimate {
  const terms = part.terms.map((term, parameter) => ({ ...term, parameter, factor: 1 }));
  const at = (parameters: Float64Array): Model =>
    Model.fromFactored(part.with({ terms, parameters })).toDense();
  const { values, centre, samples, uncertainty } = spread;
  const model = at(values);
  if (uncertainty === undefined) return { model, target };
  if (uncertainty.method === 'bootstrap')
    return { model, target, uncertainty: { ...uncertainty, models: samples!.map(at) } };
  const base = model.elements();
  let covariance = Matrix.zeros(base.length, base.length);
  if (terms.length > 0) {
    const slopes = Matrix.from(
      Array.from(values, (value, k) =>
        at(values.with(k, value + STEP))
          .elements()
          .map((x, i) => (x - base[i]) / STEP),
      ),
    );
    covariance = slopes.transpose().mul(spread.covariance()).mul(slopes);
  }
  const moved = uncertainty.centre && at(centre);
  return { model, target, uncertainty: { ...uncertainty, covariance, centre: moved } };
}

/** The whole estimate as matrices. A dense one stays as it is. */
export function asDense(given: Estimate): Estimate {
  const estimate = withUnselected(given);
  const { model, target, uncertainty } = estimate;
  const { factored } = model;
  if (factored === undefined)
    return target.factored ? { ...estimate, target: target.toDense() } : estimate;
  if (uncertainty !== undefined && factored.qubits.length > MOST_DENSE_QUBITS) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `On more than ${MOST_DENSE_QUBITS} qubits, error bars are only for the error budget, single gates, and each qubit's preparation and readout, such as rho0:${factored.qubits[0]}`,
    );
  }
  const all = range(factored.terms.length);
  return denseEstimate(factored, new RateSpread(estimate, all), densePair(model, target)[1]);
}
