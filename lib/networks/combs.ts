// Building networks: their ends, and combs from circuits with memory.
import {
  QuantumChannel,
  QuantumComb,
  QuantumNetwork,
  TOLERANCE,
  checkNetwork,
  checkPartition,
  doubtUnitaries,
  randomChannel,
  readGate,
  readOperatorOf,
  readState,
  settleStates,
  toSystems,
} from '../channels';
import {
  GatescopeError,
  type JobOptions,
  checkInteger,
  checkList,
  checkOptions,
  invalidArgument,
  runSteps,
  toRandom,
} from '../core';
import {
  Matrix,
  OPERATOR,
  type RandomOptions,
  checkSeeded,
  checkSquare,
  wrongShape,
} from '../linalg';
import { Linker, MAX_OPERANDS } from './linker';
import { type NetworkJob, type Work, finishAsync } from './work';

/** A channel or a matrix. One without a `kind` is the unitary or isometry V of ρ ↦ V ρ V†. */
export type ChannelLike = QuantumChannel | Matrix;

export interface MemoryOptions {
  /**
   * The dimension of the memory, 1 by default; or a list with its dimension before each step and
   * after the last.
   */
  readonly memory?: number | readonly number[];
  /** The memory's first state, as a ket or a density matrix; |0⟩ by default. */
  readonly initialMemory?: Matrix;
}

export interface RandomCombOptions extends RandomOptions {
  /** The dimension of the memory; 2 by default. */
  readonly memory?: number;
  /** The number of Kraus operators of each step: 1 for isometries, and by default the most. */
  readonly rank?: number;
}

/** A density matrix, or a ket as a pure network, on one output. */
export function stateNetwork(state: Matrix): QuantumNetwork {
  return networkOfState(
    readState('state', settleStates('stateNetwork', 'ket', [state])[0], 'parts'),
  );
}

function networkOfState(state: Matrix): QuantumNetwork {
  const { rows, cols } = state;
  return QuantumNetwork.fromOperator(state, { partition: [rows], pure: cols === 1 && rows > 1 });
}

/** ρ ↦ Tr(E ρ) on one input, for an effect or an observable E. Its Choi matrix is Eᵀ. */
export function effectNetwork(effect: Matrix): QuantumNetwork {
  const operator = checkSquare('effect', readOperatorOf('effect', effect, 'operator'));
  return QuantumNetwork.fromOperator(operator.transpose().tagged(OPERATOR), { inputs: [true] });
}

/** ρ ↦ Tr ρ on one input. Joining it to an output discards that system. */
export function traceOperation(dimension: number): QuantumNetwork {
  return effectNetwork(Matrix.identity(checkInteger('dimension', dimension, 1)));
}

export function toChannel(name: string, value: unknown): QuantumChannel {
  if (value instanceof QuantumChannel) return value;
  if (!(value instanceof Matrix))
    throw invalidArgument(name, 'a QuantumChannel or a Matrix', value);
  // A ket is the isometry that prepares it.
  if (value.kind !== undefined && value.kind !== 'ket') return readGate(name, value);
  const channel = QuantumChannel.fromKraus([value]);
  if (channel.isTracePreserving(TOLERANCE)) return channel;
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `Expected a unitary or an isometry for ${name}, but V†V differs from the identity by more than 1e-8; ` +
      "give another form as matrix.as('superoperator') or matrix.as('choi')",
  );
}

type Part = readonly [network: QuantumNetwork, labels: readonly string[]];

/** The link product of labelled networks, whose open systems are known to make a comb. */
function* assemble(parts: readonly Part[], output: readonly string[]): Work<QuantumComb> {
  const operands = parts.map(([network]) => network);
  const linker = new Linker({ operands: parts.map(([, labels]) => labels), output }, operands);
  return (yield* linker.work(operands)) as QuantumComb;
}

function memoryDimensions(memory: number | readonly number[], steps: number): number[] {
  if (typeof memory === 'number')
    return new Array<number>(steps + 1).fill(checkInteger('memory', memory, 1));
  const list = checkPartition('memory', memory);
  if (list.length === steps + 1) return list;
  throw invalidArgument('memory', `${steps + 1} dimensions, one more than the steps,`, list);
}

/** A channel's two systems as four: input, memory in, output, memory out. */
function splitMemory(
  name: string,
  step: QuantumChannel,
  before: number,
  after: number,
): QuantumNetwork {
  const partition = [step.inputDimension / before, before, step.outputDimension / after, after];
  if (!partition.every(Number.isInteger)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `${name} is a ${step.toString()}, which cannot take a memory of dimension ${before} to one of dimension ${after}`,
    );
  }
  const systems = toSystems(partition, { inputs: [true, true, false, false] });
  return new QuantumNetwork({ systems, isPure: step.isPure, stored: () => step.stored });
}

