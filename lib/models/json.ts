// Gatescope's own stored form of a model. Lists keep the order that JSON objects would lose.
import { type BasisName, defaultBasis } from '../channels';
import { GatescopeError, describe } from '../core';
import { Matrix } from '../linalg';
import {
  type CheckedDefinition,
  type ModelDefinition,
  type Parameterization,
  dimensionOf,
} from './definition';
import type { ErrorRates } from './family';

export const JSON_FORMAT = 'gatescope-model';

/** A model as plain data. */
export interface ModelJson {
  format: 'gatescope-model';
  /** 2 if the model has `fixedGates` or `rates`, and 3 if it is `factored`. */
  version: 1 | 2 | 3;
  basis: BasisName;
  lines: string[];
  parameterization: Parameterization;
  preps: { label: string; vector: number[] }[];
  povms: { label: string; effects: { label: string; vector: number[] }[] }[];
  gates: { label: string; matrix: number[][] }[];
  instruments: { label: string; members: { label: string; matrix: number[][] }[] }[];
  fixedGates?: string[];
  /** For the estimate of a constrained fit: its ideal elements, parameters and gauge. */
  rates?: { target: number[]; parameters: number[]; frame: number[][] };
  /** For a model with lists of errors, in place of the four lists of matrices. */
  factored?: {
    outcomes: string[];
    gates: { label: string; qubits: string[]; matrix?: number[][] }[];
    errors: {
      gate: string;
      error: string;
      rate: number;
      tie?: string;
      factor?: number;
      hold?: boolean;
    }[];
  };
}

export type JsonObject = Record<string, unknown>;

export function malformed(where: string, expected: string, found: unknown): GatescopeError {
  return new GatescopeError(
    'ERR_PARSE',
    `Expected ${expected} for ${where} but found ${describe(found)}`,
  );
}

export function jsonObject(where: string, value: unknown): JsonObject {
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return value as JsonObject;
  throw malformed(where, 'an object', value);
}

export function jsonList(where: string, value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw malformed(where, 'a list', value);
}

export function jsonString(where: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw malformed(where, 'a string', value);
}

function jsonNumbers(where: string, value: unknown): number[] {
  const list = jsonList(where, value);
  const bad = list.findIndex((item) => !Number.isFinite(item));
  if (bad >= 0) throw malformed(`${where}[${bad}]`, 'a finite number', list[bad]);
  if (list.length === 0) throw malformed(where, 'numbers', list);
  return list as number[];
}

export function jsonVector(where: string, value: unknown): Matrix {
  return Matrix.column(jsonNumbers(where, value));
}

export function jsonMatrix(where: string, value: unknown): Matrix {
  const rows = jsonList(where, value).map((row, i) => jsonNumbers(`${where}[${i}]`, row));
  if (rows.length > 0 && rows.every((row) => row.length === rows.length)) return Matrix.from(rows);
  throw malformed(where, 'a square matrix', value);
}

/** Adds an entry, refusing to lose an earlier one with the same label. */
export function addOnce<T>(map: Map<string, T>, label: string, value: T): void {
  if (map.has(label)) throw new GatescopeError('ERR_PARSE', `${describe(label)} is defined twice`);
  map.set(label, value);
}

export function modelToJson(model: CheckedDefinition & { rates?: ErrorRates }): ModelJson {
  const { fixedGates, rates } = model;
  const vectors = (map: ReadonlyMap<string, Matrix>): ModelJson['preps'] =>
    [...map].map(([label, { data }]) => ({ label, vector: [...data] }));
  const matrices = (map: ReadonlyMap<string, Matrix>): ModelJson['gates'] =>
    [...map].map(([label, matrix]) => ({ label, matrix: matrix.toArray() }));
  return {
    format: JSON_FORMAT,
    version: rates || fixedGates.length > 0 ? 2 : 1,
    basis: defaultBasis(model.dimension),
    lines: [...model.lines],
    parameterization: model.parameterization,
    preps: vectors(model.preps),
    povms: [...model.povms].map(([label, povm]) => ({ label, effects: vectors(povm) })),
    gates: matrices(model.gates),
    instruments: [...model.instruments].map(([label, all]) => ({ label, members: matrices(all) })),
    ...(fixedGates.length > 0 && { fixedGates: [...fixedGates] }),
    ...(rates && {
      rates: {
        target: [...rates.target],
        parameters: [...rates.parameters],
        frame: rates.frame.toArray(),
      },
    }),
  };
}

function labelled<T>(
  where: string,
  value: unknown,
  key: string,
  read: (where: string, value: unknown) => T,
): Map<string, T> {
  const result = new Map<string, T>();
  jsonList(where, value).forEach((item, i) => {
    const entry = jsonObject(`${where}[${i}]`, item);
    const label = jsonString(`${where}[${i}].label`, entry.label);
    addOnce(result, label, read(`${where}[${i}].${key}`, entry[key]));
  });
  return result;
}

export function definitionFromJson(value: unknown): ModelDefinition {
  const json = jsonObject('a model', value);
  if (json.format !== JSON_FORMAT) throw malformed('format', `"${JSON_FORMAT}"`, json.format);
  if (json.version !== 1 && json.version !== 2) {
    throw new GatescopeError(
      'ERR_PARSE',
      `The model has format version ${describe(json.version)}, but this Gatescope reads versions 1 to 3`,
    );
  }
  const vectors = (where: string, list: unknown): Map<string, Matrix> =>
    labelled(where, list, 'vector', jsonVector);
  const matrices = (where: string, list: unknown): Map<string, Matrix> =>
    labelled(where, list, 'matrix', jsonMatrix);
  const preps = vectors('preps', json.preps);
  for (const { rows } of preps.values()) {
    const basis = defaultBasis(dimensionOf(rows));
    if (json.basis !== basis) throw malformed('basis', `"${basis}"`, json.basis);
  }
  return {
    preps,
    povms: labelled('povms', json.povms, 'effects', vectors),
    gates: matrices('gates', json.gates),
    instruments: labelled('instruments', json.instruments, 'members', matrices),
    lines: jsonList('lines', json.lines) as string[],
    parameterization: jsonString('parameterization', json.parameterization) as Parameterization,
    fixedGates: jsonList('fixedGates', json.fixedGates ?? []) as string[],
  };
}

export function ratesFromJson(value: unknown, model: CheckedDefinition): ErrorRates | undefined {
  const { rates } = jsonObject('a model', value);
  if (rates === undefined) return undefined;
  if (['full', 'tp'].includes(model.parameterization))
    throw malformed('rates', `nothing in a ${model.parameterization} model`, rates);
  const { target, parameters, frame } = jsonObject('rates', rates);
  return {
    target: jsonVector('rates.target', target).data,
    parameters: jsonVector('rates.parameters', parameters).data,
    frame: jsonMatrix('rates.frame', frame),
  };
}
