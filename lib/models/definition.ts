// What a model is made from, and the checks on it.
import {
  QuantumChannel,
  defaultBasis,
  doubtModelGate,
  operatorToVector,
  readGate,
  readOperatorOf,
} from '../channels';
import { canonicalLayer, canonicalLines, parseLayer } from '../circuits';
import {
  GatescopeError,
  type Labelled,
  checkChoice,
  checkList,
  checkOptions,
  checkString,
  describe,
  entriesOf,
  invalidArgument,
} from '../core';
import { COORDINATES, Matrix, SUPEROPERATOR } from '../linalg';
import { UNNAMED_LINE, areUnnamed, listLabels, qubitsOf } from './labels';
import { type Parts, findTraceViolation, withKinds } from './parts';
import { levelsOf } from './register';

export const PARAMETERIZATIONS: readonly Parameterization[] = ['full', 'tp', 'cptp', 'h+s', 's'];

/**
 * A family of models. All but `full` are trace-preserving. It decides a model's default gauge
 * group, and a target in one of the last three is by default fitted in that family.
 */
export type Parameterization = 'full' | 'tp' | 'cptp' | 'h+s' | 's';

/**
 * Vectors are D×1 and superoperators D×D, where D = d², all real and in the default basis. A matrix
 * that knows its `kind`, such as a ket or a unitary, is converted.
 */
export interface ModelDefinition {
  readonly preps: Labelled<Matrix>;
  readonly povms: Labelled<Labelled<Matrix>>;
  readonly gates: Labelled<Matrix | QuantumChannel>;
  readonly instruments?: Labelled<Labelled<Matrix | QuantumChannel>>;
  /** The qubits in tensor order. By default those in the gate labels, sorted, or else `['*']`. */
  readonly lines?: readonly string[];
  /** By default `full`. */
  readonly parameterization?: Parameterization;
  /** The gates that a fit leaves as they are, such as a virtual Z. They have no parameters. */
  readonly fixedGates?: readonly string[];
}

export const DEFINITION_KEYS = [
  'preps',
  'povms',
  'gates',
  'instruments',
  'lines',
  'parameterization',
  'fixedGates',
] as const;

/** The largest Hilbert-space dimension: four qubits. */
export const MAX_DIMENSION = 16;

const MAX_ELEMENTS = 2 ** 25;

/** Refuses so many superoperators on dimension `d`. A file can name one in a few bytes. */
export function checkOperationCount(count: number, d: number): void {
  if (count * d ** 4 <= MAX_ELEMENTS) return;
  const most = Math.floor(MAX_ELEMENTS / d ** 4);
  const message = `A model of dimension ${d} has at most ${most} gates and instrument members`;
  throw new GatescopeError('ERR_LIMIT', message);
}

/** A definition that needs no further check. */
export class CheckedDefinition implements Parts {
  readonly preps: Parts['preps'];
  readonly povms: Parts['povms'];
  readonly gates: Parts['gates'];
  readonly instruments: Parts['instruments'];

  constructor(
    given: Parts,
    readonly dimension: number,
    readonly lines: readonly string[],
    readonly parameterization: Parameterization,
    readonly fixedGates: readonly string[],
  ) {
    const parts = withKinds(given);
    this.preps = parts.preps;
    this.povms = parts.povms;
    this.gates = parts.gates;
    this.instruments = parts.instruments;
  }
}

export function refuse(message: string): GatescopeError {
  return new GatescopeError('ERR_INVALID_ARGUMENT', message);
}

