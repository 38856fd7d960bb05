// The systems of a network, and the ways in which a user's arrays can lay a network out.
import {
  GatescopeError,
  checkFlag,
  checkInteger,
  checkList,
  checkOptions,
  checkString,
  describe,
  invalidArgument,
} from '../core';
import {
  Matrix,
  checkKind,
  checkMatrix,
  checkShape,
  permuteSystems,
  warnOfReading,
  wrongShape,
} from '../linalg';

export interface Systems {
  readonly partition: readonly number[];
  readonly inputs: readonly boolean[];
  readonly names?: readonly string[];
}

/** `stored` is the Choi matrix J or, if `isPure`, the column |v⟩ with J = |v⟩⟨v|. */
export interface NetworkData {
  readonly systems: Systems;
  readonly isPure: boolean;
  readonly stored: Matrix;
}

/** An array with any number of indices, listed with the last index fastest. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly re: ArrayLike<number>;
  readonly im?: ArrayLike<number>;
}

export interface NetworkOptions {
  /** The dimension of each system. By default it is read off the array's shape. */
  readonly partition?: readonly number[];
  /** Which systems are inputs. By default input and output alternate, and an odd last is an output. */
  readonly inputs?: readonly boolean[];
  /** A distinct name for each system. */
  readonly names?: readonly string[];
  /** Whether the array holds amplitudes, as a ket or a unitary does, not a Choi operator. */
  readonly pure?: boolean;
}

export interface OperatorOptions extends NetworkOptions {
  /** Whether a Choi matrix and `partition` list the systems last to first. */
  readonly reverse?: boolean;
}

const NETWORK_OPTIONS = ['partition', 'inputs', 'names', 'pure'] as const;

export const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);

export const alternating = (count: number): boolean[] =>
  Array.from({ length: count }, (_, i) => i % 2 === 0 && i + 1 < count);

export const checkPartition = (name: string, value: readonly number[]): number[] =>
  checkList(name, value).map((d, i) => checkInteger(`${name}[${i}]`, d, 1));

function onePerSystem<T>(name: string, value: readonly T[], count: number): T[] {
  const list = checkList(name, value);
  if (list.length !== count) throw invalidArgument(name, `${count} items, one per system,`, list);
  return list;
}

export function checkNames(names: readonly string[], count: number): readonly string[] {
  const list = onePerSystem('names', names, count);
  list.forEach((name, i) => {
    if (list.indexOf(checkString(`names[${i}]`, name)) === i) return;
    throw new GatescopeError('ERR_INVALID_ARGUMENT', `${describe(name)} appears twice in names`);
  });
  return Object.freeze(list);
}

export function toSystems(
  partition: readonly number[],
  { inputs, names }: Pick<NetworkOptions, 'inputs' | 'names'> = {},
): Systems {
  const count = partition.length;
  const mask = inputs === undefined ? alternating(count) : onePerSystem('inputs', inputs, count);
  return {
    partition: Object.freeze(checkPartition('partition', partition)),
    inputs: Object.freeze(mask.map((flag, i) => checkFlag(`inputs[${i}]`, flag))),
    names: names === undefined ? undefined : checkNames(names, count),
  };
}

/** The systems seen as one input and one output: the order that has inputs first, and both sizes. */
export function grouping({ partition, inputs }: Systems): {
  order: number[];
  input: number;
  output: number;
} {
  const [ins, outs] = [true, false].map((side) =>
    [...inputs.keys()].filter((i) => inputs[i] === side),
  );
  const [input, output] = [ins, outs].map((side) => product(side.map((i) => partition[i])));
  return { order: [...ins, ...outs], input, output };
}

/** Undoes `permuteSystems(m, partition, order)`. */
export function unpermute(m: Matrix, partition: readonly number[], order: number[]): Matrix {
  const dims = order.map((i) => partition[i]);
  return permuteSystems(
    m,
    dims,
    order.map((_, i) => order.indexOf(i)),
  );
}

