// One node of the `modelmembers` in pyGSTi's JSON, as dense matrices on the node's own state space.
import { defaultBasis, operatorToVector } from '../../channels';
import { describe } from '../../core';
import { Matrix } from '../../linalg';
import { checkReal, dimensionOf } from '../definition';
import {
  type JsonObject,
  addOnce,
  jsonList,
  jsonMatrix,
  jsonObject,
  jsonString,
  jsonVector,
  malformed,
} from '../json';
import { DEFAULT_POVM } from '../labels';
import type { Outcomes } from '../parts';
import { conjugation, embed, idealSpam } from '../register';
import { standardGate } from '../standard-gates';
import { complexMatrix, complexVector, storedGenerator, storedPauliNoise } from './pygsti-errors';
import { parseError } from './stored';

export type Member = Matrix | Outcomes;

export interface StateSpace {
  readonly lines: string[];
  readonly d: number;
}

function lineLabels(where: string, value: unknown): string[] {
  return jsonList(where, value).map((label) =>
    typeof label === 'number' ? String(label) : jsonString('a state-space label', label),
  );
}

export function readLines(where: string, value: unknown): { lines: string[]; levels: number } {
  const space = jsonObject(where, value);
  const field = (explicit: string, qudit: string): unknown[] => {
    if (!(explicit in space)) return jsonList(qudit, space[qudit]);
    const blocks = jsonList(explicit, space[explicit]);
    if (blocks.length !== 1) throw parseError('The state space is a direct sum, which is not read');
    return jsonList(explicit, blocks[0]);
  };
  const lines = lineLabels(
    where,
    field('labels', 'qubit_labels' in space ? 'qubit_labels' : 'qudit_labels'),
  );
  const sizes =
    'qubit_labels' in space ? lines.map(() => 2) : field('unitary_space_dimensions', 'qudit_udims');
  const [size] = sizes;
  if (
    typeof size !== 'number' ||
    sizes.length !== lines.length ||
    sizes.some((other) => other !== size)
  )
    throw parseError('The factors of the state space must have equal dimensions');
  return { lines, levels: size };
}

export function readStateSpace(where: string, value: unknown): StateSpace {
  const { lines, levels } = readLines(where, value);
  return { lines, d: dimensionOf(levels ** (2 * lines.length)) };
}

export interface MemberNode<Value> {
  readonly id: string;
  readonly where: string;
  readonly node: JsonObject;
  readonly inputs: Value[];
  /** The model's own labels for it, each with the kind of member that it names. */
  readonly names: { readonly type: unknown; readonly label: string }[];
}

/** A model's nodes in order. The caller adds each one's value to `values`, by its id. */
export function* memberNodes<Value>(
  json: JsonObject,
  values: ReadonlyMap<string, Value>,
): Generator<MemberNode<Value>> {
  for (const [id, item] of Object.entries(jsonObject('modelmembers', json.modelmembers))) {
    const where = `modelmembers[${describe(id)}]`;
    const node = jsonObject(where, item);
    const inputs = jsonList(`${where}.submembers`, node.submembers).map((input) => {
      const value = typeof input === 'number' ? values.get(String(input)) : undefined;
      if (value === undefined) throw malformed(`${where}.submembers`, 'an earlier member', input);
      return value;
    });
    const labels = jsonList(`${where}.memberdict_labels`, node.memberdict_labels ?? []);
    const names = jsonList(`${where}.memberdict_types`, node.memberdict_types ?? []).map(
      (type, index) => ({ type, label: jsonString(`${where}.memberdict_labels`, labels[index]) }),
    );
    yield { id, where, node, inputs, names };
  }
}

/** The places among these lines of the member that a node embeds. */
export function targetPositions(
  where: string,
  node: JsonObject,
  lines: readonly string[],
): number[] {
  const positions = lineLabels(`${where}.target_labels`, node.target_labels).map((label) =>
    lines.indexOf(label),
  );
  if (positions.includes(-1) || new Set(positions).size < positions.length)
    throw malformed(`${where}.target_labels`, 'lines of its space', node.target_labels);
  return positions;
}

