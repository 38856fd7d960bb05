// Models from a description of a processor and its errors.
import type { QuantumChannel } from '../channels';
import { type GateLabel, canonicalLayer, parseLayer } from '../circuits';
import {
  GatescopeError,
  type Labelled,
  checkChoice,
  checkInstance,
  checkInteger,
  checkList,
  checkOptions,
  checkString,
  describe,
  entriesOf,
  invalidArgument,
} from '../core';
import { Matrix, checkKind } from '../linalg';
import {
  PARAMETERIZATIONS,
  type Parameterization,
  checkLineNames,
  checkOperation,
  refuse,
} from './definition';
import { type ErrorSpec, errorMap } from './error-maps';
import { idealFactored, smallGate, checkQubitCount } from './factored/gates';
import { type ErrorLists, withErrors } from './factored/lists';
import { typesIn } from './factored/families';
import {
  type Register,
  type UnitaryOf,
  Z_INSTRUMENT,
  idealGates,
  positionsOf,
  standardUnitary,
} from './ideal';
import { areUnnamed, formatLayer, isIdleName, listLabels } from './labels';
import { Model } from './model';
import { type Outcomes, type Parts, findTraceViolation, mapParts, operationLabels } from './parts';
import { MAX_QUBITS, idealInstrument, idealSpam } from './register';
import { isPygstiGate } from './standard-gates';

/** The qubits, gates and errors from which {@link buildModel} makes a model. */
export interface ProcessorSpec {
  /** How many qubits, named from 0, or their names. */
  readonly qubits: number | readonly (string | number)[];
  /** 2 (the default), or 3 for one qutrit. */
  readonly levels?: 2 | 3;
  /**
   * A bare name (`Gxpi2`, `Gzr;0.25`, `Iz`) is put everywhere it is available. A label with qubits
   * (`Gcnot:0:1`), a parallel layer and the idle `[]` are taken as they are.
   */
  readonly gates: readonly string[];
  /** The unitaries of names that are not standard, or that mean something else here. */
  readonly unitaries?: Labelled<Matrix | ((...args: number[]) => Matrix)>;
  /** Where two-qubit gates are available, in both directions: on neighbours (the default) or all pairs. */
  readonly geometry?: 'line' | 'all';
  /** The qubits on which a name is available, in place of the geometry. */
  readonly availability?: Labelled<readonly (readonly (string | number)[])[]>;
  /** Gates on the whole register that are added or put in place of others. They take no errors. */
  readonly customGates?: Labelled<Matrix | QuantumChannel>;
  /** Errors by gate label, by gate name, or for `prep` or `povm`. A label's replace its name's. */
  readonly errors?: Labelled<ErrorSpec | readonly ErrorSpec[]>;
  /**
   * In place of `errors` and `customGates`: the rates of each gate's errors, as in
   * `{ 'Gxpi2:0': { 'H(X)': 0.01, 'H(Z:1)': 1e-3 } }`. The model is then factored, and so is any on
   * four or five qubits.
   */
  readonly rates?: ErrorLists;
  /** By default `tp`, or `full` if a custom gate is not trace-preserving. */
  readonly parameterization?: Parameterization;
}

const SPEC_KEYS = [
  'qubits',
  'levels',
  'gates',
  'unitaries',
  'geometry',
  'availability',
  'customGates',
  'errors',
  'rates',
  'parameterization',
] as const;

function readRegister({ qubits, levels = 2 }: ProcessorSpec): Register {
  checkInteger('levels', levels, 2, 3);
  const names = typeof qubits === 'number' ? undefined : checkList('qubits', qubits).map(String);
  const count = names?.length ?? checkInteger('qubits', qubits, 1);
  if (levels === 3 && count > 1)
    throw new GatescopeError('ERR_LIMIT', 'A model is built for qubits, or for one qutrit');
  checkQubitCount(count);
  const lines = checkLineNames(
    'qubits',
    names ?? Array.from({ length: count }, (_, i) => String(i)),
  );
  return { lines, count, levels };
}

