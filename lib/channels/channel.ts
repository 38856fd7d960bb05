import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  checkInstance,
  checkInteger,
  checkList,
  checkNumber,
  checkOptions,
  invalidArgument,
  runJob,
  throwIfAborted,
} from '../core';
import {
  type Complex,
  MAX_ENTRIES,
  Matrix,
  OPERATOR,
  SUPEROPERATOR,
  checkKind,
  checkMatrix,
  checkShape,
  checkSquare,
  choiTag,
  permuteSystems,
} from '../linalg';
import { type BasisName, checkBasis, defaultBasis } from './bases';
import { type ChoiOptions, readChoi } from './choi-conventions';
import { QuantumComb, hasCombShape } from './comb';
import { checkInBasis, hilbertDimensions, rebased } from './coordinates';
import { choiToStd, eigensystemToKraus, hermitianChoi, krausToChoi, stdToChoi } from './forms';
import {
  type Closeness,
  QuantumNetwork,
  TOLERANCE,
  checkAlike,
  checkCloseness,
  checkNetwork,
  isIdentity,
} from './network';
import { readState } from './state-reading';
import {
  type NetworkData,
  type NetworkOptions,
  type OperatorOptions,
  type Systems,
  type Tensor,
  readOperator,
  readTensor,
} from './systems';

const IN_OUT = Object.freeze([true, false]);
const KRAUS_KINDS = ['operator', 'unitary', 'ket'] as const;

export interface KrausOptions {
  /** Negative Choi eigenvalues down to this fraction of the largest are dropped; 1e-8 by default. */
  readonly tolerance?: number;
}

/** A map as it was given. Every other form derives from it, so none depends on earlier calls. */
type Source =
  | { readonly form: 'kraus'; readonly operators: readonly Matrix[] }
  | { readonly form: 'choi' | BasisName; readonly matrix: Matrix };

function commonBasis(...dimensions: number[]): BasisName {
  return dimensions.every((d) => defaultBasis(d) === 'pp') ? 'pp' : 'gm';
}

/**
 * An immutable linear map from operators to operators: a comb of one step. It need not be physical,
 * since estimates and differences are not: {@link isChannel} tells.
 */
export class QuantumChannel extends QuantumComb {
  readonly inputDimension: number;
  readonly outputDimension: number;
  readonly #source: Source;
  readonly #derived: Partial<Record<'choi' | BasisName, Matrix>> = {};

