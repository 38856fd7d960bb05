// Gates as rotations. Angles are in radians.
import { basisElements, defaultBasis } from '../../channels';
import { dot } from '../../core';
import { Matrix } from '../../linalg';
import { ratesOf } from '../generators/generators';
import { logarithmNear } from '../generators/logarithm';
import {
  type GateLike,
  dimensionOf,
  mismatch,
  numericalError,
  toSuperoperator,
  toSuperoperators,
  unitalBlock,
} from '../operands';
import { modulus } from './spectra';

/** A gate that turns by less than this has no axis. */
export const SMALLEST_ANGLE = 1e-7;

/** A one-qubit gate as a motion of the Bloch ball. */
export type BlochRotation = {
  /** From 0 to π. */
  readonly angle: number;
  /** The unit vector (x, y, z) about which the turn is right-handed; arbitrary if there is no turn. */
  readonly axis: readonly number[];
  /** 1 − |λ| along the axis. */
  readonly axialDecay: number;
  /** 1 − |λ| in the plane of rotation. */
  readonly transverseDecay: number;
  /** The shortest Bloch vector that the gate leaves in place. */
  readonly fixedPoint: readonly number[];
};

/** The Hamiltonian part of a gate's logarithm, as exp(−iH) with H = (angle/2)·Σ axis_P·P. */
export type RotationDecomposition = {
  readonly angle: number;
  /** A unit vector over the traceless basis elements; zeros if the angle is 0. */
  readonly axis: readonly number[];
  /** The eigenvalues of H, ascending. */
  readonly hamiltonianEigenvalues: readonly number[];
  /** ‖exp(log A) − A‖: rounding, except at a π rotation, where log A omits some errors. */
  readonly logInexactness: number;
};

function oneQubit(name: string, gate: GateLike, caller: string): Matrix {
  const a = toSuperoperator(name, gate, caller);
  if (a.rows === 4) return a;
  throw mismatch(
    `Expected a one-qubit map for ${name} but its dimension is ${dimensionOf(a)}; use rotationDecomposition`,
  );
}

function normalized(vector: readonly number[]): number[] {
  const length = Math.hypot(...vector);
  return vector.map((x) => (length > 1e-14 ? x / length : 0));
}

/** The angle between two unit vectors, accurate near 0 and π too. */
export function angleBetween(u: readonly number[], v: readonly number[]): number {
  const chord = (sign: number): number => Math.hypot(...u.map((x, i) => x + sign * v[i]));
  return 2 * Math.atan2(chord(-1), chord(1));
}

/**
 * The phase, from 0 to π, of a one-qubit gate's pair of complex eigenvalues. If noise has made all
 * four real, it is π where two are negative and otherwise 0. It does not depend on the gauge.
 */
export function rotationAngle(gate: GateLike): number {
  const values = oneQubit('gate', gate, 'rotationAngle')
    .eigenvalues()
    .filter((z) => modulus(z) > 1e-12);
  const turning = values.filter((z) => Math.abs(z.im) > 1e-15);
  if (turning.length > 0) return Math.max(...turning.map((z) => Math.atan2(Math.abs(z.im), z.re)));
  return values.filter((z) => z.re < 0).length >= 2 ? Math.PI : 0;
}

/** The real eigenvector of the Bloch matrix with the largest eigenvalue, and the moduli of all three. */
export function blochAxis(a: Matrix): { axis: number[]; axial: number; transverse: number } {
  const r = unitalBlock(a);
  const { values, vectors } = r.eig();
  const rank = (k: number): number => (Math.abs(values[k].im) > 1e-15 ? -Infinity : values[k].re);
  const best = [0, 1, 2].reduce((i, j) => (rank(j) > rank(i) ? j : i));
  const column = [0, 1, 2].map((i) => vectors.get(i, best));
  const pivot = column.reduce((x, y) => (modulus(y) > modulus(x) + 1e-9 ? y : x));
  const axis = normalized(column.map((z) => z.re * pivot.re + z.im * pivot.im));
  // The antisymmetric part of a rotation is sin(angle) times its axis.
  const spin = [
    r.real(2, 1) - r.real(1, 2),
    r.real(0, 2) - r.real(2, 0),
    r.real(1, 0) - r.real(0, 1),
  ];
  const [p, q] = values.filter((_, k) => k !== best).map(modulus);
  return {
    axis: dot(spin, axis) < -1e-14 ? axis.map((x) => 0 - x) : axis,
    axial: modulus(values[best]),
    transverse: Math.sqrt(p * q),
  };
}

