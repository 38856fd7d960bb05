// From what a caller gives (objects, names or paths) to an experiment ready to fit.
import { existsSync, statSync } from 'node:fs';
import { FACTORED_LIMITS, threadCount } from '../../addon';
import { type Circuit, readCircuits } from '../../circuits';
import {
  type Control,
  GatescopeError,
  checkInstance,
  checkList,
  checkOptions,
  describe,
  invalidArgument,
  nextTurn,
  option,
  pause,
} from '../../core';
import { DataSet, READ_OPTIONS, Renaming, readDataSet } from '../../data';
import { checkCircuits, checkMaxLengths } from '../../design';
import {
  MAX_QUBITS,
  Model,
  adaptTarget,
  checkFixedGates,
  elementCount,
  inferTarget,
  isSpamLabel,
  listLabels,
  operationLabels,
  readModel,
  resolveGateSetName,
  standardGateSet,
  standardGateSetNames,
} from '../../models';
import { readFolder } from '../files/folder';
import { Messages } from '../messages';
import type { CircuitSource, DesignOptions } from '../options';
import { Experiment } from './experiment';
import type { GivenDesign } from './stages';

export interface Inputs {
  readonly data: DataSet;
  readonly experiment: Experiment;
  readonly given: GivenDesign;
  readonly messages: Messages;
  readonly control: Control;
}

/** A model, the target of a standard gate set, or the model in a file. */
export async function loadModel(name: string, source: Model | string): Promise<Model> {
  if (typeof source !== 'string') return checkInstance(name, source, Model);
  if (resolveGateSetName(source) !== undefined) return standardGateSet(source).target;
  if (existsSync(source)) return readModel(source);
  throw new GatescopeError(
    'ERR_INVALID_ARGUMENT',
    `The ${name} ${describe(source)} is neither a file nor a standard gate set (${standardGateSetNames().join(', ')})`,
  );
}

export async function loadCircuits(name: string, source: CircuitSource): Promise<Circuit[]> {
  return checkCircuits(
    typeof source === 'string' ? `${name} in ${source}` : name,
    typeof source === 'string' ? await readCircuits(source) : source,
  );
}

