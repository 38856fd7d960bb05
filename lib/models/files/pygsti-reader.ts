// The JSON of pyGSTi's models. Its `modelmembers` are numbered nodes, each after the `submembers`
// that it is made of; those that belong to the model carry its labels.
import { canonicalLayer } from '../../circuits';
import { describe } from '../../core';
import { Matrix } from '../../linalg';
import { checkOperationCount, checkReal } from '../definition';
import { type JsonObject, addOnce, jsonObject, jsonString } from '../json';
import type { Model } from '../model';
import { type Outcomes, findTraceViolation } from '../parts';
import { explicitGates } from './pygsti-layers';
import { type Member, evaluateMember, memberNodes, readStateSpace } from './pygsti-members';
import { basisConverter, parseError, storedModel } from './stored';

const MODEL_CLASSES = ['ExplicitOpModel', 'LocalNoiseModel', 'CloudNoiseModel'];
const TP_CLASSES = ['TPState', 'TPPOVM', 'FullTPOp', 'TPInstrument'];

export function modelFromPygsti(json: JsonObject): Model {
  if (!MODEL_CLASSES.includes(json.class as string))
    throw parseError(
      `This is pyGSTi's ${describe(json.class)}, but the models read are ${MODEL_CLASSES.join(', ')}`,
    );
  const isExplicit = json.class === 'ExplicitOpModel';
  const space = readStateSpace('state_space', json.state_space);
  const basis = jsonString('basis.name', jsonObject('basis', json.basis).name);
  const convert = basisConverter(basis, space.d);
  const values = new Map<string, Member>();
  const preps = new Map<string, Matrix>();
  const layers = new Map<string, Matrix>();
  const clouds = new Map<string, Matrix>();
  const povms = new Map<string, Outcomes>();
  const instruments = new Map<string, Outcomes>();
  const staticGates: string[] = [];
  let allTagged = true;
  let hasGenerators = false;
  let operations = 0;

  for (const { id, where, node, inputs, names } of memberNodes(json, values)) {
    const own = readStateSpace(`${where}.state_space`, node.state_space ?? json.state_space);
    const value = evaluateMember(where, node, inputs, own, (stored) => {
      if (own.d === space.d) return convert(stored);
      if (/^pp(\*pp)*$/.test(basis)) return stored;
      throw parseError(`${where} acts on a part of the register, which is read only in pp`);
    });
    values.set(id, value);
    if (value instanceof Matrix && value.cols > 1) operations += (own.d / space.d) ** 4;
    checkOperationCount(operations, space.d);
    hasGenerators ||= node.class === 'LindbladErrorgen';

    for (const { type, label } of names) {
      const is = (explicit: string, implicit?: string): boolean =>
        type === (isExplicit ? explicit : (implicit ?? null));
      const addTo = (to: Map<string, Matrix>): void =>
        addOnce(to, canonicalLayer(label), checkReal(where, value, space.d ** 2, space.d ** 2));
      const isStatic = is('operations') && /^Static/.test(node.class as string);
      if (isStatic) staticGates.push(canonicalLayer(label));
      allTagged &&= isStatic || TP_CLASSES.includes(node.class as string);
      // An implicit model's bare gates are the parts of its layers.
      if (type === 'operation_blks|gates') continue;
      if (value instanceof Matrix && is('preps', 'prep_blks|layers')) addOnce(preps, label, value);
      else if (is('operations', 'operation_blks|layers')) addTo(layers);
      else if (!isExplicit && type === 'operation_blks|cloudnoise') addTo(clouds);
      else if (value instanceof Map && is('povms', 'povm_blks|layers'))
        addOnce(povms, label, value);
      else if (value instanceof Map && is('instruments'))
        addOnce(instruments, canonicalLayer(label), value);
      else throw parseError(`${where} cannot be one of the model's ${describe(type)}`);
    }
  }
  const gates = isExplicit ? layers : explicitGates(json, { layers, clouds }, space);
  const parts = { preps, povms, gates, instruments };
  const model = storedModel(parts, space.lines, isExplicit && allTagged, staticGates);
  const preserves = (hasGenerators || !isExplicit) && !findTraceViolation(model, space.d, 1e-9);
  return preserves ? model.with({ parameterization: 'tp' }) : model;
}
