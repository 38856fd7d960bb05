// Metrics of the parts of a factored estimate. Each is taken on the qubits that the part reaches.
import { GatescopeError, type Steps, describe, range } from '../../core';
import type { Matrix } from '../../linalg';
import {
  type ErrorTerm,
  type Factored,
  MAX_QUBITS,
  Model,
  bitStrings,
  isSpam,
  narrow,
  supportOf,
} from '../../models';
import { GATE_METRICS } from '../gates/gate-metrics';
import type { Metric } from '../quantity/definition';
import type { Estimate } from '../quantity/estimate';
import { lift } from '../quantity/lift';
import { gateSubject } from '../quantity/subjects';
import { MOST_DENSE_QUBITS, denseEstimate } from './dense';
import { RateSpread, withUnselected } from './rates';
import { WideGate } from './wide-gates';

const idealOf = (part: Factored): Model => Model.fromFactored(part.ideal()).toDense();

/** Whether the estimate is of errors about its own target, whose gates it then need not ask for. */
export function isAboutOwnTarget({ model, target }: Estimate): boolean {
  const [own, ideal] = [model.factored, target.factored];
  if (own === undefined || ideal === undefined || ideal.terms.length > 0) return false;
  return [...own.gates].every(([label, { places, ideal: matrix }]) => {
    const other = ideal.gates.get(label);
    const isSame =
      matrix && other?.ideal ? matrix.equals(other.ideal, 1e-12) : matrix === other?.ideal;
    return isSame && other?.places.join() === places.join();
  });
}

/** One gate as a dense estimate, unless its errors reach too many qubits. */
export function gateEstimate(given: Estimate, label: string): Estimate | undefined {
  const estimate = withUnselected(given);
  const gate = estimate.model.factored!.alone(label);
  if (gate.qubits.length > MOST_DENSE_QUBITS) return undefined;
  return denseEstimate(gate, RateSpread.ofGate(estimate, label), idealOf(gate));
}

export function* onFactoredGate(
  given: Estimate,
  label: string,
  metric: Metric<Matrix>,
): Steps<unknown> {
  const estimate = withUnselected(given);
  const gate = estimate.model.factored!.alone(label);
  const count = gate.qubits.length;
  let dense = gateEstimate(estimate, label);
  if (dense === undefined) {
    const wide = new WideGate(gate, label, RateSpread.ofGate(estimate, label));
    const d = 2 ** count;
    if (metric === GATE_METRICS.entanglementInfidelity) return wide.infidelity();
    if (metric === GATE_METRICS.avgGateInfidelity) return wide.infidelity().scale(d / (d + 1));
    if (metric === GATE_METRICS.halfDiamondDistance) return yield* wide.distance();
    if (count > MAX_QUBITS || estimate.uncertainty) {
      throw new GatescopeError(
        'ERR_LIMIT',
        `The errors of ${describe(label)} reach ${count} qubits, so it has only entanglementInfidelity, avgGateInfidelity and halfDiamondDistance${count > MAX_QUBITS ? '' : ' with error bars'}`,
      );
    }
    dense = { model: Model.fromFactored(gate).toDense(), target: idealOf(gate) };
  }
  return yield* lift(dense, gateSubject(dense, label), metric);
}

/**
 * The preparation and readout as a dense estimate, of the whole register or of one qubit. To first
 * order, an error that a qubit shares with another shows on it only if that is stochastic.
 */
function spamEstimate(given: Estimate, place?: number): Estimate {
  const estimate = withUnselected(given);
  const whole = estimate.model.factored!;
  const count = whole.qubits.length;
  const places = place === undefined ? range(count) : [place];
  const shows = (term: ErrorTerm): boolean => {
    const inside = supportOf(term, count).map((one) => places.includes(one));
    return (
      isSpam(term.gate) && (term.type === 'S' ? inside.includes(true) : !inside.includes(false))
    );
  };
  const indices = range(whole.terms.length).filter((i) => shows(whole.terms[i]));
  const move = (pauli: number): number => narrow(pauli, places, count);
  const part = whole.with({
    ...(place !== undefined && { lines: [whole.qubits[place]], outcomes: bitStrings(1) }),
    gates: new Map(),
    fixedGates: [],
    terms: indices.map((i) => ({
      ...whole.terms[i],
      p: move(whole.terms[i].p),
      q: move(whole.terms[i].q),
    })),
  });
  return denseEstimate(part, new RateSpread(estimate, indices), idealOf(part));
}

/** Dense estimates of the preparation and readout, with what to add to their labels. A large register has one for each qubit. */
export function spamParts(estimate: Estimate): [suffix: string, part: Estimate][] {
  const qubits = estimate.model.factored?.qubits;
  if (qubits === undefined) return [['', estimate]];
  if (qubits.length <= MOST_DENSE_QUBITS) return [['', spamEstimate(estimate)]];
  return qubits.map((qubit, place) => [`:${qubit}`, spamEstimate(estimate, place)]);
}