function circuitComb(steps: Iterable<ChannelLike>, options: MemoryOptions): Work<QuantumComb> {
  const { memory = 1, initialMemory } = checkOptions('options', options, [
    'memory',
    'initialMemory',
  ]);
  const list = checkList('steps', steps);
  const channels = list.map((step, k) => toChannel(`steps[${k}]`, step));
  // A step that says what it is vouches for the others of its dimension.
  const known = channels.filter((_, k) => !(list[k] instanceof Matrix) || list[k].kind);
  const isOpen = (_: unknown, k: number): boolean =>
    known.every((step) => step.inputDimension !== channels[k].inputDimension);
  if (memory === 1) doubtUnitaries('combFromChannels', list.filter(isOpen));
  const n = channels.length;
  if (n === 0) throw invalidArgument('steps', 'at least one channel', channels);
  const dims = memoryDimensions(memory, n);
  const parts = channels.map((channel, k): Part => [
    splitMemory(`steps[${k}]`, channel, dims[k], dims[k + 1]),
    [`in${k}`, `memory${k}`, `out${k}`, `memory${k + 1}`],
  ]);
  const first = readState(
    'initialMemory',
    initialMemory ?? Matrix.fromFunction(dims[0], 1, (i) => (i === 0 ? 1 : 0)),
    'parts',
  );
  if (first.rows !== dims[0])
    throw wrongShape('initialMemory', `a state of dimension ${dims[0]}`, first);
  // A memory of dimension 1 needs no ends, which would cost a pure comb its purity.
  if (initialMemory || dims[0] > 1) parts.push([networkOfState(first), ['memory0']]);
  if (dims[n] > 1) parts.push([traceOperation(dims[n]), [`memory${n}`]]);
  return assemble(
    parts,
    channels.flatMap((_, k) => [`in${k}`, `out${k}`]),
  );
}

/**
 * The comb of a circuit whose steps each map input ⊗ memory to output ⊗ memory. The memory is
 * discarded after the last step.
 */
export function combFromChannels(
  steps: Iterable<ChannelLike>,
  options: MemoryOptions = {},
): QuantumComb {
  return runSteps(circuitComb(steps, options));
}

/** {@link combFromChannels} off the event loop. */
export function combFromChannelsAsync(
  steps: Iterable<ChannelLike>,
  options: MemoryOptions & JobOptions = {},
): Promise<QuantumComb> {
  return finishAsync('combFromChannelsAsync', options as MemoryOptions & NetworkJob, (own) =>
    circuitComb(steps, own),
  );
}

/** A comb's partition: at least one pair of an input and an output dimension. */
export function checkCombPartition(partition: readonly number[]): number[] {
  const dims = checkPartition('partition', partition);
  if (dims.length > 0 && dims.length % 2 === 0) return dims;
  throw invalidArgument('partition', 'pairs of an input and an output dimension', partition);
}

/** The comb of independent random channels, as from `randomChannel`, that share a memory. */
export function randomComb(partition: readonly number[], options: RandomCombOptions): QuantumComb {
  const dims = checkCombPartition(partition);
  const { seed, memory = 2, rank } = checkSeeded(options, 'memory', 'rank');
  checkInteger('memory', memory, 1);
  const random = toRandom('seed', seed);
  const steps = Array.from({ length: dims.length / 2 }, (_, k) =>
    randomChannel(dims[2 * k] * memory, {
      seed: random,
      outputDimension: dims[2 * k + 1] * memory,
      rank,
    }),
  );
  return combFromChannels(steps, { memory });
}

/** Independent copies of a comb, one after another. */
export function repeated(comb: QuantumComb, uses: number): Work<QuantumComb> {
  const parts = Array.from(
    { length: checkInteger('uses', uses, 1, MAX_OPERANDS) },
    (_, use): Part => [comb, comb.partition.map((_, i) => `${use} ${i}`)],
  );
  return assemble(
    parts,
    parts.flatMap(([, labels]) => labels),
  );
}

/**
 * Fills a comb's slots. Slot k lies between the output of step k and the input of step k + 1, and
 * `null` leaves it open. With every slot filled the result is a `QuantumChannel`.
 */
export function insertChannels(
  comb: QuantumNetwork,
  channels: Iterable<ChannelLike>,
): QuantumChannel;
export function insertChannels(
  comb: QuantumNetwork,
  channels: Iterable<ChannelLike | null>,
): QuantumComb;
export function insertChannels(
  comb: QuantumNetwork,
  channels: Iterable<ChannelLike | null>,
): QuantumComb {
  const { partition, steps } = QuantumComb.from(checkNetwork('comb', comb));
  const list = checkList('channels', channels);
  if (list.length !== steps - 1)
    throw invalidArgument('channels', `${steps - 1} items, one per slot,`, list);
  const labels = partition.map((_, i) => `${i}`);
  const fillings = list.flatMap((item, k): Part[] => {
    if (item === null) return [];
    const channel = toChannel(`channels[${k}]`, item);
    const [input, output] = partition.slice(2 * k + 1);
    if (channel.inputDimension === input && channel.outputDimension === output)
      return [[channel, labels.slice(2 * k + 1, 2 * k + 3)]];
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `Slot ${k} takes a channel from dimension ${input} to ${output}, not a ${channel.toString()}`,
    );
  });
  const joined = fillings.flatMap(([, ends]) => ends);
  const open = labels.filter((label) => !joined.includes(label));
  return runSteps(assemble([[comb, labels], ...fillings], open));
}
