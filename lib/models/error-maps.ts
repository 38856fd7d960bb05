// The error channels of a processor description.
import {
  type ElementaryGeneratorType,
  QuantumChannel,
  basisElements,
  basisLabels,
  defaultBasis,
  elementaryGenerator,
} from '../channels';
import {
  GatescopeError,
  type Labelled,
  checkList,
  checkNumber,
  checkOptions,
  describe,
  entriesOf,
  invalidArgument,
} from '../core';
import { Matrix } from '../linalg';
import { refuse } from './definition';
import { type Register, positionsOf } from './ideal';
import { listLabels } from './labels';
import { depolarizingMap } from './noise';
import { conjugation, embed } from './register';

/** Errors that follow a gate, in the order of these fields. */
export interface ErrorSpec {
  /** The probability of an error, shared equally by the d² − 1 Pauli (or Weyl) operators. */
  readonly depolarization?: number;
  /** The probability of each Pauli error, by label (`{ XI: 0.01 }`) or as a list in pp order without the identity. */
  readonly stochastic?: Labelled<number> | readonly number[];
  /** Rates of elementary generators, whose sum is exponentiated: `{ 'H(X)': 0.01, 'C(X,Y)': 1e-4 }`. */
  readonly lindblad?: Labelled<number>;
  /** The qubits acted on, in the order of a Pauli label's letters: `gate` for the gate's own. By default all. */
  readonly on?: 'gate' | readonly (string | number)[];
}

const HINT = "on: 'gate' makes errors act on the gate's own qubits";

function stochasticMap(
  name: string,
  given: Labelled<number> | readonly number[],
  d: number,
): Matrix {
  if (defaultBasis(d) !== 'pp')
    throw refuse(`${name} needs qubits; for a qutrit use the lindblad terms S(…)`);
  const labels = basisLabels('pp', d);
  if (Array.isArray(given) && given.length !== d * d - 1)
    throw refuse(`${name} needs ${d * d - 1} probabilities but has ${given.length}; ${HINT}`);
  const entries = Array.isArray(given)
    ? (given as number[]).map((probability, i): [string, number] => [labels[i + 1], probability])
    : entriesOf(name, given as Labelled<number>);
  const paulis = basisElements('pp', d);
  const identity = Matrix.identity(d * d);
  let map = identity;
  let total = 0;
  for (const [label, probability] of entries) {
    const index = labels.indexOf(label);
    if (index < 1)
      throw refuse(
        `${name} has ${describe(label)}, but takes ${listLabels(labels.slice(1))}; ${HINT}`,
      );
    total += checkNumber(name, probability, 0, 1);
    map = map.add(
      conjugation(paulis[index].scale(Math.sqrt(d)))
        .sub(identity)
        .scale(probability),
    );
  }
  if (total > 1 + 1e-12)
    throw refuse(`The probabilities of ${name} add up to ${total}, which is more than 1`);
  return map;
}

function lindbladMap(name: string, terms: Labelled<number>, d: number): Matrix {
  let sum = Matrix.zeros(d * d, d * d);
  for (const [term, rate] of entriesOf(name, terms)) {
    const match = /^([HSCA])\((.+)\)$/.exec(String(term).replace(/\s/g, ''));
    if (match === null) throw invalidArgument(name, 'terms such as H(X), S(ZI) or C(X,Y)', term);
    // Gell-Mann labels have commas of their own, as in X_{0,1}.
    const labels = match[2].split(/,(?!\d)/);
    let generator: Matrix;
    try {
      generator = elementaryGenerator(match[1] as ElementaryGeneratorType, labels, d);
    } catch (error) {
      if (!(error instanceof GatescopeError)) throw error;
      throw refuse(`${name} has the term ${describe(term)}. ${error.message}; ${HINT}`);
    }
    sum = sum.add(generator.scale(checkNumber(`${name}[${describe(term)}]`, rate)));
  }
  const map = sum.exp();
  if (QuantumChannel.fromSuperoperator(map).isChannel()) return map;
  throw refuse(
    `${name} is not completely positive: S rates cannot be negative, and they bound the C and A rates`,
  );
}

function singleMap(
  name: string,
  spec: ErrorSpec,
  register: Register,
  own: readonly string[],
): Matrix {
  const { depolarization, stochastic, lindblad, on } = checkOptions(name, spec, [
    'depolarization',
    'stochastic',
    'lindblad',
    'on',
  ]);
  const qubits =
    on === 'gate' ? [...own] : on === undefined ? [] : checkList(`${name}.on`, on).map(String);
  if (Array.isArray(on) && qubits.length === 0)
    throw invalidArgument(`${name}.on`, 'at least one qubit', on);
  const positions = positionsOf({ name: `${name}.on`, args: [], qubits }, register);
  const d = register.levels ** positions.length;
  const probability = checkNumber(`${name}.depolarization`, depolarization ?? 0, 0, 1);
  let map = depolarizingMap((probability * d * d) / (d * d - 1), d);
  if (stochastic !== undefined) map = stochasticMap(`${name}.stochastic`, stochastic, d).mul(map);
  if (lindblad !== undefined) map = lindbladMap(`${name}.lindblad`, lindblad, d).mul(map);
  return embed(map, positions, register.count, register.levels ** 2);
}

/** The superoperator, on the whole register, of errors applied in turn after a gate on `own`. */
export function errorMap(
  name: string,
  specs: ErrorSpec | readonly ErrorSpec[],
  register: Register,
  own: readonly string[],
): Matrix {
  const list = (Array.isArray(specs) ? specs : [specs]) as ErrorSpec[];
  return list.reduce(
    (earlier, spec) => singleMap(name, spec, register, own).mul(earlier),
    Matrix.identity(register.levels ** (2 * register.count)),
  );
}
