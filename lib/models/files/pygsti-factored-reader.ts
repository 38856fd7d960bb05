// pyGSTi's LocalNoiseModel and CloudNoiseModel as factored models.
import { FACTORED_LIMITS } from '../../addon';
import { canonicalLayer, parseLayer } from '../../circuits';
import { GatescopeError, describe, range } from '../../core';
import { Matrix } from '../../linalg';
import { checkLineNames } from '../definition';
import type { Factored, SmallGate } from '../factored/factored';
import { checkQubitCount, idealFactored } from '../factored/gates';
import { withErrors } from '../factored/lists';
import { POVM, PREP } from '../factored/terms';
import { positionsOf } from '../ideal';
import { type JsonObject, addOnce, jsonObject, jsonString } from '../json';
import { DEFAULT_POVM, DEFAULT_PREP, IDLE, formatLayer } from '../labels';
import { embed } from '../register';
import type { StoredError } from './pygsti-errors';
import { idleRules } from './pygsti-layers';
import { memberNodes, readLines } from './pygsti-members';
import { type RateMember, evaluateRates, notRates } from './pygsti-rates';

type Block = 'prep_blks|layers' | 'povm_blks|layers' | `operation_blks|${'layers' | 'cloudnoise'}`;

/** A member that cannot be read is refused only if it is asked for. */
type Members = Map<string, () => RateMember>;

function readBlocks(json: JsonObject): Record<Block, Members> {
  const blocks: Record<Block, Members> = {
    'prep_blks|layers': new Map(),
    'povm_blks|layers': new Map(),
    'operation_blks|layers': new Map(),
    'operation_blks|cloudnoise': new Map(),
  };
  const values = new Map<string, () => RateMember>();
  for (const { id, where, node, inputs, names } of memberNodes(json, values)) {
    try {
      const parts = inputs.map((input) => input());
      const value = evaluateRates(where, node, parts, node.state_space ?? json.state_space);
      values.set(id, () => value);
    } catch (error) {
      if (!(error instanceof GatescopeError)) throw error;
      values.set(id, () => {
        throw error;
      });
    }
    for (const { type, label } of names) {
      if (type === 'operation_blks|gates') continue;
      if (typeof type !== 'string' || !Object.hasOwn(blocks, type))
        throw notRates(`it has ${describe(label)} among its ${describe(type)}`);
      const key = type.startsWith('operation') ? canonicalLayer(label) : label;
      addOnce(blocks[type as Block], key, values.get(id)!);
    }
  }
  return blocks;
}

const placesOf = ({ words }: StoredError): number[] =>
  range(words[0].length).filter((place) => words.some((word) => word[place] !== 'I'));

function smallGateOf(label: string, member: RateMember, lines: readonly string[]): SmallGate {
  const [gate] = parseLayer(label);
  const count = lines.length;
  const named = gate.qubits.length > 0 && positionsOf(gate, { lines, count, levels: 2 });
  const moved = [...new Set(member.matrices.flatMap(({ places }) => places))];
  // In a layer, such an error would come before some of the other gates.
  const reached = [...moved, ...member.errors.flatMap(placesOf)];
  if (named && reached.some((place) => !named.includes(place)))
    throw notRates(`the gate ${label} itself acts on qubits that it does not name`);
  if (moved.length === 0) return { places: named || range(count) };
  const places = named || moved;
  if (places.length > FACTORED_LIMITS.width)
    throw notRates(`the gate ${label} acts on more than ${FACTORED_LIMITS.width} qubits`);
  const identity = Matrix.identity(4 ** places.length);
  const ideal = member.matrices.reduce((earlier, next) => {
    const positions = next.places.map((place) => places.indexOf(place));
    return embed(next.matrix.tagged(undefined), positions, places.length, 4).mul(earlier);
  }, identity);
  return ideal.equals(identity, 1e-14) ? { places } : { places, ideal };
}

