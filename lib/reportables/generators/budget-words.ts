// The terms of an error budget, as a physicist would say them.
import type { ReportableQty } from '../quantity/quantity';
import { conciseNotation } from '../quantity/notation';

/** `X + Y − 0.5 Z` */
export function formula(names: readonly string[], coefficients: readonly number[]): string {
  const terms = names.map((name, i) => {
    const size = Number(Math.abs(coefficients[i]).toPrecision(3));
    return `${coefficients[i] < 0 ? '−' : '+'} ${size === 1 ? '' : `${size} `}${name}`;
  });
  return terms.join(' ').replace(/^\+ /, '').replace(/^− /, '−');
}

export function amount({ value, errorBar }: ReportableQty, factor = 1): string {
  if (!errorBar) return conciseNotation(factor * value, undefined, 3);
  return conciseNotation(factor * value, Math.abs(factor) * errorBar);
}

/** What an error acts on, and by which Pauli products. */
export interface Action {
  /** `qubit 1`, `both qubits`, or `the qubit` if there is no other. */
  readonly place: string;
  /** Without the letters of the qubits that it leaves alone. */
  readonly paulis: readonly string[];
  readonly coefficients: readonly number[];
}

/** A rate h is a rotation by 2h. */
const milliradians = (rate: ReportableQty, sign = 1): string => `${amount(rate, 2000 * sign)} mrad`;

export function listed(gates: readonly string[]): string {
  return gates.length < 2 ? gates[0] : `${gates.slice(0, -1).join(', ')} and ${gates.at(-1)}`;
}

/** `sense` is ±1 if the axis is with or against that of the gate's own rotation, and otherwise 0. */
export function rotationWords(
  [gate, ...others]: readonly string[],
  { place, paulis, coefficients }: Action,
  rate: ReportableQty,
  sense: number,
): string {
  const axis = formula(paulis, coefficients);
  const where = place.startsWith('qubit') ? ` on ${place}` : '';
  if (others.length > 0)
    return `${gate} is misaligned with ${listed(others)} by ${milliradians(rate)} about ${axis}${where}`;
  if (sense === 0 && paulis.some((pauli) => pauli.length > 1))
    return `${gate} couples ${place.replace('both', 'the')} by a turn of ${milliradians(rate)} about ${axis}`;
  if (sense === 0) return `${gate} turns ${place} about ${axis} by ${milliradians(rate)}`;
  const how = sense * rate.value < 0 ? 'under' : 'over';
  return `${gate} ${how}-rotates by ${milliradians(rate, Math.sign(rate.value))}`;
}

const FLIPS: Readonly<Record<string, string>> = { X: 'bit flips (X)', Z: 'dephasing (Z)' };

const either = (paulis: readonly string[]): string =>
  FLIPS[paulis.join()] ?? `${paulis.join(' or ')} errors`;

export function stochasticWords(
  gate: string,
  { place, paulis }: Action,
  rate: ReportableQty,
): string {
  return `${gate} causes ${either(paulis)} on ${place} with probability ${amount(rate)}`;
}

/** All of a gate's stochastic errors on one set of qubits. */
export function randomWords(
  gate: string,
  place: string,
  rate: ReportableQty,
  mostly: Action | undefined,
): string {
  const kind = mostly ? `, mostly ${either(mostly.paulis)}` : '';
  return `${gate} causes random errors on ${place} with probability ${amount(rate)}${kind}`;
}

/** The most rates that a sum spells out. */
const SPELLED = 6;

/** For rates of several gates that have no simpler name. */
export function sumWords(
  rates: readonly { readonly gate: string; readonly type: string }[],
  { place, paulis, coefficients }: Action,
  rate: ReportableQty,
): string {
  const names = rates
    .slice(0, SPELLED)
    .map(({ gate, type }, i) => `${type}(${paulis[i]}) of ${gate}`);
  const more = rates.length > SPELLED ? ` and ${rates.length - SPELLED} more` : '';
  return `On ${place}, the rates ${formula(names, coefficients)}${more} add up to ${amount(rate)}`;
}

/** For the terms that add nothing to the infidelity. */
export function otherWords(
  [gate, ...others]: readonly string[],
  type: string,
  { place, paulis, coefficients }: Action,
  rate: ReportableQty,
): string {
  const names = paulis.map(
    (pauli) => `${pauli.includes(',') ? type.replace('S', 'C') : 'S'}(${pauli})`,
  );
  const what = `${formula(names, coefficients)} on ${place}`;
  if (others.length > 0)
    return `${gate} differs from ${listed(others)} by ${amount(rate)} along ${what}`;
  const kind = type === 'A' ? 'an active error, such as decay gives,' : 'correlated random errors,';
  return `${gate} has ${kind} ${what}, of ${amount(rate)}`;
}
