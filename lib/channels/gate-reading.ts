// How a matrix in the place of a gate is read. Every function that takes one comes through here.
import { dot } from '../core';
import {
  Matrix,
  OPERATOR,
  SUPEROPERATOR,
  type Tag,
  WRAPPED,
  warnOfReading,
  wrongKind,
} from '../linalg';
import { basisElements, defaultBasis } from './bases';
import { QuantumChannel } from './channel';
import { choiLayouts } from './choi-conventions';
import { TOLERANCE } from './network';
import { RESEMBLANCE } from './state-reading';

const frames = new Map<number, Matrix>();

/** Column m is basis element m, with its entry (out, in) at row in·d + out, as in a Choi matrix. */
export function chiFrame(d: number): Matrix {
  let frame = frames.get(d);
  if (!frame) {
    const columns = basisElements(defaultBasis(d), d).map((b) =>
      b.transpose().toComplexArray().flat(),
    );
    frame = Matrix.from(columns).transpose();
    frames.set(d, frame);
  }
  return frame;
}

/** The map that a matrix with a kind stands for. Refuses a state. */
export function readGate(name: string, gate: Matrix): QuantumChannel {
  const tag = gate.tag!;
  if (tag.kind === 'superoperator') return QuantumChannel.fromSuperoperator(gate);
  if (tag.kind === 'choi') return QuantumChannel.ofChoi(gate, tag.inputDimension!);
  if (tag.kind === 'chi') return QuantumChannel.ofChoi(chiToChoi(gate), Math.sqrt(gate.rows));
  if (tag.kind === 'ket' || tag.kind === 'coordinates') throw wrongKind(name, 'a gate', tag);
  const channel = QuantumChannel.fromKraus([gate]);
  if (tag.kind === 'unitary' || channel.isTracePreserving(TOLERANCE)) return channel;
  const advice =
    'It is not unitary to 1e-8; QuantumChannel.fromKraus takes Kraus operators, and ' +
    'QuantumChannel.fromChoi a Choi matrix or state';
  throw wrongKind(name, 'a gate', tag, advice);
}

function chiToChoi(chi: Matrix): Matrix {
  const d = Math.sqrt(chi.rows);
  return chiFrame(d).mul(chi).mul(chiFrame(d).adjoint()).scale(d);
}

/** The tag of a superoperator of this side in the default basis. */
export const defaultSuperoperator = (side: number): Tag =>
  SUPEROPERATOR[(side & (side - 1)) === 0 ? 'pp' : 'gm'];

const hasGateShape = ({ rows, cols }: Matrix): boolean =>
  rows === cols && rows >= 4 && Number.isInteger(Math.sqrt(rows));

const isOpen = (gate: unknown): gate is Matrix => gate instanceof Matrix && gate.kind === undefined;

/** A noisy superoperator fails on its norm, before any product. */
function couldBeUnitary(m: Matrix): boolean {
  return Math.abs(dot(m.data, m.data) / m.rows - 1) <= 1e-6 && m.isUnitary(1e-6);
}

/** Whether row 0 is (1, 0, …, 0), as for a channel in the default basis. */
function keepsTrace(m: Matrix): boolean {
  for (let i = 0; i < (m.isComplex ? 2 : 1) * m.cols; i++)
    if (Math.abs(m.data[i] - (i === 0 ? 1 : 0)) > RESEMBLANCE) return false;
  return true;
}

function couldBeSuperoperator(m: Matrix): boolean {
  return (
    hasGateShape(m) &&
    keepsTrace(m) &&
    m.imagPart().norm('max') <= RESEMBLANCE &&
    QuantumChannel.fromSuperoperator(m).isCompletelyPositive(RESEMBLANCE)
  );
}

/** What else a matrix that is read as a superoperator could be on the same dimension. */
function otherFormOf(m: Matrix): string | undefined {
  const d = Math.sqrt(m.rows);
  if (choiLayouts(m, d, d).length > 0) {
    return (
      "a Choi matrix. Say which with matrix.as('superoperator') or " +
      "matrix.as('choi'); QuantumChannel.fromChoi takes other conventions."
    );
  }
  if (keepsTrace(m) || !QuantumChannel.fromSuperoperator(m, 'std').isChannel(RESEMBLANCE))
    return undefined;
  return (
    "one in the std basis. Say which with matrix.as('superoperator') or " +
    "matrix.as('superoperator', { basis: 'std' })."
  );
}

