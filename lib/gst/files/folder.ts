// pyGSTi's experiment folders: data/dataset.txt, with the design in edesign/.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Circuit, parseLayer, readCircuits } from '../../circuits';
import { GatescopeError, Stored, readText } from '../../core';
import { type DataSet, type ReadDataSetOptions, Renaming, readDataSet } from '../../data';
import { type Complex, Matrix } from '../../linalg';
import { type Model, buildModel, isIdleName } from '../../models';
import type { DesignOptions } from '../options';

/** What a pyGSTi experiment folder holds. */
export interface ExperimentFolder {
  readonly data: DataSet;
  /** The target and the design, as far as the folder has them. */
  readonly options: Pick<
    DesignOptions,
    'target' | 'prepFiducials' | 'measFiducials' | 'circuitLists' | 'germs' | 'maxLengths'
  >;
}

async function readJson(file: string): Promise<Stored | undefined> {
  return existsSync(file) ? Stored.parse(await readText(file), file) : undefined;
}

function toCircuit(stored: Stored): Circuit {
  return stored.through(() => Circuit.parse(stored.string()));
}

const second = (pair: Stored): Stored => pair.get('1');

/** A plain list, or a grid of plaquettes: each a circuit and the fiducial pairs around it. */
function circuitsOf(list: Stored): Circuit[] {
  const plain = list.optional('circuits', (circuits) => circuits.list(toCircuit));
  if (plain !== undefined) return plain;
  const plaquettes = list.get('plaquettes').list(second);
  const inGrid = plaquettes.flatMap((plaquette) => {
    const base = plaquette.optional('base_circuit', toCircuit);
    if (base === undefined)
      return plaquette.get('elements').list((element) => toCircuit(second(element)));
    return plaquette
      .get('fiducial_pairs')
      .list((pair) => toCircuit(pair.get('1')).concat(base, toCircuit(pair.get('2'))));
  });
  return [...list.get('additional_circuits').list(toCircuit), ...inGrid];
}

async function readLists(design: string): Promise<Circuit[][]> {
  const lists: Circuit[][] = [];
  for (;;) {
    const stem = join(design, `circuit_lists${lists.length}`);
    const stored = await readJson(`${stem}.json`);
    if (stored !== undefined) lists.push(circuitsOf(stored));
    else if (existsSync(`${stem}.txt`)) lists.push(await readCircuits(`${stem}.txt`));
    else return lists;
  }
}

/** A number, or Python's spelling of a complex one: `(1+0j)`, `-0.5j`. */
function toComplex(stored: Stored): Complex {
  if (typeof stored.value === 'number') return { re: stored.value, im: 0 };
  const text = stored
    .string()
    .replace(/^\((.*)j\)$/, '$1j')
    .replace(/j$/, '');
  const split = text.search(/(?<=[^e])[+-]/);
  const [re, im] =
    split < 0 ? [0, Number(text)] : [Number(text.slice(0, split)), Number(text.slice(split))];
  return Number.isFinite(re + im) ? { re, im } : stored.fail('a complex number');
}

/** The germs and lengths that the lists were made from, if the folder has a length for each list. */
async function readGerms(
  design: string,
  meta: Stored | undefined,
  stages: number,
): Promise<{ germs: Circuit[]; maxLengths: number[] } | undefined> {
  const file = join(design, 'germs.txt');
  const maxLengths = meta?.optional('maxlengths', (all) => all.list((length) => length.number()));
  if (maxLengths === undefined || stages === 0 || maxLengths.length !== stages) return undefined;
  const ascend = maxLengths.every((length, i) => length > (maxLengths[i - 1] ?? 0));
  const germs = ascend && existsSync(file) ? await readCircuits(file) : [];
  return germs.length > 0 ? { germs, maxLengths } : undefined;
}

/** pyGSTi gives an identity as its number of qubits. */
function toUnitary(stored: Stored): Matrix {
  if (typeof stored.value === 'number') return Matrix.identity(2 ** stored.integer(0, 4));
  const rows = stored.list((row) => row.list(toComplex));
  return stored.through(() => Matrix.from(rows));
}