/** By their names, with the rates of equal errors added. */
function listOf(errors: readonly StoredError[], lines: readonly string[]): Map<string, number> {
  const list = new Map<string, number>();
  for (const { type, words, rate } of errors) {
    const sign = type === 'A' && words[0] > words[1] ? -1 : 1;
    const name = `${type}(${words.toSorted().join()}:${lines.join()})`;
    list.set(name, (list.get(name) ?? 0) + sign * rate);
  }
  return list;
}

export function factoredFromPygsti(json: JsonObject): Factored {
  const isCloud = json.class === 'CloudNoiseModel';
  if (!isCloud && json.class !== 'LocalNoiseModel')
    throw notRates(`it is pyGSTi's ${describe(json.class)}, and no local or cloud noise model`);
  const space = readLines('state_space', json.state_space);
  const count = space.lines.length;
  checkQubitCount(count);
  const lines = checkLineNames('state_space', space.lines);
  const basis = jsonString('basis.name', jsonObject('basis', json.basis).name);
  if (space.levels !== 2 || !/^pp(\*pp)*$/.test(basis))
    throw notRates('it is not on qubits in the basis pp');
  const blocks = readBlocks(json);
  const [layers, clouds] = [blocks['operation_blks|layers'], blocks['operation_blks|cloudnoise']];
  const whole = (from: Members, label: string, ...kinds: RateMember['kind'][]): RateMember => {
    const member = from.get(label)?.();
    if (member?.qubits === count && kinds.includes(member.kind)) return member;
    throw notRates(`it has no ${kinds[0]} ${describe(label)} on the whole register`);
  };
  const errorsIn = (from: Members, label: string): readonly StoredError[] => {
    if (!from.has(label)) return [];
    const { matrices, errors } = whole(from, label, 'operation', 'generator');
    if (matrices.every(({ matrix }) => matrix.equals(Matrix.identity(matrix.rows)))) return errors;
    throw notRates(`the error of ${label} is a matrix`);
  };

  const errors = new Map<string, readonly StoredError[]>();
  for (const [owner, label, from] of [
    [PREP, DEFAULT_PREP, blocks['prep_blks|layers']],
    [POVM, DEFAULT_POVM, blocks['povm_blks|layers']],
  ] as const) {
    if (from.size > 1) throw notRates(`it has a ${owner} other than ${label}`);
    errors.set(owner, whole(from, label, owner).errors);
  }

  const { mode, idle, pads } = idleRules(json);
  const implied = [
    ...(idle !== undefined && mode.endsWith('global') ? [idle] : []),
    ...pads.values(),
  ];
  const resting = implied.flatMap((label) => errorsIn(isCloud ? clouds : layers, label));
  const isOwnLayer = isCloud && mode === 'only_global';
  if (!isOwnLayer && resting.some(({ rate }) => rate !== 0))
    throw notRates(`with the implicit_idle_mode ${mode}, layers get errors that belong to no gate`);
  const gates = new Map<string, SmallGate>([[IDLE, { places: range(count) }]]);
  errors.set(IDLE, isOwnLayer ? resting : []);

  for (const label of layers.keys()) {
    const [gate, ...others] = parseLayer(label);
    // A name in braces is an idle that circuits imply and never spell.
    if (gate === undefined || others.length > 0 || label.startsWith('{')) continue;
    const member = whole(layers, label, 'operation');
    gates.set(label, smallGateOf(label, member, lines));
    // pyGSTi gives a gate the cloud of its name without the arguments, unless it pads layers.
    const cloud = pads.size > 0 ? label : formatLayer([{ ...gate, args: [] }]);
    errors.set(label, [...member.errors, ...(isCloud ? errorsIn(clouds, cloud) : [])]);
  }
  const lists = new Map([...errors].map(([owner, own]) => [owner, listOf(own, lines)]));
  return withErrors(idealFactored({ lines, count }, gates), lists, 'the rates');
}
