// The arguments of the metrics, checked and brought to one form.
import {
  QuantumChannel,
  defaultBasis,
  defaultSuperoperator,
  readGate,
  settleSuperoperators,
} from '../channels';
import { GatescopeError, invalidArgument } from '../core';
import { Matrix, entriesAs } from '../linalg';

/**
 * A channel, or a matrix that stands for one. Without a `kind` that is its real superoperator in the
 * default basis (`pp` for qubits, otherwise `gm`).
 */
export type GateLike = Matrix | QuantumChannel;

/** Remembers a function's result for as long as its immutable argument lives. */
export function remembered<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (known.has(key)) return known.get(key)!;
    const value = compute(key);
    known.set(key, value);
    return value;
  };
}

export function numericalError(message: string, cause?: unknown): GatescopeError {
  return new GatescopeError('ERR_NUMERICAL', message, { cause });
}

export function isNumericalError(error: unknown): boolean {
  return error instanceof GatescopeError && error.code === 'ERR_NUMERICAL';
}

export function mismatch(message: string): GatescopeError {
  return new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

/** The matrix as a real one, if its imaginary part is only rounding. */
export function asReal(m: Matrix): Matrix | undefined {
  if (!m.isComplex) return m;
  return m.imagPart().norm('max') <= 1e-9 * Math.max(1, m.norm('max')) ? m.realPart() : undefined;
}

/** The matrix in complex storage, so that a metric's type does not depend on its numbers. */
export function asComplex(m: Matrix): Matrix {
  return Matrix.wrap(m.rows, m.cols, entriesAs(m, true), true, m.tag);
}

export function checkHermitian(name: string, m: Matrix, expected: string): Matrix {
  const part = m.hermitianPart();
  if (m.sub(part).norm('max') <= 1e-9 * Math.max(1, m.norm('max'))) return part;
  throw invalidArgument(name, expected, m);
}

/** The Hilbert-space dimension d of a d²×d² superoperator or a d²×1 vector. */
export function dimensionOf(m: Matrix): number {
  return Math.sqrt(m.rows);
}

/** Who warns of an ambiguous matrix if no function has named itself. */
const ANY_METRIC = 'A gate metric';

/** The argument of the function `caller`, with its reading settled. */
export const gateOf = (caller: string, gate: GateLike): GateLike =>
  settleSuperoperators(caller, [gate])[0];

/** The two arguments of the function `caller`, with their readings settled. */
export const gatesOf = (
  caller: string,
  actual: GateLike,
  target: GateLike,
): readonly [GateLike, GateLike] =>
  settleSuperoperators(caller, [actual, target]) as [GateLike, GateLike];

const converted = new WeakMap<Matrix, QuantumChannel>();

/** A matrix in any other form than a superoperator in the default basis becomes a channel. */
function inUsualForm(name: string, given: GateLike, caller: string): GateLike {
  if (!(given instanceof Matrix) || given.tag === defaultSuperoperator(given.rows)) return given;
  if (given.kind === undefined) return gateOf(caller, given);
  if (!converted.has(given)) converted.set(given, readGate(name, given));
  return converted.get(given)!;
}

export function toSuperoperator(name: string, given: GateLike, caller = ANY_METRIC): Matrix {
  const gate = inUsualForm(name, given, caller);
  let matrix: Matrix;
  if (gate instanceof Matrix) matrix = gate;
  else if (gate instanceof QuantumChannel) {
    if (gate.inputDimension !== gate.outputDimension)
      throw mismatch(`Expected equal input and output dimensions for ${name}`);
    matrix = gate.superoperator(defaultBasis(gate.inputDimension));
  } else throw invalidArgument(name, 'a Matrix or a QuantumChannel', gate);

  const { rows, cols } = matrix;
  if (rows !== cols || rows < 4 || !Number.isInteger(dimensionOf(matrix)))
    throw mismatch(
      `Expected a d²×d² superoperator for ${name} but received a ${rows}×${cols} matrix; ` +
        "give a unitary as matrix.as('unitary')",
    );
  const real = asReal(matrix);
  if (real) return real;
  throw mismatch(
    `Expected a real superoperator for ${name}; say what else it is with matrix.as('unitary'), ` +
      "matrix.as('choi') or matrix.as('superoperator', { basis })",
  );
}

export function toSuperoperators(
  actual: GateLike,
  target: GateLike,
  caller = ANY_METRIC,
): [Matrix, Matrix] {
  const gates = gatesOf(caller, actual, target);
  const [a, b] = [toSuperoperator('actual', gates[0]), toSuperoperator('target', gates[1])];
  if (a.rows === b.rows) return [a, b];
  throw mismatch(`actual is ${a.rows}×${a.rows} but target is ${b.rows}×${b.rows}`);
}

export function toChannel(name: string, given: GateLike): QuantumChannel {
  const gate = inUsualForm(name, given, ANY_METRIC);
  if (gate instanceof QuantumChannel) return gate;
  if (gate?.kind && gate.rows !== gate.cols) return readGate(name, gate);
  const matrix = toSuperoperator(name, gate);
  return QuantumChannel.fromSuperoperator(matrix, defaultBasis(dimensionOf(matrix)));
}

export function toChannels(actual: GateLike, target: GateLike): [QuantumChannel, QuantumChannel] {
  const gates = gatesOf(ANY_METRIC, actual, target);
  const [a, b] = [toChannel('actual', gates[0]), toChannel('target', gates[1])];
  const [from, to] = [a, b].map((c) => `${c.inputDimension} to ${c.outputDimension}`);
  if (from === to) return [a, b];
  throw mismatch(`actual maps dimension ${from} but target maps ${to}`);
}

/** The Choi matrix over the input dimension: a state, if the map is a channel. */
export function choiState(name: string, gate: GateLike): Matrix {
  const channel = toChannel(name, gate);
  const state = channel.choi().scale(1 / channel.inputDimension);
  return checkHermitian(name, state, 'a map that preserves Hermiticity');
}

/** The target's inverse. */
export const inverseOf = remembered((target: Matrix): Matrix => {
  try {
    return target.inverse();
  } catch (error) {
    throw isNumericalError(error) ? numericalError('The target has no inverse', error) : error;
  }
});

/** The entries at these rows and columns of a real matrix. */
export function submatrix(m: Matrix, rows: readonly number[], cols: readonly number[]): Matrix {
  const { data: source, cols: width } = m;
  const data = new Float64Array(rows.length * cols.length);
  let k = 0;
  for (const i of rows) for (const j of cols) data[k++] = source[i * width + j];
  return Matrix.wrap(rows.length, cols.length, data, false);
}

/** A superoperator's action on traceless operators: all but its first row and column. */
export function unitalBlock(m: Matrix): Matrix {
  return m.block(1, 1, m.rows - 1, m.cols - 1);
}