/** The order that takes the digits (all kets, all bras) of a Choi matrix to (ket, bra) pairs. */
export const pairing = (count: number): number[] =>
  Array.from({ length: 2 * count }, (_, i) => (i >> 1) + (i % 2) * count);

export function readTensor(tensor: Tensor | Matrix, options: NetworkOptions): NetworkData {
  const { partition, pure = false } = checkOptions('options', options, NETWORK_OPTIONS);
  let shape: number[];
  let entries: Matrix;
  if (tensor instanceof Matrix) {
    if (tensor.tag?.basis !== 'std')
      checkKind('tensor', tensor, 'entries in the computational basis', [
        'operator',
        'unitary',
        'ket',
      ]);
    shape = [tensor.rows, tensor.cols];
    entries = tensor.reshape(product(shape), 1);
  } else {
    shape = checkPartition('shape', checkOptions('tensor', tensor, ['shape', 're', 'im']).shape);
    entries = Matrix.fromFlat(product(shape), 1, tensor.re, tensor.im);
  }
  const implied = checkFlag('pure', pure) ? shape : shape.map((n) => Math.round(Math.sqrt(n)));
  const systems = toSystems(checkPartition('partition', partition ?? implied), options);
  const dims = systems.partition;
  const size = product(dims);
  if (entries.rows !== (pure ? size : size * size)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `A ${pure ? 'pure' : 'full'} tensor with partition [${dims.join(', ')}] has ` +
        `${pure ? size : size * size} entries, but this one has shape [${shape.join(', ')}]`,
    );
  }
  if (pure) return { systems, isPure: true, stored: entries };
  const stored = unpermute(entries, [...dims, ...dims], pairing(dims.length)).reshape(size, size);
  return { systems, isPure: false, stored };
}

/** Refuses an operator whose kind is not what `pure` says. */
function checkOperatorKind(operator: Matrix, pure: boolean | undefined): void {
  if (pure) checkKind('operator', operator, 'the K of ρ ↦ K ρ K†', ['operator', 'unitary', 'ket']);
  else checkKind('operator', operator, 'a Choi matrix', ['operator', 'unitary', 'choi']);
  if (operator.kind !== 'unitary' || pure !== undefined) return;
  warnOfReading(
    'fromOperator',
    () =>
      'read a unitary as a Choi matrix. Pass { pure: true } for the channel of the unitary, or { pure: false } to keep this reading.',
  );
}

export function readOperator(operator: Matrix, options: OperatorOptions): NetworkData {
  const { rows, cols } = checkMatrix('operator', operator);
  checkOptions('options', options, [...NETWORK_OPTIONS, 'reverse']);
  const { partition, pure = false, reverse = false } = options;
  checkFlag('reverse', reverse);
  checkOperatorKind(operator, options.pure);
  // A Choi matrix knows its two systems, unless the options describe a single one.
  const isSingle = reverse || (options.inputs ?? options.names)?.length === 1;
  const known = isSingle ? undefined : operator.tag?.inputDimension;
  const dims = checkPartition(
    'partition',
    partition ?? (checkFlag('pure', pure) ? [cols, rows] : known ? [known, rows / known] : [rows]),
  );
  const size = product(dims);
  const label = `operator, with partition [${dims.join(', ')}],`;
  if (!checkFlag('pure', pure)) {
    checkShape(label, operator, size, size);
    const order = [...dims.keys()].reverse();
    return {
      systems: toSystems(reverse ? dims.toReversed() : dims, options),
      isPure: false,
      stored: reverse ? permuteSystems(operator, dims, order) : operator,
    };
  }
  if (reverse) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'Leave out reverse for a pure operator: its columns are always the inputs',
    );
  }
  const systems = toSystems(dims, options);
  const { order, input, output } = grouping(systems);
  if (rows !== output || cols !== input)
    throw wrongShape(label, `a ${output}×${input} matrix, outputs by inputs,`, operator);
  const stored = unpermute(operator.transpose().reshape(size, 1), dims, order);
  return { systems, isPure: true, stored };
}
