import { QuantumNetwork, checkNetwork } from '../channels';
import {
  GatescopeError,
  type JobOptions,
  checkFunction,
  checkList,
  checkOptions,
  checkString,
  describe,
  invalidArgument,
  runSteps,
} from '../core';
import { Linker } from './linker';
import { openLabels, parseSubscripts } from './wiring';
import { type NetworkJob, type Work, finishAsync } from './work';

export interface LinkOptions {
  /** Called for each index that is no physical wire. By default it emits a process warning. */
  readonly onWarning?: (message: string) => void;
}

export interface NamedLinkOptions extends LinkOptions {
  /** The names of the result's systems: all that are not joined, by default as they appear. */
  readonly order?: readonly string[];
}

/** The networks to link, and then the options, if any. */
export type LinkArguments<Options> = QuantumNetwork[] | [...QuantumNetwork[], Options];

/** Planning takes longer than a small product, so the latest plans are kept, by their subscripts. */
const recent = new Map<string, Linker[]>();
const RECENT_SUBSCRIPTS = 64;
const RECENT_SHAPES = 8;

function warn({ warnings }: Linker, { onWarning }: LinkOptions): void {
  if (onWarning !== undefined) checkFunction('onWarning', onWarning);
  for (const message of warnings) {
    if (onWarning) onWarning(message);
    else process.emitWarning(message, 'GatescopeWarning');
  }
}

/** Takes a plain object off the end of the arguments. */
function popOptions(list: unknown[]): object | undefined {
  const last = list.at(-1) as object | null | undefined;
  return last?.constructor === Object ? (list.pop() as object) : undefined;
}

function linkerFor(subscripts: string, operands: QuantumNetwork[], options?: LinkOptions): Linker {
  const known = recent.get(checkString('subscripts', subscripts)) ?? [];
  const stray = operands.findIndex((operand) => !(operand instanceof QuantumNetwork));
  if (stray >= 0) checkNetwork(`operand ${stray}`, operands[stray]);
  let linker = known.find((candidate) => candidate.fits(operands));
  if (!linker) {
    linker = new Linker(parseSubscripts(subscripts), operands);
    if (recent.size >= RECENT_SUBSCRIPTS) recent.clear();
    recent.set(subscripts, [linker, ...known].slice(0, RECENT_SHAPES));
  }
  warn(linker, options ? checkOptions('options', options, ['onWarning']) : {});
  return linker;
}

/**
 * Joins networks along the systems that share a letter, in einsum notation: `'ij,jk->ik'` is the
 * first channel and then the second. Options may follow the operands. The result is pure if all of
 * them are, and is a `QuantumComb` or `QuantumChannel` if its systems have that shape.
 */
export function linkProduct(
  subscripts: string,
  ...list: LinkArguments<LinkOptions>
): QuantumNetwork {
  const options = popOptions(list);
  const operands = list as QuantumNetwork[];
  return linkerFor(subscripts, operands, options).run(operands);
}

/** {@link linkProduct} off the event loop. */
export function linkProductAsync(
  subscripts: string,
  ...list: LinkArguments<LinkOptions & JobOptions>
): Promise<QuantumNetwork> {
  const options: LinkOptions = popOptions(list) ?? {};
  const operands = list as QuantumNetwork[];
  return finishAsync('linkProductAsync', options, (own) =>
    linkerFor(subscripts, operands, own).work(operands),
  );
}

function namedLink(
  networks: Iterable<QuantumNetwork>,
  options: NamedLinkOptions,
): Work<QuantumNetwork> {
  const { order } = checkOptions('options', options, ['order', 'onWarning']);
  const list = checkList('networks', networks);
  if (list.length === 0) throw invalidArgument('networks', 'at least one network', list);
  const operands = list.map((network, i) => {
    const { names, partition } = checkNetwork(`networks[${i}]`, network);
    if (names || partition.length === 0) return names ?? [];
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      `The systems of networks[${i}] have no names; give them some with withNames`,
    );
  });
  const open = openLabels(operands);
  const output = Object.freeze(order === undefined ? open : checkList('order', order));
  if (output.length !== open.length || open.some((name) => !output.includes(name))) {
    const expected = `the names that are not joined (${open.map(describe).join(', ')})`;
    throw invalidArgument('order', expected, order);
  }
  const linker = new Linker({ operands, output }, list, output);
  warn(linker, options);
  return linker.work(list);
}

/** The link product that joins the systems with equal names. The others keep their names. */
export function linkByName(
  networks: Iterable<QuantumNetwork>,
  options: NamedLinkOptions = {},
): QuantumNetwork {
  return runSteps(namedLink(networks, options));
}

/** {@link linkByName} off the event loop. */
export function linkByNameAsync(
  networks: Iterable<QuantumNetwork>,
  options: NamedLinkOptions & JobOptions = {},
): Promise<QuantumNetwork> {
  return finishAsync('linkByNameAsync', options as NamedLinkOptions & NetworkJob, (own) =>
    namedLink(networks, own),
  );
}