/** The angle, axis, decays and fixed point of a one-qubit gate. */
export function blochRotation(gate: GateLike): BlochRotation {
  const a = oneQubit('gate', gate, 'blochRotation');
  const { axis, axial, transverse } = blochAxis(a);
  // (1 − R)·x = t, leaving out the directions that a unitary keeps.
  const { u, singularValues, v } = Matrix.identity(3).sub(unitalBlock(a)).svd();
  const gains = Array.from(singularValues, (s) => (s > 1e-12 ? 1 / s : 0));
  const fixed = v
    .mul(Matrix.diagonal(gains))
    .mul(u.adjoint())
    .mul(a.block(1, 0, 3, 1));
  return {
    angle: rotationAngle(a),
    axis,
    axialDecay: 1 - axial,
    transverseDecay: 1 - transverse,
    fixedPoint: Array.from(fixed.realPart().data),
  };
}

/** The angle, from 0 to π/2, between the axes of two one-qubit gates, taken as lines. */
export function axisAngle(actual: GateLike, target: GateLike): number {
  const [u, v] = Object.entries({ actual, target }).map(([name, gate]) => {
    const a = oneQubit(name, gate, 'axisAngle');
    if (rotationAngle(a) >= SMALLEST_ANGLE) return blochAxis(a).axis;
    throw numericalError(`${name} does not rotate, so it has no axis`);
  });
  const angle = angleBetween(u, v);
  return Math.min(angle, Math.PI - angle);
}

/** A gate of any dimension as a rotation, on the branch of the logarithm nearest its target's. */
export function rotationDecomposition(actual: GateLike, target: GateLike): RotationDecomposition {
  const [a, b] = toSuperoperators(actual, target, 'rotationDecomposition');
  const d = dimensionOf(a);
  const log = logarithmNear(b)(a);
  const { h } = ratesOf(log);
  const basis = basisElements(defaultBasis(d), d);
  const hamiltonian = h
    .map((x, p) => basis[p + 1].scale(x * Math.sqrt(d)))
    .reduce((x, y) => x.add(y));
  return {
    angle: 2 * Math.sqrt(dot(h, h)),
    axis: normalized(h),
    hamiltonianEigenvalues: hamiltonian.eighValues(),
    logInexactness: log.exp().sub(a).norm('frobenius'),
  };
}

/**
 * A rotation continued past 0 or π. A turn by π + ε reads as π − ε about the opposite axis, and one
 * by −ε as ε; this undoes that for a rotation near one about `reference`.
 */
export function unfolded<R extends { angle: number; axis: readonly number[] }>(
  rotation: R,
  reference: readonly number[],
): R {
  const { angle, axis } = rotation;
  if (dot(axis, reference) >= 0 || Math.abs(angle - Math.PI / 2) < Math.PI / 4) return rotation;
  return {
    ...rotation,
    angle: (angle < Math.PI / 2 ? 0 : 2 * Math.PI) - angle,
    axis: axis.map((x) => -x),
  };
}

/**
 * {@link rotationAngle}, continued past π where the target turns by about that much. A π target
 * turns about the direction of its axis whose largest component is positive, such as +X.
 */
export function angleToward(actual: GateLike, target: GateLike): number {
  const angle = rotationAngle(actual);
  if (Math.min(angle, rotationAngle(target)) < 0.75 * Math.PI) return angle;
  const [own, ideal] = [actual, target].map(
    (gate) => blochAxis(oneQubit('gate', gate, 'rotationAngle')).axis,
  );
  return unfolded({ angle, axis: own }, ideal).angle;
}
