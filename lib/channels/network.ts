import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkChoice,
  checkInstance,
  checkNumber,
  checkOptions,
  invalidArgument,
  printable,
  runJob,
  sameList,
  throwIfAborted,
} from '../core';
import {
  type Complex,
  KET,
  Matrix,
  type NormKind,
  OPERATOR,
  choiTag,
  partialTrace,
  permuteSystems,
} from '../linalg';
import { meetsCausalOrder } from './causality';
import {
  type NetworkData,
  type NetworkOptions,
  type OperatorOptions,
  type Systems,
  type Tensor,
  checkNames,
  grouping,
  pairing,
  product,
  readOperator,
  readTensor,
} from './systems';

export const TOLERANCE = 1e-8;

/** How far a test's two sides may differ: by default 1e-8, in the largest entry. */
export type Closeness = number | { readonly tolerance?: number; readonly norm?: NormKind };

export function checkCloseness(closeness: Closeness): { tolerance: number; norm: NormKind } {
  if (typeof closeness !== 'object')
    return { tolerance: checkNumber('tolerance', closeness, 0), norm: 'max' };
  const { tolerance = TOLERANCE, norm = 'max' } = checkOptions('options', closeness, [
    'tolerance',
    'norm',
  ]);
  return {
    tolerance: checkNumber('tolerance', tolerance, 0),
    norm: checkChoice('norm', norm, ['max', 'frobenius', 'trace', 'spectral']),
  };
}

export function isIdentity(m: Matrix, closeness: Closeness): boolean {
  const { tolerance, norm } = checkCloseness(closeness);
  return m.sub(Matrix.identity(m.rows)).norm(norm) <= tolerance;
}

/**
 * An immutable Choi operator J on several systems, each an input or an output. It need not be
 * physical; its tests tell. A pure network J = |v⟩⟨v| holds only |v⟩.
 */
export class QuantumNetwork {
  /** @internal */
  readonly systems: Systems;
  /** Whether the network is held as amplitudes. A full one is not examined for rank 1. */
  readonly isPure: boolean;
  #stored: Matrix | (() => Matrix);
  #matrix: Matrix | undefined;

