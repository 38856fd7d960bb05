// A factored model in Gatescope's JSON: version 3, which has its small gates and no large matrix.
import { FACTORED_LIMITS } from '../../addon';
import { canonicalLayer } from '../../circuits';
import { checkChoice } from '../../core';
import { PARAMETERIZATIONS, checkFixedGates, checkLineNames, checkReal } from '../definition';
import {
  JSON_FORMAT,
  type JsonObject,
  type ModelJson,
  addOnce,
  jsonList,
  jsonMatrix,
  jsonObject,
  jsonString,
  malformed,
} from '../json';
import { areUnnamed } from '../labels';
import type { Factored, SmallGate } from './factored';
import { checkQubitCount, idealFactored } from './gates';
import { type ErrorRate, listsOf, withErrors } from './lists';
import { isSpam } from './terms';

export function factoredToJson(factored: Factored): ModelJson {
  const { lines, parameterization, outcomes, fixedGates, qubits } = factored;
  return {
    format: JSON_FORMAT,
    version: 3,
    basis: 'pp',
    lines: [...lines],
    parameterization,
    preps: [],
    povms: [],
    gates: [],
    instruments: [],
    fixedGates: [...fixedGates],
    factored: {
      outcomes: [...outcomes],
      gates: [...factored.gates].map(([label, { places, ideal }]) => ({
        label,
        qubits: places.map((place) => qubits[place]),
        ...(ideal && { matrix: ideal.toArray() }),
      })),
      errors: [...listsOf(factored)].flatMap(([gate, list]) =>
        [...list].map(([error, rate]) => ({ gate, error, ...rate })),
      ),
    },
  };
}

function readGate(where: string, entry: JsonObject, qubits: readonly string[]): SmallGate {
  const places = jsonList(`${where}.qubits`, entry.qubits).map((q) => qubits.indexOf(q as string));
  const most = entry.matrix === undefined ? qubits.length : FACTORED_LIMITS.width;
  const count = new Set(places).size;
  if (places.includes(-1) || count < Math.max(1, places.length) || count > most)
    throw malformed(`${where}.qubits`, `one to ${most} of the model's qubits`, entry.qubits);
  if (entry.matrix === undefined) return { places };
  const matrix = jsonMatrix(`${where}.matrix`, entry.matrix);
  return { places, ideal: checkReal(`${where}.matrix`, matrix, 4 ** count, 4 ** count) };
}

export function factoredFromJson(json: JsonObject): Factored {
  const stored = jsonObject('factored', json.factored);
  const lines = checkLineNames('lines', jsonList('lines', json.lines) as string[]);
  const outcomes = jsonList('factored.outcomes', stored.outcomes).map((outcome) =>
    jsonString('factored.outcomes', outcome),
  );
  const count = areUnnamed(lines)
    ? Math.max(1, Math.round(Math.log2(outcomes.length)))
    : lines.length;
  checkQubitCount(count);
  if (outcomes.length !== 2 ** count || new Set(outcomes).size < outcomes.length)
    throw malformed('factored.outcomes', `${2 ** count} distinct outcomes`, outcomes);
  const gates = new Map<string, SmallGate>();
  const bare = idealFactored({ lines, count }, gates, outcomes);
  jsonList('factored.gates', stored.gates).forEach((item, i) => {
    const where = `factored.gates[${i}]`;
    const entry = jsonObject(where, item);
    const label = canonicalLayer(jsonString(`${where}.label`, entry.label));
    if (/^\[./.test(label) && label !== '[]') throw malformed(`${where}.label`, 'one gate', label);
    addOnce(gates, label, readGate(where, entry, bare.qubits));
  });
  const lists = new Map<string, Map<string, ErrorRate>>();
  jsonList('factored.errors', stored.errors).forEach((item, i) => {
    const where = `factored.errors[${i}]`;
    const { gate, error, ...rate } = jsonObject(where, item);
    const owner = jsonString(`${where}.gate`, gate);
    if (!isSpam(owner) && !gates.has(owner)) throw malformed(`${where}.gate`, 'a gate', owner);
    if (!lists.has(owner)) lists.set(owner, new Map());
    addOnce(lists.get(owner)!, jsonString(`${where}.error`, error), rate);
  });
  const modes = PARAMETERIZATIONS.filter((mode) => mode !== 'full');
  const fixed = jsonList('fixedGates', json.fixedGates ?? []) as string[];
  const ideal = bare.with({
    parameterization: checkChoice('parameterization', json.parameterization, modes),
    fixedGates: checkFixedGates('fixedGates', fixed, { gates }),
  });
  return withErrors(ideal, lists, 'factored.errors');
}
