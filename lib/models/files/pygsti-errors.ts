// The error maps and generators in pyGSTi's JSON, as superoperators in the default basis.
import {
  type ElementaryGeneratorType,
  basisElements,
  basisLabels,
  defaultBasis,
  elementaryGenerator,
  lindbladian,
} from '../../channels';
import { describe } from '../../core';
import { type Complex, Matrix } from '../../linalg';
import { type JsonObject, jsonList, jsonObject, jsonString, malformed } from '../json';
import { evaluate } from './expression';
import { parseError } from './stored';

/** Complex numbers are stored as Python's text, such as "(1+0j)". */
function complexList(where: string, value: unknown): Complex[] {
  return jsonList(where, value).map((item) =>
    evaluate(typeof item === 'number' ? String(item) : jsonString(where, item)),
  );
}

export function complexVector(where: string, value: unknown): Matrix {
  return Matrix.column(complexList(where, value));
}

export function complexMatrix(where: string, value: unknown): Matrix {
  return Matrix.from(jsonList(where, value).map((row) => complexList(where, row)));
}

/** A basis's operators by label. `PP` has the plain Pauli products, and `pp` and `gm` are orthonormal. */
function operatorsOf(where: string, value: unknown, d: number): Map<string, Matrix> {
  const name = jsonString(`${where}.name`, jsonObject(where, value).name);
  const basis = defaultBasis(d);
  const isPlain = basis === 'pp' && /^PP(\*PP)*$/.test(name);
  if (!isPlain && name !== basis && !(basis === 'pp' && /^pp(\*pp)*$/.test(name)))
    throw parseError(`${where} is ${describe(name)}, but errors are read only in PP and ${basis}`);
  const elements = basisElements(basis, d);
  return new Map(
    basisLabels(basis, d).map((label, i) => [label, elements[i].scale(isPlain ? Math.sqrt(d) : 1)]),
  );
}

function weightedSum(weights: Matrix, row: number, operators: readonly Matrix[]): Matrix {
  return operators.map((p, j) => p.scale(weights.get(row, j))).reduce((a, b) => a.add(b));
}

/** A row of `n` rates, or for the type `other` a matrix. */
function blockRates(where: string, block: JsonObject, n: number): { type: string; rates: Matrix } {
  const type = jsonString(`${where}.block_type`, block.block_type);
  if (!['ham', 'other_diagonal', 'other'].includes(type))
    throw malformed(`${where}.block_type`, 'ham, other_diagonal or other', type);
  const rates =
    type === 'other'
      ? complexMatrix(`${where}.block_data`, block.block_data)
      : complexVector(`${where}.block_data`, block.block_data).transpose();
  if (rates.cols !== n || rates.rows !== (type === 'other' ? n : 1))
    throw malformed(`${where}.block_data`, `rates for ${n} operators`, block.block_data);
  return { type, rates };
}

/** An elementary error, with a word of Pauli letters for each of its one or two products. */
export interface StoredError {
  readonly type: ElementaryGeneratorType;
  readonly words: readonly string[];
  readonly rate: number;
}