function isIdentity(unitary: Matrix): boolean {
  if (unitary.rows !== unitary.cols) return false;
  return unitary.sub(Matrix.identity(unitary.rows).scale(unitary.get(0, 0))).norm('max') < 1e-9;
}

/** The ideal model of the layers that the data uses, with the processor's own unitaries. */
function targetOf(processor: Stored, data: DataSet, renaming: Renaming): Model | undefined {
  const entries = (key: string): string[] => Object.keys(processor.get(key).value ?? {});
  const custom = ['nonstd_preps', 'nonstd_povms', 'nonstd_instruments'].find(
    (key) => entries(key).length > 0,
  );
  if (custom !== undefined)
    processor.get(custom).fail('nothing (give the target as a model file instead)');
  const gates = [...new Set(data.circuits.flatMap((circuit) => circuit.distinctLayers()))];
  const names = new Set(gates.flatMap((layer) => parseLayer(layer).map(({ name }) => name)));
  const stored = processor.get('nonstd_gate_unitaries');
  const unitaries = new Map<string, Matrix>();
  for (const old of entries('nonstd_gate_unitaries')) {
    const name = renaming.find(old) ?? old;
    if (!names.has(name)) continue;
    const unitary = toUnitary(stored.get(old));
    if (!isIdleName(name)) unitaries.set(name, unitary);
    else if (!isIdentity(unitary)) stored.get(old).fail('the identity, as its name says,');
  }
  if (unitaries.size === 0) return undefined;
  const qubits = processor.get('qubit_labels').list(({ value }) => String(value));
  return stored.through(() => buildModel({ qubits, gates, unitaries }));
}

/** `hasTarget` skips the folder's own target, which then need not be one that can be read. */
export async function readFolder(
  folder: string,
  dataOptions: ReadDataSetOptions,
  hasTarget: boolean,
): Promise<ExperimentFolder> {
  const file = join(folder, 'data', 'dataset.txt');
  if (!existsSync(file)) {
    const hint = existsSync(join(folder, 'dataset.txt'))
      ? ` Did you mean ${join(basename(folder), 'dataset.txt')}?`
      : '';
    throw new GatescopeError(
      'ERR_FILE',
      `This folder is not a pyGSTi experiment: it has no data/dataset.txt.${hint}`,
      { file: folder },
    );
  }
  const data = await readDataSet(file, dataOptions);
  const design = join(folder, 'edesign');
  const meta = await readJson(join(design, 'meta.json'));
  for (const key of ['aliases', 'circuit_rules'])
    meta?.optional(key, (rules) =>
      rules.fail('null (they are not applied; fit data/dataset.txt itself)'),
    );
  const processor = hasTarget ? undefined : await readJson(join(design, 'processor_spec.json'));
  const lists = await readLists(design);
  const made = await readGerms(design, meta, lists.length);
  const renaming = new Renaming(dataOptions.rename);
  const rename = (list: Circuit[]): Circuit[] =>
    renaming.isEmpty ? list : list.map((circuit) => renaming.circuit(circuit));
  const ifPresent = async (name: string): Promise<string | Circuit[] | undefined> => {
    const path = join(design, name);
    if (!existsSync(path)) return undefined;
    return renaming.isEmpty ? path : rename(await readCircuits(path));
  };
  const options = {
    target: processor && targetOf(processor, data, renaming),
    prepFiducials: await ifPresent('prep_fiducials.txt'),
    measFiducials: await ifPresent('meas_fiducials.txt'),
    circuitLists: lists.length > 0 ? lists.map(rename) : undefined,
    ...(made && { ...made, germs: rename(made.germs) }),
  };
  return { data, options };
}

/** The data of a folder that pyGSTi wrote, and the options with which `runGst` would fit it. */
export function readExperimentFolder(
  folder: string,
  dataOptions: ReadDataSetOptions = {},
): Promise<ExperimentFolder> {
  return readFolder(folder, dataOptions, false);
}
