// Metrics built on the eigenvalues of superoperators, and on the unitarity.
import type * as Munkres from 'munkres' with { 'resolution-mode': 'import' };
import { sum } from '../../core';
import type { Complex, Matrix } from '../../linalg';
import {
  type GateLike,
  dimensionOf,
  gatesOf,
  inverseOf,
  numericalError,
  toSuperoperator,
  toSuperoperators,
  unitalBlock,
} from '../operands';

export const modulus = (z: Complex): number => Math.hypot(z.re, z.im);
const distance = (x: Complex, y: Complex): number => Math.hypot(x.re - y.re, x.im - y.im);

let solver: typeof Munkres | undefined;

/** `values` in the order that puts each nearest its `reference`: least Σ distance^power. */
export function matchedTo(
  reference: readonly Complex[],
  values: readonly Complex[],
  power: 1 | 2,
): Complex[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- kept off the start-up path
  solver ??= require('munkres') as typeof Munkres;
  const costs = reference.map((x) => values.map((y) => distance(x, y) ** power));
  const matched = new Array<Complex>(values.length);
  for (const [i, j] of solver.munkres(costs)) matched[i] = values[j];
  return matched;
}

/** Largest modulus first; among equals, largest real part, then largest imaginary part. */
export function sortedEigenvalues(m: Matrix): Complex[] {
  const order = (x: number, y: number): number => (Math.abs(x - y) > 1e-12 ? y - x : 0);
  return [...m.eigenvalues()].sort(
    (x, y) => order(modulus(x), modulus(y)) || order(x.re, y.re) || y.im - x.im,
  );
}

/** The superoperator's eigenvalues, largest modulus first. They do not depend on the gauge. */
export function eigenvalues(gate: GateLike): Complex[] {
  return sortedEigenvalues(toSuperoperator('gate', gate, 'eigenvalues'));
}

/** A·B⁻¹: the error, as a map that follows the target. */
export function errorMap(actual: GateLike, target: GateLike): Matrix {
  const [a, b] = toSuperoperators(actual, target);
  return a.mul(inverseOf(b));
}

/** The eigenvalues of B⁻¹A, which are those of AB⁻¹. */
export function relativeEigenvalues(actual: GateLike, target: GateLike): Complex[] {
  return sortedEigenvalues(errorMap(...gatesOf('relativeEigenvalues', actual, target)));
}

/** The gate's and the target's eigenvalues, paired for the least total distance. */
function pairedEigenvalues(actual: GateLike, target: GateLike): [Complex, Complex][] {
  const [a, b] = toSuperoperators(actual, target).map(sortedEigenvalues);
  return matchedTo(b, a, 1).map((x, i) => [x, b[i]]);
}

/** (d² − 1)/d², which turns a depolarizing rate into an entanglement infidelity. */
function entanglementFactor(gate: GateLike): number {
  return 1 - 1 / toSuperoperator('actual', gate).rows;
}

/** d/(d + 1), which turns an entanglement infidelity into an average gate infidelity. */
function averageFactor(gate: GateLike): number {
  const d = dimensionOf(toSuperoperator('actual', gate));
  return d / (d + 1);
}

/** 1 − |Σ λ·conj(μ)|/d² over paired eigenvalues: the infidelity if A and B shared eigenvectors. */
export function eigenvalueEntanglementInfidelity(actual: GateLike, target: GateLike): number {
  const pairs = pairedEigenvalues(...gatesOf('eigenvalueEntanglementInfidelity', actual, target));
  const re = sum(pairs.map(([x, y]) => x.re * y.re + x.im * y.im));
  const im = sum(pairs.map(([x, y]) => x.im * y.re - x.re * y.im));
  return 1 - Math.hypot(re, im) / pairs.length;
}

/** d/(d + 1) times {@link eigenvalueEntanglementInfidelity}. */
export function eigenvalueAvgGateInfidelity(actual: GateLike, target: GateLike): number {
  const [a, b] = gatesOf('eigenvalueAvgGateInfidelity', actual, target);
  return averageFactor(a) * eigenvalueEntanglementInfidelity(a, b);
}

/** (d² − 1)/d² · max |λ − μ| over paired eigenvalues. */
export function eigenvalueDiamondDistance(actual: GateLike, target: GateLike): number {
  const [a, b] = gatesOf('eigenvalueDiamondDistance', actual, target);
  const gaps = pairedEigenvalues(a, b).map(([x, y]) => distance(x, y));
  return entanglementFactor(a) * Math.max(...gaps);
}

/** (d² − 1)/d² · max ||λ| − |μ|| over eigenvalues paired in order of modulus. */
export function eigenvalueNonunitaryDiamondDistance(actual: GateLike, target: GateLike): number {
  const gates = toSuperoperators(actual, target, 'eigenvalueNonunitaryDiamondDistance');
  const [a, b] = gates.map(sortedEigenvalues);
  const gaps = a.map((x, i) => Math.abs(modulus(x) - modulus(b[i])));
  return entanglementFactor(gates[0]) * Math.max(...gaps);
}

/**
 * The unitarity of AB⁻¹, or of A alone: the squared norm of its unital block over d² − 1.
 * Wallman et al., New J. Phys. 17, 113020 (2015).
 */
export function unitarity(actual: GateLike, target?: GateLike): number {
  const map =
    target === undefined
      ? toSuperoperator('actual', actual, 'unitarity')
      : errorMap(...gatesOf('unitarity', actual, target));
  return unitalBlock(map).norm('frobenius') ** 2 / (map.rows - 1);
}

/** (Σ|λ|² − 1)/(d² − 1) over the eigenvalues of AB⁻¹. */
export function eigenvalueUnitarity(actual: GateLike, target: GateLike): number {
  const squares = relativeEigenvalues(...gatesOf('eigenvalueUnitarity', actual, target)).map(
    (z) => modulus(z) ** 2,
  );
  return (sum(squares) - 1) / (squares.length - 1);
}

function incoherence(u: number): number {
  if (u < -1e-12) throw numericalError(`The unitarity, ${u}, is negative and has no square root`);
  return 1 - Math.sqrt(Math.max(0, u));
}

/** (d² − 1)/d² · (1 − √u), with u the {@link unitarity}. */
export function nonunitaryEntanglementInfidelity(actual: GateLike, target: GateLike): number {
  const [a, b] = gatesOf('nonunitaryEntanglementInfidelity', actual, target);
  return entanglementFactor(a) * incoherence(unitarity(errorMap(a, b)));
}

/** (d − 1)/d · (1 − √u), with u the {@link unitarity}. */
export function nonunitaryAvgGateInfidelity(actual: GateLike, target: GateLike): number {
  const [a, b] = gatesOf('nonunitaryAvgGateInfidelity', actual, target);
  return averageFactor(a) * nonunitaryEntanglementInfidelity(a, b);
}

/** (d² − 1)/d² · (1 − √u), with u the {@link eigenvalueUnitarity}. */
export function eigenvalueNonunitaryEntanglementInfidelity(
  actual: GateLike,
  target: GateLike,
): number {
  const [a, b] = gatesOf('eigenvalueNonunitaryEntanglementInfidelity', actual, target);
  return entanglementFactor(a) * incoherence(eigenvalueUnitarity(a, b));
}

/** (d − 1)/d · (1 − √u), with u the {@link eigenvalueUnitarity}. */
export function eigenvalueNonunitaryAvgGateInfidelity(actual: GateLike, target: GateLike): number {
  const [a, b] = gatesOf('eigenvalueNonunitaryAvgGateInfidelity', actual, target);
  return averageFactor(a) * eigenvalueNonunitaryEntanglementInfidelity(a, b);
}