/** The errors in one block of a `LindbladErrorgen` on qubits. */
export function blockErrors(where: string, block: JsonObject, qubits: number): StoredError[] {
  const basis = jsonString(`${where}.basis.name`, jsonObject(`${where}.basis`, block.basis).name);
  if (!/^(PP(\*PP)*|pp(\*pp)*)$/.test(basis))
    throw parseError(`${where}.basis is ${describe(basis)}, but rates are read only in PP and pp`);
  const wordsIn = (name: string, value: unknown): string[] =>
    jsonList(name, value).map((word) => {
      const isWord = typeof word === 'string' && /^I*[XYZ][IXYZ]*$/.test(word);
      if (isWord && word.length === qubits) return word;
      throw malformed(name, `products of ${qubits} Pauli matrices`, word);
    });
  const norm = basis.startsWith('pp') ? 2 ** qubits : 1;
  const error = (type: StoredError['type'], words: string[], rate: number): StoredError => ({
    ...{ type, words },
    rate: rate / (type === 'H' ? Math.sqrt(norm) : norm),
  });
  if (block.block_type === 'other_unconstrained') {
    const name = `${where}.error_generator_labels`;
    const labels = jsonList(name, block.error_generator_labels);
    const rates = jsonList(`${where}.block_data`, block.block_data);
    return labels.map((label, i) => {
      const [type, given] = jsonList(name, label);
      const words = wordsIn(name, given);
      if ((type !== 'S' && type !== 'C' && type !== 'A') || words.length !== (type === 'S' ? 1 : 2))
        throw malformed(name, 'S, C and A errors', label);
      const rate = rates[i];
      if (typeof rate === 'number' && rates.length === labels.length)
        return error(type, words, rate);
      throw malformed(`${where}.block_data`, `${labels.length} rates`, block.block_data);
    });
  }
  const words = wordsIn(`${where}.basis_element_labels`, block.basis_element_labels);
  if (words.length === 0) return [];
  const { type, rates } = blockRates(where, block, words.length);
  if (!rates.equals(type === 'other' ? rates.adjoint() : rates.realPart(), 1e-9))
    throw malformed(`${where}.block_data`, 'rates that keep states Hermitian', block.block_data);
  if (type !== 'other')
    return words.map((p, i) => error(type === 'ham' ? 'H' : 'S', [p], rates.get(0, i).re));
  return words.flatMap((q, i) => [
    error('S', [q], rates.get(i, i).re),
    ...words.slice(0, i).flatMap((p, j) => {
      const { re, im } = rates.get(i, j);
      return [error('C', [p, q], re), error('A', [p, q], im)];
    }),
  ]);
}

function blockGenerator(where: string, block: JsonObject, d: number): Matrix {
  if (block.block_type === 'other_unconstrained') {
    return blockErrors(where, block, Math.log2(d)).reduce(
      (sum, { type, words, rate }) => sum.add(elementaryGenerator(type, words, d).scale(rate)),
      Matrix.zeros(d * d, d * d),
    );
  }
  const basis = operatorsOf(`${where}.basis`, block.basis, d);
  const labels = jsonList(`${where}.basis_element_labels`, block.basis_element_labels);
  const operators = labels.map((label) => {
    const operator = basis.get(label as string);
    if (operator !== undefined && labels.length <= basis.size) return operator;
    throw malformed(`${where}.basis_element_labels`, 'labels of the basis, once each', label);
  });
  const zero = Matrix.zeros(d, d);
  if (operators.length === 0) return lindbladian(zero, []);

  const { type, rates } = blockRates(where, block, operators.length);
  if (type === 'ham') return lindbladian(weightedSum(rates, 0, operators), []);
  // The rate in row i and column j is that of Pⱼ ρ Pᵢ.
  return lindbladian(
    zero,
    operators.map((p, i) => [
      type === 'other' ? weightedSum(rates, i, operators) : p.scale(rates.get(0, i)),
      p,
    ]),
  );
}

/** A `LindbladErrorgen`: the sum of its blocks of Hamiltonian and other rates. */
export function storedGenerator(where: string, node: JsonObject, d: number): Matrix {
  return jsonList(`${where}.coefficient_blocks`, node.coefficient_blocks).reduce<Matrix>(
    (sum, block, i) => {
      const name = `${where}.coefficient_blocks[${i}]`;
      return sum.add(blockGenerator(name, jsonObject(name, block), d));
    },
    Matrix.zeros(d * d, d * d),
  );
}

/** A `StochasticNoiseOp`, or a `DepolarizeOp`, whose strength is shared equally by the Pauli errors. */
export function storedPauliNoise(where: string, node: JsonObject, d: number): Matrix {
  const [, ...paulis] = operatorsOf(`${where}.stochastic_basis`, node.stochastic_basis, d).values();
  if (!paulis[0].isUnitary()) throw parseError(`${where}.stochastic_basis is read only as PP`);
  const rates =
    node.class === 'DepolarizeOp'
      ? complexVector(
          `${where}.strength`,
          paulis.map(() => node.strength),
        ).scale(1 / paulis.length)
      : complexVector(`${where}.rates`, node.rates);
  if (rates.rows !== paulis.length)
    throw malformed(`${where}.rates`, `${paulis.length} probabilities`, node.rates);
  const jumps = paulis.map((p, i) => [p, p.scale(rates.get(i, 0))] as const);
  return Matrix.identity(d * d).add(lindbladian(Matrix.zeros(d, d), jumps));
}