function unitaryTable(spec: ProcessorSpec): UnitaryOf {
  const custom = new Map(entriesOf('unitaries', spec.unitaries ?? {}));
  const reserved = [...custom.keys()].filter((name) => isIdleName(name) || name === Z_INSTRUMENT);
  if (reserved.length > 0)
    throw refuse(`${listLabels(reserved)} cannot be given a unitary; use errors or customGates`);
  return (gate) => {
    const given = custom.get(gate.name);
    if (given === undefined) return standardUnitary(gate);
    const name = `unitaries[${describe(gate.name)}]`;
    const unitary = checkInstance(
      name,
      typeof given === 'function' ? given(...gate.args.map(Number)) : given,
      Matrix,
    );
    checkKind(name, unitary, 'a unitary', ['unitary', 'operator']);
    if (unitary.rows === unitary.cols && unitary.isUnitary(1e-7)) return unitary;
    throw refuse(`${name} is not unitary; give other maps in customGates`);
  };
}

/** Ordered lists of `size` distinct qubits. Beyond pairs, there is only the whole register. */
function sites(size: number, { lines }: Register, geometry: string): (readonly string[])[] {
  if (size === 1) return lines.map((line) => [line]);
  if (size !== 2) return [lines];
  return lines.flatMap((a, i) =>
    lines.flatMap((b, j) =>
      i !== j && (geometry === 'all' || Math.abs(i - j) === 1) ? [[a, b]] : [],
    ),
  );
}

/** Every layer of the model. */
function expandLabels(
  spec: ProcessorSpec,
  register: Register,
  unitaryOf: UnitaryOf,
  custom: readonly string[],
): string[] {
  const geometry = checkChoice('geometry', spec.geometry ?? 'line', ['line', 'all']);
  const availability = new Map(entriesOf('availability', spec.availability ?? {}));
  const unused = new Set(availability.keys());
  const unitaries = entriesOf('unitaries', spec.unitaries ?? {}).map(([name]) => name);
  const place = (gate: GateLabel): (readonly string[])[] => {
    const given = availability.get(gate.name);
    unused.delete(gate.name);
    if (given !== undefined)
      return checkList('availability', given).map((site) =>
        checkList('availability', site).map(String),
      );
    if (gate.name === Z_INSTRUMENT || isIdleName(gate.name)) return sites(1, register, geometry);
    const isOnlyCustom = !isPygstiGate(gate.name) && !unitaries.includes(gate.name);
    const customSites = custom
      .flatMap((label) => parseLayer(label))
      .filter(({ name }) => name === gate.name);
    if (isOnlyCustom && customSites.length > 0) return customSites.map(({ qubits }) => qubits);
    const size = Math.round(Math.log(unitaryOf(gate).rows) / Math.log(register.levels));
    // One that cannot fit is tried on the whole register, where it gets its message.
    return size > register.count ? [register.lines] : sites(size, register, geometry);
  };
  const labels = checkList('gates', spec.gates).flatMap((text) => {
    const gates = parseLayer(checkString('gates', text));
    if (gates.length !== 1 || gates[0].qubits.length > 0 || areUnnamed(register.lines))
      return [canonicalLayer(text)];
    return place(gates[0]).map((qubits) => formatLayer([{ ...gates[0], qubits: [...qubits] }]));
  });
  if (unused.size > 0)
    throw refuse(`availability names ${listLabels(unused)}, which gates does not list`);
  const names = new Set(labels.flatMap((label) => parseLayer(label).map(({ name }) => name)));
  const spare = unitaries.filter((name) => !names.has(name));
  if (spare.length > 0)
    throw refuse(`unitaries names ${listLabels(spare)}, which gates does not list`);
  const bare = custom.filter((label) => names.has(label) && !labels.includes(label));
  if (bare.length > 0)
    throw refuse(`customGates needs the whole label of ${listLabels(bare)}, with its qubits`);
  return [...new Set(labels)];
}

