// Error generators and their rates: Blume-Kohout et al., PRX Quantum 3, 020335 (2022).
import { basisLabels, defaultBasis, defaultSuperoperator } from '../../channels';
import { checkChoice, dot, range, sum } from '../../core';
import { type Complex, Matrix, checkKind } from '../../linalg';
import { choiMatrix } from '../gates/choi';
import { errorMap, sortedEigenvalues } from '../gates/spectra';
import {
  type GateLike,
  dimensionOf,
  gatesOf,
  inverseOf,
  toSuperoperator,
  toSuperoperators,
} from '../operands';
import { logarithmNear, principalLog } from './logarithm';

/** The L in A = exp(L)·B, in A = B·exp(L), or in A = exp(log B + L). */
export type ErrorGeneratorType = 'logGTi' | 'logTiG' | 'logDiff';

/** A generator as a sum of the elementary ones, by label: `X`, or `X,Y` for a pair. */
export type ErrorProjections = {
  readonly generator: Matrix;
  readonly hamiltonian: Readonly<Record<string, number>>;
  readonly stochastic: Readonly<Record<string, number>>;
  readonly correlation: Readonly<Record<string, number>>;
  readonly active: Readonly<Record<string, number>>;
  /** Each kind's share of the sum of all squared rates; 0 if there is no error. */
  readonly power: Readonly<Record<'hamiltonian' | 'stochastic' | 'correlation' | 'active', number>>;
  /** The shares of Σh² and Σs in their sum, the generator infidelity; 0 if that is 0. */
  readonly infidelityShare: Readonly<Record<'hamiltonian' | 'stochastic', number>>;
};

/** A gate's error generator, as a real superoperator. */
export function errorGenerator(
  actual: GateLike,
  target: GateLike,
  type: ErrorGeneratorType = 'logGTi',
): Matrix {
  const [a, b] = toSuperoperators(actual, target, 'errorGenerator');
  switch (checkChoice('type', type, ['logGTi', 'logTiG', 'logDiff'])) {
    case 'logGTi':
      return principalLog(errorMap(a, b), 'actual·target⁻¹');
    case 'logTiG':
      return principalLog(inverseOf(b).mul(a), 'target⁻¹·actual');
    case 'logDiff':
      return logarithmNear(b)(a).sub(logarithmNear(b)(b)).tagged(a.tag);
  }
}

/**
 * The rates, in basis order. They are entries of the generator's χ matrix: h_P = Im χ_IP,
 * s_P = χ_PP and c_PQ + i·a_PQ = χ_PQ.
 */
export function ratesOf(generator: Matrix): { chi: Matrix; h: number[]; s: number[] } {
  const chi = choiMatrix(generator.tagged(defaultSuperoperator(generator.rows)));
  const traceless = range(chi.rows - 1, 1);
  return {
    chi,
    h: traceless.map((p) => chi.get(0, p).im),
    s: traceless.map((p) => chi.get(p, p).re),
  };
}

/** Splits a generator into Hamiltonian, stochastic, correlation and active rates. */
export function projectErrorGenerator(generator: Matrix): ErrorProjections {
  // A generator is no gate, so it cannot be mistaken for another form of one.
  const isOpen = generator instanceof Matrix && generator.kind === undefined;
  const given = isOpen ? generator.tagged(defaultSuperoperator(generator.rows)) : generator;
  if (given instanceof Matrix)
    checkKind('generator', given, 'a superoperator', ['superoperator', 'choi', 'chi']);
  const matrix = toSuperoperator('generator', given);
  const d = dimensionOf(matrix);
  const labels = basisLabels(defaultBasis(d), d).slice(1);
  const { chi, h, s } = ratesOf(matrix);
  const pairs = labels.flatMap((p, i) =>
    labels.slice(i + 1).map((q, k) => ({ label: `${p},${q}`, ...chi.get(i + 1, i + k + 2) })),
  );
  const [c, a] = [pairs.map((pair) => pair.re), pairs.map((pair) => pair.im)];
  const named = (names: string[], rates: number[]): Record<string, number> =>
    Object.fromEntries(names.map((name, i) => [name, rates[i]]));
  const shares = (parts: number[], rounding: number): number[] =>
    parts.map((part) => (Math.abs(sum(parts)) > rounding ? part / sum(parts) : 0));

  const pairLabels = pairs.map((pair) => pair.label);
  const power = shares(
    [h, s, c, a].map((rates) => dot(rates, rates)),
    1e-28,
  );
  const infidelity = shares([dot(h, h), sum(s)], 1e-14);
  return {
    generator: matrix,
    hamiltonian: named(labels, h),
    stochastic: named(labels, s),
    correlation: named(pairLabels, c),
    active: named(pairLabels, a),
    power: { hamiltonian: power[0], stochastic: power[1], correlation: power[2], active: power[3] },
    infidelityShare: { hamiltonian: infidelity[0], stochastic: infidelity[1] },
  };
}

/** Σh² + Σs over the rates of log(AB⁻¹): the entanglement infidelity, to leading order. */
export function generatorInfidelity(actual: GateLike, target: GateLike): number {
  const { h, s } = ratesOf(errorGenerator(...gatesOf('generatorInfidelity', actual, target)));
  return dot(h, h) + sum(s);
}

/** The rates of log(AB⁻¹). */
export function logGTiProjections(actual: GateLike, target: GateLike): ErrorProjections {
  return projectErrorGenerator(
    errorGenerator(...gatesOf('logGTiProjections', actual, target), 'logGTi'),
  );
}

/** The rates of log(B⁻¹A). */
export function logTiGProjections(actual: GateLike, target: GateLike): ErrorProjections {
  return projectErrorGenerator(
    errorGenerator(...gatesOf('logTiGProjections', actual, target), 'logTiG'),
  );
}

/** The rates of log A − log B. */
export function logDiffProjections(actual: GateLike, target: GateLike): ErrorProjections {
  return projectErrorGenerator(
    errorGenerator(...gatesOf('logDiffProjections', actual, target), 'logDiff'),
  );
}

/** The eigenvalues of log(AB⁻¹), which are those of log(B⁻¹A). */
export function relativeLogEigenvalues(actual: GateLike, target: GateLike): Complex[] {
  return sortedEigenvalues(
    errorGenerator(...gatesOf('relativeLogEigenvalues', actual, target), 'logGTi'),
  );
}

/** The eigenvalues of log A − log B. */
export function logDiffEigenvalues(actual: GateLike, target: GateLike): Complex[] {
  return sortedEigenvalues(
    errorGenerator(...gatesOf('logDiffEigenvalues', actual, target), 'logDiff'),
  );
}
