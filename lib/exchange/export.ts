// A design as a folder of files for a device.
import { existsSync, promises as fs } from 'node:fs';
import { join } from 'node:path';
import type { Circuit, CircuitLike } from '../circuits';
import {
  GatescopeError,
  JOB_OPTIONS,
  type JobOptions,
  PROGRESS_MS,
  type Seed,
  checkChoice,
  checkFlag,
  checkJobOptions,
  checkOptions,
  checkString,
  option,
  pause,
  range,
  readText,
  runJob,
  throttle,
  toRandom,
  writeFileAtomic,
} from '../core';
import type { DataSet } from '../data';
import { GateListWriter } from './gate-list';
import { type Piece, toDesign } from './layers';
import {
  EXPORT_FORMATS,
  MANIFEST_FILE,
  type Manifest,
  type ManifestEntry,
  formatManifest,
  readManifest,
} from './manifest';
import { DEVICE_OPTIONS, Device, type DeviceOptions } from './options';
import { measurementsOf, writtenLength } from './powers';
import { QasmWriter } from './qasm/write';
import { idealProbabilities } from './resemblance';

/** The options of {@link exportCircuits}. */
export interface ExportOptions extends DeviceOptions, JobOptions<{ files: number; total: number }> {
  /** OpenQASM 2, OpenQASM 3, or JSON gate lists. */
  readonly to: Manifest['to'];
  /** Whether to shuffle the circuits, as by default, so that drift does not pose as length. */
  readonly shuffle?: boolean;
  /** Decides the shuffled order; by default 0. */
  readonly seed?: Seed;
  /** Replaces another export in the folder, whose results can then no longer be collected. */
  readonly force?: boolean;
}

/** The most layers in all the files of an export, which then take a few gigabytes. */
const MAX_TOTAL = 100_000_000;
/** How many files are written at once. */
const BATCH = 16;
const FILE_NAME = /^c\d+-[\da-f]{8}\.(qasm|json)$/;