function addErrors(
  ideal: Parts,
  spec: ProcessorSpec,
  register: Register,
  custom: ReadonlyMap<string, Matrix>,
): Parts {
  const errors = new Map(
    entriesOf('errors', spec.errors ?? {}).map(([key, value]) => [
      key === 'prep' || key === 'povm' ? key : canonicalLayer(key),
      value,
    ]),
  );
  const unused = new Set(errors.keys());
  const maps = new Map<string, Matrix | undefined>();
  const mapOf = (label: string, isSpam: boolean): Matrix | undefined => {
    const gates = isSpam ? [] : parseLayer(label);
    const keys =
      gates.length === 1
        ? [label, formatLayer([{ ...gates[0], qubits: [] }]), gates[0].name]
        : [label];
    const key = keys.find((candidate) => errors.has(candidate));
    for (const candidate of keys) unused.delete(candidate);
    if (key === undefined) return undefined;
    const own = gates.flatMap((gate) => gate.qubits);
    return errorMap(`errors[${describe(key)}]`, errors.get(key)!, register, own);
  };
  const noisy = mapParts(ideal, (matrix, kind, label) => {
    if (kind === 'gate' && custom.has(label)) return matrix;
    const isSpam = kind === 'prep' || kind === 'povm';
    const key = isSpam ? kind : label;
    if (!maps.has(key)) maps.set(key, mapOf(key, isSpam));
    const map = maps.get(key);
    // A measurement's error comes before it, and so acts on the effects as its transpose.
    return map === undefined ? matrix : (kind === 'povm' ? map.transpose() : map).mul(matrix);
  });
  if (unused.size === 0) return noisy;
  const known = operationLabels(ideal).filter((label) => !custom.has(label));
  throw refuse(
    `errors names ${listLabels(unused)}, but they can go only on prep, povm and ${listLabels(known)}`,
  );
}

function buildFactored(spec: ProcessorSpec, register: Register, unitaryOf: UnitaryOf): Model {
  const { errors, customGates, rates = {}, parameterization = 'tp' } = spec;
  if (register.levels !== 2) throw refuse('rates needs qubits; give a qutrit errors');
  if ((errors ?? customGates) !== undefined) {
    if (spec.rates !== undefined) throw refuse('Give rates without errors and customGates');
    throw new GatescopeError(
      'ERR_LIMIT',
      `A model with errors or customGates is built for up to ${MAX_QUBITS} qubits. Give more qubits their errors as rates`,
    );
  }
  typesIn(checkChoice('parameterization', parameterization, PARAMETERIZATIONS));
  const labels = expandLabels(spec, register, unitaryOf, []);
  if (labels.length === 0) throw invalidArgument('gates', 'at least one gate', spec.gates);
  const gates = new Map(labels.map((label) => [label, smallGate(label, register, unitaryOf)]));
  const ideal = idealFactored(register, gates).with({ parameterization });
  return Model.fromFactored(withErrors(ideal, rates, 'rates'));
}

/** The model of a processor that starts in |0…0⟩ and is measured in the computational basis. */
export function buildModel(spec: ProcessorSpec): Model {
  checkOptions('the processor', spec, SPEC_KEYS);
  const register = readRegister(spec);
  const { lines, count, levels } = register;
  const d = levels ** count;
  const unitaryOf = unitaryTable(spec);
  if (spec.rates !== undefined || count > MAX_QUBITS)
    return buildFactored(spec, register, unitaryOf);
  const custom = new Map(
    entriesOf('customGates', spec.customGates ?? {}).map(([label, gate]) => [
      canonicalLayer(label),
      checkOperation(`customGates[${describe(label)}]`, gate, d),
    ]),
  );

  const gates = new Map<string, Matrix>();
  const instruments = new Map<string, Outcomes>();
  for (const label of expandLabels(spec, register, unitaryOf, [...custom.keys()])) {
    const members = parseLayer(label);
    if (members.length === 1 && members[0].name === Z_INSTRUMENT)
      instruments.set(
        label,
        idealInstrument(positionsOf(members[0], register), count, levels, 'p'),
      );
    else gates.set(label, custom.get(label) ?? idealGates(members, register, unitaryOf));
  }
  for (const [label, gate] of custom) gates.set(label, gate);
  if (gates.size + instruments.size === 0)
    throw invalidArgument('gates', 'at least one gate', spec.gates);

  const parts = addErrors(
    { ...idealSpam(count, levels), gates, instruments },
    spec,
    register,
    custom,
  );
  const parameterization = spec.parameterization ?? (findTraceViolation(parts, d) ? 'full' : 'tp');
  return new Model({ ...parts, lines, parameterization });
}
