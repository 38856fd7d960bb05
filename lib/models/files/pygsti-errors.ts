// The error maps and generators in pyGSTi's JSON, as superoperators in the default basis.
import { basisElements, basisLabels, defaultBasis, lindbladian } from '../../channels';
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

function blockGenerator(where: string, block: JsonObject, d: number): Matrix {
  const basis = operatorsOf(`${where}.basis`, block.basis, d);
  const labels = jsonList(`${where}.basis_element_labels`, block.basis_element_labels);
  const operators = labels.map((label) => {
    const operator = basis.get(label as string);
    if (operator !== undefined && labels.length <= basis.size) return operator;
    throw malformed(`${where}.basis_element_labels`, 'labels of the basis, once each', label);
  });
  const zero = Matrix.zeros(d, d);
  if (operators.length === 0) return lindbladian(zero, []);

  const type = jsonString(`${where}.block_type`, block.block_type);
  if (!['ham', 'other_diagonal', 'other'].includes(type))
    throw malformed(`${where}.block_type`, 'ham, other_diagonal or other', type);
  const rates =
    type === 'other'
      ? complexMatrix(`${where}.block_data`, block.block_data)
      : complexVector(`${where}.block_data`, block.block_data).transpose();
  const n = operators.length;
  if (rates.cols !== n || rates.rows !== (type === 'other' ? n : 1))
    throw malformed(`${where}.block_data`, `rates for ${n} operators`, block.block_data);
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
