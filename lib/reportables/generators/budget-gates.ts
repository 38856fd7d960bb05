// The gates that an error budget covers, and which qubits each of them should act on.
import { parseLayer } from '../../circuits';
import { GatescopeError, dot, range } from '../../core';
import { Matrix } from '../../linalg';
import { type Model, areUnnamed } from '../../models';
import { isNumericalError, toSuperoperator } from '../operands';
import type { Estimate } from '../quantity/estimate';
import { NEGLIGIBLE, type Sparse, sparseDot } from './echelon';
import type { PauliRates } from './pauli-rates';
import { type TargetedGate, gateRates } from './rate-estimate';

/** A rate of 0.1 is a rotation by 11°. The second order is then a tenth of the first. */
export const LARGE_RATE = 0.1;

export const tooFar = (label: string): string =>
  `${label} is so far from its target that the error budget is only rough.`;

export function qubitNamesOf({ dimension, lines }: Model): readonly string[] {
  if (dimension !== 2 && dimension !== 4) {
    throw new GatescopeError(
      'ERR_LIMIT',
      `An error budget needs a model of one or two qubits, not one of dimension ${dimension}`,
    );
  }
  const count = dimension / 2;
  return lines.length === count && !areUnnamed(lines) ? lines : range(count).map(String);
}

export class BudgetGate implements TargetedGate {
  /** The places of the qubits that its target acts on or its label names. */
  readonly own: readonly number[];
  private readonly couples: boolean;
  /** Along the axis of a rotation by less than π. */
  private readonly axis: Float64Array;

  constructor(
    readonly label: string,
    readonly target: Matrix,
    basis: PauliRates,
    qubits: readonly string[],
  ) {
    const paulisOn = (place: number): number[] =>
      [1, 2, 3].map((letter) => letter * 4 ** (qubits.length - 1 - place));
    const changes = (place: number): boolean =>
      paulisOn(place).some((p) => target.real(p, p) < 1 - NEGLIGIBLE);
    const spreads = (place: number): boolean =>
      paulisOn(place).some((p) => {
        const kept = paulisOn(place).map((q) => target.real(q, p));
        return dot(kept, kept) < 1 - NEGLIGIBLE;
      });
    const named = parseLayer(label).flatMap((gate) => gate.qubits);
    const places = range(qubits.length);
    this.own = places.filter((place) => changes(place) || named.includes(qubits[place]));
    this.couples = places.some(spreads);
    this.axis = basis.of(target).subarray(0, basis.sectors[1].first);
  }

  isCrosstalk(support: readonly number[]): boolean {
    if (support.length > 1) return !this.couples;
    return this.own.length > 0 && !this.own.includes(support[0]);
  }

  /** ±1 if these H rates turn with or against the gate's own rotation, and otherwise 0. */
  sense(direction: Sparse): number {
    const length = Math.hypot(...this.axis);
    const cosine = sparseDot(direction, this.axis) / (length * Math.hypot(...direction.by));
    return length > NEGLIGIBLE && Math.abs(cosine) > 1 - NEGLIGIBLE ? Math.sign(cosine) : 0;
  }
}

/** The gates with a unitary target and an error generator. The others get a warning. */
export function budgetGates(
  { model, target }: Estimate,
  basis: PauliRates,
  warnings: string[],
): BudgetGate[] {
  const qubits = qubitNamesOf(model);
  const leaveOut = (label: string, reason: string): [] => {
    warnings.push(`${label} is left out of the error budget, because ${reason}.`);
    return [];
  };
  for (const label of model.instruments.keys()) leaveOut(label, 'it is a measurement');
  return [...model.gates.keys()].flatMap((label) => {
    const ideal = toSuperoperator('target', target.gate(label));
    if (!ideal.mul(ideal.transpose()).equals(Matrix.identity(ideal.rows), NEGLIGIBLE))
      return leaveOut(label, 'its target is not unitary');
    const gate = new BudgetGate(label, ideal, basis, qubits);
    try {
      if (gateRates(basis, model, gate).some((rate) => Math.abs(rate) > LARGE_RATE))
        warnings.push(tooFar(label));
    } catch (error) {
      if (!isNumericalError(error)) throw error;
      return leaveOut(label, 'it is too far from its target to have error rates');
    }
    return [gate];
  });
}

/** Every pair of gates. Those on the same qubits come first, then those on few: their relations are simplest. */
export function pairsOf(gates: readonly Pick<BudgetGate, 'own'>[]): number[][] {
  const cost = ([g, k]: number[]): number =>
    gates[g].own.join() === gates[k].own.join() ? 0 : gates[g].own.length + gates[k].own.length;
  return range(gates.length)
    .flatMap((g) => range(gates.length - g - 1, g + 1).map((k) => [g, k]))
    .sort((a, b) => cost(a) - cost(b));
}