  /** @internal `stored` may be a function that makes it on first use. */
  constructor(data: Omit<NetworkData, 'stored'> & { stored: Matrix | (() => Matrix) }) {
    if (data?.systems === undefined) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        `Create a ${new.target.name} with fromOperator or fromTensor`,
      );
    }
    this.systems = data.systems;
    this.isPure = data.isPure;
    this.#stored = data.stored;
  }

  /**
   * From the Choi matrix, with systems in the order of `kron`. With `pure`, from the operator K of
   * ρ ↦ K ρ K†, whose rows run over the outputs and whose columns run over the inputs.
   */
  static fromOperator(operator: Matrix, options: OperatorOptions = {}): QuantumNetwork {
    return new QuantumNetwork(readOperator(operator, options));
  }

  /** From an array with one index per system: of size d if `pure`, else d², for (ket, bra). */
  static fromTensor(tensor: Tensor | Matrix, options: NetworkOptions = {}): QuantumNetwork {
    return new QuantumNetwork(readTensor(tensor, options));
  }

  /** The dimension of each system. */
  get partition(): readonly number[] {
    return this.systems.partition;
  }

  /** Whether each system is an input. */
  get inputs(): readonly boolean[] {
    return this.systems.inputs;
  }

  get names(): readonly string[] | undefined {
    return this.systems.names;
  }

  /** The side of the Choi matrix: the product of the partition. */
  get size(): number {
    return product(this.partition);
  }

  /** @internal As in {@link NetworkData}. */
  get stored(): Matrix {
    if (typeof this.#stored === 'function') this.#stored = this.#stored();
    return this.#stored;
  }

  /** The Choi matrix J. */
  matrix(): Matrix {
    if (this.#matrix) return this.#matrix;
    const { stored, partition, inputs } = this;
    const isMap = partition.length === 2 && inputs[0] && !inputs[1];
    const whole = this.isPure ? stored.mul(stored.adjoint()) : stored;
    return (this.#matrix = whole.tagged(isMap ? choiTag(partition[0]) : OPERATOR));
  }

  /** What {@link fromOperator} takes: K for a pure network, and otherwise the Choi matrix. */
  operator(): Matrix {
    if (!this.isPure) return this.matrix();
    const { stored, input, output } = this.grouped();
    return stored
      .reshape(input, output)
      .transpose()
      .tagged(input === 1 ? KET : OPERATOR);
  }

  /** What {@link fromTensor} takes, as a copy. */
  toTensor(): { shape: number[]; re: Float64Array; im: Float64Array } {
    const { partition: dims, size, stored } = this;
    const entries = this.isPure
      ? stored
      : permuteSystems(stored.reshape(size * size, 1), [...dims, ...dims], pairing(dims.length));
    return {
      shape: dims.map((d) => (this.isPure ? d : d * d)),
      re: entries.realPart().data.slice(),
      im: entries.imagPart().data.slice(),
    };
  }

  /** The same network, held as its Choi matrix. */
  toFull(): this {
    return this.isPure ? this.#with(false, this.matrix()) : this;
  }

  /** The same network with a name for each system, for `linkByName`. */
  withNames(names: readonly string[]): this {
    const systems = { ...this.systems, names: checkNames(names, this.partition.length) };
    return this.withSystems(systems);
  }

  add(other: QuantumNetwork): this {
    return this.#with(false, this.matrix().add(checkAlike('other', other, this).matrix()));
  }

  sub(other: QuantumNetwork): this {
    return this.#with(false, this.matrix().sub(checkAlike('other', other, this).matrix()));
  }

  /** factor · J. A pure network stays pure if the factor is a positive number. */
  scale(factor: number | Complex): this {
    return this.isPure && typeof factor === 'number' && factor > 0
      ? this.#with(true, this.stored.scale(Math.sqrt(factor)))
      : this.#with(false, this.matrix().scale(factor));
  }

  /** J / divisor. */
  divide(divisor: number): this {
    if (!Number.isFinite(1 / checkNumber('divisor', divisor)))
      throw invalidArgument('divisor', 'a number other than zero', divisor);
    return this.scale(1 / divisor);
  }

  /** The complex conjugate of J. */
  conjugate(): this {
    return this.#with(this.isPure, this.stored.conjugate());
  }

  /** Whether the partitions and input masks agree, and the Choi matrices entry by entry. */
  equals(other: QuantumNetwork, tolerance = 0): boolean {
    checkNumber('tolerance', tolerance, 0);
    return (
      sameShape(this, checkNetwork('other', other)) &&
      this.matrix().equals(other.matrix(), tolerance)
    );
  }

  /** Whether J = J†. */
  isHermitian(closeness: Closeness = TOLERANCE): boolean {
    const { tolerance, norm } = checkCloseness(closeness);
    return this.isPure || this.stored.sub(this.stored.adjoint()).norm(norm) <= tolerance;
  }

  /** Whether J is Hermitian and has no eigenvalue below −`tolerance`. */
  isPositiveSemidefinite(tolerance = TOLERANCE): boolean {
    checkNumber('tolerance', tolerance, 0);
    return this.isPure || this.stored.isPositiveSemidefinite(tolerance);
  }

  /** {@link isPositiveSemidefinite} with the eigenvalues found off the event loop. */
  isPositiveSemidefiniteAsync(
    options: { readonly tolerance?: number } & JobOptions = {},
  ): Promise<boolean> {
    return runJob('QuantumNetwork.isPositiveSemidefiniteAsync', options, async (options) => {
      const known = ['tolerance', ...JOB_OPTIONS] as const;
      const { tolerance = TOLERANCE, ...job } = checkOptions('options', options, known);
      throwIfAborted(job.signal);
      if (!this.isHermitian(checkNumber('tolerance', tolerance, 0))) return false;
      return (
        this.isPure || (await this.stored.hermitianPart().eighValuesAsync(job))[0] >= -tolerance
      );
    });
  }

  /**
   * Whether no input affects the systems before it, and none affects the total probability. A
   * multiple of a causal network is causal: {@link isNormalized} tests the scale.
   */
  isCausal(closeness: Closeness = TOLERANCE): boolean {
    const { tolerance, norm } = checkCloseness(closeness);
    return meetsCausalOrder(this, tolerance, norm);
  }

  /** Whether Tr J, divided by the dimension of all inputs, is 1. */
  isNormalized(tolerance = TOLERANCE): boolean {
    const { re, im } = this.isPure ? { re: this.stored.norm() ** 2, im: 0 } : this.stored.trace();
    const { input } = grouping(this.systems);
    return Math.hypot(re / input - 1, im / input) <= checkNumber('tolerance', tolerance, 0);
  }

  /** Whether a circuit with memory realizes the network: it is causal, normalized and positive. */
  isComb(closeness: Closeness = TOLERANCE): boolean {
    const { tolerance } = checkCloseness(closeness);
    return (
      this.isCausal(closeness) &&
      this.isNormalized(tolerance) &&
      this.isPositiveSemidefinite(tolerance)
    );
  }

  /** Whether the map from all inputs to all outputs preserves the trace. */
  isTracePreserving(closeness: Closeness = TOLERANCE): boolean {
    return isIdentity(this.#marginal(1), closeness);
  }

  /** Whether the map from all inputs to all outputs takes 1 to 1. */
  isUnital(closeness: Closeness = TOLERANCE): boolean {
    return isIdentity(this.#marginal(0), closeness);
  }

  /** Whether the map from all inputs to all outputs is trace preserving and completely positive. */
  isChannel(closeness: Closeness = TOLERANCE, eigenvalueTolerance?: number): boolean {
    const { tolerance } = checkCloseness(closeness);
    const floor = checkNumber('eigenvalueTolerance', eigenvalueTolerance ?? tolerance, 0);
    return this.isTracePreserving(closeness) && this.isPositiveSemidefinite(floor);
  }

  toString(): string {
    const { partition, inputs, names } = this;
    const systems = partition.map(
      (d, i) => `${names ? `${printable(names[i])}: ` : ''}${inputs[i] ? 'in' : 'out'} ${d}`,
    );
    return `${this.constructor.name}(${systems.join(', ')})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number): string {
    if (depth < 0 || this.size > 4) return this.toString();
    return `${this.toString()}: ${this.matrix().toString()}`;
  }

  /** @internal The stored form with all inputs before all outputs, and their two dimensions. */
  grouped(): { stored: Matrix; input: number; output: number } {
    const { order, input, output } = grouping(this.systems);
    const inOrder = order.every((system, i) => system === i);
    const stored = inOrder ? this.stored : permuteSystems(this.stored, this.partition, order);
    return { stored, input, output };
  }

  /** @internal Another network of this one's class. */
  protected rebuild(data: NetworkData): this {
    return new (this.constructor as typeof QuantumNetwork)(data) as this;
  }

  /** @internal The same entries under other names. */
  protected withSystems(systems: Systems): this {
    return this.rebuild({ systems, isPure: this.isPure, stored: this.stored });
  }

  #with(isPure: boolean, stored: Matrix): this {
    return this.rebuild({ systems: this.systems, isPure, stored });
  }

  /** J with all inputs (0) or all outputs (1) traced out. */
  #marginal(traced: 0 | 1): Matrix {
    const { stored, input, output } = this.grouped();
    if (!this.isPure) return partialTrace(stored, [input, output], traced);
    const amplitudes = stored.reshape(input, output);
    const kept = traced === 1 ? amplitudes : amplitudes.transpose();
    return kept.mul(kept.adjoint());
  }
}

export function checkNetwork(name: string, value: unknown): QuantumNetwork {
  return checkInstance<QuantumNetwork>(name, value, QuantumNetwork);
}

const sameShape = (a: QuantumNetwork, b: QuantumNetwork): boolean =>
  sameList(a.partition, b.partition) && sameList(a.inputs, b.inputs);

/** A network with the systems of `model`, and the same names if both have names. */
export function checkAlike(name: string, value: unknown, model: QuantumNetwork): QuantumNetwork {
  const network = checkNetwork(name, value);
  const { names } = network;
  if (sameShape(network, model) && (!names || !model.names || sameList(names, model.names)))
    return network;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Expected a ${model.toString()} for ${name} but received a ${network.toString()}`,
  );
}
