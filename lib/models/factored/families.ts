// The usual lists of errors: on each gate's own qubits, and with crosstalk.
import type { FlatDirections, Slice } from '../../addon';
import type { ElementaryGeneratorType } from '../../channels';
import { GatescopeError, entriesOf, option, range } from '../../core';
import type { Parameterization } from '../definition';
import type { Factored } from './factored';
import { type ErrorLists, type ErrorRate, listsOf, withErrors } from './lists';
import {
  ERROR_TYPES,
  type ErrorName,
  POVM,
  PREP,
  errorsOn,
  formatError,
  isSpam,
  spread,
} from './terms';

type Lists = Map<string, Map<string, ErrorRate>>;

const Z = 3;
/** Of preparation and readout against the gates, in the choice of the gauge. */
const SPAM_WEIGHT = 1e-3;

export function typesIn(mode: Parameterization): readonly ElementaryGeneratorType[] {
  if (mode !== 'full') return mode === 's' ? ['S'] : mode === 'h+s' ? ['H', 'S'] : ERROR_TYPES;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Lists of errors always preserve the trace, so they have no mode full. For every kind of error, use ${option('mode', 'tp')}.`,
  );
}

/** The pairs of qubits that share a gate, or if there are none, those next to each other. */
function neighbours({ gates, qubits }: Factored): number[][] {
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
function spamLists({ qubits }: Factored): Lists {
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

function standardLists(ideal: Factored, reach: 'local' | 'pairs', mode: Parameterization): Lists {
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

/**
 * The model with these errors in place of its own, of the types that its mode has. `select` starts
 * from `pairs`. Lists that do not mention the preparation or the readout get their usual errors.
 */
export function withFamily(
  model: Factored,
  errors?: 'local' | 'pairs' | 'select' | ErrorLists,
): Factored {
  const ideal = model.ideal();
  if (typeof errors === 'string') {
    const reach = errors === 'local' ? 'local' : 'pairs';
    return withErrors(ideal, standardLists(ideal, reach, ideal.parameterization), 'errors');
  }
  const given =
    errors === undefined
      ? [...listsOf(model)].filter(([, list]) => list.size > 0)
      : entriesOf('errors', errors);
  return withErrors(ideal, new Map([...spamLists(ideal), ...given]), 'errors');
}

/** The gauge that a fit chooses along these directions. */
export function sliceOf({ terms, parameters }: Factored, flat: FlatDirections): Slice {
  const weights = new Float64Array(parameters.length);
  for (const { gate, parameter, factor } of terms)
    if (parameter >= 0) weights[parameter] += (isSpam(gate) ? SPAM_WEIGHT : 1) * factor ** 2;
  return { ...flat, weights };
}
