// The gates that a design is for, from their labels on the command line, and its empty data.
import { FACTORED_LIMITS } from '../addon';
import { type Circuit, parseLayer } from '../circuits';
import { GatescopeError, Stored, describe, readText } from '../core';
import { DataSet } from '../data';
import { type Complex, Matrix } from '../linalg';
import {
  IDLE,
  MAX_QUBITS,
  type Model,
  UNNAMED_LINE,
  bitStrings,
  buildModel,
  compareLines,
  isIdleName,
  isStandardGate,
  nearestName,
  qubitsOf,
  standardGate,
  surveyData,
} from '../models';
import { ForwardSimulator } from '../simulation';

/** A JSON object with a matrix for each name, whose entries are numbers or pairs [re, im]. */
async function readUnitaries(file: string): Promise<Map<string, Matrix>> {
  const stored = Stored.parse(await readText(file), file);
  const entry = (own: Stored): Complex => {
    if (typeof own.value === 'number') return { re: own.number(), im: 0 };
    const parts = Array.isArray(own.value) ? own.list((part) => part.number()) : [];
    return parts.length === 2 ? { re: parts[0], im: parts[1] } : own.fail('a number or [re, im]');
  };
  const names = Array.isArray(stored.value) ? [] : Object.keys(stored.value ?? {});
  if (names.length === 0) stored.fail('an object with a matrix for each gate name');
  return new Map(
    names.map((name) => {
      const own = stored.get(name);
      const rows = own.list((row) => row.list(entry));
      if (rows.length < 2 || rows.length > 4 || rows.some((row) => row.length !== rows.length))
        own.fail('a 2×2, 3×3 or 4×4 matrix as a list of rows');
      // People write 0.7071, so the nearest exact unitary is taken.
      const matrix = Matrix.from(rows);
      return [name, matrix.isUnitary(1e-3) ? matrix.polar().unitary : own.fail('a unitary matrix')];
    }),
  );
}

/** Labels are kept as they are typed. On two qubits, a gate that names none is put on each, or on both. */
export async function targetOfGates(list: string, file: string | undefined): Promise<Model> {
  const labels = list.split(/[,\s]+/).filter((label) => label !== '');
  const unitaries = file === undefined ? new Map<string, Matrix>() : await readUnitaries(file);
  const gates = labels.flatMap((label) => parseLayer(label));
  const sizes = new Map(
    gates.map((gate) => {
      const { name, args } = gate;
      if (unitaries.has(name)) return [name, unitaries.get(name)!.rows];
      if (isIdleName(name) || name === 'Iz') return [name, 2];
      if (isStandardGate(name)) return [name, standardGate(name, args).rows];
      const nearest = nearestName(gate);
      const hint =
        nearest === undefined ? ' such as Gxpi2, Gh or Gcz' : `; the nearest is ${nearest}`;
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `${describe(name)} is not a standard gate${hint}. Give its matrix with --unitaries, or a model with --target.`,
      );
    }),
  );
  const named = [...new Set(gates.flatMap(({ qubits }) => qubits))].sort(compareLines);
  const isPair = [...sizes.values()].includes(4);
  const usual = isPair ? ['0', '1'] : [UNNAMED_LINE];
  const qubits = named.every((qubit) => usual.includes(qubit)) ? usual : named;
  const place = (label: string): string => {
    const [gate, ...others] = parseLayer(label);
    if (qubits.length !== 2 || !gate || others.length > 0 || gate.qubits.length > 0) return label;
    if (isIdleName(gate.name)) return IDLE;
    return sizes.get(gate.name) === 4 ? [label, ...qubits].join(':') : label;
  };
  return buildModel({
    qubits,
    levels: [...sizes.values()].includes(3) ? 3 : 2,
    gates: labels.map(place),
    unitaries: new Map([...unitaries].filter(([name]) => sizes.has(name))),
  });
}

/** The circuits with every count 0. Without a target, an outcome has a bit for each qubit that they name. */
export function emptyData(circuits: readonly Circuit[], target: Model | undefined): DataSet {
  const qubits = (): number =>
    circuits[0].lines?.length ?? qubitsOf(circuits.flatMap((own) => own.distinctLayers())).length;
  const outcomes = target
    ? [...new Set(new ForwardSimulator(target, circuits).outcomes.flat())]
    : bitStrings(Math.min(Math.max(qubits(), 1), FACTORED_LIMITS.qubits));
  return DataSet.fromTable(circuits, outcomes, new Float64Array(circuits.length * outcomes.length));
}

/** Whether the data is of more qubits than a model of matrices has. */
export function isWide(data: DataSet): boolean {
  return surveyData(data).lines.length > MAX_QUBITS;
}
