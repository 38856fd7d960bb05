import {
  type StateRole,
  defaultBasis,
  readOperatorOf,
  settleStates,
  vectorToOperator,
} from '../../channels';
import { invalidArgument, sum } from '../../core';
import { Matrix, OPERATOR } from '../../linalg';
import { asComplex, checkHermitian, dimensionOf, mismatch, numericalError } from '../operands';

/**
 * Eigenvalues below this share of the largest are rounding. The fidelity feels their square roots,
 * so a pure target written with eight digits must still count as pure.
 */
const RANK_TOLERANCE = 1e-8;

/** Negative eigenvalues up to this share of the trace are statistical error, and count as zero. */
const NEGATIVITY_TOLERANCE = 0.01;

function checkNearlyPositive(name: string, spectrum: readonly number[]): void {
  const negative = -sum(spectrum.filter((x) => x < 0));
  if (negative > NEGATIVITY_TOLERANCE * Math.abs(sum(spectrum)) + 1e-12)
    throw numericalError(`The fidelity is undefined: ${name} is far from positive`);
}

/** Whether an ascending spectrum has one positive eigenvalue and otherwise zeros. */
export function isRankOne(spectrum: readonly number[]): boolean {
  const top = spectrum[spectrum.length - 1];
  return top > 0 && spectrum.slice(0, -1).every((x) => Math.abs(x) <= RANK_TOLERANCE * top);
}

/**
 * F = (Tr √(√b a √b))² of Hermitian matrices, and Γ with dF = Tr(Γ da) where F is differentiable.
 * Only the part of `a` on the support of `b` enters, so `a` need not be positive elsewhere.
 */
export function uhlmannFidelity(a: Matrix, b: Matrix): { value: number; gradient?: Matrix } {
  const { values: spectrum, vectors } = b.eigh();
  if (isRankOne(spectrum)) return { value: a.mul(b).trace().re, gradient: b };
  if (isRankOne(a.eighValues())) return { value: a.mul(b).trace().re };
  checkNearlyPositive('the target', spectrum);
  const support = spectrum.filter((x) => x > RANK_TOLERANCE * spectrum[b.rows - 1]);
  if (support.length === 0) return { value: 0 };

  const root = vectors
    .block(0, b.rows - support.length, b.rows, support.length)
    .mul(Matrix.diagonal(support.map(Math.sqrt)));
  const inner = root.adjoint().mul(a).mul(root).hermitianPart().eigh();
  const squares = inner.values;
  checkNearlyPositive('the estimate', squares);
  const roots = squares.map((x) => (x > 1e-16 * squares[squares.length - 1] ? Math.sqrt(x) : 0));
  const trace = sum(roots);
  if (roots[0] === 0) return { value: trace ** 2 };
  const frame = root.mul(inner.vectors);
  const gradient = frame.mul(Matrix.diagonal(roots.map((x) => trace / x))).mul(frame.adjoint());
  return { value: trace ** 2, gradient };
}

export function halfTraceNorm(hermitian: Matrix): number {
  return sum(hermitian.eighValues().map(Math.abs)) / 2;
}

/** A state or an effect as a Hermitian matrix. A column without a kind holds its coordinates. */
export function toOperator(name: string, given: Matrix, role: StateRole = 'operator'): Matrix {
  const state = readOperatorOf(name, given, role);
  const { rows, cols } = state;
  const expected = 'a Hermitian matrix or its d²×1 vector';
  if (rows === cols) return checkHermitian(name, state, expected);
  if (cols !== 1 || !Number.isInteger(dimensionOf(state)))
    throw mismatch(
      `Expected ${expected} for ${name} but received a ${rows}×${cols} matrix; give a ket as column.as('ket')`,
    );
  return checkHermitian(name, vectorToOperator(state, defaultBasis(dimensionOf(state))), expected);
}

/** A ket of two qubits has the shape of a qubit's vector, but as a rule not the trace of a state. */
function toState(name: string, state: Matrix): Matrix {
  const operator = toOperator(name, state, 'state');
  if (state.kind === 'ket' && Math.abs(state.norm() ** 2 - 1) > 1e-6)
    throw invalidArgument(`the squared norm of ${name}`, '1', state.norm() ** 2);
  const normalized = !state.kind && state.cols === 1 && Math.abs(state.norm() - 1) < 1e-12;
  if (normalized && Math.abs(operator.trace().re - 1) > 1e-3)
    throw mismatch(
      `${name} looks like a ket. Say so with column.as('ket'), or give its density matrix`,
    );
  return operator;
}

export function toOperators(
  actual: Matrix,
  target: Matrix,
  caller = 'A state metric',
): [Matrix, Matrix] {
  const states = settleStates(caller, 'coordinates', [actual, target]);
  const [a, b] = [toState('actual', states[0]), toState('target', states[1])];
  if (a.rows === b.rows) return [a, b];
  throw mismatch(`actual has dimension ${a.rows} but target has ${b.rows}`);
}

/** A preparation's or an effect's vector as a complex d×d matrix. */
export function densityMatrix(state: Matrix): Matrix {
  const operator = toOperator('state', settleStates('densityMatrix', 'coordinates', [state])[0]);
  return asComplex(operator.kind ? operator : operator.tagged(OPERATOR));
}

/** The eigenvalues of {@link densityMatrix}, ascending. */
export function stateEigenvalues(state: Matrix): number[] {
  return toOperator(
    'state',
    settleStates('stateEigenvalues', 'coordinates', [state])[0],
  ).eighValues();
}

/** (Tr √(√σ ρ √σ))², which is Tr(ρσ) for a pure σ. Takes vectors or density matrices. */
export function stateFidelity(actual: Matrix, target: Matrix): number {
  return uhlmannFidelity(...toOperators(actual, target, 'stateFidelity')).value;
}

/** 1 − {@link stateFidelity}. */
export function stateInfidelity(actual: Matrix, target: Matrix): number {
  return 1 - uhlmannFidelity(...toOperators(actual, target, 'stateInfidelity')).value;
}

/** ½‖ρ − σ‖₁. Takes vectors or density matrices. */
export function stateTraceDistance(actual: Matrix, target: Matrix): number {
  const [a, b] = toOperators(actual, target, 'stateTraceDistance');
  return halfTraceNorm(a.sub(b));
}
