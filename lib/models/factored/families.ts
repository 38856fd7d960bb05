// The usual lists of errors: on each gate's own qubits, and with crosstalk.
import type { ElementaryGeneratorType } from '../../channels';
import { GatescopeError, option, range } from '../../core';
import type { Parameterization } from '../definition';
import type { Factored } from './factored';
import type { ErrorRate } from './lists';
import { ERROR_TYPES, type ErrorName, POVM, PREP, errorsOn, formatError, spread } from './terms';

export type Lists = Map<string, Map<string, ErrorRate>>;

const Z = 3;

export function typesIn(mode: Parameterization): readonly ElementaryGeneratorType[] {
  if (mode !== 'full') return mode === 's' ? ['S'] : mode === 'h+s' ? ['H', 'S'] : ERROR_TYPES;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Lists of errors always preserve the trace, so they have no mode full. For every kind of error, use ${option('mode', 'tp')}.`,
  );
}

/** The pairs of qubits that share a gate, or if there are none, those next to each other. */
export function neighbours({ gates, qubits }: Factored): number[][] {
  const pairs = new Map<string, number[]>();
  for (const { places, ideal } of gates.values()) {
    for (const a of ideal ? places : [])
      for (const b of places) if (a < b) pairs.set(`${a}${b}`, [a, b]);
  }
  if (pairs.size === 0) return range(qubits.length - 1).map((place) => [place, place + 1]);
  return [...pairs.keys()].sort().map((key) => pairs.get(key)!);
}

/**
 * Any state and any readout of each qubit near the ideal ones. Readout flips are as likely about X
 * as about Y, which leaves room for an A rate to make them asymmetric.
 */
export function spamLists({ qubits }: Factored): Lists {
  const each = (errors: (qubit: string) => [string, ErrorRate][]): Map<string, ErrorRate> =>
    new Map(qubits.flatMap(errors).map(([name, rate]) => [name, rate]));
  const tilts = (qubit: string): [string, ErrorRate][] => [
    [`H(X:${qubit})`, {}],
    [`H(Y:${qubit})`, {}],
  ];
  return new Map([
    [PREP, each((qubit) => [...tilts(qubit), [`S(X:${qubit})`, {}]])],
    [
      POVM,
      each((qubit) => [
        ...tilts(qubit),
        [`S(X:${qubit})`, { tie: `readout of ${qubit}` }],
        [`S(Y:${qubit})`, { tie: `readout of ${qubit}` }],
        [`A(X,Y:${qubit})`, {}],
      ]),
    ],
  ]);
}

export function standardLists(
  ideal: Factored,
  reach: 'local' | 'pairs',
  mode: Parameterization,
): Lists {
  const { qubits, gates, fixedGates } = ideal;
  const count = qubits.length;
  const types = typesIn(mode);
  const singles = (places: readonly number[]): ErrorName[] =>
    places.flatMap((place) => errorsOn([place], count, types));
  const couplings = neighbours(ideal).flatMap((pair) => {
    const p = spread(4 * Z + Z, pair, count);
    return types.filter((type) => type === 'H' || type === 'S').map((type) => ({ type, p, q: p }));
  });
  const lists = spamLists(ideal);
  for (const [label, { places, ideal: matrix }] of gates) {
    if (fixedGates.includes(label)) continue;
    const errors = [
      ...(matrix ? errorsOn(places, count, types) : singles(places)),
      ...(reach === 'pairs' ? [...singles(range(count)), ...couplings] : []),
    ];
    lists.set(label, new Map(errors.map((error) => [formatError(error, qubits), {}])));
  }
  return lists;
}
