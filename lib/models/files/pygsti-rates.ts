// The members of pyGSTi's noise models as small matrices and error rates, without a large matrix.
import { FACTORED_LIMITS } from '../../addon';
import { basisLabels } from '../../channels';
import { GatescopeError, describe, range, sum } from '../../core';
import type { Matrix } from '../../linalg';
import { type JsonObject, jsonList, jsonObject, malformed } from '../json';
import { type StoredError, blockErrors } from './pygsti-errors';
import { evaluateMember, readLines, targetPositions } from './pygsti-members';
import { parseError } from './stored';

/** Matrices on some of the member's qubits, first to last, and then errors, with a letter for each qubit. */
export interface RateMember {
  readonly kind: 'operation' | 'generator' | 'prep' | 'povm';
  readonly qubits: number;
  readonly matrices: readonly { readonly places: readonly number[]; readonly matrix: Matrix }[];
  readonly errors: readonly StoredError[];
}

const MAX_PARTS = 2 ** 14;
const MATRIX_CLASSES = /^(Static(Standard|Unitary|Arbitrary)|Full(Unitary|Arbitrary|TP))Op$/;

export function notRates(reason: string): GatescopeError {
  return parseError(`The model cannot be read as ideal gates with error rates: ${reason}`);
}

/** The S rates whose exponential is this Pauli channel. */
function pauliRates(channel: Matrix, qubits: number): StoredError[] {
  const words = basisLabels('pp', 2 ** qubits);
  const logarithms = words.map((_, i) => Math.log(channel.real(i, i)));
  if (!logarithms.every(Number.isFinite)) throw notRates('a stochastic error is too strong');
  const sign = (p: string, q: string): number =>
    (-1) ** range(qubits).filter((i) => p[i] !== 'I' && q[i] !== 'I' && p[i] !== q[i]).length;
  return words.slice(1).map((p) => ({
    type: 'S',
    words: [p],
    rate: sum(words.map((q, i) => sign(p, q) * logarithms[i])) / words.length,
  }));
}

/** One after the other. Errors are summed, which is exact if they commute. */
function joined(parts: readonly RateMember[]): Pick<RateMember, 'matrices' | 'errors'> {
  if (sum(parts.map(({ matrices, errors }) => matrices.length + errors.length)) > MAX_PARTS)
    throw new GatescopeError('ERR_LIMIT', `A member has at most ${MAX_PARTS} parts and errors`);
  const touched = new Set<number>();
  for (const { matrices, errors } of parts) {
    if (matrices.some(({ places }) => places.some((place) => touched.has(place))))
      throw notRates('an error comes before a gate');
    for (const word of errors.flatMap(({ words, rate }) => (rate === 0 ? [] : words)))
      for (const place of range(word.length)) if (word[place] !== 'I') touched.add(place);
  }
  return {
    matrices: parts.flatMap(({ matrices }) => matrices),
    errors: parts.flatMap(({ errors }) => errors),
  };
}

export function evaluateRates(
  where: string,
  node: JsonObject,
  inputs: readonly RateMember[],
  stateSpace: unknown,
): RateMember {
  const { lines, levels } = readLines(`${where}.state_space`, stateSpace);
  const qubits = lines.length;
  if (levels !== 2 || qubits > FACTORED_LIMITS.qubits) throw notRates(`${where} is not on qubits`);
  const none = { qubits, matrices: [], errors: [] };
  const input = (index: number, kind: RateMember['kind'], count = qubits): RateMember => {
    if (inputs[index]?.kind === kind && inputs[index].qubits === count) return inputs[index];
    throw malformed(`${where}.submembers`, `a ${kind} on ${count} qubits`, node.submembers);
  };
  const matrix = (): Matrix => {
    if (qubits <= FACTORED_LIMITS.width)
      return evaluateMember(where, node, [], { lines, d: 2 ** qubits }, (own) => own) as Matrix;
    throw notRates(`${where} is a matrix on more than ${FACTORED_LIMITS.width} qubits`);
  };
  const type = String(node.class);
  const kind = type.endsWith('Errorgen') ? 'generator' : 'operation';
  if (MATRIX_CLASSES.test(type))
    return { ...none, kind, matrices: [{ places: range(qubits), matrix: matrix() }] };

  switch (type) {
    case 'DepolarizeOp':
    case 'StochasticNoiseOp':
      return { ...none, kind, errors: pauliRates(matrix(), qubits) };
    case 'LindbladErrorgen': {
      const blocks = jsonList(`${where}.coefficient_blocks`, node.coefficient_blocks);
      const errors = blocks.flatMap((block, i) => {
        const name = `${where}.coefficient_blocks[${i}]`;
        return blockErrors(name, jsonObject(name, block), qubits);
      });
      return { ...none, kind, errors };
    }
    case 'ExpErrorgenOp':
      return { ...input(0, 'generator'), kind };
    case 'ComposedOp':
    case 'ComposedErrorgen':
      return { kind, qubits, ...joined(inputs.map((_, i) => input(i, kind))) };
    case 'EmbeddedOp':
    case 'EmbeddedErrorgen': {
      const positions = targetPositions(where, node, lines);
      const { matrices, errors } = input(0, kind, positions.length);
      const widen = (word: string): string =>
        lines.map((_, place) => word[positions.indexOf(place)] ?? 'I').join('');
      return {
        ...{ kind, qubits },
        matrices: matrices.map((own) => ({ ...own, places: own.places.map((i) => positions[i]) })),
        errors: errors.map((error) => ({ ...error, words: error.words.map(widen) })),
      };
    }
    case 'ComposedState':
    case 'ComposedPOVM': {
      const own = type === 'ComposedState' ? 'prep' : 'povm';
      const { matrices, errors } = joined([input(1, own), input(0, 'operation')]);
      if (matrices.length > 0) throw notRates(`the error of ${where} is a matrix`);
      return { ...none, kind: own, errors };
    }
    case 'ComputationalBasisState':
      if (jsonList(`${where}.zvals`, node.zvals).every((bit) => bit === 0 || bit === '0'))
        return { ...none, kind: 'prep' };
      throw notRates('it is not prepared in 0');
    case 'ComputationalBasisPOVM':
      if ((node.qubit_filter ?? null) === null) return { ...none, kind: 'povm' };
  }
  throw notRates(`it has pyGSTi's ${describe(type)}`);
}
