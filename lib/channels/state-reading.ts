// How a matrix in the place of a state is read. Every function that takes one comes through here.
import {
  Matrix,
  type MatrixKind,
  WRAPPED,
  checkKind,
  checkMatrix,
  warnOfReading,
  wrongKind,
  wrongShape,
} from '../linalg';
import { defaultBasis } from './bases';
import { vectorToOperator } from './coordinates';

/** Entries typed with four digits still look like what they were meant to be. */
export const RESEMBLANCE = 1e-3;

/**
 * An `operator` may be any on the Hilbert space, such as an observable. A χ matrix is a `state` in
 * a basis of its own, so it has a spectrum but no `parts`.
 */
export type StateRole = 'operator' | 'state' | 'parts';

const ACCEPTED: Readonly<Record<StateRole, readonly MatrixKind[]>> = {
  operator: ['ket', 'coordinates', 'operator', 'unitary', 'choi', 'chi'],
  state: ['ket', 'coordinates', 'operator', 'chi'],
  parts: ['ket', 'coordinates', 'operator'],
};

/** Coordinates become their operator, and what is no state is refused. A ket stays a column. */
export function readState(name: string, state: Matrix, role: StateRole): Matrix {
  const { kind, cols, tag } = checkMatrix(name, state);
  if (kind === undefined || (kind === 'choi' && tag!.inputDimension === 1)) return state;
  // The superoperator of a preparation, which has no input, is its state's coordinates.
  if (kind === 'superoperator' && cols === 1) return vectorToOperator(state);
  checkKind(name, state, role === 'operator' ? 'a state or an effect' : 'a state', ACCEPTED[role]);
  if ((kind === 'ket' || kind === 'coordinates') && cols > 1)
    throw wrongShape(name, 'a column', state);
  return kind === 'coordinates' ? vectorToOperator(state) : state;
}

/** {@link readState}, with a ket as its projector. A column without a kind stays as it is. */
export function readOperatorOf(name: string, state: Matrix, role: StateRole): Matrix {
  const read = readState(name, state, role);
  return read.kind === 'ket' ? read.mul(read.adjoint()) : read;
}

const isLongColumn = (m: unknown): m is Matrix =>
  m instanceof Matrix && m.cols === 1 && m.rows >= 4 && Number.isInteger(Math.sqrt(m.rows));

const couldBeKet = (m: Matrix): boolean => Math.abs(m.norm() - 1) <= RESEMBLANCE;

function couldBeCoordinates(m: Matrix): boolean {
  const d = Math.sqrt(m.rows);
  return (
    d <= 64 &&
    Math.abs(m.data[0] * Math.sqrt(d) - 1) <= RESEMBLANCE &&
    vectorToOperator(m).isPositiveSemidefinite(RESEMBLANCE)
  );
}

/**
 * States of one dimension, where a column without a kind has the `usual` reading. Beside a column
 * of its length and of the other kind, it takes that kind. Where all are such columns, and could
 * be read the other way, `caller` warns.
 */
export function settleStates(
  caller: string,
  usual: 'ket' | 'coordinates',
  states: readonly Matrix[],
): readonly Matrix[] {
  const chi = states.find((m) => m?.kind === 'chi');
  if (chi && states.some((m) => m?.kind !== undefined && m.kind !== 'chi'))
    throw wrongKind(`the states of ${caller}`, 'one basis', chi.tag!, 'Compare it with another');
  const isOpen = (m: Matrix): boolean => isLongColumn(m) && m.kind === undefined;
  if (!states.some(isOpen)) return states;
  const other = usual === 'ket' ? 'coordinates' : 'ket';
  const partner = states.find((m) => isLongColumn(m) && m.kind === other);
  if (partner)
    return states.map((m) => (isOpen(m) && m.rows === partner.rows ? m.tagged(partner.tag) : m));
  if (!states.every((m) => isOpen(m) && m.rows === states[0].rows)) return states;
  if (usual === 'coordinates' && states.some((m) => m.tag === WRAPPED)) return states;
  warnOfReading(caller, () => {
    if (!states.every(couldBeKet)) return undefined;
    if (usual === 'ket' && !states.every(couldBeCoordinates)) return undefined;
    const { rows } = states[0];
    const d = Math.sqrt(rows);
    const readings = {
      ket: `a ket of dimension ${rows}`,
      coordinates: `the ${defaultBasis(d)} coordinates of an operator on dimension ${d}`,
    };
    return (
      `read a column of length ${rows} as ${readings[usual]}, but it could be ${readings[other]}. ` +
      `Say which with column.as('${usual}') or column.as('${other}').`
    );
  });
  return states;
}