const readAsSuperoperator = ({ rows }: Matrix): string =>
  `read a ${rows}×${rows} matrix as a superoperator on dimension ${Math.sqrt(rows)} in the ` +
  `${defaultBasis(Math.sqrt(rows))} basis, but it could be `;

/** A model's dimension rules out a unitary, so only a gate that loses trace is in doubt. */
export function doubtModelGate(caller: string, m: Matrix): void {
  if (m.kind !== undefined || m.tag === WRAPPED || keepsTrace(m)) return;
  warnOfReading(caller, () => {
    const other = otherFormOf(m);
    return other && readAsSuperoperator(m) + other;
  });
}

/** Equal gates are at distance 0 however they are read. */
const areEqual = (gates: readonly Matrix[]): boolean =>
  gates.length > 1 && gates.every((m) => m.equals(gates[0]));

function doubtOfSuperoperators(open: readonly Matrix[], count: number): string | undefined {
  if (!open.every(hasGateShape)) return undefined;
  const real = open.filter((m) => !m.isComplex || m.imagPart().norm('max') <= 1e-9);
  if (real.length < open.length) return undefined;
  for (const m of open) {
    const other = otherFormOf(m);
    if (other) return readAsSuperoperator(m) + other;
  }
  if (open.length < count || !open.every(couldBeUnitary)) return undefined;
  return (
    `${readAsSuperoperator(open[0])}a unitary on dimension ${open[0].rows}. ` +
    "Say which with matrix.as('superoperator') or matrix.as('unitary')."
  );
}

/** A target's inverse and logarithm are remembered by its identity, so its copy must be too. */
const copies = new WeakMap<Matrix, Matrix>();

function asSuperoperator(m: Matrix, isTarget: boolean): Matrix {
  if (!hasGateShape(m)) return m;
  const copy = (isTarget && copies.get(m)) || m.tagged(defaultSuperoperator(m.rows));
  if (isTarget) copies.set(m, copy);
  return copy;
}

/**
 * A gate, or a gate and its target, where a matrix without a kind is a superoperator in the default
 * basis. Beside a unitary of its size it is one too. If it could be something else, `caller` warns.
 */
export function settleSuperoperators<T>(caller: string, gates: readonly T[]): readonly T[] {
  if (!gates.some(isOpen)) return gates;
  const open = (gates as readonly unknown[]).filter(isOpen);
  const isPartner = (m: T): boolean =>
    m instanceof Matrix &&
    (m.kind === 'unitary' || m.kind === 'operator') &&
    m.rows === open[0].rows;
  if (gates.some(isPartner)) return gates.map((m) => (isOpen(m) ? (m.tagged(OPERATOR) as T) : m));
  if (open.every((m) => m.tag !== WRAPPED))
    warnOfReading(caller, () => {
      const doubt = doubtOfSuperoperators(open, gates.length);
      return doubt && !areEqual(open) ? doubt : undefined;
    });
  return gates.map((m, i) => (isOpen(m) ? (asSuperoperator(m, i === 1) as T) : m));
}

/** Warns if all these matrices without a kind, which are read as unitaries, could be channels. */
export function doubtUnitaries(caller: string, gates: readonly unknown[]): void {
  const open = gates.filter(isOpen);
  if (open.length === 0) return;
  warnOfReading(caller, () => {
    if (!open.every((m) => couldBeSuperoperator(m) && couldBeUnitary(m))) return undefined;
    const { rows } = open[0];
    return (
      `read a ${rows}×${rows} matrix as a unitary on dimension ${rows}, but it could be a ` +
      `superoperator on dimension ${Math.sqrt(rows)}. ` +
      "Say which with matrix.as('unitary') or matrix.as('superoperator')."
    );
  });
}

/**
 * Processes of one shape, where a matrix without a kind is a unitary. Beside a superoperator of its
 * size it is one too. Where none says what it is, and all could be superoperators, `caller` warns.
 */
export function settleUnitaries<T>(caller: string, gates: readonly T[]): readonly T[] {
  const all: readonly unknown[] = gates;
  const partner = all.find((m): m is Matrix => m instanceof Matrix && m.kind === 'superoperator');
  if (all.every(isOpen) && !areEqual(all)) doubtUnitaries(caller, all);
  return gates.map((m) =>
    isOpen(m) && m.rows === partner?.rows && m.cols === partner.cols
      ? (m.tagged(partner.tag) as T)
      : m,
  );
}