export async function loadDesign(options: DesignOptions): Promise<GivenDesign> {
  const load = async (
    name: 'prepFiducials' | 'measFiducials' | 'germs',
  ): Promise<Circuit[] | undefined> => {
    const source = options[name];
    return source === undefined ? undefined : loadCircuits(name, source);
  };
  const { maxLengths, circuitLists, allowMissing, germPowers, germLimits } = options;
  if (options.germs === undefined && (germPowers ?? germLimits) !== undefined)
    throw new GatescopeError('ERR_INVALID_ARGUMENT', 'germPowers and germLimits need germs');
  // Germs and lengths together describe given lists, as in an experiment folder. One alone cannot.
  if (circuitLists !== undefined && (options.germs === undefined) !== (maxLengths === undefined)) {
    throw new GatescopeError(
      'ERR_INVALID_ARGUMENT',
      'Give either circuitLists, or germs and maxLengths, but not both',
    );
  }
  const lists = circuitLists === undefined ? undefined : checkList('circuitLists', circuitLists);
  if (lists?.length === 0) throw invalidArgument('circuitLists', 'at least one list', lists);
  return {
    maxLengths: maxLengths === undefined ? undefined : checkMaxLengths(maxLengths),
    prepFiducials: await load('prepFiducials'),
    measFiducials: await load('measFiducials'),
    germs: await load('germs'),
    circuitLists:
      lists && (await Promise.all(lists.map((list) => loadCircuits('circuitLists', list)))),
    allowMissing,
    germPowers,
    germLimits,
  };
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** The target without the gates that no circuit uses, about which the data says nothing. */
function withoutUnused(target: Model, data: DataSet, messages: Messages): Model {
  const labels = operationLabels(target);
  const layers = new Set<string>();
  for (const circuit of data.circuits)
    for (const layer of circuit.distinctLayers()) layers.add(layer);
  const used = new Set(
    [...layers].flatMap((layer) => (isSpamLabel(layer) ? [] : target.layerGates(layer))),
  );
  if (used.size === labels.length) return target;
  messages.warn(
    `The data never uses the target's ${labels.filter((label) => !used.has(label)).join(', ')}, so the fit leaves it out.`,
  );
  const keep = <T>(parts: ReadonlyMap<string, T>): Map<string, T> =>
    new Map([...parts].filter(([label]) => used.has(label)));
  return target.with({ gates: keep(target.gates), instruments: keep(target.instruments) });
}

/** Fiducials and germs may spell their gates as the data file does. */
async function withRenamedLists(options: DesignOptions): Promise<DesignOptions> {
  const renaming = new Renaming(options.dataOptions?.rename);
  if (renaming.isEmpty) return options;
  const { prepFiducials, measFiducials, germs, circuitLists, maxLengths } =
    await loadDesign(options);
  const rename = (list: readonly Circuit[]): Circuit[] => list.map((c) => renaming.circuit(c));
  return {
    ...options,
    maxLengths,
    prepFiducials: prepFiducials && rename(prepFiducials),
    measFiducials: measFiducials && rename(measFiducials),
    germs: germs && rename(germs),
    circuitLists: circuitLists?.map(rename),
  };
}

/** The data, and the options with what an experiment folder adds to them. */
export async function loadSource(
  source: DataSet | string,
  asked: DesignOptions,
): Promise<{ data: DataSet; options: DesignOptions }> {
  if (typeof source !== 'string')
    return { data: checkInstance('data', source, DataSet), options: asked };
  const { dataOptions = {}, signal } = asked;
  const reading = { ...checkOptions('dataOptions', dataOptions, READ_OPTIONS), signal };
  const options = await withRenamedLists(asked);
  if (!isFolder(source)) return { data: await readDataSet(source, reading), options };
  const folder = await readFolder(source, reading, options.target !== undefined);
  const overridden =
    options.germs !== undefined ||
    options.maxLengths !== undefined ||
    options.circuitLists !== undefined;
  const own = overridden ? { target: folder.options.target } : folder.options;
  return { data: folder.data, options: { ...own, ...definedOnly(options) } };
}

/** The most matrix elements in a dense fit. */
const MAX_ELEMENTS = 8192;

function tooLargeForDense(reason: string): GatescopeError {
  return new GatescopeError(
    'ERR_LIMIT',
    `${reason}. Fit a list of errors for each gate with ${option('errors', 'local')}, or with ${option('errors', 'pairs')} for crosstalk too.`,
  );
}

/** With `toFit`, a target that is too large to fit is refused before any work is done on it. */
export async function loadInputs(
  source: DataSet | string,
  asked: DesignOptions,
  toFit = false,
): Promise<Inputs> {
  threadCount(asked);
  const control = { signal: asked.signal, threads: asked.threads };
  const messages = new Messages();
  const { data, options } = await loadSource(source, asked);
  for (const warning of data.warnings) messages.warn(warning);
  const given = await loadDesign(options);
  await nextTurn();

  const qubits = toFit ? (data.outcomes[0]?.match(/^[01]+$/)?.[0].length ?? 0) : 0;
  if (qubits > MAX_QUBITS && qubits <= FACTORED_LIMITS.qubits)
    throw tooLargeForDense(`The data is of ${qubits} qubits, too many for a dense model`);
  let target: Model;
  if (options.target === undefined) {
    target = inferTarget(data);
    const labels = operationLabels(target).join(', ');
    messages.note(
      `Inferred the target from the gate names: ideal ${labels} on ${Math.log2(target.dimension)} qubit(s), prepared in 0 and measured along Z.`,
    );
  } else {
    target = withoutUnused(
      adaptTarget((await loadModel('target', options.target)).toDense(), data),
      data,
      messages,
    );
  }
  if (toFit && elementCount(target) > MAX_ELEMENTS && target.basis === 'pp') {
    throw tooLargeForDense(
      `A dense model of this data has ${elementCount(target)} matrix elements, but a fit takes at most ${MAX_ELEMENTS}`,
    );
  }
  const fixedGates = [...target.fixedGates, ...checkList('fix', options.fix ?? [])];
  if (fixedGates.length > 0) {
    target = target.with({ fixedGates: checkFixedGates('fix', fixedGates, target) });
    messages.note(`Kept ${listLabels(target.fixedGates)} as in the target.`);
  }
  await pause(control.signal);
  const experiment = await Experiment.create(data, target, control);
  const empty = data.size - experiment.circuits.length;
  if (empty > 0) messages.warn(`${empty} of the data's circuits have no counts and were left out.`);
  return { data, experiment, given, messages, control };
}

function definedOnly<T extends object>(options: T): Partial<T> {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  ) as Partial<T>;
}