  private constructor(input: number, output: number, source: Source, systems?: Systems) {
    if (source?.form === undefined) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Create a QuantumChannel with fromKraus, fromUnitary, fromChoi or fromSuperoperator',
      );
    }
    const isPure = source.form === 'kraus' && source.operators.length === 1;
    super({
      systems: systems ?? { partition: Object.freeze([input, output]), inputs: IN_OUT },
      isPure,
      stored: () =>
        isPure ? source.operators[0].transpose().reshape(input * output, 1) : this.choi(),
    });
    this.inputDimension = input;
    this.outputDimension = output;
    this.#source = source;
  }

  /** ρ ↦ Σ K ρ K†. Each K has `outputDimension` rows and `inputDimension` columns. */
  static fromKraus(operators: Iterable<Matrix>): QuantumChannel {
    const list = checkList('operators', operators);
    if (list.length === 0) throw invalidArgument('operators', 'at least one matrix', list);
    const { rows, cols } = checkMatrix('operators[0]', list[0]);
    list.forEach((k, i) => {
      const name = `operators[${i}]`;
      checkKind(name, checkShape(name, k, rows, cols), 'a Kraus operator', KRAUS_KINDS);
    });
    return new QuantumChannel(cols, rows, { form: 'kraus', operators: list });
  }

  /** ρ ↦ U ρ U†. Throws unless U is unitary to 1e-8; {@link fromKraus} takes any matrix. */
  static fromUnitary(unitary: Matrix): QuantumChannel {
    checkKind('unitary', checkSquare('unitary', unitary), 'a unitary', KRAUS_KINDS);
    if (!unitary.isUnitary(TOLERANCE)) {
      throw new GatescopeError(
        'ERR_INVALID_ARGUMENT',
        'Expected a unitary matrix for unitary, but U†U differs from the identity by more than 1e-8',
      );
    }
    return QuantumChannel.fromKraus([unitary]);
  }

  /**
   * From J = Σ |i⟩⟨j| ⊗ Φ(|i⟩⟨j|): input first, and of trace `inputDimension` for a channel, unless
   * the options say otherwise. Warns if it is a channel only under another convention.
   */
  static fromChoi(choi: Matrix, options: ChoiOptions = {}): QuantumChannel {
    return QuantumChannel.ofChoi(...readChoi(choi, options));
  }

  /** @internal {@link fromChoi} without checks or warnings. */
  static ofChoi(choi: Matrix, input: number): QuantumChannel {
    return new QuantumChannel(input, choi.rows / input, { form: 'choi', matrix: choi });
  }

  /** From the matrix that acts on coordinates in `basis`, by default the one it knows, or else as in {@link superoperator}. */
  static fromSuperoperator(superoperator: Matrix, basis?: BasisName): QuantumChannel {
    const [output, input] = hilbertDimensions('superoperator', superoperator);
    const form = checkBasis(
      'basis',
      basis ?? superoperator.tag?.basis ?? commonBasis(input, output),
      input,
      output,
    );
    checkKind('superoperator', superoperator, 'a superoperator', [
      'superoperator',
      'coordinates',
      ...KRAUS_KINDS,
    ]);
    checkInBasis('superoperator', superoperator, form);
    return new QuantumChannel(input, output, { form, matrix: superoperator });
  }

  /** As for a network. A single system is a state, or with `inputs: [true]` a map to numbers. */
  static override fromOperator(operator: Matrix, options: OperatorOptions = {}): QuantumChannel {
    return QuantumChannel.#fromOneStep(readOperator(operator, options));
  }

  static override fromTensor(
    tensor: Tensor | Matrix,
    options: NetworkOptions = {},
  ): QuantumChannel {
    return QuantumChannel.#fromOneStep(readTensor(tensor, options));
  }

  /** Any network as the map from all its inputs to all its outputs, each in their order. */
  static override from(network: QuantumNetwork): QuantumChannel {
    if (network instanceof QuantumChannel) return network;
    const { systems, isPure } = checkNetwork('network', network);
    const { stored, input, output } = network.grouped();
    const names =
      systems.partition.length === 2 && systems.inputs[0] && !systems.inputs[1]
        ? systems.names
        : undefined;
    const partition = Object.freeze([input, output]);
    return QuantumChannel.adopt({ systems: { partition, inputs: IN_OUT, names }, isPure, stored });
  }

  /** @internal From data with one input and then one output. */
  static adopt({ systems, isPure, stored }: NetworkData): QuantumChannel {
    const input = systems.partition[0];
    const output = systems.partition[1];
    const source: Source = isPure
      ? { form: 'kraus', operators: [stored.reshape(input, output).transpose()] }
      : { form: 'choi', matrix: stored };
    return new QuantumChannel(input, output, source, systems);
  }

  static #fromOneStep(data: NetworkData): QuantumChannel {
    const network = new QuantumNetwork(data);
    const count = network.partition.length;
    if (count === 1 || (count === 2 && hasCombShape(data.systems)))
      return QuantumChannel.from(network);
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Expected one input and then one output for a channel but received a ${network.toString()}`,
    );
  }

  static identity(dimension: number): QuantumChannel {
    return QuantumChannel.fromKraus([Matrix.identity(checkInteger('dimension', dimension, 1))]);
  }

  /** The unnormalized Choi matrix J = Σ |i⟩⟨j| ⊗ Φ(|i⟩⟨j|). */
  choi(): Matrix {
    const source = this.#source;
    return (this.#derived.choi ??= (
      source.form === 'choi'
        ? source.matrix
        : source.form === 'kraus'
          ? krausToChoi(source.operators)
          : stdToChoi(this.superoperator('std'), this.inputDimension, this.outputDimension)
    ).tagged(choiTag(this.inputDimension)));
  }

  override matrix(): Matrix {
    return this.choi();
  }

  /**
   * The matrix Tr(Bᵢ† Φ(Bⱼ)), which is real in pp and gm if the map preserves Hermiticity. The
   * default basis is pp if both dimensions are powers of two, otherwise gm.
   */
  superoperator(basis?: BasisName): Matrix {
    const { inputDimension: input, outputDimension: output } = this;
    const to = checkBasis('basis', basis ?? commonBasis(input, output), input, output);
    const source = this.#source;
    return (this.#derived[to] ??= (
      source.form === 'kraus' || source.form === 'choi'
        ? rebased(choiToStd(this.choi(), input, output), 'std', to)
        : rebased(source.matrix, source.form, to)
    ).tagged(SUPEROPERATOR[to]));
  }

  /**
   * The Kraus operators that the map was built from, or else the fewest possible: orthogonal and
   * largest first. Throws `ERR_NUMERICAL` unless the map is completely positive.
   */
  kraus(options: KrausOptions = {}): Matrix[] {
    const { tolerance = TOLERANCE } = checkOptions('options', options, ['tolerance']);
    checkNumber('tolerance', tolerance, 0);
    if (this.#source.form === 'kraus')
      return this.#source.operators.map((k) => (k.kind ? k : k.tagged(OPERATOR)));
    return eigensystemToKraus(
      hermitianChoi(this.choi(), tolerance).eigh(),
      this.inputDimension,
      tolerance,
    );
  }

  /** {@link kraus} with the decomposition off the event loop. */
  krausAsync(options: KrausOptions & JobOptions = {}): Promise<Matrix[]> {
    return runJob('QuantumChannel.krausAsync', options, async (options) => {
      const { tolerance = TOLERANCE, ...job } = checkOptions('options', options, [
        'tolerance',
        ...JOB_OPTIONS,
      ]);
      throwIfAborted(job.signal);
      if (this.#source.form === 'kraus') return this.kraus({ tolerance });
      const choi = hermitianChoi(this.choi(), checkNumber('tolerance', tolerance, 0));
      return eigensystemToKraus(await choi.eighAsync(job), this.inputDimension, tolerance);
    });
  }

  /** Φ(ρ) for an operator, or for a column that is known to be its coordinates; Φ(|ψ⟩⟨ψ|) for a ket. */
  apply(state: Matrix): Matrix {
    const { inputDimension: input, outputDimension: output } = this;
    const read = readState('state', state, 'operator');
    const isKet = read.cols === 1 && read.rows === input && input > 1;
    const rho = isKet ? read.mul(read.adjoint()) : checkShape('state', read, input, input);
    if (this.#source.form === 'kraus') {
      const zero = Matrix.zeros(output);
      return this.#source.operators
        .reduce((sum, k) => sum.add(k.mul(rho).mul(k.adjoint())), zero)
        .tagged(OPERATOR);
    }
    return this.superoperator('std')
      .mul(rho.reshape(input * input, 1))
      .reshape(output, output)
      .tagged(OPERATOR);
  }

  /** This map and then `next`: next ∘ this. */
  followedBy(next: QuantumChannel): QuantumChannel {
    const { inputDimension: input, outputDimension: middle } = this;
    if (checkChannel('next', next).inputDimension !== middle) {
      throw invalidArgument('the input dimension of next', `${middle}`, next.inputDimension);
    }
    const operators = this.#krausPairs(next, input * next.outputDimension, (a, b) => b.mul(a));
    if (operators) return QuantumChannel.fromKraus(operators);
    const basis = commonBasis(input, middle, next.outputDimension);
    return QuantumChannel.fromSuperoperator(
      next.superoperator(basis).mul(this.superoperator(basis)),
      basis,
    );
  }

  /** this ⊗ other. */
  tensor(other: QuantumChannel): QuantumChannel {
    checkChannel('other', other);
    const dims = [this, other].flatMap((map) => [map.inputDimension, map.outputDimension]);
    const operators = this.#krausPairs(
      other,
      dims.reduce((a, b) => a * b),
      (a, b) => a.kron(b),
    );
    if (operators) return QuantumChannel.fromKraus(operators);
    const choi = permuteSystems(this.choi().kron(other.choi()), dims, [0, 2, 1, 3]);
    return QuantumChannel.ofChoi(choi, dims[0] * dims[2]);
  }

  /** The map Φ† with Tr(A† Φ(B)) = Tr(Φ†(A)† B): the Heisenberg picture. */
  adjoint(): QuantumChannel {
    const source = this.#source;
    if (source.form === 'kraus')
      return QuantumChannel.fromKraus(source.operators.map((k) => k.adjoint()));
    const basis = source.form === 'choi' ? 'std' : source.form;
    return QuantumChannel.fromSuperoperator(this.superoperator(basis).adjoint(), basis);
  }

  override add(other: QuantumNetwork): this {
    return this.#combine(other, 'add');
  }

  override sub(other: QuantumNetwork): this {
    return this.#combine(other, 'sub');
  }

  /** ρ ↦ factor · Φ(ρ). */
  override scale(factor: number | Complex): this {
    const source = this.#source;
    if (source.form === 'kraus') return super.scale(factor);
    return this.#withSource({ form: source.form, matrix: source.matrix.scale(factor) });
  }

  override isHermitian(closeness: Closeness = TOLERANCE): boolean {
    checkCloseness(closeness);
    return this.#source.form === 'kraus' || super.isHermitian(closeness);
  }

  override isPositiveSemidefinite(tolerance = TOLERANCE): boolean {
    checkNumber('tolerance', tolerance, 0);
    return this.#source.form === 'kraus' || super.isPositiveSemidefinite(tolerance);
  }

  /** Whether the Choi matrix is Hermitian, so that Hermitian operators stay Hermitian. */
  isHermiticityPreserving(closeness: Closeness = TOLERANCE): boolean {
    return this.isHermitian(closeness);
  }

  /** Whether the Choi matrix is positive semidefinite. */
  isCompletelyPositive(tolerance = TOLERANCE): boolean {
    return this.isPositiveSemidefinite(tolerance);
  }

  /** Whether Tr Φ(ρ) = Tr ρ for all ρ. */
  override isTracePreserving(closeness: Closeness = TOLERANCE): boolean {
    if (this.#source.form === 'kraus') return this.adjoint().isUnital(closeness);
    return super.isTracePreserving(closeness);
  }

  /** Whether Φ(1) = 1. */
  override isUnital(closeness: Closeness = TOLERANCE): boolean {
    return isIdentity(this.apply(Matrix.identity(this.inputDimension)), closeness);
  }

  override toString(): string {
    if (this.names) return super.toString();
    return `QuantumChannel(${this.inputDimension} → ${this.outputDimension})`;
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](depth: number): string {
    const { inputDimension: input, outputDimension: output } = this;
    if (depth < 0 || Math.max(input, output) > 4) return this.toString();
    return `${this.toString()} in ${commonBasis(input, output)}: ${this.superoperator().toString()}`;
  }

  /** @internal */
  protected override rebuild(data: NetworkData): this {
    return QuantumChannel.adopt(data) as this;
  }

  /** @internal */
  protected override withSystems(systems: Systems): this {
    return this.#withSource(this.#source, systems);
  }

  #withSource(source: Source, systems = this.systems): this {
    return new QuantumChannel(this.inputDimension, this.outputDimension, source, systems) as this;
  }

  /** All products of the two maps' Kraus operators, if both have them and there are few enough. */
  #krausPairs(
    other: QuantumChannel,
    most: number,
    combine: (a: Matrix, b: Matrix) => Matrix,
  ): Matrix[] | undefined {
    const [mine, theirs] = [this.#source, other.#source];
    if (mine.form !== 'kraus' || theirs.form !== 'kraus') return undefined;
    const count = mine.operators.length * theirs.operators.length;
    // `most` is also the size of each product.
    if (count > most || count * most > MAX_ENTRIES) return undefined;
    return mine.operators.flatMap((a) => theirs.operators.map((b) => combine(a, b)));
  }

  #combine(other: QuantumNetwork, operation: 'add' | 'sub'): this {
    const form = commonBasis(this.inputDimension, this.outputDimension);
    const theirs = QuantumChannel.from(checkAlike('other', other, this)).superoperator(form);
    return this.#withSource({ form, matrix: this.superoperator(form)[operation](theirs) });
  }
}

export function checkChannel(name: string, value: unknown): QuantumChannel {
  return checkInstance<QuantumChannel>(name, value, QuantumChannel);
}
