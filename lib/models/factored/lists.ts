// Lists of errors as people write them, to and from the terms of a factored model.
import { canonicalLayer, formatGate, parseLayer } from '../../circuits';
import {
  GatescopeError,
  type Labelled,
  checkFlag,
  checkNumber,
  checkOptions,
  checkString,
  describe,
  entriesOf,
  invalidArgument,
  range,
} from '../../core';
import { refuse } from '../definition';
import { listLabels } from '../labels';
import type { Factored } from './factored';
import { type ErrorTerm, POVM, PREP, formatError, isSpam, parseErrorName } from './terms';

/** One error of a gate. */
export interface ErrorRate {
  /** By default 0. A fit starts from it. */
  readonly rate?: number;
  /** Errors with the same name here share one parameter, which each multiplies by its `factor`. */
  readonly tie?: string;
  readonly factor?: number;
  /** Whether a fit leaves the rate as it is. */
  readonly hold?: boolean;
}

/**
 * Errors such as `H(X)`, `S(ZZ:0,1)` or `A(X,Y:2)`, by gate label, by gate name, or for `prep` or
 * `povm`. Without qubits an error is on its gate's own. A label's errors add to its name's.
 */
export type ErrorLists = Labelled<readonly string[] | Labelled<number | ErrorRate>>;

const MAX_TERMS = 2 ** 16;

function checkRate(where: string, given: number | ErrorRate): ErrorRate {
  if (typeof given !== 'object') return { rate: checkNumber(where, given, -1, 1) };
  const { rate, tie, factor, hold } = checkOptions(where, given, ['rate', 'tie', 'factor', 'hold']);
  if (rate !== undefined) checkNumber(`${where}.rate`, rate, -1, 1);
  if (tie !== undefined) checkString(`${where}.tie`, tie);
  if (factor !== undefined && (checkNumber(`${where}.factor`, factor) === 0 || tie === undefined))
    throw invalidArgument(`${where}.factor`, 'a number other than 0, beside a tie,', factor);
  if (checkFlag(`${where}.hold`, hold ?? false) && tie !== undefined)
    throw refuse(`${where} is both held and tied`);
  return given;
}

/** The gates that a key stands for. */
function ownersOf(name: string, key: string, { gates, fixedGates }: Factored): string[] {
  if (isSpam(key)) return [key];
  const label = canonicalLayer(key);
  if (fixedGates.includes(label)) throw refuse(`${name} gives errors to the fixed gate ${label}`);
  const owners = [...gates.keys()].filter((own) => {
    const [gate] = parseLayer(own);
    const names = gate ? [own, gate.name, formatGate({ ...gate, qubits: [] })] : [own];
    return names.includes(label);
  });
  if (owners.length > 0) return owners.filter((own) => !fixedGates.includes(own));
  throw refuse(
    `${name} names ${describe(key)}, but errors can go only on ${listLabels([PREP, POVM, ...gates.keys()])}`,
  );
}

/** The ideal model with these errors. `name` is the parameter that they were given as. */
export function withErrors(ideal: Factored, lists: ErrorLists, name: string): Factored {
  const { qubits, gates } = ideal;
  const found = new Map(
    [PREP, POVM, ...gates.keys()].map((gate) => [gate, new Map<string, ErrorRate & ErrorTerm>()]),
  );
  const isLabel = (key: string): number => Number(found.has(key));
  let count = 0;
  for (const [key, list] of entriesOf(name, lists).sort(([a], [b]) => isLabel(a) - isLabel(b))) {
    const where = `${name}[${describe(key)}]`;
    const entries = Array.isArray(list)
      ? list.map((text): [string, ErrorRate] => [checkString(where, text), {}])
      : entriesOf(where, list as Labelled<number | ErrorRate>);
    for (const gate of ownersOf(name, key, ideal)) {
      const { places = range(qubits.length), ideal: matrix = undefined } = gates.get(gate) ?? {};
      const seen = new Set<string>();
      for (const [text, value] of entries) {
        const given = checkRate(`${where}[${describe(text)}]`, value);
        for (const { sign, ...error } of parseErrorName(where, text, qubits, places, !matrix)) {
          const id = formatError(error, qubits);
          if (seen.has(id)) throw refuse(`${where} has the error ${id} twice`);
          if (++count > MAX_TERMS)
            throw new GatescopeError('ERR_LIMIT', `A model has at most ${MAX_TERMS} errors`);
          const rate = given.rate === undefined ? undefined : sign * given.rate;
          const factor = given.tie === undefined ? 1 : sign * (given.factor ?? 1);
          seen.add(id);
          found.get(gate)!.set(id, { ...given, ...error, gate, parameter: -1, rate, factor });
        }
      }
    }
  }

  const values: (number | undefined)[] = [];
  const ties = new Map<string, number>();
  const terms = [...found.values()].flatMap((own) =>
    [...own.values()].map(({ hold, rate, tie, ...term }): ErrorTerm => {
      if (hold) return { ...term, factor: rate ?? 0 };
      const parameter =
        (tie === undefined ? undefined : ties.get(tie)) ?? values.push(undefined) - 1;
      const value = rate === undefined ? values[parameter] : rate / term.factor;
      if (Math.abs((values[parameter] ?? value!) - value!) > 1e-12)
        throw refuse(`${name} gives different rates to the errors tied as ${describe(tie)}`);
      values[parameter] = value;
      if (tie === undefined) return { ...term, parameter };
      ties.set(tie, parameter);
      return { ...term, parameter, tie };
    }),
  );
  return ideal.with({ terms, parameters: Float64Array.from(values, (value) => value ?? 0) });
}

/** The inverse of {@link withErrors}. */
export function listsOf(
  factored: Factored,
): Map<string, Map<string, ErrorRate & { rate: number }>> {
  const rates = factored.rates();
  const lists = new Map(
    [PREP, POVM, ...factored.gates.keys()]
      .filter((gate) => !factored.fixedGates.includes(gate))
      .map((gate) => [gate, new Map<string, ErrorRate & { rate: number }>()]),
  );
  factored.terms.forEach((term, i) => {
    const { gate, parameter, tie, factor } = term;
    lists.get(gate)?.set(formatError(term, factored.qubits), {
      rate: rates[i] + 0,
      ...(parameter < 0 && { hold: true }),
      ...(tie !== undefined && { tie }),
      ...(tie !== undefined && factor !== 1 && { factor }),
    });
  });
  return lists;
}