/** `convert` takes a stored vector or superoperator on this space to the default basis. */
export function evaluateMember(
  where: string,
  node: JsonObject,
  inputs: readonly Member[],
  { lines, d }: StateSpace,
  convert: (stored: Matrix) => Matrix,
): Member {
  const size = d * d;
  const sized = (matrix: unknown, cols: number): Matrix => checkReal(where, matrix, size, cols);
  const stored = (matrix: Matrix, cols: number): Matrix =>
    sized(convert(sized(matrix, cols)), cols);
  const vector = (key: string): Matrix => stored(jsonVector(`${where}.${key}`, node[key]), 1);
  const ofDimension = (matrix: Matrix, cols: number): Matrix => {
    if (matrix.rows === d && matrix.cols === cols) return matrix;
    throw parseError(`${where} is ${matrix.rows}×${matrix.cols}, but its space has dimension ${d}`);
  };
  const outcomesOf = (input: Member | undefined): Outcomes => {
    if (input instanceof Map) return input as Outcomes;
    throw parseError(`${where} must be made of a POVM`);
  };
  const group = (key: string, cols: number): Outcomes => {
    const labels = jsonList(`${where}.${key}`, node[key]);
    if (labels.length !== inputs.length)
      throw malformed(`${where}.${key}`, `${inputs.length} labels`, labels);
    const outcomes = new Map<string, Matrix>();
    labels.forEach((label, i) =>
      addOnce(outcomes, jsonString(`${where}.${key}`, label), sized(inputs[i], cols)),
    );
    return outcomes;
  };
  const qubitCount = (): number => {
    if (d === 2 ** lines.length || (lines.length === 1 && defaultBasis(d) === 'pp'))
      return Math.log2(d);
    throw parseError(`${where} is made for qubits, but the dimension is ${d}`);
  };
  const computational = (): Outcomes => idealSpam(qubitCount()).povms.get(DEFAULT_POVM)!;
  const embedded = (): Matrix => {
    const positions = targetPositions(where, node, lines);
    if (lines.length === 1) return sized(inputs[0], size);
    const side = 4 ** positions.length;
    return sized(embed(checkReal(where, inputs[0], side, side), positions, qubitCount(), 4), size);
  };

  const type = jsonString(`${where}.class`, node.class);
  switch (type) {
    case 'FullState':
    case 'TPState':
    case 'StaticState':
      return vector('dense_superket_vector');
    case 'StaticPureState':
    case 'FullPureState': {
      const key = 'dense_state_vector';
      const ket = ofDimension(complexVector(`${where}.${key}`, node[key]), 1);
      return sized(operatorToVector(ket.mul(ket.adjoint()), defaultBasis(d)), 1);
    }
    case 'ComputationalBasisState':
    case 'ComputationalBasisPOVMEffect':
      return sized(computational().get(jsonList(`${where}.zvals`, node.zvals).join('')), 1);
    case 'ComposedState':
      return sized(inputs[0], size).mul(sized(inputs[1], 1));
    case 'FullPOVMEffect':
    case 'StaticPOVMEffect':
    case 'FullPOVMPureEffect':
    case 'StaticPOVMPureEffect':
      return sized(inputs[0], 1);
    case 'ComplementPOVMEffect':
      return inputs.reduce<Matrix>(
        (rest, other) => rest.sub(sized(other, 1)),
        vector('identity_vector'),
      );
    case 'UnconstrainedPOVM':
    case 'TPPOVM':
      return group('effect_labels', 1);
    case 'ComposedPOVM': {
      const error = sized(inputs[0], size).transpose();
      return new Map([...outcomesOf(inputs[1])].map(([key, e]) => [key, error.mul(sized(e, 1))]));
    }
    case 'FullArbitraryOp':
    case 'FullTPOp':
    case 'StaticArbitraryOp':
    case 'TPInstrumentOp':
      return stored(jsonMatrix(`${where}.dense_matrix`, node.dense_matrix), size);
    case 'StaticUnitaryOp':
    case 'FullUnitaryOp':
      return conjugation(ofDimension(complexMatrix(`${where}.dense_matrix`, node.dense_matrix), d));
    case 'StaticStandardOp':
      return conjugation(ofDimension(standardGate(jsonString(`${where}.name`, node.name)), d));
    case 'ComposedOp':
      return inputs.reduce<Matrix>(
        (earlier, next) => sized(next, size).mul(earlier),
        Matrix.identity(size),
      );
    case 'EmbeddedOp':
    case 'EmbeddedErrorgen':
      return embedded();
    case 'LindbladErrorgen':
      return sized(storedGenerator(where, node, d), size);
    case 'ComposedErrorgen':
      return inputs.reduce<Matrix>(
        (sum, next) => sum.add(sized(next, size)),
        Matrix.zeros(size, size),
      );
    case 'ExpErrorgenOp':
      return sized(inputs[0], size).exp();
    case 'IdentityPlusErrorgenOp':
      return sized(inputs[0], size).add(Matrix.identity(size));
    case 'DepolarizeOp':
    case 'StochasticNoiseOp':
      return sized(storedPauliNoise(where, node, d), size);
    case 'Instrument':
    case 'TPInstrument':
      return group('member_labels', size);
    case 'ComputationalBasisPOVM':
      if ((node.qubit_filter ?? null) === null) return computational();
  }
  throw parseError(
    `pyGSTi's ${describe(type)} is not read. ` +
      "In pyGSTi, call set_all_parameterizations('full TP') on an explicit model before writing it",
  );
}
