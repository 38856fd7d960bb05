// A network whose systems are in time order is causal if, once every later output is traced out,
// it is the identity on the input before them (Chiribella, D'Ariano and Perinotti's conditions).
import { removeLastStep } from '../addon';
import { Matrix, type NormKind, allocate } from '../linalg';
import type { NetworkData } from './systems';

/** Whether no condition is violated by more than `tolerance` in the given norm. */
export function meetsCausalOrder(data: NetworkData, tolerance: number, norm: NormKind): boolean {
  const { partition, inputs } = data.systems;
  let rest = data.stored;
  let isKet = data.isPure;
  for (let at = partition.length - 1; at >= 0;) {
    let [outputs, input] = [1, 1];
    while (at >= 0 && !inputs[at]) outputs *= partition[at--];
    if (at < 0) break;
    while (at >= 0 && inputs[at]) input *= partition[at--];
    if (isKet) {
      const amplitudes = rest.reshape(rest.rows / outputs, outputs);
      [rest, outputs, isKet] = [amplitudes.mul(amplitudes.adjoint()), 1, false];
    }
    const { rows, isComplex, data: entries } = rest;
    const square = (side: number): Matrix => Matrix.adopt(allocate(side, side, isComplex));
    const residual = norm === 'max' || norm === 'frobenius' ? undefined : square(rows / outputs);
    rest = square(rows / outputs / input);
    const norms = removeLastStep(entries, rest.rows, input, outputs, rest.data, residual?.data);
    if (!((residual?.norm(norm) ?? norms[norm === 'max' ? 0 : 1]) <= tolerance)) return false;
  }
  return true;
}