/** A label that every file format can hold. */
function plainLabel(label: string): string {
  if (/^[^\s:#\p{C}]+$/u.test(label)) return label;
  throw invalidArgument('a label', 'text without spaces, : or #', label);
}

function checkLabelled<A, B>(
  name: string,
  value: Labelled<A>,
  spell: (label: string) => string,
  check: (name: string, item: A) => B,
): Map<string, B> {
  const result = new Map<string, B>();
  for (const [key, item] of entriesOf(name, value)) {
    const label = spell(checkString(`a label in ${name}`, key));
    if (result.has(label)) throw refuse(`The label ${describe(label)} occurs twice in ${name}`);
    result.set(label, check(`${name}[${describe(key)}]`, item));
  }
  return result;
}

export function checkReal(name: string, value: unknown, rows: number, cols: number): Matrix {
  if (!(value instanceof Matrix)) throw invalidArgument(name, 'a Matrix', value);
  if (value.rows !== rows || value.cols !== cols) {
    const kind = cols === 1 ? 'vector' : 'superoperator';
    throw refuse(
      `Expected a ${rows}×${cols} ${kind} for ${name} but received a ${value.rows}×${value.cols} matrix`,
    );
  }
  if (!value.data.every(Number.isFinite)) throw refuse(`${name} has an entry that is not finite`);
  if (!value.isComplex) return value;
  if (value.imagPart().norm('max') < 1e-9) return value.realPart();
  throw refuse(`${name} is complex, but a model's members are real in the pp or gm basis`);
}

/** A gate as a real superoperator on dimension `d`. */
export function checkOperation(name: string, gate: Matrix | QuantumChannel, d: number): Matrix {
  const isOtherForm =
    gate instanceof Matrix && gate.kind && gate.tag !== SUPEROPERATOR[defaultBasis(d)];
  const value = isOtherForm ? readGate(name, gate) : gate;
  if (!(value instanceof QuantumChannel)) return checkReal(name, value, d * d, d * d);
  if (value.inputDimension === d && value.outputDimension === d)
    return checkReal(name, value.superoperator(defaultBasis(d)), d * d, d * d);
  throw refuse(
    `Expected a channel on dimension ${d} for ${name} but received one from ` +
      `${value.inputDimension} to ${value.outputDimension}`,
  );
}

/** A state or an effect that is known to be in another form, as coordinates in the default basis. */
function toVector(name: string, value: Matrix): Matrix {
  if (!(value instanceof Matrix) || !value.kind || value.tag === COORDINATES.pp) return value;
  if (value.tag === COORDINATES.gm && defaultBasis(Math.sqrt(value.rows)) === 'gm') return value;
  if (value.kind !== 'coordinates') dimensionOf(value.rows ** 2);
  return operatorToVector(readOperatorOf(name, value, 'parts'));
}

/** The Hilbert-space dimension that goes with vectors of this length. */
export function dimensionOf(length: number): number {
  const d = Math.sqrt(length);
  if (d > MAX_DIMENSION) {
    const message = `A model's dimension is at most ${MAX_DIMENSION}, but its vectors have length ${length}`;
    throw new GatescopeError('ERR_LIMIT', message);
  }
  if (Number.isInteger(d) && d >= 2) return d;
  throw refuse(
    `A preparation must be a column of length d² (4 for a qubit), but has ${length} rows; ` +
      'operatorToVector converts a density matrix',
  );
}

export function checkLineNames(name: string, value: readonly string[]): string[] {
  const lines = checkList(name, value).map((line) => checkString(name, line));
  if (areUnnamed(lines)) return lines;
  const bad = lines.find((line) => !/^\w+$/.test(line));
  if (bad !== undefined) throw invalidArgument(name, 'names of letters, digits and _', bad);
  if (lines.length === 0 || new Set(lines).size < lines.length)
    throw refuse(
      `Expected one or more distinct names for ${name} but received ${listLabels(lines)}`,
    );
  return [...canonicalLines(lines)!];
}

function checkLines(given: readonly string[] | undefined, layers: string[], d: number): string[] {
  const used = qubitsOf(layers);
  const lines = checkLineNames('lines', given ?? (used.length > 0 ? used : [UNNAMED_LINE]));
  if (levelsOf({ dimension: d, lines }) ** lines.length !== d) {
    throw refuse(
      `The lines ${listLabels(lines)} do not divide dimension ${d} equally; name every qubit in lines`,
    );
  }
  const outside = used.filter((qubit) => !lines.includes(qubit));
  if (outside.length === 0) return lines;
  throw refuse(`The gates act on ${listLabels(outside)}, but the lines are ${listLabels(lines)}`);
}

/** What an option may call a gate: its label, or else its name without the qubits. */
export function namesOf(label: string): string[] {
  const gates = parseLayer(label);
  return gates.length === 1 ? [label, gates[0].name] : [label];
}

/** The labels as the model spells them, in its order. A name that is no label means all its gates. */
export function checkFixedGates(
  name: string,
  given: Iterable<string>,
  { gates }: { readonly gates: ReadonlyMap<string, unknown> },
): string[] {
  const wanted = checkList(name, given).flatMap((text) => {
    const label = canonicalLayer(checkString(name, text));
    if (gates.has(label)) return [label];
    const named = [...gates.keys()].filter((own) => namesOf(own).includes(label));
    return named.length > 0 ? named : [label];
  });
  const unknown = wanted.find((label) => !gates.has(label));
  if (unknown === undefined) return [...gates.keys()].filter((label) => wanted.includes(label));
  throw refuse(
    `There is no gate ${describe(unknown)} to fix; there are ${listLabels(gates.keys())}`,
  );
}

export function checkDefinition(definition: ModelDefinition): CheckedDefinition {
  checkOptions('the model definition', definition, DEFINITION_KEYS);
  const [first] = entriesOf('preps', definition.preps);
  if (first === undefined) throw refuse('A model needs at least one preparation');
  if (!(first[1] instanceof Matrix))
    throw invalidArgument(`preps[${describe(first[0])}]`, 'a Matrix', first[1]);
  const d = dimensionOf(toVector(`preps[${describe(first[0])}]`, first[1]).rows);

  const vector = (name: string, value: Matrix): Matrix =>
    checkReal(name, toVector(name, value), d * d, 1);
  let operations = 0;
  const operation = (name: string, value: Matrix | QuantumChannel): Matrix => {
    checkOperationCount(++operations, d);
    return checkOperation(name, value, d);
  };
  const outcomes =
    <T>(check: (name: string, item: T) => Matrix) =>
    (name: string, value: Labelled<T>) => {
      const result = checkLabelled(name, value, plainLabel, check);
      if (result.size === 0) throw refuse(`${name} has no outcomes`);
      return result;
    };
  const { preps, povms, gates, instruments = {} } = definition;
  const parts: Parts = {
    preps: checkLabelled('preps', preps, plainLabel, vector),
    povms: checkLabelled('povms', povms, plainLabel, outcomes(vector)),
    gates: checkLabelled('gates', gates, canonicalLayer, operation),
    instruments: checkLabelled('instruments', instruments, canonicalLayer, outcomes(operation)),
  };
  for (const gate of parts.gates.values()) doubtModelGate('Model', gate);
  if (parts.povms.size === 0) throw refuse('A model needs at least one POVM');
  const twice = [...parts.instruments.keys()].find((label) => parts.gates.has(label));
  if (twice !== undefined) throw refuse(`${describe(twice)} is both a gate and an instrument`);

  const lines = checkLines(
    definition.lines,
    [...parts.gates.keys(), ...parts.instruments.keys()],
    d,
  );
  const tag = checkChoice(
    'parameterization',
    definition.parameterization ?? 'full',
    PARAMETERIZATIONS,
  );
  const violation = tag === 'full' ? undefined : findTraceViolation(parts, d);
  if (violation !== undefined) {
    const { member, excess } = violation;
    throw refuse(
      `The parameterization ${tag} needs a trace-preserving model, but the ${member.kind} ` +
        `${describe(member.label)} is off by ${excess.toPrecision(2)}; use full`,
    );
  }
  const fixed = checkFixedGates('fixedGates', definition.fixedGates ?? [], parts);
  return new CheckedDefinition(parts, d, Object.freeze(lines), tag, Object.freeze(fixed));
}
