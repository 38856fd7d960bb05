// The standard label of a gate that an OpenQASM program calls.
import { formatGate } from '../../circuits';
import { describe } from '../../core';
import type { Matrix } from '../../linalg';
import { isPairName, standardGate, standardGateNames } from '../../models';
import { eulerAngles, isIdentity, isSameGate, productOf } from '../unitaries';
import { malformed } from './syntax';

/** Of several names for one unitary, the first of these is taken, and else the first listed. */
const PREFERRED = /^G([xyz](m?pi\d?)|h|cnot|cphase|xx)$/;
const BY_NAME = new Map(Object.entries({ s: 'Gp', sdg: 'Gpdag', t: 'Gt', tdg: 'Gtdag' }));
const WITH_ANGLES = new Map(
  Object.entries({
    Grx: 'rx',
    Gry: 'ry',
    Gzr: 'rz p u1 phase',
    Gczr: 'cp cu1 cphase',
    Gu3: 'U u u3',
  }),
);

let fixed: [string, Matrix][] | undefined;

function fixedGates(): [string, Matrix][] {
  const names = standardGateNames().filter((name) => !isPairName(name));
  return names
    .sort((a, b) => Number(PREFERRED.test(b)) - Number(PREFERRED.test(a)))
    .flatMap((name): [string, Matrix][] => {
      try {
        return [[name, standardGate(name)]];
      } catch {
        // It takes angles.
        return [];
      }
    });
}

/** The label of a call with this unitary on these lines, or `undefined` for the identity. */
export function standardLabel(
  call: { name: string; angles: readonly number[] },
  unitary: Matrix,
  lines: readonly string[],
): string | undefined {
  const label = (name: string, angles: readonly number[] = [], qubits = lines): string =>
    formatGate({ name, args: angles.map((x) => String(x).replace('+', '')), qubits: [...qubits] });
  const is = (name: string, angles: readonly number[] = []): boolean =>
    isSameGate(standardGate(name, angles), unitary);
  const own = BY_NAME.get(call.name);
  if (own !== undefined && is(own)) return label(own);
  const family = [...WITH_ANGLES].find(
    ([name, calls]) =>
      calls.split(' ').includes(call.name) &&
      call.angles.length === (name === 'Gu3' ? 3 : 1) &&
      is(name, call.angles),
  )?.[0];
  // A turn by more than π is another pulse than the shorter one with the same unitary.
  const isLong = call.angles.length === 1 && Math.abs(call.angles[0]) > Math.PI + 1e-9;
  if (family !== undefined && isLong) return label(family, call.angles);
  if (isIdentity(unitary)) return undefined;
  const turned = lines.length === 2 ? productOf([{ unitary, positions: [1, 0] }], 2) : unitary;
  for (const [name, gate] of (fixed ??= fixedGates())) {
    if (isSameGate(gate, unitary)) return label(name);
    if (isSameGate(gate, turned)) return label(name, [], lines.toReversed());
  }
  if (family !== undefined) return label(family, call.angles);
  if (lines.length === 1) return label('Gu3', eulerAngles(unitary));
  throw malformed(`The two-qubit gate ${describe(call.name)} is none of the standard gates`);
}