function shuffled(count: number, seed: Seed): number[] {
  const random = toRandom('seed', seed);
  const order = range(count);
  for (let i = count - 1; i > 0; i--) {
    const j = random.integer(i + 1);
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

function warningsFor(pieces: readonly Piece[], device: Device, to: Manifest['to']): string[] {
  const isBare = ({ kind, gate }: Piece): boolean => kind === 'idle' && !device.nativeName(gate);
  if (to === 'json' || device.idle || !pieces.some(isBare)) return [];
  return [
    `The idles are written as the gate id, which compilers remove even between barriers. To keep them, give their duration, as with ${option('idle', to === 'qasm2' ? '160dt' : '100ns')}.`,
  ];
}

async function inFolder(folder: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (cause) {
    const message = `Cannot write to this folder: ${(cause as NodeJS.ErrnoException).code}`;
    throw new GatescopeError('ERR_FILE', message, { file: folder, cause });
  }
}

/** A manifest is the only key to results that may be on their way, so another is not put over it. */
async function makeRoom(folder: string, manifest: string, force: boolean): Promise<void> {
  const file = join(folder, MANIFEST_FILE);
  if (existsSync(file) && (await readText(file)) !== manifest) {
    if (!force) {
      const message = `This folder holds another export. Choose another, or replace it with ${option('force', true)}.`;
      throw new GatescopeError('ERR_FILE', message, { file: folder });
    }
    const old = await readManifest(file).catch(() => undefined);
    const names = old?.circuits.map((entry) => entry.file).filter((name) => FILE_NAME.test(name));
    await inFolder(folder, async () => {
      for (const name of [...(names ?? []), MANIFEST_FILE])
        await fs.rm(join(folder, name), { force: true });
    });
  }
  await inFolder(folder, () => fs.mkdir(folder, { recursive: true }));
}

type Writer = QasmWriter | GateListWriter;

/** Compiles every layer, so that what cannot be written fails before a file is. */
async function listEntries(
  design: DataSet,
  device: Device,
  writer: Writer,
  { shuffle = true, seed = 0, signal }: ExportOptions,
): Promise<ManifestEntry[]> {
  const { createHash } = await import('node:crypto');
  const order = checkFlag('shuffle', shuffle) ? shuffled(design.size, seed) : range(design.size);
  const ideal = idealProbabilities(design.circuits, device.layers);
  const entries: ManifestEntry[] = [];
  let total = 0;
  for (const [place, index] of order.entries()) {
    await pause(signal);
    const { circuit, aux } = design.at(index);
    if ((total += writtenLength(circuit, device)) > MAX_TOTAL) {
      const message = `The circuits have more than ${MAX_TOTAL} layers to write. Keep their powers with ${option('loops')}.`;
      throw new GatescopeError('ERR_LIMIT', message);
    }
    const hash = createHash('sha256').update(`${circuit.toString()} ${device.qubits.join()}`);
    for (const layer of circuit.distinctLayers()) hash.update(writer.describeLayer(circuit, layer));
    const number = String(place).padStart(String(design.size - 1).length, '0');
    const measurements = measurementsOf(circuit, device);
    entries.push({
      circuit,
      file: `c${number}-${hash.digest('hex').slice(0, 8)}.${writer.extension}`,
      index,
      measurements: measurements.length > 0 ? measurements : undefined,
      shots: typeof aux.shots === 'number' ? aux.shots : undefined,
      ideal: ideal(circuit),
      aux: Object.keys(aux).length > 0 ? aux : undefined,
    });
  }
  return entries;
}

async function run(
  folder: string,
  circuits: DataSet | Iterable<CircuitLike>,
  options: ExportOptions,
): Promise<Manifest & { warnings: string[] }> {
  checkString('folder', folder);
  checkOptions('options', options, [
    ...DEVICE_OPTIONS,
    ...JOB_OPTIONS,
    'to',
    'shuffle',
    'seed',
    'force',
  ]);
  checkJobOptions(options);
  const to = checkChoice('to', options.to, EXPORT_FORMATS);
  const force = checkFlag('force', options.force ?? false);
  const design = toDesign(circuits);
  if (design.size === 0) throw new GatescopeError('ERR_INSUFFICIENT_DATA', 'There are no circuits');
  const device = new Device(design, options);
  const { layers } = device;
  const piecesOf = (circuit: Circuit): (readonly Piece[])[] =>
    circuit.distinctLayers().map((layer) => layers.piecesOf(circuit, layer));
  const pieces = [...new Set(design.circuits.flatMap(piecesOf))].flat();
  device.checkNativeKeys(pieces.map(({ gate }) => gate));
  const writer =
    to === 'json' ? new GateListWriter(device) : new QasmWriter(device, to === 'qasm2' ? 2 : 3);
  const manifest: Manifest = {
    to,
    lines: layers.lines,
    qubits: device.qubits,
    outcomes: layers.outcomes,
    prefix: design.outcomes.some((outcome) => /^\d+:/.test(outcome)) ? '' : 'p',
    comment: design.comment,
    circuits: await listEntries(design, device, writer, options),
  };
  const text = formatManifest(manifest);
  await makeRoom(folder, text, force);
  const report = throttle(PROGRESS_MS, options.onProgress);
  for (let files = 0; files < design.size;) {
    await pause(options.signal);
    const batch = manifest.circuits
      .slice(files, files + BATCH)
      .map(({ file, circuit }) => [join(folder, file), writer.format(circuit)]);
    await inFolder(folder, () =>
      Promise.all(batch.map(([file, body]) => fs.writeFile(file, body))),
    );
    files += batch.length;
    report({ files, total: design.size }, files === design.size);
  }
  // Last, so that a folder with a manifest is whole.
  await writeFileAtomic(join(folder, MANIFEST_FILE), text);
  return { ...manifest, warnings: warningsFor(pieces, device, to) };
}

/**
 * Writes a file for each circuit of a design into a folder, and `manifest.json`, which lists them
 * in the order in which to run them. The counts of a data set are ignored.
 */
export function exportCircuits(
  folder: string,
  circuits: DataSet | Iterable<CircuitLike>,
  options: ExportOptions,
): Promise<Manifest & { warnings: string[] }> {
  return runJob('exportCircuits', options, (options) => run(folder, circuits, options));
}
