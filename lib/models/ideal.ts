// The ideal action of a layer on a register.
import { type GateLabel, formatGate, parseLayer } from '../circuits';
import { describe, printable } from '../core';
import { Matrix, UNITARY } from '../linalg';
import { refuse } from './definition';
import { isIdleName, listLabels } from './labels';
import { conjugation, embed } from './register';
import { standardGate as entriesOfGate } from './standard-gates';

/** The name of the mid-circuit measurement in the computational basis. */
export const Z_INSTRUMENT = 'Iz';

/** `count` qudits with `levels` levels each. `lines` names them, or is `['*']`. */
export interface Register {
  readonly lines: readonly string[];
  readonly count: number;
  readonly levels: number;
}

export type UnitaryOf = (gate: GateLabel) => Matrix;

/** Where a gate acts. One that names no qubit acts on all of them. */
export function positionsOf(gate: GateLabel, { lines, count }: Register): number[] {
  if (gate.qubits.length === 0) return Array.from({ length: count }, (_, i) => i);
  const positions = gate.qubits.map((qubit) => lines.indexOf(qubit));
  if (!positions.includes(-1) && new Set(positions).size === positions.length) return positions;
  throw refuse(
    `${printable(formatGate(gate))} must act on distinct qubits among ${listLabels(lines)}`,
  );
}

/**
 * The unitary of a standard gate, with its first qubit as the left tensor factor. `args` holds the
 * angles in radians of a gate that takes some, such as `Gzr`, `Gczr` and `Gu3`.
 */
export function standardGate(name: string, args: readonly (number | string)[] = []): Matrix {
  return entriesOfGate(name, args).tagged(UNITARY);
}

export const standardUnitary: UnitaryOf = ({ name, args }) => standardGate(name, args);

/** The superoperator of these gates, applied side by side. */
export function idealGates(
  gates: readonly GateLabel[],
  register: Register,
  unitaryOf: UnitaryOf,
): Matrix {
  const { count, levels } = register;
  let total = Matrix.identity(levels ** count);
  const busy = new Set<number>();
  for (const gate of gates) {
    const positions = positionsOf(gate, register);
    if (isIdleName(gate.name) && gate.args.length === 0) continue;
    if (positions.some((position) => busy.has(position)))
      throw refuse(`The gates ${listLabels(gates.map(formatGate))} of one layer share a qubit`);
    for (const position of positions) busy.add(position);
    const unitary = unitaryOf(gate);
    if (unitary.rows !== levels ** positions.length) {
      throw refuse(
        `The gate ${describe(formatGate(gate))} has a ${unitary.rows}×${unitary.rows} unitary but ` +
          `stands for ${positions.length} line(s) of ${levels} levels; name its qubits, as in Gxpi2:0 or Gcnot:0:1`,
      );
    }
    total = embed(unitary, positions, count, levels).mul(total);
  }
  return conjugation(total);
}

export function idealLayer(layer: string, register: Register, unitaryOf = standardUnitary): Matrix {
  return idealGates(parseLayer(layer), register, unitaryOf);
}
